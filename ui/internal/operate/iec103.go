package operate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

func relayItems(e host.Env) []*fyne.MenuItem {
	item := func(title message.Text, fields func(*requestForm) reader) *fyne.MenuItem {
		return fyne.NewMenuItem(say.Text(title)+"…", func() { openForm(e, say.Text(title), 0, false, fields) })
	}
	return []*fyne.MenuItem{
		item("Command", generalCommandFields),
		item("Interrogate", only(project.InterrogateVerb)),
		item("Identify the relay", only(project.IdentifyVerb)),
		item("Reset", relayResetFields),
		item("Raw ASDU or frame", rawFields),
	}
}

var relayStepForms = []stepForm{
	{verb: project.CommandVerb, title: "Command", fields: generalCommandFields},
	{verb: project.InterrogateVerb, title: "Interrogate", fields: only(project.InterrogateVerb)},
	{verb: project.IdentifyVerb, title: "Identify the relay", fields: only(project.IdentifyVerb)},
	{verb: project.ClockVerb, title: "Set the clock", fields: clockFields},
	{verb: project.ReadVerb, title: "Read generic data", fields: genericFields},
	{verb: project.GetVerb, title: "Upload a record", fields: uploadFields},
	{verb: project.ResetVerb, title: "Reset", fields: relayResetFields},
	{verb: project.SendVerb, title: "Raw ASDU or frame", fields: rawFields},
}

// only is for a request that has nothing to choose but its station.
func only(verb project.Verb) func(*requestForm) reader {
	return func(*requestForm) reader {
		return func() (project.Request, error) { return project.NewRequest(verb), nil }
	}
}

func relayResetFields(f *requestForm) reader {
	what := kit.AddChoice(f.Form, "What", []kit.Option[string]{
		{Value: "link", Name: "Reset FCB, which loses nothing"},
		{Value: "events", Name: "Reset CU, which destroys its waiting events"},
	}, "link", "")
	return func() (project.Request, error) { return project.NewRequest(project.ResetVerb, what.Value()), nil }
}

func genericFields(f *requestForm) reader {
	group := f.Whole("Group", 1, 0, math.MaxUint8, "")
	return func() (project.Request, error) {
		n, err := group()
		return project.NewRequest(project.ReadVerb, fmt.Sprint(n)), err
	}
}

func uploadFields(f *requestForm) reader {
	fault := f.Whole("Fault number", 1, 0, math.MaxUint16, say.Text("the record goes into the project, and stays in the relay"))
	return func() (project.Request, error) {
		n, err := fault()
		return project.NewRequest(project.GetVerb, fmt.Sprint(n)), err
	}
}

func generalCommandFields(f *requestForm) reader {
	read := GeneralCommandFields(f.env, f.Form, f.ca)
	return func() (project.Request, error) {
		c, isChosen, err := read()
		if err == nil && !isChosen {
			err = kit.At(commandLabel, message.Errorf("choose one"))
		}
		return project.NewRequest(project.CommandVerb, "20", fmt.Sprint(c.Point.IOA), c.Point.Word(c.Value)), err
	}
}

const (
	commandLabel     message.Text = "Command"
	functionLabel    message.Text = "Function type (FUN)"
	informationLabel message.Text = "Information number (INF)"

	// byNumbers is the option for a command that neither the list nor the standard has.
	byNumbers asdu.IOA = 1
)

// GeneralCommandFields adds a choice of a relay's commands and their states. None is chosen at first.
func GeneralCommandFields(e host.Env, f *kit.Form, ca func() asdu.CA) func() (c master.Command, isChosen bool, err error) {
	const overcurrent = 160
	command := kit.AddChoice(f, commandLabel, commandOptions(e, ca()), 0, "")
	function := f.Whole(functionLabel, overcurrent, 0, math.MaxUint8, "")
	information := f.Whole(informationLabel, 0, 0, math.MaxUint8, say.Text("from the relay's manual"))
	state := kit.AddChoice[float64](f, "State", nil, 0, "")

	shown := point.Key{CA: ca()}
	return func() (master.Command, bool, error) {
		if shown.CA != ca() {
			command.Offer(commandOptions(e, ca()))
			command.Refresh()
		}
		ioa := command.Value()
		f.Reveal(functionLabel, ioa == byNumbers)
		f.Reveal(informationLabel, ioa == byNumbers)
		var err error
		if ioa == byNumbers {
			fun, functionErr := function()
			inf, informationErr := information()
			ioa = asdu.RelayAddress(uint8(fun), uint8(inf), 0)
			err = cmp.Or(functionErr, informationErr)
		}

		p := e.Points().Describe(ca(), ioa, asdu.GeneralCommand)
		if p.Key() != shown { // so that no state is carried over to another command
			shown = p.Key()
			state.Offer(kit.StateOptions(p, statesOf(p)...))
			state.Refresh()
		}
		if err == nil && command.IsChosen() && !state.IsChosen() {
			err = kit.At("State", message.Errorf("choose one"))
		}
		return master.Command{Point: p, Value: state.Value()}, command.IsChosen(), err
	}
}

// statesOf leaves out an OFF that the standard does not have.
func statesOf(p point.Point) []float64 {
	off, on, _ := p.OffOn()
	if p.TakesOnlyOn() {
		return []float64{on}
	}
	return []float64{off, on}
}

// commandOptions are the listed commands, and the standard's under each function type that the relay is known to have.
func commandOptions(e host.Env, ca asdu.CA) []kit.Option[asdu.IOA] {
	known := slices.Concat(e.Points().All(), e.Session().Unlisted())
	var commands []asdu.IOA
	var functions []uint8
	for _, p := range known {
		function, _, _ := p.IOA.RelayParts()
		if p.CA == ca && p.Type.IsCommand() {
			commands = append(commands, p.IOA)
		}
		if p.CA == ca && !slices.Contains(functions, function) {
			functions = append(functions, function)
		}
	}
	for _, function := range functions {
		for _, p := range point.StandardPoints(function) {
			if p.Type.IsCommand() {
				commands = append(commands, p.IOA)
			}
		}
	}
	slices.Sort(commands)

	var options []kit.Option[asdu.IOA]
	for _, ioa := range slices.Compact(commands) {
		p := e.Points().Describe(ca, ioa, asdu.GeneralCommand)
		options = append(options, kit.Option[asdu.IOA]{Value: ioa, Name: message.New("%d %s", ioa, p.TitleMessage())})
	}
	return append(options, kit.Option[asdu.IOA]{Value: byNumbers, Name: "Another, by its numbers"})
}

func (f *requestForm) presetGeneralCommand(c master.Command) {
	function, information, _ := c.Point.IOA.RelayParts()
	kit.Choose(f.Form, commandLabel, byNumbers)
	f.Fill(functionLabel, fmt.Sprint(function))
	f.Fill(informationLabel, fmt.Sprint(information))
	kit.Choose(f.Form, commandLabel, c.Point.IOA)
	kit.Choose(f.Form, "State", c.Value)
}
