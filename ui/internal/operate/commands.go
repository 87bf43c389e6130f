package operate

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// History is a grid of the session's operations that pass a test.
type History struct {
	*grid.Grid
	env    host.Env
	wanted func(master.Report) bool
	all    []master.Report
}

// NewHistory returns an empty one.
func NewHistory(e host.Env, name string, wanted func(master.Report) bool, empty string) *History {
	h := &History{env: e, wanted: wanted}
	columns := []grid.Column{
		{Title: say.Text("Time"), Width: 11},
		{Title: "CA", Width: 3, Right: true},
		{Title: say.Text("Request"), Width: 25},
		{Title: say.Text("Outcome"), Width: 24, Marked: true},
	}
	h.Grid = e.NewGrid(name, columns, func() int { return len(h.all) }, h.row)
	h.Empty = kit.Says(empty)
	h.Next = e.ConnectOr("", nil)
	h.Tail = true
	h.OnActivate = func(i, _ int) { e.ShowFrame(e.Session().FrameAt(h.all[i].Started)) }
	return h
}

func (h *History) row(i int) grid.Row {
	r := h.all[i]
	row := grid.Row{
		Cells: []string{trace.FormatTime(r.Started.Local(), time.DateTime), fmt.Sprint(r.Station.CA), say.Or(r.TitleMessage, r.Title), say.Text(r.ResultMessage())},
		Mark:  kit.OutcomeMark(r.Outcome),
	}
	switch {
	case kit.OutcomeImportance(r.Outcome) != kit.Plain:
		row.Tone = grid.Bad
	case r.Changes:
		row.Tone = grid.Command
	}
	return row
}

// Attach starts again with another session.
func (h *History) Attach() {
	h.all = nil
	h.Follow = true
	h.Reset()
}

// Reload takes the session's operations as they are now.
func (h *History) Reload() {
	h.all = slices.DeleteFunc(h.env.Session().Operations(), func(r master.Report) bool { return !h.wanted(r) })
	h.Update()
}

// selected returns the selected operations, oldest first however the rows are sorted.
func (h *History) selected() []master.Report {
	var reports []master.Report
	for _, i := range slices.Sorted(slices.Values(h.Selected())) {
		reports = append(reports, h.all[i])
	}
	return reports
}

// current returns the selected operation, or else the latest.
func (h *History) current() (master.Report, bool) {
	if i, chosen := h.Current(); chosen {
		return h.all[i], true
	}
	if len(h.all) == 0 {
		return master.Report{}, false
	}
	return h.all[len(h.all)-1], true
}

// Commands returns the screen that lists every request. makeSequence is given the selected ones.
func Commands(e host.Env, makeSequence func([]master.Report)) *host.Screen {
	h := NewHistory(e, "commands", func(master.Report) bool { return true }, say.Text("No request yet."))
	h.Next = e.ConnectOr(say.Text("Go to the points"), func() { e.GoTo(host.Points) })
	filter := kit.Entry(say.Text("Search"), h.SetFilter)
	send := e.MenuButton(say.Text("Send"), func() []*fyne.MenuItem { return Items(e) })
	again := widget.NewButton(say.Text("Make a sequence…"), func() { makeSequence(h.selected()) })
	top := kit.Toolbar(filter, send, again, widget.NewButton(say.Text("Export…"), func() { exporting.Export(e, export.Commands, filter.Text) }))

	title := kit.Paragraph("")
	steps := NewSteps()
	detail := container.NewVBox(title, steps.Content)
	refresh := func() {
		h.Reload()
		if kit.SetVisible(send, e.Sends()) {
			top.Refresh()
		}
		r, found := h.current()
		kit.SetText(title, say.Or(r.TitleMessage, r.Title), kit.Plain)
		if kit.SetVisible(detail, found) || found && steps.Show(r) {
			detail.Refresh()
		}
	}

	return &host.Screen{
		ID:      host.Commands,
		Title:   say.Text("Commands"),
		Icon:    theme.MailSendIcon(),
		Content: kit.Framed(top, e.Split("commands", 0.75, container.NewHSplit(h.Grid, container.NewVScroll(detail))), nil),
		Attach:  h.Attach,
		Refresh: refresh,
		Offered: func() bool { return e.Sends() || e.Settings().Role == project.Monitor },
		Main:    h.Grid,
		Help:    "window.md#commands",
	}
}
