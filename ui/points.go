package ui

import (
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
)

const (
	clockTime = "15:04:05.000"
	freshFor  = 1500 * time.Millisecond
)

// Columns of the Points grid.
const (
	columnCA = iota
	columnAddress
	columnName
	columnValue
	columnQuality
	columnTime
	columnType
)

type pointsScreen struct {
	w       *Window
	grid    *grid.Grid
	filter  *widget.Entry
	summary *widget.Label
	panel   *panel
	layout  int
}

func (w *Window) newPoints() *screen {
	s := &pointsScreen{w: w, summary: oneLine(), panel: w.newPanel()}
	w.points = s
	s.grid = w.newGrid("points", []grid.Column{{Title: "CA", Width: 2.8, Right: true}, {Title: "Address", Width: 6, Right: true}, {Title: "Name", Width: 18},
		{Title: "Value", Width: 8.5}, {Title: "Quality", Width: 10}, {Title: "Time", Width: 7.4}, {Title: "Type", Width: 11}},
		func() int { return w.session.RowCount() }, s.row, says("No points yet. Connect, and they appear as the station sends them; or import a point list, by the button or by dropping the file here."))
	s.grid.SortBy(columnAddress)
	s.grid.OnSelect, s.grid.OnActivate, s.grid.Menu = s.selected, s.editCell, s.menu
	s.filter = entry("Filter: a name, an address, “missing”, “invalid”…", s.grid.SetFilter)
	top := toolbar(s.filter, widget.NewButton("Interrogate", func() { w.interrogateAll(master.Interrogation{}) }), widget.NewButton("Import…", w.askList), w.menuButton("List", s.listItems))
	return &screen{
		id: pointsID, name: "Points", refresh: s.refresh, attach: func() { s.layout = -1; s.grid.Reset() },
		content: w.newSplit("points", true, 0.75, container.NewBorder(top, s.summary, nil, nil, s.grid), s.panel.content),
		help: "The latest value of every point. A changed row stands out for a moment. “missing” is listed but was not in the interrogation; “unlisted” came but is not in the list. " +
			"A value in brackets is old: the link was lost or the station restarted, and it has not come again. " +
			"Time is the device's time tag where there is one, and else the arrival time in brackets.\n\nSelect a breaker or a command to operate it. Double-click a name, address or type to edit it; as slave, double-click a value to set it. The right mouse button has more.",
	}
}

func (s *pointsScreen) row(i int) grid.Row {
	session := s.w.session
	r := session.Row(i)
	p := r.Point
	row := grid.Row{Cells: []string{fmt.Sprint(p.CA), session.Points().Address(p.IOA), p.Name, "", "", "", strings.TrimSuffix(p.Type.Base().String(), ", short time")}}
	switch {
	case !r.Seen:
		if row.Tone = grid.Faint; r.Remark() != "" && session.Interrogated(p.CA) {
			row.Cells[columnQuality], row.Tone = r.Remark(), grid.Bad
		}
		return row
	case r.Old():
		row.Tone = grid.Old
	case time.Since(r.Changed) < freshFor && r.Cause != asdu.Cyclic:
		row.Tone = grid.Fresh
	case r.Object.Quality != 0:
		row.Tone = grid.Bad
	}
	if !r.Listed {
		row.Cells[columnName] = "(unlisted)"
	}
	row.Cells[columnValue], row.Cells[columnQuality] = valueCells(r)
	if _, clock, tagged := strings.Cut(r.DeviceTime(session.Zone(p.CA)), " "); tagged {
		row.Cells[columnTime] = clock
	} else {
		row.Cells[columnTime] = arrivalText(r.Arrival)
	}
	return row
}

// valueCells gives a row's value and quality. An old value stands in brackets, and is never called good.
func valueCells(r project.Row) (value, quality string) {
	if !r.Old() {
		return r.Text(), r.Object.Quality.String()
	}
	quality = r.OldText()
	if r.Object.Quality != 0 {
		quality += ", " + r.Object.Quality.String()
	}
	return "(" + r.Text() + ")", quality
}

// asOfText says as of when the values of a stored session hold. It is empty for any other.
func asOfText(s *project.Session) string {
	if s.AsOf().IsZero() {
		return ""
	}
	return "Stored session: values as of " + project.MomentText(s.AsOf()) + ". "
}

func (s *pointsScreen) refresh() {
	if layout := s.w.session.Layout(); layout != s.layout {
		s.layout = layout
		s.grid.Reset()
		for i := 0; s.panel.shown && i < s.w.session.RowCount(); i++ { // the same point stays selected
			if s.w.session.Row(i).Point.Key() == s.panel.key {
				s.grid.Select(i)
				break
			}
		}
	}
	s.grid.Update()
	s.panel.refresh()
	last, ok := s.w.session.LastOperation(func(r master.Report) bool { return r.Type == asdu.Interrogation })
	setText(s.summary, asOfText(s.w.session)+resultLine(last, ok), outcomeImportance(last.Outcome))
}

func resultLine(r master.Report, ok bool) string {
	if !ok {
		return ""
	}
	return r.Started.Format("15:04:05 ") + r.Title + ". " + r.Result()
}

func outcomeImportance(o master.Outcome) widget.Importance {
	if o == master.Running || o.Succeeded() {
		return plain
	}
	return widget.DangerImportance
}

func (s *pointsScreen) current() (project.Row, bool) {
	i, ok := s.grid.Current()
	return s.w.session.Row(i), ok
}

func (s *pointsScreen) selected() {
	if r, ok := s.current(); ok {
		s.panel.show(r.Point)
	}
}

func (s *pointsScreen) keys() (keys []point.Key) {
	for _, i := range s.grid.Selected() {
		keys = append(keys, s.w.session.Row(i).Point.Key())
	}
	return keys
}

func (s *pointsScreen) menu() *fyne.Menu {
	w := s.w
	r, ok := s.current()
	if !ok {
		return fyne.NewMenu("", s.listItems()...)
	}
	return fyne.NewMenu("",
		item("Put on the trend", "", func() { w.trend.show(s.keys()) }),
		item("Show its traffic", "", func() { w.traffic.filter.SetText("ioa:" + w.session.Points().Address(r.Point.IOA)) }),
		item("Read it now", "", func() { w.request(r.Point.CA, master.Read{IOA: r.Point.IOA}, nil) }),
		item("Edit…", "", func() { w.editPoint(&r) }),
		item("Remove from the list", "", func() { w.listChanged(w.project.Edit(s.keys())) }))
}

func (s *pointsScreen) listItems() []*fyne.MenuItem {
	w := s.w
	return []*fyne.MenuItem{
		item("Add points…", "", func() { w.editPoint(nil) }),
		item("Add the points seen on the line", "", w.addSeen),
		item("Paste from a spreadsheet…", "", w.pasteList),
		item("Undo the last change", "", func() { w.listChanged(w.project.Undo()) }),
		fyne.NewMenuItemSeparator(),
		item("Export the list…", "", w.exportList),
		item("Export the values…", "", func() { w.export(export.Values, s.filter.Text) }),
	}
}

// arrivalText stands in for a time tag, in brackets.
func arrivalText(t time.Time) string {
	if !trace.IsTimed(t) {
		return ""
	}
	return t.Format("(15:04:05)")
}
