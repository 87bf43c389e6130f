package sequences

import (
	"context"
	"slices"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// runPanel runs the editor's sequence, and holds its results.
type runPanel struct {
	env      host.Env
	editor   *editor
	shown    results
	progress *progress // while it runs

	run, step, stop *widget.Button
	keepGoing       *widget.Check
	meter           *kit.Meter
}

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

func (panel *runPanel) showRunButtons() {
	p := panel.progress
	run, step := say.Text("Run"), say.Text("Step by step")
	switch {
	case p != nil:
		run, step = say.Text("Run the rest"), say.Text("Next step")
	case panel.editor.program.Changes():
		run, step = say.Text("Run…"), say.Text("Step by step…")
	}
	kit.SetEnabled(len(panel.editor.rows) > 0 && (p == nil || p.held), panel.run, panel.step)
	kit.SetOperating(panel.run, run, panel.editor.program.Changes())
	kit.SetOperating(panel.step, step, panel.editor.program.Changes())
}

// start begins a run, or lets one go on that is held.
func (panel *runPanel) start(stepwise bool) {
	if p := panel.progress; p != nil {
		if p.held {
			p.stepwise.Store(stepwise)
			p.release()
		}
		return
	}

	e := panel.env
	if e.Live() == nil {
		e.Fail(message.Errorf("connect first, at the top left"))
		return
	}
	panel.editor.compile()
	if err := panel.editor.program.Err(); err != nil {
		e.Inform(say.Text("The sequence was not run"), say.Text("Nothing was sent.\n\n%s", err))
		return
	}

	program := panel.editor.program
	begin := func(live *project.Live) { panel.begin(live, program, stepwise) }
	if effects := say.Each(program.EffectMessages()); len(effects) > 0 {
		operate.ApproveAll(e, program.Changes(), slices.Concat(effects, feedbackWarnings(e.Live(), program)), begin)
		return
	}
	begin(e.Live())
}

func (panel *runPanel) begin(live *project.Live, program *project.Program, stepwise bool) {
	e := panel.env
	ctx, stop := context.WithCancel(context.Background())
	p := &progress{stop: stop, next: make(chan struct{}, 1)}
	p.stepwise.Store(stepwise)
	panel.progress = p
	panel.shown = results{total: len(program.Steps())}
	panel.shown.run.Session = live.Info.ID

	// Another project may have been opened by the time that something is posted.
	post := func(f func()) {
		e.Post(func() {
			if panel.progress == p {
				f()
			}
		})
	}
	runner := e.Project().NewRunner(project.RunConfig{
		Name:      panel.editor.current.Name,
		Program:   program,
		KeepGoing: panel.keepGoing.Checked,
		Ask:       panel.ask,
		Before:    func(ctx context.Context, next *project.ProgramLine) { panel.reach(ctx, p, next, post) },
		OnResult:  func(r project.StepResult) { post(func() { panel.shown.add(r) }) },
	})
	e.Go(func() {
		defer stop()
		run, err := runner.Run(ctx, live)
		post(func() {
			panel.progress = nil
			panel.shown = resultsOf(run)
			panel.editor.grid.Reset()
			e.Fail(err)
		})
	})
}

// reach shows the step that is next, and holds it if the run is step by step. It runs on the run's goroutine.
func (panel *runPanel) reach(ctx context.Context, p *progress, next *project.ProgramLine, post func(func())) {
	held := p.stepwise.Load()
	post(func() {
		p.line = next.Number
		p.held = held
		panel.editor.selectLine(next.Number)
	})
	if held {
		select {
		case <-p.next:
		case <-ctx.Done():
		}
	}
}

// ask runs on the run's goroutine. Enter does not answer its question.
func (panel *runPanel) ask(ctx context.Context, question string) bool {
	answer := make(chan bool, 1)
	var form *kit.Form
	panel.env.Post(func() {
		form = panel.env.YesOrNo(say.Text("The sequence asks"), question, func(yes bool) { answer <- yes })
	})
	select {
	case yes := <-answer:
		return yes
	case <-ctx.Done():
		panel.env.Post(func() { form.Close() })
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
		warning := say.Text("WARNING, %s: %s", c.Point.TitleMessage(), live.FeedbackWarningMessage(c.Point))
		if !slices.Contains(warnings, warning) {
			warnings = append(warnings, warning)
		}
	}
	return warnings
}

func (panel *runPanel) exportRun() {
	run := panel.shown.run
	panel.env.PickSave(say.Text("Export the run"), run.Name+".xml", []string{".xml"}, func(path string) { panel.env.Fail(run.SaveJUnit(path)) })
}

func (panel *runPanel) runBar() fyne.CanvasObject {
	panel.run = kit.Operating(say.Text("Run…"), func() { panel.start(false) })
	panel.step = kit.Operating(say.Text("Step by step…"), func() { panel.start(true) })
	panel.stop = widget.NewButtonWithIcon(say.Text("Stop"), theme.MediaStopIcon(), func() { panel.progress.stop() })
	panel.keepGoing = widget.NewCheck(say.Text("Keep going after a failure"), nil)
	return kit.Leading(container.NewHBox(kit.Wide(9.5, panel.run), kit.Wide(11, panel.step), panel.stop, panel.keepGoing), panel.meter)
}
