package sequences

import (
	"slices"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// tally is the results of one line, which a repeat runs several times.
type tally struct {
	passed, ran int
	telling     project.StepResult // the first failure, or else the latest that ran
}

// results is a run as the screen shows it.
type results struct {
	run         project.Run
	lines       map[int]*tally
	done, total int
}

func (r *results) add(result project.StepResult) {
	if r.lines == nil {
		r.lines = map[int]*tally{}
	}
	t := r.lines[result.Line]
	if t == nil {
		t = &tally{telling: result}
		r.lines[result.Line] = t
	}
	if result.Verdict == project.StepSkipped {
		return
	}

	r.done++
	t.ran++
	if result.Verdict == project.StepPassed {
		t.passed++
	}
	if t.telling.Verdict != project.StepFailed || result.Uncertain {
		t.telling = result
	}
}

func resultsOf(run project.Run) results {
	r := results{run: run, total: len(run.Results)}
	for _, result := range run.Results {
		r.add(result)
	}
	return r
}

// lastResults returns the sequence's latest run, if its steps are still those that ran.
func (panel *runPanel) lastResults() results {
	runs, _ := panel.editor.in.Runs() // then none is shown
	if panel.editor.program.Err() != nil {
		return results{}
	}
	steps := panel.editor.program.Steps()
	for _, run := range slices.Backward(runs) {
		if run.Name == panel.editor.current.Name && slices.EqualFunc(run.Results, steps, isResultOf) {
			return resultsOf(run)
		}
	}
	return results{}
}

func isResultOf(r project.StepResult, l *project.ProgramLine) bool {
	return r.Line == l.Number && r.Step == l.Text
}

func (r *results) summary(running bool) string {
	switch {
	case running:
		return say.Text("%d of %d steps", r.done, r.total)
	case r.run.Results == nil:
		return say.Text("Not run yet")
	}
	return r.run.Started.Local().Format("2006-01-02 15:04  ") + kit.Capital(say.Text(r.run.SummaryMessage()))
}

// ending says why a run did not pass.
func (r *results) ending() string {
	var why string
	for _, result := range r.run.Results {
		if result.Verdict == project.StepFailed || result.Verdict == project.StepSkipped && why == "" {
			why = say.Text("Line %d: %s", result.Line, message.Or(result.EvidenceMessage, result.Evidence))
		}
	}
	return why
}

func (t *tally) word() string {
	switch {
	case t.ran <= 1:
		return say.Text(t.telling.WordMessage())
	case t.passed == t.ran:
		return say.Text("pass, %d times", t.ran)
	}
	return say.Text("%s, %d of %d", t.telling.WordMessage(), t.ran-t.passed, t.ran)
}

func (t *tally) look() (grid.Mark, grid.Tone) {
	switch {
	case t.telling.Uncertain, t.telling.CannotTell:
		return grid.Invalid, grid.Bad
	case t.telling.Verdict == project.StepFailed:
		return grid.Fail, grid.Bad
	case t.telling.Verdict == project.StepSkipped:
		return grid.Skip, grid.Faint
	}
	return grid.Pass, grid.Plain
}
