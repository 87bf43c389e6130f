package operate

import (
	"fmt"

	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// commandInput offers what the chosen point's type takes: two states and a pulse, or a number.
type commandInput struct {
	*requestForm
	field             *kit.PointField
	kind              *kit.Choice[asdu.Type]
	state             *kit.Choice[float64]
	pulse, mode       *widget.Select
	value             *kit.ClosingEntry
	setPointQualifier func() (int, error)
	test              *widget.Check
	shown             point.Point // for which the states are offered
}

func commandFields(f *requestForm) reader {
	const mostQL = 127
	canBeSent := func(t asdu.Type) bool { return t.IsCommand() && f.env.Settings().Descriptor().Permits(t) }
	types := kit.TypeOptions(canBeSent)
	in := &commandInput{requestForm: f, field: f.point(asdu.Type.IsCommand)}
	in.kind = kit.AddChoice(f.Form, "Type", types, types[0].Value, "")
	in.state = kit.AddChoice[float64](f.Form, "State", nil, 0, "")
	in.value = f.Text("Value", "", "")
	in.pulse = f.Choice("Pulse", say.Each(pulseNames), say.Text(pulseNames[0]), "")
	in.setPointQualifier = f.Whole("Qualifier", 0, 0, mostQL, say.Text("0 unless the station's maker says otherwise"))
	in.mode = f.Choice("Procedure", say.Each(modeNames[:master.StepByStep]), say.Text(modeNames[master.Direct]), "")
	in.test = f.Box("Test bit", false, say.Text("the station must not act"))
	f.blame = "Value"
	return in.read
}

// chosen returns the point. A listed one brings its type.
func (in *commandInput) chosen() (point.Point, error) {
	p, listed, err := in.field.Read()
	kit.SetEnabled(!listed, in.kind)
	if !listed {
		p.Type = in.kind.Value()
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
	in.kind.Set(p.Type)
	in.mode.Selected = say.Text(modeNames[usualMode(p)])
	in.state.Offer(kit.StateOptions(p, off, on))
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
	if _, _, switching := p.OffOn(); switching {
		if !in.state.IsChosen() {
			return project.Request{}, kit.At("State", message.Errorf("choose one"))
		}
		value = p.Word(in.state.Value())
		qualifier = in.pulse.SelectedIndex()
		err = nil
	}
	if err := say.CheckNumber(value); err != nil {
		return project.Request{}, kit.At("Value", err)
	}

	r := project.NewRequest(project.CommandVerb, p.Type.Mnemonic(), fmt.Sprint(p.IOA), value)
	r.Select = master.Mode(in.mode.SelectedIndex()) == master.SelectExecute
	r.Qualifier = uint8(qualifier)
	r.TestBit = in.test.Checked
	return r, err
}
