package ui

import (
	"fmt"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
)

const trafficHelp = "Traffic, below, lists every frame. Select one to see its fields, and a field to see its octets. Untick Follow to read in peace: recording goes on. Double-click a frame to add a note."

// trafficPane is the frames, and the fields and octets of the selected one.
type trafficPane struct {
	filtered
	content  fyne.CanvasObject
	hideIdle *widget.Check
	tree     *grid.Grid
	hex      *widget.RichText
	entry    *trace.Entry
	fields   []treeRow
	folded   map[string]bool
	seeking  int // a frame to select once the listing has reached it, plus 1
}

type treeRow struct {
	asdu.Field
	depth int
}

func (w *Window) newTraffic() *trafficPane {
	t := &trafficPane{hex: &widget.RichText{Wrapping: fyne.TextWrapWord}, folded: map[string]bool{"Control": true}}
	t.filtered = filtered{w: w, list: func(f project.Filter) *project.Listing {
		f.HideIdle = f.HideIdle || t.hideIdle.Checked
		return w.session.Frames(f)
	}}
	t.init("traffic", []grid.Column{{Title: "Frame", Width: 5, Right: true}, {Title: "Time", Width: 7.4}, {Title: "Dir", Width: 2.8}, {Title: "Traffic", Width: 38}}, t.row, "No traffic yet.")
	t.hideIdle = widget.NewCheck("Hide idle polls", func(bool) { t.attach() })
	t.hideIdle.Checked, t.grid.SortLimit = true, -1
	t.grid.OnSelect, t.grid.OnActivate = t.selected, func(int, int) { t.note() }
	actions := func() []*fyne.MenuItem {
		return []*fyne.MenuItem{item("Go to a time…", "", t.jump), item("Note at this frame…", "", t.note),
			item("Copy as log lines", "", t.copyLog), item("Export…", "", func() { w.export(export.Frames, t.filterText()) })}
	}
	t.grid.Menu = func() *fyne.Menu { return fyne.NewMenu("", actions()...) }
	t.tree = w.newGrid("fields", []grid.Column{{Title: "At", Width: 2.8, Right: true}, {Title: "Field", Width: 13}, {Title: "Value", Width: 15}},
		func() int { return len(t.fields) }, t.fieldRow, says("Select a frame to see its fields."))
	t.tree.SortLimit, t.tree.OnSelect = -1, t.highlight
	t.tree.OnActivate = func(i, _ int) {
		t.folded[t.fields[i].Name] = !t.folded[t.fields[i].Name]
		t.unfold()
		t.tree.Select(i)
	}
	octets := container.NewVScroll(t.hex)
	octets.SetMinSize(fyne.NewSize(0, 3.6*theme.TextSize()))
	left := under(toolbar(t.filter, w.filterButton(t.filter), t.hideIdle, t.follow, w.menuButton("More", actions)), t.grid)
	t.content = w.newSplit("fields", true, 0.66, left, under(octets, t.tree))
	return t
}

func (t *trafficPane) filterText() string {
	return strings.TrimSpace(t.filter.Text + map[bool]string{true: " busy"}[t.hideIdle.Checked])
}

func (t *trafficPane) row(i int) grid.Row {
	s, e := t.w.session, t.listing.Entry(i)
	text := string(s.Format.AppendDescription(nil, e, s.Points()))
	row := grid.Row{Cells: []string{fmt.Sprint(e.Index + 1), trace.FormatTime(e.Time, clockTime), e.Direction.String(), text}}
	switch note := s.Note(e.Index); {
	case note != "":
		row.Cells[3], row.Tone = "Note: "+note+" · "+text, grid.Fresh
	case e.Has(trace.Faulty) || e.ASDU != nil && e.ASDU.Refused():
		for _, f := range s.Findings() {
			if slices.Contains(f.Frames, e.Index) {
				text = f.Code + " · " + text
			}
		}
		row.Cells[3], row.Tone = "! "+text, grid.Bad
	case e.ASDU == nil || !e.Fresh():
		row.Tone = grid.Faint
	}
	return row
}

func (t *trafficPane) refresh() {
	if t.seeking > 0 {
		if row := t.listing.RowOfFrame(t.seeking - 1); row < t.listing.Len() {
			t.seeking = 0
			t.grid.Select(row)
		}
	}
	t.filtered.refresh()
}

// showFrame selects a frame, lifting any filter that would hide it.
func (t *trafficPane) showFrame(index int) {
	if t.w.current.tall {
		t.w.goTo(eventsID)
	}
	if filter, _ := t.w.session.ParseFilter(t.filterText()); !t.w.session.TakesFrame(filter, t.w.session.Entry(index)) {
		t.filter.SetText("")
		t.hideIdle.SetChecked(t.hideIdle.Checked && !t.w.session.Entry(index).Has(trace.Idle))
	}
	t.seeking = index + 1
}

func (t *trafficPane) jump() {
	t.w.ask("Go to a time", "Time", "", "Go", func(text string) error {
		at, _, err := t.w.session.ParseTime(text)
		if err == nil {
			t.showFrame(t.w.session.FrameAt(at))
		}
		return err
	})
}

func (t *trafficPane) note() {
	if t.entry == nil {
		t.w.inform("No frame is selected", "Select the frame in Traffic first.")
		return
	}
	s, index := t.w.session, t.entry.Index
	t.w.ask(fmt.Sprint("Note at frame ", index+1), "Note", s.Note(index), "Save", func(text string) error { return s.SetNote(index, strings.TrimSpace(text)) })
}

func (t *trafficPane) copyLog() {
	var b []byte
	for _, i := range t.grid.Selected() {
		e := t.listing.Entry(i)
		b = append(trace.AppendHex(e.AppendPrefix(b), e.Frame.Raw), '\n')
	}
	t.w.app.Clipboard().SetContent(string(b))
}

func (t *trafficPane) selected() {
	if t.entry = nil; t.w.session != nil {
		if i, ok := t.grid.Current(); ok {
			t.entry = t.listing.Entry(i)
		}
	}
	t.unfold()
}

// unfold lays the field tree out as rows.
func (t *trafficPane) unfold() {
	var add func(fields []asdu.Field, depth int)
	add = func(fields []asdu.Field, depth int) {
		for _, f := range fields {
			if t.fields = append(t.fields, treeRow{f, depth}); !t.folded[f.Name] {
				add(f.Children, depth+1)
			}
		}
	}
	if t.fields = nil; t.entry != nil {
		add(t.w.session.Format.Fields(t.entry, t.w.session.Points()), 0)
	}
	t.tree.Reset()
}

func (t *trafficPane) fieldRow(i int) grid.Row {
	f, mark := t.fields[i], ""
	if f.Children != nil {
		mark = map[bool]string{true: "+ ", false: "– "}[t.folded[f.Name]]
	}
	return grid.Row{Cells: []string{fmt.Sprint(f.Offset), strings.Repeat("    ", f.depth) + mark + f.Name, f.Value}}
}

// highlight shows the frame's octets, with those of the selected field marked.
func (t *trafficPane) highlight() {
	var raw []byte
	var from, to int
	if t.entry != nil {
		raw = t.entry.Frame.Raw
	}
	if i, ok := t.tree.Current(); ok {
		from, to = t.fields[i].Offset, t.fields[i].Offset+t.fields[i].Size
	}
	t.hex.Segments = nil
	for i, part := range [][]byte{raw[max(0, from-24):from], raw[from:to], raw[to:]} {
		text, style := string(trace.AppendHex(nil, part))+" ", widget.RichTextStyle{Inline: true, TextStyle: fyne.TextStyle{Monospace: true}}
		if i == 0 && from > 24 { // so that the marked octets stay in sight
			text = "… " + text
		} else if i == 1 {
			text, style.ColorName = "["+strings.TrimSpace(text)+"] ", theme.ColorNamePrimary
		}
		if len(part) > 0 {
			t.hex.Segments = append(t.hex.Segments, &widget.TextSegment{Text: text, Style: style})
		}
	}
	t.hex.Refresh()
}
