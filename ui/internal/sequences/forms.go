package sequences

import (
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// stepForms asks for the steps that are no requests.
type stepForms struct{ env host.Env }

// taker is given the step of a form.
type taker = func(project.Step) error

func (forms stepForms) asSlave() bool { return forms.env.Settings().Role == project.Slave }

// StepItems returns the steps that the role can add.
func (ed *editor) StepItems() []*fyne.MenuItem {
	item := func(label message.Text, step project.Step, take taker) *fyne.MenuItem {
		return fyne.NewMenuItem(say.Text(label), func() { ed.open(&project.ProgramLine{Step: step}, take) })
	}
	expect := project.Step{Kind: project.ExpectStep, Span: project.DefaultWithin}
	flow := []*fyne.MenuItem{
		item("Wait…", project.Step{Kind: project.WaitStep, Span: time.Second}, ed.insert),
		item("Ask the operator…", project.Step{Kind: project.AskStep}, ed.insert),
		item("Repeat the selected steps…", project.Step{Kind: project.RepeatStep, Times: 2}, ed.enclose),
	}
	if ed.forms.asSlave() {
		return append([]*fyne.MenuItem{item("Set a point…", project.Step{Kind: project.SetStep}, ed.insert), item("Expect a command…", expect, ed.insert)}, flow...)
	}

	requests := operate.StepItems(ed.env, ed.insert)
	return slices.Concat(requests[:1], []*fyne.MenuItem{item("Expect a value…", expect, ed.insert)}, flow, []*fyne.MenuItem{fyne.NewMenuItemSeparator()}, requests[1:])
}

func (ed *editor) addFirst() { ed.StepItems()[0].Action() }

func (ed *editor) change(l *project.ProgramLine) { ed.open(l, ed.replacing(l)) }

// open shows the form of a step. What has none is edited as text.
func (ed *editor) open(l *project.ProgramLine, take taker) {
	switch l.Kind {
	case project.ExpectStep, project.SetStep:
		ed.forms.valueForm(l, take)
	case project.WaitStep:
		ed.forms.waitForm(l.Step, take)
	case project.AskStep:
		ed.forms.askForm(l.Step, take)
	case project.RepeatStep:
		ed.forms.repeatForm(l.Step, take)
	default:
		if ed.forms.asSlave() || !operate.ChangeStep(ed.env, l, take) {
			ed.editText()
		}
	}
}

// show opens a form whose read fills in a step. That is then checked as its line will be.
func (forms stepForms) show(f *kit.Form, step *project.Step, blame message.Text, read func() error, take taker) {
	f.Check = func() (string, error) {
		if err := read(); err != nil {
			return "", err
		}
		if step.Kind == project.RepeatStep {
			return "", nil
		}
		line := project.Compile(step.String(), forms.env.Settings(), forms.env.Points()).Lines[0]
		return say.Text(line.TitleMessage), kit.At(blame, line.Err)
	}
	f.Show(say.Text("Save"), func() error { return take(*step) })
}

func (forms stepForms) waitForm(step project.Step, take taker) {
	const label message.Text = "Wait for"
	f := forms.env.NewForm(say.Text("Step: Wait"))
	span := f.Span(label, step.Span, "")
	read := func() (err error) {
		step.Span, err = span()
		return err
	}
	forms.show(f, &step, label, read, take)
}

func (forms stepForms) askForm(step project.Step, take taker) {
	const label message.Text = "Question"
	f := forms.env.NewForm(say.Text("Step: Ask the operator"))
	question := f.Entry(label, step.Question)
	question.PlaceHolder = say.Text("Is the bay clear of people?")
	f.AddWide(label, question)
	read := func() error {
		step.Question = strings.TrimSpace(question.Text)
		if step.Question == "" {
			return message.Errorf("type the question. A no ends the run")
		}
		return nil
	}
	forms.show(f, &step, label, read, take)
}

func (forms stepForms) repeatForm(step project.Step, take taker) {
	const label message.Text = "Times"
	f := forms.env.NewForm(say.Text("Step: Repeat"))
	times := f.Whole(label, step.Times, 1, project.MaxRepeats, "")
	read := func() (err error) {
		step.Times, err = times()
		return err
	}
	forms.show(f, &step, label, read, take)
}
