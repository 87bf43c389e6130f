package ui

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/grid"
)

// rowsWhere keeps the positions of the session's rows that pass a test.
type rowsWhere struct {
	rows   []int
	layout int
}

// update reports whether the rows have been replaced.
func (r *rowsWhere) update(w *Window, wanted func(asdu.Type) bool) bool {
	if r.layout == w.session.Layout() {
		return false
	}
	r.rows, r.layout = nil, w.session.Layout()
	for i := range w.session.RowCount() {
		if wanted(w.session.Row(i).Point.Type) {
			r.rows = append(r.rows, i)
		}
	}
	return true
}

func (w *Window) newCounters() *screen {
	s, counters := w.newSender(asdu.CounterCommand, master.Counters{}), &rowsWhere{}
	g := w.newGrid("counters", []grid.Column{{Title: "CA", Width: 3, Right: true}, {Title: "Address", Width: 6, Right: true}, {Title: "Name", Width: 20}, {Title: "Reading", Width: 11, Right: true},
		{Title: "Difference", Width: 8, Right: true}, {Title: "Sequence", Width: 6.5, Right: true}, {Title: "Flags", Width: 10}, {Title: "Device time", Width: 14}, {Title: "Arrived", Width: 7}},
		func() int { return len(counters.rows) }, func(i int) grid.Row {
			r := w.session.Row(counters.rows[i])
			p := r.Point
			cells := []string{fmt.Sprint(p.CA), w.session.Points().Address(p.IOA), p.Name, "", "", "", "", "", ""}
			if r.Seen {
				value, quality := valueCells(r)
				copy(cells[3:], []string{value, "", fmt.Sprint(r.Object.Sequence), quality, r.DeviceTime(w.session.Zone(p.CA)), trace.FormatTime(r.Arrival, clockTime)})
			}
			if p.Offset = 0; r.HasBefore {
				cells[4] = p.Text(r.Object.Value - r.Before)
			}
			if r.Old() {
				return grid.Row{Cells: cells, Tone: grid.Old}
			}
			return grid.Row{Cells: cells}
		}, says("No counters yet. Read them: they are not part of an interrogation."))
	group := widget.NewSelect(groupNames("All counters", 4), nil)
	group.Selected = group.Options[0]
	buttons := []fyne.CanvasObject{wide(13, s.station), wide(9, group), wide(11, s.period)}
	actions := []string{"read", "freeze", "freeze-reset", "reset"}
	for action, text := range []string{"Read", "Freeze…", "Freeze and reset…", "Reset…"} {
		buttons = append(buttons, widget.NewButton(text, func() {
			s.send(func(asdu.CA) project.Request {
				r := project.NewRequest(project.CountersVerb, actions[action])
				r.Group = uint8(group.SelectedIndex())
				return r
			})
		}))
	}
	return &screen{
		id: countersID, name: "Counters", content: container.NewBorder(container.NewHBox(append(buttons, s.stop)...), s.note, nil, nil, g),
		attach: func() { *counters = rowsWhere{}; g.Reset() },
		refresh: func() {
			if counters.update(w, func(t asdu.Type) bool { return t.Base() == asdu.Counter }) {
				g.Reset()
			}
			g.Update()
			s.refresh(w.session.LastOperation(func(r master.Report) bool { return r.Type == asdu.CounterCommand }))
		},
		help: "A station sends frozen readings. In mode C, freeze and then read. In mode B it freezes by itself, so only read. In modes A and D the readings come by themselves, in D after you freeze. " +
			"Difference is from the reading before. A gap in the sequence numbers means a reading was never fetched.",
	}
}
