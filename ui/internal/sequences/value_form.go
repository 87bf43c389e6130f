package sequences

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// valueInput is the form of an expect or a set. It offers what the chosen point's type takes.
type valueInput struct {
	*kit.Form
	step  project.Step
	names *project.PointNames
	first asdu.CA

	field            *kit.PointField
	state            *kit.Choice[float64]
	quality          *kit.Choice[string]
	value, tolerance *kit.ClosingEntry
	within           func() (time.Duration, error)
	shown            point.Point
}

func (forms stepForms) valueForm(old *project.ProgramLine, take taker) {
	title := say.Text("Step: Expect a value")
	fits := asdu.Type.IsMonitor
	switch {
	case old.Kind == project.SetStep:
		title = say.Text("Step: Set a point")
	case forms.asSlave():
		title = say.Text("Step: Expect a command")
		fits = asdu.Type.IsCommand
	}

	list := forms.env.Points()
	in := &valueInput{Form: forms.env.NewForm(title), step: old.Step, first: asdu.CA(forms.env.Settings().CA)}
	in.names = project.NewPointNames(list, in.first)
	inStation := in.stationChoice(forms.env.Settings().StationsWith(list), old.Station)
	in.field = in.Point("Point", "", list, func(p point.Point) bool { return fits(p.Type) && p.CA == inStation() })
	in.state = kit.AddChoice[float64](in.Form, "State", nil, 0, "")
	in.value = in.Text("Value", "", "")
	in.tolerance = in.Text("Tolerance", fmt.Sprint(old.Tolerance), say.Text("either way"))
	in.quality = kit.AddChoice[string](in.Form, "Quality", nil, "", "")
	in.within = in.Span("Within", old.Span, "")
	in.Reveal("Within", old.Kind == project.ExpectStep)
	in.offer(point.Point{})

	forms.show(in.Form, &in.step, "Value", func() error { return in.read(inStation()) }, take)
	if old.Err == nil && old.Point != "" {
		in.preset(old)
	}
}

// stationChoice adds a choice only where there are several stations.
func (in *valueInput) stationChoice(stations []master.Station, preset asdu.CA) func() asdu.CA {
	var names []string
	for _, st := range stations {
		names = append(names, say.Text("CA %v", st.CA))
	}
	choice := in.Choice("Station", names, say.Text("CA %v", cmp.Or(preset, in.first)), "")
	in.Reveal("Station", len(stations) > 1)
	return func() asdu.CA {
		if i := choice.SelectedIndex(); i < len(stations) {
			return stations[i].CA
		}
		return preset
	}
}

func (in *valueInput) preset(old *project.ProgramLine) {
	w := old.Wanted
	in.FillPoint("Point", w.Point.IOA)
	in.Fill("Value", old.Value)
	kit.Choose(in.Form, "State", w.Wire)
	if old.Quality != "" && !slices.Contains(in.quality.Options, old.Quality) {
		in.quality.Options = append(in.quality.Options, old.Quality)
	}
	kit.Choose(in.Form, "Quality", old.Quality)
}

// offer leaves no state chosen, so that one is never carried over to another point.
func (in *valueInput) offer(p point.Point) {
	in.shown = p
	_, _, switching := p.OffOn()
	expects := in.step.Kind == project.ExpectStep
	in.state.Offer(statesOf(p))
	in.quality.Offer(qualitiesOf(p, expects))
	in.quality.Set("")
	in.SetHelp("Value", p.ShownUnit())

	in.Reveal("State", switching)
	in.Reveal("Value", !switching)
	in.Reveal("Tolerance", expects && !switching)
	in.Reveal("Quality", !p.Type.IsCommand())
	in.Rows.Refresh()
}

// statesOf puts off and on first. A command has no others.
func statesOf(p point.Point) []kit.Option[float64] {
	const intermediate, faulty = 0, 3
	off, on, switching := p.OffOn()
	if switching && off != 0 && p.Type.IsMonitor() {
		return kit.StateOptions(p, off, on, intermediate, faulty)
	}
	return kit.StateOptions(p, off, on)
}

// qualitiesOf gives the words of a step's --quality.
func qualitiesOf(p point.Point, expects bool) []kit.Option[string] {
	options := []kit.Option[string]{{Value: "", Name: "good"}}
	for _, bit := range slices.Backward(p.Type.QualityBits().Bits()) {
		options = append(options, kit.Option[string]{Value: bit.String(), Name: bit.Message()})
	}
	if expects {
		options = append(options, kit.Option[string]{Value: "any", Name: "any"})
	}
	return options
}

func (in *valueInput) read(ca asdu.CA) error {
	p, _, err := in.field.Read()
	if err != nil {
		return err
	}
	p.CA = ca
	if p.Key() != in.shown.Key() {
		in.offer(p)
	}

	step := &in.step
	step.Point, step.CA = in.names.Word(p)
	step.Quality = in.quality.Value()
	if step.Kind == project.ExpectStep {
		step.Span, err = in.within()
	}
	return cmp.Or(in.readValue(p), err)
}

func (in *valueInput) readValue(p point.Point) error {
	step := &in.step
	step.Tolerance = 0
	if off, on, switching := p.OffOn(); switching {
		state := in.state.Value()
		switch {
		case !in.state.IsChosen():
			return kit.At("State", message.Errorf("choose one"))
		case state == off || state == on:
			step.Value = p.Word(state)
		default:
			step.Value = strings.ToLower(p.Text(state))
		}
		return nil
	}

	step.Value = strings.TrimSpace(in.value.Text)
	if step.Value == "" {
		return kit.At("Value", message.Errorf("type it"))
	}
	if err := say.CheckNumber(step.Value); err != nil {
		return kit.At("Value", err)
	}
	tolerance, isNumber := point.ParseNumber(cmp.Or(in.tolerance.Text, "0"))
	if !isNumber || tolerance < 0 {
		return kit.At("Tolerance", message.Errorf("type a number of 0 or more"))
	}
	step.Tolerance = tolerance
	return nil
}
