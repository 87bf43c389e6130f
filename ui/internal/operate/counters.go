package operate

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

type countersScreen struct {
	*sender
	grid   *grid.Grid
	group  *widget.Select
	top    *fyne.Container
	rows   []int // of the session
	layout int
}

// Counters returns the screen that reads and freezes counters.
func Counters(e host.Env) *host.Screen {
	s := &countersScreen{
		sender: newSender(e, asdu.CounterCommand, master.Counters{}),
		group:  kit.Select(groupNames(say.Text("All counters"), 4), nil),
	}
	columns := []grid.Column{
		{Title: "CA", Width: 3, Right: true},
		{Title: say.Text("Address"), Width: 6, Right: true},
		{Title: say.Text("Name"), Width: 20},
		{Title: say.Text("Reading"), Width: 10, Right: true},
		{Title: say.Text("Difference"), Width: 7, Right: true},
		{Title: say.Text("Sequence ## number of a counter reading"), Width: 6, Right: true},
		{Title: say.Text("Flags"), Width: 8, Marked: true},
		{Title: say.Text("Device time"), Width: 13},
		{Title: say.Text("Arrived"), Width: 7, Minor: true},
	}
	s.grid = e.NewGrid("counters", columns, func() int { return len(s.rows) }, s.row)
	s.grid.Empty = kit.Says(say.Text("No counters yet. They are not part of an interrogation."))
	s.grid.Next = s.next
	s.top = container.NewHBox(kit.Wide(11, s.station), kit.Wide(8.5, s.group), kit.Wide(10.5, s.period),
		kit.Primary(say.Text("Read"), s.action("read")),
		kit.Operating(say.Text("Freeze…"), s.action("freeze")),
		kit.Operating(say.Text("Freeze and reset…"), s.action("freeze-reset")),
		kit.Operating(say.Text("Reset… ## counters"), s.action("reset")))

	return &host.Screen{
		ID:      host.Counters,
		Title:   say.Text("Counters"),
		Icon:    theme.GridIcon(),
		Content: kit.Framed(s.top, s.grid, s.bottom),
		Attach:  s.attach,
		Refresh: s.update,
		Offered: func() bool { return !e.OfRelays() },
		Main:    s.grid,
		Help:    "master.md#counters",
	}
}

func (s *countersScreen) next() (string, func()) {
	if s.env.Project() == nil || !s.env.Sends() {
		return "", nil
	}
	return s.env.ConnectOr(say.Text("Read the counters"), s.action("read"))()
}

func (s *countersScreen) action(word string) func() {
	words := func(asdu.CA) (project.Request, error) {
		r := project.NewRequest(project.CountersVerb, word)
		r.Group = uint8(s.group.SelectedIndex())
		return r, nil
	}
	return func() { s.send(words) }
}

func (s *countersScreen) attach() {
	s.rows = nil
	s.layout = 0
	s.grid.Reset()
}

func (s *countersScreen) update() {
	session := s.env.Session()
	if s.layout != session.Layout() {
		s.layout = session.Layout()
		s.rows = nil
		for i := range session.RowCount() {
			if session.Row(i).Point.Type.Base() == asdu.Counter {
				s.rows = append(s.rows, i)
			}
		}
		s.grid.Reset()
	}
	s.grid.Update()
	kit.SetVisible(s.top, s.env.Sends())
	s.refresh()
}

func (s *countersScreen) row(i int) grid.Row {
	session := s.env.Session()
	r := session.Row(s.rows[i])
	p := r.Point
	row := grid.Row{Cells: []string{fmt.Sprint(p.CA), session.Points().Address(p.IOA), p.Name, "", "", "", "", "", ""}}
	if !r.Seen {
		row.Tone = grid.Faint
		return row
	}

	var difference string
	if r.HasBefore {
		p.Offset = 0
		difference = say.Text(p.ValueMessage(r.Object.Value - r.Before))
	}
	v := kit.ValueOf(r)
	arrived := trace.FormatTime(r.Arrival, kit.ClockTime)
	copy(row.Cells[3:], []string{v.Text, difference, fmt.Sprint(r.Object.Sequence), v.Quality, say.Text(r.DeviceTimeMessage(session.Zone(p.CA))), arrived})
	row.Mark = v.Mark
	if r.Old() {
		row.Tone = grid.Old
	}
	return row
}
