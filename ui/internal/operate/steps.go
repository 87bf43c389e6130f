package operate

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// stepForm is the form for one verb, as a step of a sequence. It sends nothing, and needs no connection.
type stepForm struct {
	verb   project.Verb
	title  message.Text
	fields func(*requestForm) reader
}

var stepForms = []stepForm{
	{verb: project.CommandVerb, title: "Command or set point", fields: commandFields},
	{verb: project.InterrogateVerb, title: "Interrogate", fields: groupFields},
	{verb: project.ReadVerb, title: "Read an object", fields: readFields},
	{verb: project.CountersVerb, title: "Counters", fields: counterFields},
	{verb: project.ClockVerb, title: "Set the clock", fields: clockFields},
	{verb: project.TestVerb, title: "Test", fields: testFields},
	{verb: project.ParameterVerb, title: "Parameter", fields: parameterFields},
	{verb: project.ResetVerb, title: "Reset", fields: resetFields},
	{verb: project.GetVerb, title: "Download a file", fields: downloadFields},
	{verb: project.SendVerb, title: "Raw ASDU or frame", fields: rawFields},
	{verb: project.PrivateVerb, title: "Private type", fields: privateFields},
}

func stepFormsOf(e host.Env) []stepForm {
	if e.OfRelays() {
		return relayStepForms
	}
	return stepForms
}

// StepItems returns the entries of a menu of requests, each of which gives take a step.
func StepItems(e host.Env, take func(project.Step) error) []*fyne.MenuItem {
	var items []*fyne.MenuItem
	for _, form := range stepFormsOf(e) {
		items = append(items, fyne.NewMenuItem(say.Text(form.title)+"…", func() { form.open(e, &project.ProgramLine{}, take) }))
	}
	return items
}

// ChangeStep opens the form of a request, and reports whether it has one.
func ChangeStep(e host.Env, old *project.ProgramLine, take func(project.Step) error) bool {
	i := slices.IndexFunc(stepFormsOf(e), func(form stepForm) bool { return form.verb == old.Request.Verb })
	if i >= 0 {
		stepFormsOf(e)[i].open(e, old, take)
	}
	return i >= 0
}

func (form stepForm) open(e host.Env, old *project.ProgramLine, take func(project.Step) error) {
	f := newRequestForm(e, say.Text("Step: %s", form.title), old.Station, false)
	read := form.fields(f)
	passesIf := form.answerChoice(f, old.Step)
	names := project.NewPointNames(e.Points(), asdu.CA(e.Settings().CA))

	var step project.Step
	f.Check = func() (string, error) {
		words, err := read()
		if err != nil {
			return "", err
		}
		r, err := f.resolveWords(words)
		if err != nil {
			return "", err
		}
		step = names.StepOf(words, r, f.ca())
		step.Refused = passesIf.Selected == say.Text(isRefused)
		if passesIf.Selected != say.Text(isInterlocked) {
			return preview(e, r), nil
		}

		step = project.Interlocked(step, cmp.Or(old.Span, project.DefaultWithin))
		return preview(e, r), project.Compile(step.String(), e.Settings(), e.Points()).Lines[0].Err
	}
	f.Show(say.Text("Save"), func() error { return take(step) })
	f.preset(old.Resolved)
}

// What a step passes on.
const (
	isAccepted    message.Text = "it is accepted"
	isInterlocked message.Text = "an interlock refuses it"
	isRefused     message.Text = "it is refused, for any reason"
)

func (form stepForm) answerChoice(f *requestForm, old project.Step) *widget.Select {
	options := []string{say.Text(isAccepted), say.Text(isRefused)}
	if form.verb == project.CommandVerb {
		options = []string{say.Text(isAccepted), say.Text(isInterlocked), say.Text(isRefused)}
	}

	chosen := isAccepted
	switch {
	case project.IsInterlocked(old):
		chosen = isInterlocked
	case old.Refused:
		chosen = isRefused
	}
	return f.Choice("Passes if", options, say.Text(chosen), "")
}

// preset fills in the requests that are changed most: those for one point.
func (f *requestForm) preset(r master.Request) {
	switch r := r.(type) {
	case master.Read:
		f.FillPoint("Point", r.IOA)
	case master.Command:
		f.presetCommand(r)
	}
}

func (f *requestForm) presetCommand(c master.Command) {
	if c.Point.Type == asdu.GeneralCommand {
		f.presetGeneralCommand(c)
		return
	}

	f.FillPoint("Point", c.Point.IOA)
	kit.Choose(f.Form, "Type", c.Point.Type.Base())
	f.Fill("Procedure", say.Text(modeNames[c.Mode]))
	kit.Choose(f.Form, "State", c.Value)
	f.Fill("Value", c.Point.Number(c.Value))
	f.Fill("Qualifier", fmt.Sprint(c.Qualifier))
	if int(c.Qualifier) < len(pulseNames) {
		f.Fill("Pulse", say.Text(pulseNames[c.Qualifier]))
	}
	f.Tick("Test bit", c.Test)
}

func counterFields(f *requestForm) reader {
	names := []string{say.Text("Read"), say.Text("Freeze"), say.Text("Freeze and reset"), say.Text("Reset ## counters")}
	words := []string{"read", "freeze", "freeze-reset", "reset"}
	groups := groupNames(say.Text("All counters"), 4)
	action := f.Choice("What", names, names[0], "")
	group := f.Choice("Which", groups, groups[0], "")
	return func() (project.Request, error) {
		r := project.NewRequest(project.CountersVerb, words[action.SelectedIndex()])
		r.Group = uint8(group.SelectedIndex())
		return r, nil
	}
}

func clockFields(f *requestForm) reader {
	source := f.Choice("Time to send", say.Each(sourceNames[:chosenTime]), say.Text(sourceNames[stationTime]), "")
	return func() (project.Request, error) {
		r := project.NewRequest(project.ClockVerb)
		r.Local = source.SelectedIndex() == localTime
		r.UTC = source.SelectedIndex() == utcTime
		return r, nil
	}
}

func downloadFields(f *requestForm) reader {
	const label message.Text = "Object address"
	address := f.Text(label, "", say.Text("the file goes into the project"))
	name := f.Whole("Name of file", 1, 0, math.MaxUint16, say.Text("1 transparent, 2 disturbance, or a fault's number"))
	f.blame = label
	return func() (project.Request, error) {
		r := project.NewRequest(project.GetVerb, address.Text)
		nof, err := name()
		r.NOF = uint16(nof)
		return r, err
	}
}
