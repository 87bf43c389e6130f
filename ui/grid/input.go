package grid

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"probe101/ui/internal/say"
)

// What a drag moves, besides a column's edge, which is the column plus 1.
const (
	dragNothing = -1
	dragThumb   = -2
)

func (g *Grid) page() int { return max(1, int(g.Size().Height/rowHeight())-1) }

// columnAt returns the column at x, and whether x is near its right edge.
func (g *Grid) columnAt(x float32) (column int, onEdge bool) {
	const reach = 5
	for i, width := range g.widths() {
		x -= width
		if x < reach {
			return i, x > -reach && i < len(g.Columns)-1
		}
	}
	return len(g.Columns) - 1, false
}

func (g *Grid) scrollTo(top int) {
	g.top = max(0, top)
	g.Follow = g.Tail && top >= g.Rows()-g.page()
	g.Update()
}

// Scrolled implements fyne.Scrollable.
func (g *Grid) Scrolled(e *fyne.ScrollEvent) {
	g.wheel -= 2 * e.Scrolled.DY / rowHeight()
	if rows := int(g.wheel); rows != 0 {
		g.wheel -= float32(rows)
		g.scrollTo(g.top + rows)
	}
}

// MouseDown implements desktop.Mouseable.
func (g *Grid) MouseDown(e *desktop.MouseEvent) {
	if c := fyne.CurrentApp().Driver().CanvasForObject(g); c != nil {
		c.Focus(g)
	}
	column, onEdge := g.columnAt(e.Position.X)
	position := g.top + int(e.Position.Y/rowHeight()) - 1
	g.dragging = dragNothing
	switch {
	case e.Position.Y < rowHeight() && onEdge:
		g.dragging = column + 1
	case e.Position.Y < rowHeight():
		g.SortBy(column)
	case e.Position.X > g.Size().Width-barWidth && g.Rows() > g.page():
		g.dragging = dragThumb
		g.Dragged(&fyne.DragEvent{PointEvent: e.PointEvent})
	case position >= g.Rows(), e.Button == desktop.MouseButtonSecondary && g.selected[g.At(position)]:
	case e.Modifier&fyne.KeyModifierShortcutDefault != 0:
		g.cursor = position
		g.anchor = position
		if g.selected[g.At(position)] {
			delete(g.selected, g.At(position))
		} else {
			g.selected[g.At(position)] = true
		}
		g.changed()
	default:
		g.move(position, e.Modifier&fyne.KeyModifierShift != 0)
	}
}

// MouseUp implements desktop.Mouseable.
func (g *Grid) MouseUp(*desktop.MouseEvent) {}

// Dragged implements fyne.Draggable.
func (g *Grid) Dragged(e *fyne.DragEvent) {
	if g.dragging == dragThumb {
		share := float64(e.Position.Y-1.5*rowHeight()) / float64(g.Size().Height-2*rowHeight())
		g.scrollTo(int(share * float64(g.Rows()-g.page())))
	} else if g.dragging > 0 {
		c := &g.Columns[g.dragging-1]
		c.Width = max(2, (g.widths()[g.dragging-1]+e.Dragged.DX)/textSize())
		g.Refresh()
	}
}

// DragEnd implements fyne.Draggable.
func (g *Grid) DragEnd() { g.dragging = dragNothing }

// DoubleTapped implements fyne.DoubleTappable.
func (g *Grid) DoubleTapped(e *fyne.PointEvent) {
	if column, _ := g.columnAt(e.Position.X); g.top+int(e.Position.Y/rowHeight())-1 == g.cursor {
		g.activate(column)
	}
}

func (g *Grid) activate(column int) {
	if i, ok := g.Current(); ok && g.OnActivate != nil {
		g.OnActivate(i, column)
	}
}

// CellBox is where a cell of the cursor's row lies on the canvas.
func (g *Grid) CellBox(column int) (fyne.Position, fyne.Size) {
	at, widths := fyne.CurrentApp().Driver().AbsolutePositionForObject(g), g.widths()
	for _, width := range widths[:column] {
		at.X += width
	}
	return at.AddXY(0, float32(g.cursor-g.top+1)*rowHeight()), fyne.NewSize(widths[column], rowHeight())
}

// TappedSecondary implements fyne.SecondaryTappable.
func (g *Grid) TappedSecondary(e *fyne.PointEvent) {
	menu := fyne.NewMenu("")
	if g.Menu != nil {
		menu = g.Menu()
	}
	menu.Items = append(menu.Items, fyne.NewMenuItem(say.Text("Copy"), func() { fyne.CurrentApp().Clipboard().SetContent(g.Text()) }))
	widget.ShowPopUpMenuAtPosition(menu, fyne.CurrentApp().Driver().CanvasForObject(g), e.AbsolutePosition)
}

// FocusGained implements fyne.Focusable.
func (g *Grid) FocusGained() {
	g.focused = true
	g.Update()
}

// FocusLost implements fyne.Focusable.
func (g *Grid) FocusLost() {
	g.focused = false
	g.Update()
}

// TypedRune implements fyne.Focusable.
func (g *Grid) TypedRune(r rune) {
	if g.OnRune != nil {
		g.OnRune(r)
	}
}

// TypedKey implements fyne.Focusable.
func (g *Grid) TypedKey(e *fyne.KeyEvent) {
	driver, isDesktop := fyne.CurrentApp().Driver().(desktop.Driver)
	extend := isDesktop && driver.CurrentKeyModifiers()&fyne.KeyModifierShift != 0
	targets := map[fyne.KeyName]int{
		fyne.KeyUp: g.cursor - 1, fyne.KeyDown: g.cursor + 1, fyne.KeyPageUp: g.cursor - g.page(), fyne.KeyPageDown: g.cursor + g.page(),
		fyne.KeyHome: 0, fyne.KeyEnd: g.Rows() - 1,
	}
	target, moves := targets[e.Name]
	isEnter := e.Name == fyne.KeyReturn || e.Name == fyne.KeyEnter
	switch {
	case moves:
		g.move(target, extend)
		g.Follow = g.Tail && e.Name == fyne.KeyEnd
	case isEnter && g.OnActivate != nil:
		g.activate(-1)
	default:
		g.passOn(e)
	}
}

// passOn gives the window a key such as F1 or Escape, which Fyne tells only to the focused widget.
func (g *Grid) passOn(e *fyne.KeyEvent) {
	c := fyne.CurrentApp().Driver().CanvasForObject(g)
	if c != nil && c.OnTypedKey() != nil {
		c.OnTypedKey()(e)
	}
}

// TypedShortcut implements fyne.Shortcutable.
func (g *Grid) TypedShortcut(s fyne.Shortcut) {
	switch s := s.(type) {
	case *fyne.ShortcutCopy:
		s.Clipboard.SetContent(g.Text())
	case *fyne.ShortcutSelectAll:
		g.anchor = 0
		g.move(g.Rows()-1, true)
	default:
		if c, ok := fyne.CurrentApp().Driver().CanvasForObject(g).(fyne.Shortcutable); ok {
			c.TypedShortcut(s)
		}
	}
}
