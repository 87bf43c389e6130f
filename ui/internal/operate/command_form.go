package operate

import (
	"errors"
	"fmt"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
)

// commandInput offers what the chosen point's type takes: two states and a pulse, or a number.
type commandInput struct {
	*requestForm
	field             *kit.PointField
	kind, state       *widget.Select
	pulse, mode       *widget.Select
	value             *kit.ClosingEntry
	setPointQualifier func() (int, error)
	test              *widget.Check
	shown             point.Point // for which the states are offered
}

func commandFields(f *requestForm) reader {
	const mostQL = 127
	canBeSent := func(t asdu.Type) bool { return t.IsCommand() && f.env.Settings().Descriptor().Permits(t) }
	types := kit.TypeNames(canBeSent)
	in := &commandInput{requestForm: f, field: f.point(asdu.Type.IsCommand)}
	in.kind = f.Choice("Type", types, types[0], "")
	in.state = f.Choice("State", nil, "", "")
	in.value = f.Text("Value", "", "")
	in.pulse = f.Choice("Pulse", pulseNames, pulseNames[0], "")
	in.setPointQualifier = f.Whole("Qualifier", 0, 0, mostQL, "0 unless the station's maker says otherwise")
	in.mode = f.Choice("Procedure", modeNames[:master.StepByStep], modeNames[master.Direct], "")
	in.test = f.Box("Test bit", false, "the station must not act")
	f.blame = "Value"
	return in.read
}

// chosen returns the point. A listed one brings its type.
func (in *commandInput) chosen() (point.Point, error) {
	p, listed, err := in.field.Read()
	kit.SetEnabled(!listed, in.kind)
	if !listed {
		p.Type, _ = asdu.ParseType(in.kind.Selected) // one of our own names
	}
	if p.Key() != in.shown.Key() || p.Type != in.shown.Type || p.States != in.shown.States {
		in.offer(p)
	}
	return p, err
}

// offer leaves no state chosen, so that one is never carried over to another point.
func (in *commandInput) offer(p point.Point) {
	in.shown = p
	off, on, switching := p.OffOn()
	in.kind.Selected = kit.TypeName(p.Type)
	in.mode.Selected = modeNames[usualMode(p)]
	in.state.Options = []string{p.Text(off), p.Text(on)}
	in.state.Selected = ""
	in.SetHelp("Value", p.Unit)

	in.Reveal("State", switching)
	in.Reveal("Pulse", switching)
	in.Reveal("Value", !switching)
	in.Reveal("Qualifier", !switching)
	in.Rows.Refresh()
}

func (in *commandInput) read() (project.Request, error) {
	p, err := in.chosen()
	if err != nil {
		return project.Request{}, err
	}

	value := in.value.Text
	qualifier, err := in.setPointQualifier()
	if off, on, switching := p.OffOn(); switching {
		if in.state.Selected == "" {
			return project.Request{}, kit.At("State", errors.New("choose one"))
		}
		value = p.Word([]float64{off, on}[in.state.SelectedIndex()])
		qualifier = in.pulse.SelectedIndex()
		err = nil
	}

	r := project.NewRequest(project.CommandVerb, p.Type.Mnemonic(), fmt.Sprint(p.IOA), value)
	r.Select = master.Mode(in.mode.SelectedIndex()) == master.SelectExecute
	r.Qualifier = uint8(qualifier)
	r.TestBit = in.test.Checked
	return r, err
}
