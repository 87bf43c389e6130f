package ui

import (
	"fmt"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project/export"
	"probe101/ui/grid"
)

// history is a grid of the session's operations that pass a test.
type history struct {
	*grid.Grid
	w      *Window
	wanted func(master.Report) bool
	all    []master.Report
}

func (w *Window) newHistory(name string, wanted func(master.Report) bool, empty string) *history {
	h := &history{w: w, wanted: wanted}
	h.Grid = w.newGrid(name, []grid.Column{{Title: "Time", Width: 11}, {Title: "CA", Width: 3, Right: true}, {Title: "Request", Width: 25}, {Title: "Outcome", Width: 30}},
		func() int { return len(h.all) }, func(i int) grid.Row {
			r := h.all[i]
			row := grid.Row{Cells: []string{trace.FormatTime(r.Started.Local(), time.DateTime), fmt.Sprint(r.Station.CA), r.Title, r.Result()}}
			if outcomeImportance(r.Outcome) != plain {
				row.Tone = grid.Bad
			}
			return row
		}, says(empty))
	h.Tail, h.OnActivate = true, func(i, _ int) { w.traffic.showFrame(w.session.FrameAt(h.all[i].Started)) }
	return h
}

func (h *history) attach() {
	h.all, h.Follow = nil, true
	h.Reset()
}

func (h *history) refresh() {
	h.all = slices.DeleteFunc(h.w.session.Operations(), func(r master.Report) bool { return !h.wanted(r) })
	h.Update()
}

func (w *Window) newCommands() *screen {
	h := w.newHistory("commands", func(master.Report) bool { return true }, "No request yet. Operate a point on the Points screen, or use Send above. As slave or monitor, the requests on the line are listed here.")
	filter, detail := entry("Filter", h.SetFilter), paragraph("")
	send := w.menuButton("Send", func() []*fyne.MenuItem { return w.requestItems(item) })
	top := toolbar(filter, send, widget.NewButton("Export…", func() { w.export(export.Commands, filter.Text) }))
	return &screen{
		id: commandsID, name: "Commands", content: under(top, w.newSplit("commands", true, 0.75, h.Grid, container.NewVScroll(detail))), attach: h.attach,
		refresh: func() {
			h.refresh()
			if i, chosen := h.Current(); len(h.all) == 0 {
				setText(detail, "", plain)
			} else {
				r := h.all[map[bool]int{true: i, false: len(h.all) - 1}[chosen]]
				setText(detail, r.Title+"\n\n"+stepsText(r), plain)
			}
		},
		help: "Every request, its steps with their times, and its one outcome. “Outcome unknown” means that it was sent but not confirmed: look at the plant before you send it again. " +
			"Probe101 never repeats a command by itself. Double-click a row to see its frames.",
	}
}
