package kit

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// Meter is a progress bar that says what it counts. Fyne's own looks full while it is empty.
type Meter struct {
	widget.BaseWidget
	Text string

	share float32
}

// NewMeter returns an empty meter.
func NewMeter() *Meter {
	m := &Meter{}
	m.ExtendBaseWidget(m)
	return m
}

// Set fills the meter to done of total, and redraws it if that or the text differs.
func (m *Meter) Set(text string, done, total int) {
	share := float32(done) / float32(max(1, done, total))
	if m.Text == text && m.share == share {
		return
	}
	m.Text = text
	m.share = share
	m.Refresh()
}

// CreateRenderer implements fyne.Widget.
func (m *Meter) CreateRenderer() fyne.WidgetRenderer {
	const radius = 4
	r := &meterRenderer{
		meter: m,
		track: &canvas.Rectangle{CornerRadius: radius, StrokeWidth: 1},
		fill:  &canvas.Rectangle{CornerRadius: radius},
		label: &canvas.Text{Alignment: fyne.TextAlignCenter},
	}
	r.Refresh()
	return r
}

type meterRenderer struct {
	meter       *Meter
	track, fill *canvas.Rectangle
	label       *canvas.Text
}

func (r *meterRenderer) Layout(size fyne.Size) {
	r.track.Resize(size)
	r.fill.Resize(fyne.NewSize(size.Width*r.meter.share, size.Height))
	r.label.Resize(size)
}

func (r *meterRenderer) MinSize() fyne.Size {
	return fyne.NewSize(0, r.label.MinSize().Height+2*theme.Padding())
}

func (r *meterRenderer) Refresh() {
	r.track.FillColor = theme.Color(theme.ColorNameInputBackground)
	r.track.StrokeColor = theme.Color(theme.ColorNameInputBorder)
	r.fill.FillColor = theme.Color(theme.ColorNameSelection)
	r.label.Color = theme.Color(theme.ColorNameForeground)
	r.label.TextSize = theme.TextSize()
	r.label.Text = r.meter.Text
	r.Layout(r.meter.Size())
	for _, o := range r.Objects() {
		o.Refresh()
	}
}

func (r *meterRenderer) Objects() []fyne.CanvasObject {
	return []fyne.CanvasObject{r.track, r.fill, r.label}
}

func (*meterRenderer) Destroy() {}
