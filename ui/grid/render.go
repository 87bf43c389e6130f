package grid

import (
	"image/color"
	"math"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const barWidth, inset = 12, 5

func textSize() float32  { return theme.TextSize() }
func rowHeight() float32 { return float32(math.Round(1.62 * float64(textSize()))) }

// widths squeezes the columns where the grid is too narrow for them.
func (g *Grid) widths() []float32 {
	widths, total, room := make([]float32, len(g.Columns)), float32(0), g.Size().Width-barWidth
	for _, c := range g.Columns {
		total += c.Width * textSize()
	}
	for i, c := range g.Columns {
		widths[i] = c.Width * textSize() * max(0, min(1, room/total))
	}
	widths[len(widths)-1] += max(0, room-total)
	return widths
}

// line is the objects of one visible row.
type line struct {
	back  *canvas.Rectangle
	cells []*canvas.Text
	shown []string // before clipping
}

type renderer struct {
	*Grid
	lines        []line // the first is the header
	frame, thumb *canvas.Rectangle
	empty        *widget.Label
	objects      []fyne.CanvasObject
	sizes        []float32
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer {
	g.renderer = &renderer{Grid: g, frame: &canvas.Rectangle{StrokeWidth: 1}, thumb: &canvas.Rectangle{CornerRadius: 3},
		empty: &widget.Label{Alignment: fyne.TextAlignCenter, Wrapping: fyne.TextWrapWord}}
	return g.renderer
}

func (r *renderer) Destroy()                     {}
func (r *renderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *renderer) MinSize() fyne.Size           { return fyne.NewSize(120, 3*rowHeight()) }

func (r *renderer) Refresh() {
	r.Layout(r.Size())
	canvas.Refresh(r.Grid)
}

func (r *renderer) Layout(size fyne.Size) {
	height := rowHeight()
	r.sizes, r.lines, r.objects = r.widths(), nil, []fyne.CanvasObject{r.frame}
	r.frame.FillColor = theme.Color(theme.ColorNameInputBackground)
	r.frame.Resize(size)
	for n := range r.page() + 1 {
		l := line{back: &canvas.Rectangle{}, shown: make([]string, len(r.Columns))}
		l.back.Move(fyne.NewPos(1, 1+float32(n)*height))
		l.back.Resize(fyne.NewSize(size.Width-2, height))
		r.objects = append(r.objects, l.back)
		x := float32(inset)
		for i, c := range r.Columns {
			t := &canvas.Text{TextSize: textSize(), TextStyle: fyne.TextStyle{Bold: n == 0}}
			if c.Right {
				t.Alignment = fyne.TextAlignTrailing
			}
			t.Move(fyne.NewPos(x, 1+float32(n)*height))
			t.Resize(fyne.NewSize(r.sizes[i]-2*inset, height))
			l.cells, r.objects, x = append(l.cells, t), append(r.objects, t), x+r.sizes[i]
			if n == 0 && i < len(r.Columns)-1 {
				edge := canvas.NewRectangle(theme.Color(theme.ColorNameInputBorder))
				edge.Move(fyne.NewPos(x-inset, 4))
				edge.Resize(fyne.NewSize(1, height-6))
				r.objects = append(r.objects, edge)
			}
		}
		r.lines = append(r.lines, l)
	}
	r.empty.Move(fyne.NewPos(size.Width/8, height+max(0, size.Height/2-3*height)))
	r.empty.Resize(fyne.NewSize(size.Width*3/4, height))
	r.objects = append(r.objects, r.thumb, r.empty)
	r.update()
}

func fill(r *canvas.Rectangle, c color.Color) {
	if r.FillColor != c {
		r.FillColor = c
		r.Refresh()
	}
}

// update touches only what differs from what is on screen.
func (r *renderer) update() {
	if r.lines == nil {
		return
	}
	rows, page := r.Rows(), len(r.lines)-1
	if r.Len() < r.count { // the model has shrunk, and Update has yet to hear of it
		rows = 0
	}
	r.top = max(0, min(r.top, rows-page))
	titles := make([]string, len(r.Columns))
	for i, c := range r.Columns {
		titles[i] = c.Title + map[int]string{i + 1: " ˄", -i - 1: " ˅"}[r.sortBy]
	}
	r.show(r.lines[0], titles, theme.Color(theme.ColorNameForeground), theme.Color(theme.ColorNameHeaderBackground))
	for n, l := range r.lines[1:] {
		var row Row
		back := color.Color(color.Transparent)
		if position := r.top + n; position < rows {
			if row = r.Row(r.At(position)); r.selected[r.At(position)] {
				back = theme.Color(theme.ColorNameSelection)
			} else if row.Tone == Fresh {
				back = color.NRGBA{255, 197, 61, 110}
			} else if row.Tone == Old {
				back = color.NRGBA{128, 128, 128, 50}
			}
		}
		ink := [...]fyne.ThemeColorName{theme.ColorNameForeground, theme.ColorNamePlaceHolder, theme.ColorNameForeground, theme.ColorNameSuccess, theme.ColorNameError, theme.ColorNamePlaceHolder}[row.Tone]
		r.show(l, row.Cells, theme.Color(ink), back)
	}
	r.decorate(rows, page)
}

func (r *renderer) decorate(rows, page int) {
	border, thumb, hint := theme.Color(theme.ColorNameInputBorder), color.Color(color.Transparent), ""
	if r.focused {
		border = theme.Color(theme.ColorNamePrimary)
	}
	if r.frame.StrokeColor != border {
		r.frame.StrokeColor = border
		r.frame.Refresh()
	}
	if track := r.Size().Height - rowHeight() - 4; rows > page {
		length := float32(math.Round(float64(max(rowHeight(), track*float32(page)/float32(rows)))))
		at := fyne.NewPos(r.Size().Width-barWidth+2, rowHeight()+2+float32(math.Round(float64(track-length)*float64(r.top)/float64(rows-page))))
		if thumb = theme.Color(theme.ColorNameScrollBar); at != r.thumb.Position() {
			r.thumb.Move(at)
		}
		r.thumb.Resize(fyne.NewSize(barWidth-5, length))
	}
	if fill(r.thumb, thumb); rows == 0 && r.filter != "" && r.count > 0 {
		hint = "No row matches the filter."
	} else if rows == 0 && r.Empty != nil {
		hint = r.Empty()
	}
	if hint != r.empty.Text {
		r.empty.SetText(hint)
	}
}

func (r *renderer) show(l line, cells []string, ink, back color.Color) {
	fill(l.back, back)
	for i, t := range l.cells {
		var text string
		if i < len(cells) {
			text = cells[i]
		}
		if text != l.shown[i] || t.Color != ink {
			l.shown[i], t.Text, t.Color = text, clip(text, r.sizes[i]-2*inset, t.TextStyle), ink
			t.Refresh()
		}
	}
}

// clip shortens a text to a width. Measuring is costly, so short texts are not measured.
func clip(text string, width float32, style fyne.TextStyle) string {
	if float32(len(text))*0.7*textSize() <= width {
		return text
	}
	runes := []rune(text)
	runes = runes[:max(0, min(len(runes), int(width/(0.3*textSize()))))]
	for clipped := string(runes); len(runes) > 1; clipped = string(runes) + "…" {
		measured := fyne.MeasureText(clipped, textSize(), style).Width
		if measured <= width+inset {
			return clipped
		}
		runes = runes[:max(0, min(len(runes)-1, int(float32(len(runes))*width/measured)-1))]
	}
	return string(runes)
}
