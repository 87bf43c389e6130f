package sequences

import (
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// taker is given the step of a form.
type taker = func(project.Step) error

func (s *Screen) asSlave() bool { return s.env.Settings().Role == project.Slave }

// StepItems returns the steps that the role can add.
func (s *Screen) StepItems() []*fyne.MenuItem {
	item := func(label message.Text, step project.Step, take taker) *fyne.MenuItem {
		return fyne.NewMenuItem(say.Text(label), func() { s.open(&project.ProgramLine{Step: step}, take) })
	}
	expect := project.Step{Kind: project.ExpectStep, Span: project.DefaultWithin}
	flow := []*fyne.MenuItem{
		item("Wait…", project.Step{Kind: project.WaitStep, Span: time.Second}, s.insert),
		item("Ask the operator…", project.Step{Kind: project.AskStep}, s.insert),
		item("Repeat the selected steps…", project.Step{Kind: project.RepeatStep, Times: 2}, s.enclose),
	}
	if s.asSlave() {
		return append([]*fyne.MenuItem{item("Set a point…", project.Step{Kind: project.SetStep}, s.insert), item("Expect a command…", expect, s.insert)}, flow...)
	}

	requests := operate.StepItems(s.env, s.insert)
	return slices.Concat(requests[:1], []*fyne.MenuItem{item("Expect a value…", expect, s.insert)}, flow, []*fyne.MenuItem{fyne.NewMenuItemSeparator()}, requests[1:])
}

func (s *Screen) addFirst() { s.StepItems()[0].Action() }

func (s *Screen) change(l *project.ProgramLine) { s.open(l, s.replacing(l)) }

// open shows the form of a step. What has none is edited as text.
func (s *Screen) open(l *project.ProgramLine, take taker) {
	switch l.Kind {
	case project.ExpectStep, project.SetStep:
		s.valueForm(l, take)
	case project.WaitStep:
		s.waitForm(l.Step, take)
	case project.AskStep:
		s.askForm(l.Step, take)
	case project.RepeatStep:
		s.repeatForm(l.Step, take)
	default:
		if s.asSlave() || !operate.ChangeStep(s.env, l, take) {
			s.editText()
		}
	}
}

// show opens a form whose read fills in a step. That is then checked as its line will be.
func (s *Screen) show(f *kit.Form, step *project.Step, blame message.Text, read func() error, take taker) {
	f.Check = func() (string, error) {
		if err := read(); err != nil {
			return "", err
		}
		if step.Kind == project.RepeatStep {
			return "", nil
		}
		line := project.Compile(step.String(), s.env.Settings(), s.env.Points()).Lines[0]
		return say.Text(line.TitleMessage), kit.At(blame, line.Err)
	}
	f.Show(say.Text("Save"), func() error { return take(*step) })
}

func (s *Screen) waitForm(step project.Step, take taker) {
	const label message.Text = "Wait for"
	f := s.env.NewForm(say.Text("Step: Wait"))
	span := f.Span(label, step.Span, "")
	read := func() (err error) {
		step.Span, err = span()
		return err
	}
	s.show(f, &step, label, read, take)
}

func (s *Screen) askForm(step project.Step, take taker) {
	const label message.Text = "Question"
	f := s.env.NewForm(say.Text("Step: Ask the operator"))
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
	s.show(f, &step, label, read, take)
}

func (s *Screen) repeatForm(step project.Step, take taker) {
	const label message.Text = "Times"
	f := s.env.NewForm(say.Text("Step: Repeat"))
	times := f.Whole(label, step.Times, 1, project.MaxRepeats, "")
	read := func() (err error) {
		step.Times, err = times()
		return err
	}
	s.show(f, &step, label, read, take)
}
