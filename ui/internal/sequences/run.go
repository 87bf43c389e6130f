package sequences

import (
	"context"
	"slices"
	"sync/atomic"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// progress is a run that is under way.
type progress struct {
	stop     context.CancelFunc
	stepwise atomic.Bool
	next     chan struct{} // lets one waiting step go

	line int  // that runs, or is next
	held bool // until the user lets it go
}

func (p *progress) word() string {
	if p.held {
		return say.Text("next")
	}
	return say.Text("running")
}

func (p *progress) release() {
	p.held = false
	p.next <- struct{}{}
}

func (s *Screen) showRunButtons() {
	p := s.progress
	run, step := say.Text("Run"), say.Text("Step by step")
	switch {
	case p != nil:
		run, step = say.Text("Run the rest"), say.Text("Next step")
	case s.program.Changes():
		run, step = say.Text("Run…"), say.Text("Step by step…")
	}
	kit.SetEnabled(len(s.rows) > 0 && (p == nil || p.held), s.run, s.step)
	kit.SetOperating(s.run, run, s.program.Changes())
	kit.SetOperating(s.step, step, s.program.Changes())
}

// start begins a run, or lets one go on that is held.
func (s *Screen) start(stepwise bool) {
	if p := s.progress; p != nil {
		if p.held {
			p.stepwise.Store(stepwise)
			p.release()
		}
		return
	}

	e := s.env
	if e.Live() == nil {
		e.Fail(message.Errorf("connect first, at the top left"))
		return
	}
	s.compile()
	if err := s.program.Err(); err != nil {
		e.Inform(say.Text("The sequence was not run"), say.Text("Nothing was sent.\n\n%s", err))
		return
	}

	program := s.program
	begin := func(live *project.Live) { s.begin(live, program, stepwise) }
	if effects := say.Each(program.EffectMessages()); len(effects) > 0 {
		operate.ApproveAll(e, program.Changes(), slices.Concat(effects, feedbackWarnings(e.Live(), program)), begin)
		return
	}
	begin(e.Live())
}

func (s *Screen) begin(live *project.Live, program *project.Program, stepwise bool) {
	e := s.env
	ctx, stop := context.WithCancel(context.Background())
	p := &progress{stop: stop, next: make(chan struct{}, 1)}
	p.stepwise.Store(stepwise)
	s.progress = p
	s.shown = results{total: len(program.Steps())}
	s.shown.run.Session = live.Info.ID

	// Another project may have been opened by the time that something is posted.
	post := func(f func()) {
		e.Post(func() {
			if s.progress == p {
				f()
			}
		})
	}
	runner := e.Project().NewRunner(project.RunConfig{
		Name:      s.current.Name,
		Program:   program,
		KeepGoing: s.keepGoing.Checked,
		Ask:       s.ask,
		Before:    func(ctx context.Context, next *project.ProgramLine) { s.reach(ctx, p, next, post) },
		OnResult:  func(r project.StepResult) { post(func() { s.shown.add(r) }) },
	})
	e.Go(func() {
		defer stop()
		run, err := runner.Run(ctx, live)
		post(func() {
			s.progress = nil
			s.shown = resultsOf(run)
			s.grid.Reset()
			e.Fail(err)
		})
	})
}

// reach shows the step that is next, and holds it if the run is step by step. It runs on the run's goroutine.
func (s *Screen) reach(ctx context.Context, p *progress, next *project.ProgramLine, post func(func())) {
	held := p.stepwise.Load()
	post(func() {
		p.line = next.Number
		p.held = held
		s.selectLine(next.Number)
	})
	if held {
		select {
		case <-p.next:
		case <-ctx.Done():
		}
	}
}

// ask runs on the run's goroutine. Enter does not answer its question.
func (s *Screen) ask(ctx context.Context, question string) bool {
	answer := make(chan bool, 1)
	var form *kit.Form
	s.env.Post(func() {
		form = s.env.YesOrNo(say.Text("The sequence asks"), question, func(yes bool) { answer <- yes })
	})
	select {
	case yes := <-answer:
		return yes
	case <-ctx.Done():
		s.env.Post(func() { form.Close() })
		return false
	}
}

// feedbackWarnings names the commands whose feedback cannot be relied on, as the question before a single one does.
func feedbackWarnings(live *project.Live, program *project.Program) []string {
	var warnings []string
	for _, l := range program.Lines {
		c, isCommand := l.Resolved.(master.Command)
		if !isCommand || live.FeedbackWarning(c.Point) == "" {
			continue
		}
		warning := say.Text("WARNING, ") + say.Text(c.Point.TitleMessage()) + ": " + say.Text(live.FeedbackWarningMessage(c.Point))
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}
