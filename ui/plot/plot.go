// Package plot is the widget that shows a waveform: wheel to zoom, drag to pan,
// left and right click for the two cursors.
package plot

import (
	"image"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/record"
	"probe101/project/chart"
	"probe101/ui/internal/say"
)

// Plot shows one waveform.
type Plot struct {
	widget.BaseWidget
	Waveform *record.Waveform
	View     chart.View
	OnCursor func()
	// Moved is the cursor that was set last: 0 or 1.
	Moved int
}

// New returns an empty plot.
func New() *Plot {
	p := &Plot{}
	p.ExtendBaseWidget(p)
	return p
}

// textScale lets the plot's lettering follow the text size.
func textScale() float64 { return float64(theme.TextSize()) / 13 }

// themed fits a view to the theme, and to the pixels that an object has across.
func themed(v chart.View, o fyne.CanvasObject, pixels int) chart.View {
	v.Language = say.Language()
	red, _, _, _ := theme.Color(theme.ColorNameBackground).RGBA()
	v.Dark = red < 0x8000
	v.Scale = textScale() * float64(pixels) / float64(max(1, o.Size().Width))
	return v
}

// CreateRenderer implements fyne.Widget.
func (p *Plot) CreateRenderer() fyne.WidgetRenderer {
	picture := canvas.NewRaster(func(width, height int) image.Image {
		if p.Waveform == nil {
			return image.NewRGBA(image.Rect(0, 0, 1, 1))
		}
		return chart.Draw(p.Waveform, themed(p.View, p, width), width, height)
	})
	picture.SetMinSize(fyne.NewSize(260, 80))
	return widget.NewSimpleRenderer(picture)
}

func (p *Plot) timeAt(x float32) float64 {
	v := p.View
	v.Scale = textScale()
	return v.TimeAt(float64(x), float64(p.Size().Width))
}

// frame shows a span from a time on, within the waveform.
func (p *Plot) frame(from, span float64) {
	whole := max(p.Waveform.Duration(), 1e-3)
	span = max(min(span, whole), min(whole, 4*whole/float64(len(p.Waveform.Times))))
	p.View.From = max(0, min(from, whole-span))
	p.View.To = p.View.From + span
	p.Refresh()
}

func (p *Plot) zoomAt(t, factor float64) {
	if p.Waveform != nil {
		p.frame(t-(t-p.View.From)/factor, (p.View.To-p.View.From)/factor)
	}
}

// Zoom magnifies about the first cursor if it is in sight, or else the middle.
func (p *Plot) Zoom(factor float64) {
	t := p.View.Cursors[0]
	if !(t >= p.View.From && t <= p.View.To) {
		t = (p.View.From + p.View.To) / 2
	}
	p.zoomAt(t, factor)
}

// Scrolled implements fyne.Scrollable.
func (p *Plot) Scrolled(e *fyne.ScrollEvent) {
	p.zoomAt(p.timeAt(e.Position.X), math.Pow(1.012, float64(e.Scrolled.DY)))
}

// Dragged implements fyne.Draggable.
func (p *Plot) Dragged(e *fyne.DragEvent) {
	if p.Waveform != nil {
		p.frame(p.View.From+p.timeAt(0)-p.timeAt(e.Dragged.DX), p.View.To-p.View.From)
	}
}

// DragEnd implements fyne.Draggable.
func (p *Plot) DragEnd() {}

// Tapped implements fyne.Tappable.
func (p *Plot) Tapped(e *fyne.PointEvent) { p.SetCursor(0, p.timeAt(e.Position.X)) }

// TappedSecondary implements fyne.SecondaryTappable.
func (p *Plot) TappedSecondary(e *fyne.PointEvent) { p.SetCursor(1, p.timeAt(e.Position.X)) }

// SetCursor puts cursor 0 or 1 on the sample nearest to a time.
func (p *Plot) SetCursor(cursor int, t float64) {
	if p.Waveform == nil {
		return
	}
	p.View.Cursors[cursor] = p.Waveform.Times[p.Waveform.Nearest(t)]
	p.Moved = cursor
	p.Refresh()
	if p.OnCursor != nil {
		p.OnCursor()
	}
}

// Mark puts the cursors on two times, and brings them into sight, far enough apart to be told from each other.
func (p *Plot) Mark(from, to float64) {
	const (
		leastShare = 0.04 // of the span shown
		margin     = 0.1  // seconds
	)

	p.SetCursor(0, from)
	p.SetCursor(1, to)
	inSight := from >= p.View.From && to <= p.View.To
	tooClose := max(to-from, margin) < leastShare*(p.View.To-p.View.From)
	if !inSight || tooClose {
		p.frame(from-margin, to-from+3*margin)
	}
}
