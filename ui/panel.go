package ui

import (
	"fmt"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project"
)

// panel shows the selected point, and operates or simulates it.
type panel struct {
	w          *Window
	content    fyne.CanvasObject
	body       *fyne.Container
	title, now *widget.Label
	key        point.Key
	shown      bool
	builtFor   *project.Live
	update     func() // of the controls
}

func (w *Window) newPanel() *panel {
	p := &panel{w: w, title: paragraph("No point is selected"), now: paragraph("Select a breaker or a command to operate it."), body: container.NewVBox()}
	p.title.TextStyle.Bold = true
	p.content = container.NewVScroll(container.NewVBox(p.title, p.now, p.body))
	return p
}

func (p *panel) show(pt point.Point) {
	w := p.w
	if p.shown && p.key == pt.Key() && p.builtFor == w.onScreen() && p.title.Text == capital(pt.Title()) {
		return
	}
	p.key, p.shown, p.builtFor, p.update, p.body.Objects = pt.Key(), true, w.onScreen(), func() {}, nil
	p.title.SetText(capital(pt.Title()))
	if command, operable := project.CommandFor(w.session.Points(), pt); p.builtFor != nil && p.builtFor.Simulates(pt) {
		p.simulator(pt)
	} else if operable {
		controls := w.newControls(command)
		p.update = controls.refresh
		p.body.Add(controls.content)
	} else if pt.IsAnalog() && pt.Type.IsMonitor() {
		p.body.Add(widget.NewButton("Put on the trend", func() { w.trend.show(w.points.keys()) }))
	} else if pt.Type.IsMonitor() {
		p.body.Add(widget.NewButton("Send a command…", func() { w.commandForm(pt.CA) }))
	}
	p.content.Refresh()
	p.refresh()
}

func (p *panel) refresh() {
	r, ok := p.w.session.Find(p.key)
	if !ok {
		return
	}
	if p.builtFor != p.w.onScreen() {
		p.show(r.Point)
	}
	text := fmt.Sprintf("%s (%s)", definition(r).Type, definition(r).Type.Mnemonic())
	if feedback, listed := p.w.session.Feedback(r.Point); r.Point.Type.IsCommand() && listed {
		r = feedback
	}
	if r.Seen {
		text = p.w.session.StateText(r)
	}
	importance := plain
	if r.Old() {
		importance = widget.WarningImportance
	}
	if text != p.now.Text {
		setText(p.now, text, importance)
		p.content.Refresh() // it may take another line
	}
	p.update()
}

func stateOf(r project.Row) slave.State {
	o := r.Object
	return slave.State{Value: o.Value, Quality: o.Quality, TimeFlags: o.Time.Flags(), Transient: o.Transient, Elapsed: o.Elapsed}
}

func (w *Window) setValue(r project.Row, text string) (err error) {
	state := stateOf(r)
	if state.Value, err = r.Point.ParseValue(text); err != nil {
		return err
	}
	return w.live.Set(r.Point.Key(), state)
}

// simulator sets a simulated point's value, quality bits and time-tag flags.
func (p *panel) simulator(pt point.Point) {
	w, live := p.w, p.builtFor
	row := func() project.Row { r, _ := live.Find(pt.Key()); return r }
	value := entry("New value", nil)
	value.OnSubmitted = func(text string) { w.fail(w.setValue(row(), text)) }
	if off, on, switching := pt.OffOn(); switching {
		set := func(wire float64) *widget.Button {
			return widget.NewButton(pt.Text(wire), func() { value.OnSubmitted(fmt.Sprint(wire)) })
		}
		p.body.Add(container.NewGridWithColumns(2, set(off), set(on)))
	}
	p.body.Add(toolbar(value, widget.NewButton("Set", func() { value.OnSubmitted(value.Text) })))
	flags := container.NewGridWithColumns(2)
	flag := func(label string, is func(slave.State) bool, flip func(*slave.State)) {
		c := widget.NewCheck(label, func(on bool) {
			if state := stateOf(row()); is(state) != on {
				flip(&state)
				w.fail(live.Set(pt.Key(), state))
			}
		})
		earlier := p.update
		p.update = func() { earlier(); c.SetChecked(is(stateOf(row()))) }
		flags.Add(c)
	}
	for _, bit := range pt.Type.QualityBits().Bits() {
		flag(strings.Replace(bit.String(), " time", "", 1), func(s slave.State) bool { return s.Quality&bit != 0 }, func(s *slave.State) { s.Quality ^= bit })
	}
	for i, label := range []string{"time invalid", "summer time", "time substituted"} {
		if bit := element.TimeFlags(1 << i); pt.Type.TimeSize() == element.CP56 || pt.Type.TimeSize() > 0 && bit != element.SummerTime {
			flag(label, func(s slave.State) bool { return s.TimeFlags&bit != 0 }, func(s *slave.State) { s.TimeFlags ^= bit })
		}
	}
	p.body.Add(flags)
	p.body.Add(container.NewGridWithColumns(2, widget.NewButton("Rule…", func() { r := row(); w.editPoint(&r) }), widget.NewButton("Burst…", func() {
		w.ask("Burst of numbered events of "+pt.Title(), "How many", "100", "Send", func(text string) error {
			n, _ := point.ParseWhole(text)
			return live.Burst(pt.Key(), int(n))
		})
	})))
}
