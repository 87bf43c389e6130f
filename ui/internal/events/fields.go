package events

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/trace"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// fieldTree is a frame's fields, and its octets with those of the selected field marked.
type fieldTree struct {
	env     host.Env
	content fyne.CanvasObject
	grid    *grid.Grid
	hex     *widget.RichText
	entry   *trace.Entry
	rows    []treeRow
	folded  map[string]bool
}

type treeRow struct {
	asdu.Field
	depth int
}

func newFieldTree(e host.Env, closeIt func()) *fieldTree {
	t := &fieldTree{env: e, hex: &widget.RichText{Wrapping: fyne.TextWrapWord}, folded: map[string]bool{say.Text("Control"): true}}
	columns := []grid.Column{{Title: say.Text("At"), Width: 2.6, Right: true}, {Title: say.Text("Field"), Width: 12}, {Title: say.Text("Value"), Width: 13}}
	t.grid = e.NewGrid("fields", columns, func() int { return len(t.rows) }, t.row)
	t.grid.SortLimit = -1
	t.grid.OnSelect = t.highlight
	t.grid.OnActivate = t.toggle

	octets := container.NewVScroll(t.hex)
	octets.SetMinSize(fyne.NewSize(0, 3.4*theme.TextSize()))
	closer := &widget.Button{Icon: theme.CancelIcon(), Importance: widget.LowImportance, OnTapped: closeIt}
	t.content = kit.Framed(kit.Toolbar(octets, container.NewVBox(closer)), t.grid, nil)
	t.content.Hide()
	return t
}

// show takes a frame, or nil.
func (t *fieldTree) show(e *trace.Entry) {
	t.entry = e
	t.rows = nil
	if e != nil {
		s := t.env.Session()
		t.add(say.Fields(s.Format, e, s.Points()), 0)
	}
	t.grid.Reset()
}

func (t *fieldTree) add(fields []asdu.Field, depth int) {
	for _, f := range fields {
		t.rows = append(t.rows, treeRow{Field: f, depth: depth})
		if !t.folded[f.Name] {
			t.add(f.Children, depth+1)
		}
	}
}

func (t *fieldTree) toggle(i, _ int) {
	name := t.rows[i].Name
	t.folded[name] = !t.folded[name]
	t.show(t.entry)
	t.grid.Select(i)
}

func (t *fieldTree) row(i int) grid.Row {
	f := t.rows[i]
	var handle string
	switch {
	case f.Children == nil:
	case t.folded[f.Name]:
		handle = "+ "
	default:
		handle = "– "
	}
	return grid.Row{Cells: []string{fmt.Sprint(f.Offset), strings.Repeat("    ", f.depth) + handle + f.Name, f.Value}}
}

func (t *fieldTree) highlight() {
	const shownBefore = 24 // so that the marked octets stay in sight
	var raw []byte
	if t.entry != nil {
		raw = t.entry.Octets()
	}
	var from, to int
	if i, chosen := t.grid.Current(); chosen {
		from = t.rows[i].Offset
		to = from + t.rows[i].Size
	}

	before := "%s "
	if from > shownBefore {
		before = "… %s "
	}
	t.hex.Segments = nil
	t.addOctets(before, raw[max(0, from-shownBefore):from], theme.ColorNameForeground)
	t.addOctets("[%s] ", raw[from:to], theme.ColorNamePrimary)
	t.addOctets("%s", raw[to:], theme.ColorNameForeground)
	t.hex.Refresh()
}

func (t *fieldTree) addOctets(format string, octets []byte, ink fyne.ThemeColorName) {
	if len(octets) == 0 {
		return
	}
	style := widget.RichTextStyle{Inline: true, ColorName: ink, TextStyle: fyne.TextStyle{Monospace: true}}
	t.hex.Segments = append(t.hex.Segments, &widget.TextSegment{Text: fmt.Sprintf(format, trace.AppendHex(nil, octets)), Style: style})
}
