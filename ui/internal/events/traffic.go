package events

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// What the box that hides idle frames says in each protocol.
const (
	hidePolls      message.Text = "Hide idle polls"
	hideTests      message.Text = "Hide S and test frames"
	hideMeasurands message.Text = "Hide polls and measurands"
)

// Traffic is the frames, and the fields and octets of the selected one.
type Traffic struct {
	filtered
	Content  fyne.CanvasObject
	hideIdle *widget.Check
	detail   *fieldTree
	split    *container.Split
	seeking  int // a frame to select once the listing has reached it, plus 1
}

// NewTraffic returns the pane. title stands first in its toolbar.
func NewTraffic(e host.Env, title fyne.CanvasObject) *Traffic {
	t := &Traffic{}
	t.env = e
	t.list = func(f project.Filter) *project.Listing {
		f.HideIdle = f.HideIdle || t.hideIdle.Checked
		return e.Session().Frames(f)
	}
	columns := []grid.Column{
		{Title: say.Text("Frame"), Width: 4.5, Right: true},
		{Title: say.Text("Time"), Width: 7.2},
		{Title: say.Text("Dir"), Width: 2.6},
		{Title: say.Text("Traffic"), Width: 30, Marked: true},
	}
	t.init("traffic", columns, t.row, say.Text("No traffic yet."))
	t.hideIdle = widget.NewCheck(say.Text(hidePolls), func(bool) { t.attach() })
	t.hideIdle.Checked = true
	t.detail = newFieldTree(e, t.grid.Reset)
	t.grid.Next = t.orClear(nil)
	t.grid.SortLimit = -1
	t.grid.OnSelect = t.selected
	t.grid.OnActivate = func(int, int) { t.note() }
	t.grid.Menu = func() *fyne.Menu { return fyne.NewMenu("", t.Items()...) }

	top := kit.Leading(title, kit.Toolbar(t.filter, exporting.FilterButton(e, t.filter), t.hideIdle, t.follow, e.MenuButton(say.Text("More"), t.Items)))
	t.split = e.Split("fields", 0.62, container.NewHSplit(t.grid, t.detail.content))
	t.Content = kit.Framed(top, t.split, nil)
	return t
}

// Items returns what can be done with the frames.
func (t *Traffic) Items() []*fyne.MenuItem {
	return []*fyne.MenuItem{
		fyne.NewMenuItem(say.Text("Go to a time…"), t.jump),
		fyne.NewMenuItem(say.Text("Note at this frame…"), t.note),
		fyne.NewMenuItem(say.Text("Copy as log lines"), t.copyLog),
		fyne.NewMenuItem(say.Text("Export the frames…"), t.Export),
	}
}

// Export exports the frames that pass the filter.
func (t *Traffic) Export() { exporting.Export(t.env, export.Frames, t.filterText()) }

// Rows is the number of frames that are listed.
func (t *Traffic) Rows() int { return t.grid.Rows() }

// SetFilter shows only some frames.
func (t *Traffic) SetFilter(text string) { t.filter.SetText(text) }

// Attach starts again with another session.
func (t *Traffic) Attach() {
	t.attach()

	t.hideIdle.Text = say.Text(hidePolls)
	if t.env.Session().Info.Settings.Descriptor().Network {
		t.hideIdle.Text = say.Text(hideTests)
	}
	if t.env.Session().Info.Settings.Descriptor().Relays {
		t.hideIdle.Text = say.Text(hideMeasurands)
	}
	t.Content.Refresh()
}

// SelectedASDU returns the octets of the selected frame's ASDU, if there is one.
func (t *Traffic) SelectedASDU() []byte {
	if t.detail.entry == nil {
		return nil
	}
	return t.detail.entry.Frame.ASDU
}

func (t *Traffic) filterText() string {
	if t.hideIdle.Checked {
		return strings.TrimSpace(t.filter.Text + " busy")
	}
	return t.filter.Text
}

func (t *Traffic) row(i int) grid.Row {
	s := t.env.Session()
	e := t.listing.Entry(i)
	text := say.Frame(s.Format, e, s.Points())
	var row grid.Row
	row.Mark, row.Tone = lookOf(e)
	if row.Tone == grid.Bad {
		text += findingCodes(s, e)
	}
	if note := s.Note(e.Index); note != "" {
		text = say.Text("Note: %s · %s", note, text)
		row.Tone = grid.Fresh
	}
	row.Cells = []string{fmt.Sprint(e.Index + 1), trace.FormatTime(e.Time, kit.ClockTime), e.Direction.String(), text}
	return row
}

// lookOf sets errors, refusals, commands and events apart from routine.
func lookOf(e *trace.Entry) (grid.Mark, grid.Tone) {
	switch {
	case e.ASDU != nil && e.ASDU.Refused():
		return grid.Fail, grid.Bad
	case e.Has(trace.Faulty):
		return grid.Invalid, grid.Bad
	case e.Has(trace.Notice):
		return grid.NoMark, grid.Plain
	case !e.Fresh() || e.ASDU.Cause == asdu.Cyclic:
		return grid.NoMark, grid.Faint
	case e.ASDU.Type.IsCommand():
		return grid.Operate, grid.Command
	case e.Has(trace.Event):
		return grid.Change, grid.Plain
	}
	return grid.NoMark, grid.Plain
}

func findingCodes(s *project.Session, e *trace.Entry) string {
	var codes string
	for _, f := range s.Findings() {
		if slices.Contains(f.Frames, e.Index) {
			codes += " · " + f.Code
		}
	}
	return codes
}

// Refresh shows what has come.
func (t *Traffic) Refresh() {
	if t.seeking > 0 {
		if row := t.listing.RowOfFrame(t.seeking - 1); row < t.listing.Len() {
			t.seeking = 0
			t.grid.Select(row)
		}
	}
	t.refresh()
}

// ShowFrame selects a frame, lifting any filter that would hide it.
func (t *Traffic) ShowFrame(index int) {
	s := t.env.Session()
	e := s.Entry(index)
	filter, _ := s.ParseFilter(t.filterText()) // a wrong one hides nothing
	filter.Language = say.Language()
	if !s.TakesFrame(filter, e) {
		t.filter.SetText("")
		t.hideIdle.SetChecked(t.hideIdle.Checked && s.TakesFrame(project.Filter{HideIdle: true}, e))
	}
	t.seeking = index + 1
}

func (t *Traffic) jump() {
	s := t.env.Session()
	f := t.env.NewForm(say.Text("Go to a time"))
	var start time.Time
	if trace.IsDated(s.Info.Started) {
		start = s.Info.Started
	}
	moment := f.Moment("Time", start)
	f.AddWide("Time", moment.Content)
	f.Open(f.Rows, fyne.NewSize(36, 0), say.Text("Go"), func() error {
		at, err := moment.Read(s.Info.Started)
		if err == nil {
			t.showFrom(s.FrameAt(at))
		}
		return err
	})
}

// showFrom selects the first listed frame from an index on. The filter is lifted only if it leaves none.
func (t *Traffic) showFrom(index int) {
	row := t.listing.RowOfFrame(index)
	if row < t.listing.Len() {
		index = t.listing.Entry(row).Index
	}
	t.env.ShowFrame(index)
}

func (t *Traffic) note() {
	if t.detail.entry == nil {
		t.env.Inform(say.Text("No frame is selected"), say.Text("Select the frame in Traffic first."))
		return
	}
	s := t.env.Session()
	index := t.detail.entry.Index
	save := func(text string) error { return s.SetNote(index, strings.TrimSpace(text)) }
	t.env.Ask(say.Text("Note at frame %d", index+1), "Note", s.Note(index), say.Text("Save"), save)
}

func (t *Traffic) copyLog() {
	var log []byte
	for _, i := range t.grid.Selected() {
		e := t.listing.Entry(i)
		if e.Has(trace.Notice) {
			continue
		}
		log = trace.AppendHex(e.AppendPrefix(log), e.Frame.Raw)
		log = append(log, '\n')
	}
	t.env.App.Clipboard().SetContent(string(log))
}

// selected gives the field tree room only while there is a frame for it.
func (t *Traffic) selected() {
	var e *trace.Entry
	if i, chosen := t.grid.Current(); chosen {
		e = t.listing.Entry(i)
	}
	t.detail.show(e)
	if kit.SetVisible(t.detail.content, e != nil) {
		t.split.Refresh()
	}
}
