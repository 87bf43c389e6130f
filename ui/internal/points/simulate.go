package points

import (
	"fmt"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

func stateOf(r project.Row) slave.State {
	o := r.Object
	return slave.State{Value: o.Value, Quality: o.Quality, TimeFlags: o.Time.Flags(), Transient: o.Transient, Elapsed: o.Elapsed}
}

func setValue(live *project.Live, r project.Row, text string) error {
	value, err := kit.ParseValue(r.Point, text)
	if err != nil {
		return err
	}
	state := stateOf(r)
	state.Value = value
	return live.Set(r.Point.Key(), state)
}

// simulation sets a simulated point's value, quality bits and time-tag flags.
type simulation struct {
	host.Env
	live    *project.Live
	point   point.Point
	flags   *fyne.Container
	updates []func()
}

// addSimulation returns how its controls follow the point.
func addSimulation(e host.Env, body *fyne.Container, pt point.Point) (update func()) {
	s := &simulation{Env: e, live: e.Live(), point: pt, flags: container.NewGridWithColumns(2)}
	body.Add(s.valueInput())
	s.addFlags()
	body.Add(s.flags)
	body.Add(container.NewGridWithColumns(2, widget.NewButton(say.Text("Rule…"), s.editRule), widget.NewButton(say.Text("Burst…"), s.askBurst)))
	return func() {
		for _, f := range s.updates {
			f()
		}
	}
}

func (s *simulation) row() project.Row {
	r, _ := s.live.Find(s.point.Key())
	return r
}

func (s *simulation) set(text string) { s.Fail(setValue(s.live, s.row(), text)) }

func (s *simulation) valueInput() fyne.CanvasObject {
	const between, faulty = 0, 3 // the other states of a double point
	off, on, switching := s.point.OffOn()
	if !switching {
		value := kit.Entry(say.Text("New value"), nil)
		value.OnSubmitted = s.set
		return kit.Toolbar(value, widget.NewLabel(s.point.ShownUnit()), widget.NewButton(say.Text("Set"), func() { s.set(value.Text) }))
	}

	states := []float64{off, on}
	if s.point.Type.Base() == asdu.DoublePoint && !s.point.Type.IsOfRelay() {
		states = append(states, between, faulty)
	}
	buttons := container.NewGridWithColumns(2)
	for _, wire := range states {
		buttons.Add(widget.NewButton(say.Text(s.point.ValueMessage(wire)), func() { s.set(fmt.Sprint(wire)) }))
	}
	return buttons
}

func shortName(bit element.Quality) message.Text {
	if bit == element.ElapsedInvalid {
		return "elapsed invalid"
	}
	return bit.Message()
}

func (s *simulation) addFlags() {
	t := s.point.Type
	for _, bit := range t.QualityBits().Bits() {
		is := func(state slave.State) bool { return state.Quality&bit != 0 }
		s.flag(shortName(bit), is, func(state *slave.State) { state.Quality ^= bit })
	}
	for i, label := range []message.Text{"time invalid", "summer time", "time substituted"} {
		bit := element.TimeFlags(1 << i)
		if t.TimeSize() == 0 || (t.TimeSize() == element.CP24 && bit == element.SummerTime) || (t.IsOfRelay() && bit > element.SummerTime) {
			continue
		}
		is := func(state slave.State) bool { return state.TimeFlags&bit != 0 }
		s.flag(label, is, func(state *slave.State) { state.TimeFlags ^= bit })
	}
}

func (s *simulation) flag(label message.Text, is func(slave.State) bool, flip func(*slave.State)) {
	c := widget.NewCheck(say.Text(label), func(on bool) {
		state := stateOf(s.row())
		if is(state) != on {
			flip(&state)
			s.Fail(s.live.Set(s.point.Key(), state))
		}
	})
	s.updates = append(s.updates, func() { c.SetChecked(is(stateOf(s.row()))) })
	s.flags.Add(c)
}

func (s *simulation) editRule() {
	p := definition(s.row())
	f := s.NewForm(say.Text("How %s moves", p.TitleMessage()))
	read := ruleFields(f, labels[pointlist.Simulate], p.Simulate)
	f.Check = func() (_ string, err error) {
		p.Simulate, err = read()
		return "", err
	}
	f.Open(f.Rows, fyne.NewSize(50, 22), say.Text("Save"), func() error { return replace(s.Env, []point.Key{p.Key()}, p) })
}

func (s *simulation) askBurst() {
	s.Ask(say.Text("Burst of numbered events of %s", s.point.TitleMessage()), "How many", "100", say.Text("Send"), func(text string) error {
		n, _ := point.ParseWhole(text) // Burst refuses 0
		return s.live.Burst(s.point.Key(), int(n))
	})
}
