package sequences

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
)

// valueInput is the form of an expect or a set. It offers what the chosen point's type takes.
type valueInput struct {
	*kit.Form
	step  project.Step
	names *project.PointNames
	first asdu.CA

	field            *kit.PointField
	state, quality   *widget.Select
	value, tolerance *kit.ClosingEntry
	within           func() (time.Duration, error)
	shown            point.Point
}

const goodQuality = "good"

func (s *Screen) valueForm(old *project.ProgramLine, take taker) {
	title := "Step: Expect a value"
	fits := asdu.Type.IsMonitor
	switch {
	case old.Kind == project.SetStep:
		title = "Step: Set a point"
	case s.asSlave():
		title = "Step: Expect a command"
		fits = asdu.Type.IsCommand
	}

	list := s.env.Points()
	in := &valueInput{Form: s.env.NewForm(title), step: old.Step, first: asdu.CA(s.env.Settings().CA)}
	in.names = project.NewPointNames(list, in.first)
	inStation := in.stationChoice(s.env.Settings().StationsWith(list), old.Station)
	in.field = in.Point("Point", "", list, func(p point.Point) bool { return fits(p.Type) && p.CA == inStation() })
	in.state = in.Choice("State", nil, "", "")
	in.value = in.Text("Value", "", "")
	in.tolerance = in.Text("Tolerance", fmt.Sprint(old.Tolerance), "either way")
	in.quality = in.Choice("Quality", nil, "", "")
	in.within = in.Span("Within", old.Span, "")
	in.Reveal("Within", old.Kind == project.ExpectStep)
	in.offer(point.Point{})

	s.show(in.Form, &in.step, "Value", func() error { return in.read(inStation()) }, take)
	if old.Err == nil && old.Point != "" {
		in.preset(old)
	}
}

// stationChoice adds a choice only where there are several stations.
func (in *valueInput) stationChoice(stations []master.Station, preset asdu.CA) func() asdu.CA {
	var names []string
	for _, st := range stations {
		names = append(names, fmt.Sprint("CA ", st.CA))
	}
	choice := in.Choice("Station", names, fmt.Sprint("CA ", cmp.Or(preset, in.first)), "")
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
	in.Fill("State", w.Point.Text(w.Wire))
	if old.Quality != "" && !slices.Contains(in.quality.Options, old.Quality) {
		in.quality.Options = append(in.quality.Options, old.Quality)
	}
	in.Fill("Quality", old.Quality)
}

// offer leaves no state chosen, so that one is never carried over to another point.
func (in *valueInput) offer(p point.Point) {
	in.shown = p
	_, _, switching := p.OffOn()
	in.state.Options = statesOf(p)
	in.state.Selected = ""
	in.quality.Options = []string{goodQuality}
	for _, bit := range slices.Backward(p.Type.QualityBits().Bits()) {
		in.quality.Options = append(in.quality.Options, bit.String())
	}
	expects := in.step.Kind == project.ExpectStep
	if expects {
		in.quality.Options = append(in.quality.Options, "any")
	}
	in.quality.Selected = goodQuality
	in.SetHelp("Value", p.Unit)

	in.Reveal("State", switching)
	in.Reveal("Value", !switching)
	in.Reveal("Tolerance", expects && !switching)
	in.Reveal("Quality", !p.Type.IsCommand())
	in.Rows.Refresh()
}

// statesOf puts off and on first. A command has no others.
func statesOf(p point.Point) []string {
	off, on, switching := p.OffOn()
	states := []string{p.Text(off), p.Text(on)}
	if switching && off != 0 && p.Type.IsMonitor() {
		const intermediate, faulty = 0, 3
		states = append(states, p.Text(intermediate), p.Text(faulty))
	}
	return states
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
	step.Quality = in.quality.Selected
	if step.Quality == goodQuality {
		step.Quality = ""
	}
	if step.Kind == project.ExpectStep {
		step.Span, err = in.within()
	}
	return cmp.Or(in.readValue(p), err)
}

func (in *valueInput) readValue(p point.Point) error {
	step := &in.step
	step.Tolerance = 0
	if off, on, switching := p.OffOn(); switching {
		switch in.state.SelectedIndex() {
		case -1:
			return kit.At("State", errors.New("choose one"))
		case 0:
			step.Value = p.Word(off)
		case 1:
			step.Value = p.Word(on)
		default:
			step.Value = strings.ToLower(in.state.Selected)
		}
		return nil
	}

	step.Value = strings.TrimSpace(in.value.Text)
	if step.Value == "" {
		return kit.At("Value", errors.New("type it"))
	}
	tolerance, isNumber := point.ParseNumber(cmp.Or(in.tolerance.Text, "0"))
	if !isNumber || tolerance < 0 {
		return kit.At("Tolerance", errors.New("type a number of 0 or more"))
	}
	step.Tolerance = tolerance
	return nil
}
