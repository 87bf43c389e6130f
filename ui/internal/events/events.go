package events

import (
	"cmp"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/element"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const mostSorted = 20_000

type screen struct {
	filtered
	between *widget.Label
	seen    int
}

// New returns the Events screen.
func New(e host.Env) *host.Screen {
	s := &screen{between: kit.OneLine()}
	s.env = e
	s.list = func(f project.Filter) *project.Listing { return e.Session().Events(f) }
	columns := append(kit.EventColumns(),
		grid.Column{Title: say.Text("Cause"), Width: 9, Minor: true},
		grid.Column{Title: say.Text("Arrived"), Width: 12.5, Minor: true})
	s.init("events", columns, s.row, say.Text("No events yet. They appear as the station reports changes, and each is in the project before it is confirmed."))
	s.grid.Next = s.orClear(s.next)
	s.grid.SortLimit = mostSorted
	s.grid.OnActivate = func(i, _ int) { s.showFrame(i) }
	s.grid.OnSelect = s.measure
	s.grid.Menu = s.menu

	exportAll := widget.NewButton(say.Text("Export…"), func() { exporting.Export(e, export.Events, s.filter.Text) })
	top := kit.Toolbar(s.filter, exporting.FilterButton(e, s.filter), s.follow, exportAll)
	return &host.Screen{
		ID:      host.Events,
		Title:   say.Text("Events"),
		Icon:    grid.Change.Icon(),
		Content: kit.Framed(top, s.grid, s.between),
		Attach:  s.start,
		Refresh: s.update,
		News:    s.news,
		Main:    s.grid,
		Help:    "window.md#events",
	}
}

func (s *screen) next() (string, func()) {
	live := s.env.Live()
	if live != nil && live.Info.Settings.Simulated() && live.Info.Settings.Role != project.Slave {
		return say.Text("Simulate a fault"), func() { s.env.Fail(s.env.Project().SimulateFault()) }
	}
	return s.env.ConnectOr("", nil)()
}

func (s *screen) start() {
	s.seen = 0
	s.attach()
}

func (s *screen) update() {
	s.refresh()
	s.seen = s.listing.Len()
}

func (s *screen) news() int {
	if s.env.OnScreen() == nil {
		return 0
	}
	return max(0, s.listing.Len()-s.seen)
}

func (s *screen) row(i int) grid.Row {
	r, doubtful := s.listing.Event(i)
	cause := say.Text(cmp.Or(r.FaultMessage(), r.WireCause().Message()))
	if doubtful {
		cause = say.Text("possible duplicate")
	}
	row := kit.EventRow(s.env.Session(), r)
	row.Cells = append(row.Cells, cause, trace.FormatTime(r.Arrival, trace.LogTime))
	return row
}

func (s *screen) showFrame(i int) {
	r, _ := s.listing.Event(i)
	s.env.ShowFrame(r.Frame)
}

func (s *screen) menu() *fyne.Menu {
	i, chosen := s.grid.Current()
	show := fyne.NewMenuItem(say.Text("Show its frame"), func() { s.showFrame(i) })
	show.Disabled = !chosen
	return fyne.NewMenu("", show)
}

// measure shows the time from the first selected event to the last.
func (s *screen) measure() {
	rows := s.grid.Selected()
	if len(rows) < 2 {
		kit.SetText(s.between, say.Text("Select two events, with Shift or Ctrl, for the time between them."), widget.LowImportance)
		return
	}
	first, _ := s.listing.Event(rows[0])
	last, _ := s.listing.Event(rows[len(rows)-1])
	kit.SetText(s.between, between(s.env.Session(), first, last), kit.Plain)
}

// between goes by the time tags where both can be trusted, and says by which.
func between(session *project.Session, first, last project.Reading) string {
	from, fromIsSound := instant(session, first)
	to, toIsSound := instant(session, last)
	switch {
	case fromIsSound && toIsSound:
		return say.Text("Between them: %s, by their time tags.", to.Sub(from).Abs())
	case !trace.IsTimed(first.Arrival):
		return say.Text("These events have no times that can be compared.")
	}
	return say.Text("Between them: %s, by their arrival, since one has no valid time tag.", last.Arrival.Sub(first.Arrival).Abs().Round(time.Millisecond))
}

func instant(session *project.Session, r project.Reading) (time.Time, bool) {
	tag := r.Object.Time
	at, possible := tag.InstantAfter(r.Announced, session.Zone(r.Point.CA), r.Arrival)
	return at, possible && !tag.IsZero() && tag.Flags()&element.TimeInvalid == 0
}
