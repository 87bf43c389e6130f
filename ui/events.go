package ui

import (
	"context"
	"fmt"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
)

// filtered is a listing with the entry that filters it, as Events and Traffic have.
type filtered struct {
	w       *Window
	grid    *grid.Grid
	filter  *widget.Entry
	listing *project.Listing
	stop    context.CancelFunc
	trouble error
	follow  *widget.Check
	list    func(project.Filter) *project.Listing
}

func (f *filtered) init(name string, columns []grid.Column, row func(int) grid.Row, empty string) {
	f.stop = func() {}
	f.grid = f.w.newGrid(name, columns, func() int { return f.listing.Len() }, row, func() string {
		switch {
		case f.trouble != nil:
			return sentence(f.trouble)
		case f.filter.Text != "":
			return "Nothing matches the filter."
		}
		return empty
	})
	f.filter, f.grid.Tail = entry("Filter: words, ioa:4001, type:13, errors…", func(string) { f.attach() }), true
	f.follow = widget.NewCheck("Follow", func(on bool) { f.grid.Follow = on })
}

func (f *filtered) attach() {
	filter, err := f.w.session.ParseFilter(f.filter.Text)
	f.stop()
	var ctx context.Context
	ctx, f.stop = context.WithCancel(f.w.viewing)
	if f.listing, f.trouble = f.list(filter), err; err == nil {
		f.w.follow(ctx, f.listing.Advance)
	} else {
		f.listing = f.w.session.Events(filter) // never advanced, so empty
	}
	f.grid.Follow = f.w.onScreen() != nil
	f.grid.Reset()
}

func (f *filtered) refresh() {
	f.grid.Update()
	f.follow.SetChecked(f.grid.Follow)
}

type eventsScreen struct{ filtered }

func (w *Window) newEvents() *screen {
	const mostSorted = 20_000
	s := &eventsScreen{filtered{w: w, list: func(f project.Filter) *project.Listing { return w.session.Events(f) }}}
	w.events = s
	s.init("events", []grid.Column{{Title: "Arrived", Width: 13}, {Title: "Device time", Width: 15}, {Title: "CA", Width: 3, Right: true}, {Title: "Address", Width: 5.5, Right: true},
		{Title: "Name", Width: 18}, {Title: "Value", Width: 9}, {Title: "Quality", Width: 6}, {Title: "Cause", Width: 14}}, s.row,
		"No events yet. They appear as the station reports changes, and each is in the project before it is confirmed.")
	toFrame := func(i, _ int) {
		r, _ := s.listing.Event(i)
		w.traffic.showFrame(r.Frame)
	}
	s.grid.SortLimit, s.grid.OnActivate = mostSorted, toFrame
	s.grid.Menu = func() *fyne.Menu {
		i, ok := s.grid.Current()
		show := item("Show its frame", "", func() { toFrame(i, 0) })
		show.Disabled = !ok
		return fyne.NewMenu("", show)
	}
	top := toolbar(s.filter, w.filterButton(s.filter), s.follow, widget.NewButton("Export…", func() { w.export(export.Events, s.filter.Text) }))
	return &screen{id: eventsID, name: "Events", content: under(top, s.grid), attach: s.attach, refresh: s.refresh,
		help: "Changes that the station reported, with its own time tag beside the time of arrival. IV marks a time that the device calls invalid, SU summer time and GEN a substituted time. " +
			"Double-click an event to see its frame. Earlier days are under Sessions.\n\nFilter terms: " + project.FilterHelp + "."}
}

func (s *eventsScreen) row(i int) grid.Row {
	r, doubtful := s.listing.Event(i)
	row := readingRow(s.w.session, r)
	if doubtful {
		row.Cells[len(row.Cells)-1] = "possible duplicate"
	}
	return row
}

func readingRow(s *project.Session, r project.Reading) grid.Row {
	p := r.Point
	row := grid.Row{Cells: []string{trace.FormatTime(r.Arrival, trace.LogTime), r.DeviceTime(s.Zone(p.CA)), fmt.Sprint(p.CA), s.Points().Address(p.IOA), p.Name, r.Text(), r.Object.Quality.String(), r.Cause.String()}}
	if time.Since(r.Arrival) < freshFor {
		row.Tone = grid.Fresh
	} else if r.Object.Quality != 0 {
		row.Tone = grid.Bad
	}
	return row
}
