package grid

import (
	"image/color"
	"math"
	"slices"

	"probe101/ui/internal/say"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

const barWidth, inset = 12, 5

func textSize() float32  { return theme.TextSize() }
func rowHeight() float32 { return float32(math.Round(1.62 * float64(textSize()))) }

// line is the objects of one visible row.
type line struct {
	back  *canvas.Rectangle
	mark  *canvas.Image
	cells []*canvas.Text
	shown Row // before clipping
}

type renderer struct {
	*Grid
	lines        []*line // the first is the header
	frame, thumb *canvas.Rectangle
	empty        *widget.Label
	next         *widget.Button
	objects      []fyne.CanvasObject
	sizes, lefts []float32
	cramped      bool // a text needs more than its column has
}

// CreateRenderer implements fyne.Widget.
func (g *Grid) CreateRenderer() fyne.WidgetRenderer {
	g.renderer = &renderer{
		Grid:  g,
		frame: &canvas.Rectangle{StrokeWidth: 1},
		thumb: &canvas.Rectangle{CornerRadius: 3},
		empty: &widget.Label{Alignment: fyne.TextAlignCenter, Wrapping: fyne.TextWrapWord},
		next:  &widget.Button{Importance: widget.HighImportance},
	}
	g.renderer.empty.ExtendBaseWidget(g.renderer.empty) // or its first Resize would not wrap it
	g.renderer.next.Hide()
	return g.renderer
}

func (r *renderer) Destroy()                     {}
func (r *renderer) Objects() []fyne.CanvasObject { return r.objects }
func (r *renderer) MinSize() fyne.Size           { return fyne.NewSize(120, 3*rowHeight()) }

func (r *renderer) Refresh() {
	r.build(r.Size())
	r.update()
	canvas.Refresh(r.Grid)
}

// Layout keeps its objects if it can: Fyne lays out again for each new one, and would never rest.
func (r *renderer) Layout(size fyne.Size) {
	if r.lines == nil || size != r.frame.Size() {
		r.build(size)
	}
	r.update()
}

func (r *renderer) build(size fyne.Size) {
	r.sizes = r.widths()
	r.lefts = make([]float32, len(r.sizes))
	for i := range r.sizes {
		r.lefts[i] = inset + sum(r.sizes[:i])
	}
	r.frame.FillColor = theme.Color(theme.ColorNameInputBackground)
	r.frame.Resize(size)

	r.objects = []fyne.CanvasObject{r.frame}
	r.lines = nil
	for n := range r.page() + 1 {
		r.addLine(1+float32(n)*rowHeight(), size.Width)
	}
	for i, left := range r.lefts {
		if i == 0 || r.sizes[i] == 0 {
			continue
		}
		edge := canvas.NewRectangle(theme.Color(theme.ColorNameInputBorder))
		edge.Move(fyne.NewPos(left-inset, 4))
		edge.Resize(fyne.NewSize(1, rowHeight()-6))
		r.objects = append(r.objects, edge)
	}
	r.objects = append(r.objects, r.thumb, r.empty, r.next)
	r.placeHint()
}

func (r *renderer) addLine(y, width float32) {
	l := &line{back: &canvas.Rectangle{}, mark: &canvas.Image{FillMode: canvas.ImageFillContain}}
	l.shown.Cells = make([]string, len(r.Columns))
	l.back.Move(fyne.NewPos(1, y))
	l.back.Resize(fyne.NewSize(width-2, rowHeight()))
	l.mark.Hide()
	r.objects = append(r.objects, l.back, l.mark)

	for i, c := range r.Columns {
		t := &canvas.Text{TextSize: textSize()}
		t.TextStyle.Monospace = c.Monospace
		if c.Right {
			t.Alignment = fyne.TextAlignTrailing
		}
		t.Move(fyne.NewPos(r.lefts[i], y))
		t.Resize(fyne.NewSize(r.sizes[i]-2*inset, rowHeight()))
		l.cells = append(l.cells, t)
		r.objects = append(r.objects, t)
		if c.Marked {
			l.mark.Move(fyne.NewPos(r.lefts[i], y+(rowHeight()-textSize())/2))
			l.mark.Resize(fyne.NewSquareSize(textSize()))
		}
	}
	r.lines = append(r.lines, l)
}

// placeHint centres the text for an empty grid, with its button below.
func (r *renderer) placeHint() {
	size := r.Size()
	r.empty.Resize(fyne.NewSize(size.Width*3/4, rowHeight()))
	height := r.empty.MinSize().Height
	button := r.next.MinSize().AddWidthHeight(2*textSize(), 0)
	top := rowHeight() + max(0, (size.Height-rowHeight()-height-button.Height)/2)

	r.empty.Move(fyne.NewPos(size.Width/8, top))
	r.next.Resize(button)
	r.next.Move(fyne.NewPos((size.Width-button.Width)/2, top+height))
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
	r.cramped = false
	r.showRows()
	if r.cramped && !slices.Equal(r.widths(), r.sizes) {
		r.build(r.Size())
		r.showRows()
		canvas.Refresh(r.Grid)
	}
}

func (r *renderer) showRows() {
	rows := r.Rows()
	if r.Len() < r.count { // the model has shrunk, and Update has yet to hear of it
		rows = 0
	}
	page := len(r.lines) - 1
	r.top = max(0, min(r.top, rows-page))

	r.show(r.lines[0], r.header(), false)
	for n, l := range r.lines[1:] {
		if r.top+n >= rows {
			r.show(l, Row{}, false)
			continue
		}
		i := r.At(r.top + n)
		r.show(l, r.Row(i), r.selected[i])
	}
	r.showBorder()
	r.showThumb(rows, page)
	r.showHint(rows)
}

func (r *renderer) header() Row {
	row := Row{Tone: Heading}
	for i, c := range r.Columns {
		switch r.sortBy {
		case i + 1:
			c.Title += " ˄"
		case -i - 1:
			c.Title += " ˅"
		}
		row.Cells = append(row.Cells, c.Title)
	}
	return row
}

func (t Tone) ink() color.Color {
	switch t {
	case Faint, Old:
		return theme.Color(theme.ColorNamePlaceHolder)
	case Good:
		return theme.Color(theme.ColorNameSuccess)
	case Bad:
		return theme.Color(theme.ColorNameError)
	}
	return theme.Color(theme.ColorNameForeground)
}

func (t Tone) back(selected bool) color.Color {
	switch {
	case selected:
		return theme.Color(theme.ColorNameSelection)
	case t == Heading:
		return theme.Color(theme.ColorNameHeaderBackground)
	case t == Fresh:
		return color.NRGBA{R: 255, G: 197, B: 61, A: 110}
	case t == Old:
		return color.NRGBA{R: 128, G: 128, B: 128, A: 50}
	case t == Bad:
		return color.NRGBA{R: 255, G: 60, B: 50, A: 28}
	}
	return color.Transparent
}

func (r *renderer) show(l *line, row Row, selected bool) {
	fill(l.back, row.Tone.back(selected))
	restyled := row.Tone != l.shown.Tone || row.Mark != l.shown.Mark
	if row.Mark != l.shown.Mark {
		l.mark.Resource = row.Mark.Icon()
		l.mark.Hidden = row.Mark == NoMark
		l.mark.Refresh()
	}
	l.shown.Tone = row.Tone
	l.shown.Mark = row.Mark

	for i := range l.cells {
		var text string
		if i < len(row.Cells) {
			text = row.Cells[i]
		}
		if restyled || text != l.shown.Cells[i] {
			l.shown.Cells[i] = text
			r.showCell(l, i)
		}
	}
}

func (r *renderer) showCell(l *line, i int) {
	text := l.shown.Cells[i]
	t := l.cells[i]
	t.Color = l.shown.Tone.ink()
	t.TextStyle.Bold = l.shown.Tone == Heading || l.shown.Tone == Command

	indent := r.Columns[i].indent(text, l.shown.Mark)
	if r.noteNeed(i, text, indent, t.TextStyle) && r.needs[i].width > r.sizes[i] {
		r.cramped = true
	}
	t.Text = clip(text, r.sizes[i]-2*inset-indent, t.TextStyle)
	t.Move(fyne.NewPos(r.lefts[i]+indent, t.Position().Y))
	t.Refresh()
}

func (r *renderer) showBorder() {
	border := theme.Color(theme.ColorNameInputBorder)
	if r.focused {
		border = theme.Color(theme.ColorNamePrimary)
	}
	if r.frame.StrokeColor != border {
		r.frame.StrokeColor = border
		r.frame.Refresh()
	}
}

func (r *renderer) showThumb(rows, page int) {
	if rows <= page {
		fill(r.thumb, color.Transparent)
		return
	}
	track := float64(r.Size().Height - rowHeight() - 4)
	length := math.Round(max(float64(rowHeight()), track*float64(page)/float64(rows)))
	offset := math.Round((track - length) * float64(r.top) / float64(rows-page))

	at := fyne.NewPos(r.Size().Width-barWidth+2, rowHeight()+2+float32(offset))
	if at != r.thumb.Position() {
		r.thumb.Move(at)
	}
	r.thumb.Resize(fyne.NewSize(barWidth-5, float32(length)))
	fill(r.thumb, theme.Color(theme.ColorNameScrollBar))
}

func (r *renderer) showHint(rows int) {
	var hint, step string
	switch {
	case rows > 0:
	case r.filter != "" && r.count > 0:
		hint = say.Text("No row matches the filter.")
	case r.Empty != nil:
		hint = r.Empty()
	}
	if rows == 0 && r.count == 0 && r.Next != nil {
		step, r.next.OnTapped = r.Next()
	}
	if hint == r.empty.Text && step == r.next.Text {
		return
	}

	r.empty.SetText(hint)
	r.next.Hidden = step == ""
	r.next.SetText(step)
	r.placeHint()
}
