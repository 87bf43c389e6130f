package gateway

import (
	"cmp"
	"context"
	"path/filepath"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const (
	eventsWarning   message.Text = "The test sends made-up events. A real control centre behind the gateway would show them."
	commandsWarning message.Text = "Two commands go through the gateway for each row, such as on and then off. Real plant on its other ports could move."
)

func (s *screen) runOrStop() {
	if s.running != nil {
		s.running.stop()
		return
	}
	s.ask(nil)
}

// warningText adds what the start of a data transfer can do.
func (s *screen) warningText() string {
	if s.Project().Settings().Descriptor().Network && !s.Project().Settings().Simulated() {
		return say.Text(message.Join(" ", eventsWarning, project.StartWarning))
	}
	return say.Text(eventsWarning)
}

// ask begins a test of some rows, or with nil of all.
func (s *screen) ask(only []int) {
	setup := s.setup.value
	if s.Fail(setup.Check(s.Project().Settings())) {
		return
	}

	title := say.Text("Test the gateway?")
	if only != nil {
		title = say.Text(message.Plural(len(only), "Test %d row again?", "Test %d rows again?"))
	}
	f := s.NewForm(title)
	within := f.Span("A change may take", setup.Within, "")
	lossWithin := f.Span("A lost station is marked within", setup.LossWithin, "")
	commands := f.Box("Commands", false, say.Text("test them too"))
	kit.SetEnabled(hasCommand(setup.Map, only), commands)

	read := func() (err error) {
		var lossErr error
		setup.Within, err = within()
		setup.LossWithin, lossErr = lossWithin()
		return cmp.Or(err, lossErr, setup.Check(s.Project().Settings()))
	}
	f.Check = func() (string, error) {
		if !commands.Checked {
			return "", read()
		}
		return say.Text(commandsWarning), cmp.Or(read(), s.whyNoCommands())
	}
	f.Open(container.NewVBox(kit.Paragraph(s.warningText()), f.Rows), fyne.NewSize(50, 0), say.Text("Run"), func() error {
		if err := s.setup.keep(setup); err != nil {
			return err
		}
		choice := project.GatewayChoice{Commands: commands.Checked, Only: only, Within: setup.Within, LossWithin: setup.LossWithin}
		s.Post(func() { s.connected(setup, func() { s.test(choice) }) })
		return nil
	})
}

func hasCommand(rows []pointlist.Mapping, only []int) bool {
	for i, m := range rows {
		if m.Upper.Type.IsCommand() && (only == nil || slices.Contains(only, i)) {
			return true
		}
	}
	return false
}

func (s *screen) whyNoCommands() error {
	if s.Gateway() == nil || !s.Live().Status().Unlocked {
		return message.Errorf("commands are locked. First click “Connect both lines”, and then “Locked” at the top right")
	}
	return nil
}

// connected goes on once both lines are open.
func (s *screen) connected(setup project.GatewaySetup, then func()) {
	switch {
	case s.Gateway() != nil:
		then()
	case s.Fail(setup.Check(s.Project().Settings())):
	default:
		s.UnlessBusy(say.Text("Disconnect"), func() {
			s.Disconnect()
			s.ConnectGateway(setup, then)
		})
	}
}

// start runs work in the background. What that returns is done in the window, unless the project has been closed.
func (s *screen) start(isTest bool, work func(context.Context, project.GatewayJob) (finish func())) {
	ctx, stop := context.WithCancel(context.Background())
	r := &running{job: s.Gateway().NewJob(), stop: stop, isTest: isTest}
	s.running = r
	s.Go(func() {
		defer stop()
		finish := work(ctx, r.job)
		s.Post(func() {
			if s.running == r && s.shown == s.Project() {
				s.running = nil
				finish()
			}
		})
	})
}

func (s *screen) test(choice project.GatewayChoice) {
	s.start(true, func(ctx context.Context, job project.GatewayJob) func() {
		result, err := job.Test(ctx, choice)
		return func() {
			s.Fail(err)
			if result.Rows != nil {
				s.results.show(s.setup.value, &result)
			}
		}
	})
}

// learn finds the map of a station's points.
func (s *screen) learn(station []point.Point) {
	setup := s.setup.value.ToLearn(station)
	if len(setup.Map) == 0 {
		s.Fail(message.Errorf("the list has no status point and no measurement"))
		return
	}
	if s.Fail(setup.Check(s.Project().Settings())) {
		return
	}

	work := func(ctx context.Context, job project.GatewayJob) func() {
		lesson, err := job.Learn(ctx)
		return func() {
			s.Disconnect() // its station has the list's points, and not a map's
			if !s.Fail(err) {
				s.offer(lesson)
			}
		}
	}
	s.Confirm(say.Text("Learn the map?"), s.warningText(), say.Text("Run"), func() {
		s.connected(setup, func() { s.start(false, work) })
	})
}

// offer lets the user save a learnt map, which then becomes the project's.
func (s *screen) offer(lesson project.GatewayLesson) {
	if !lesson.IsWhole() || len(lesson.Map) == 0 {
		s.Inform(say.Text("No map was learnt"), say.Text(message.Join("\n", lesson.Notes...)))
		return
	}

	save := func(path string) {
		err := pointlist.SaveMap(path, lesson.Map, s.Project().Settings().AddressFormat(), s.setup.value.Field.AddressFormat())
		if !s.Fail(err) {
			s.Fail(s.setup.setMap(lesson.Map, filepath.Base(path)))
		}
	}
	title := say.Text(message.Plural(len(lesson.Map), "%d row was learnt", "%d rows were learnt"))
	text := say.Text("The map shows what the gateway does, and not what it should do. It has no counters and no commands.")
	s.ConfirmList(title, text, say.Each(lesson.Notes), say.Text("Save the map…"), func() {
		s.PickSave(say.Text("Save the map"), "map.xlsx", []string{".xlsx", ".csv"}, save)
	})
}
