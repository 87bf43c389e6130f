package report

import (
	"fmt"
	"strings"
	"time"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project"
)

// mostSteps bounds a run's table. Beyond it, only failures are listed.
const mostSteps = 300

func (f *facts) sequences() []block {
	if len(f.runs) == 0 {
		return only("No sequence was run.")
	}

	var blocks []block
	for _, run := range f.runs {
		text := message.New("%s, run on %s in session %d. Result: %s.", run.Name, run.Started.Local().Format(minute), run.Session, run.SummaryMessage())
		if len(run.Results) > mostSteps {
			text = message.New("%s Beyond the first %d steps, only failures are listed.", text, mostSteps)
		}
		blocks = append(blocks, block{Text: text}, stepsOf(run).or("It has no result."))
	}
	return blocks
}

func stepsOf(run project.Run) *table {
	t := newTable([]column{
		{"Line ## of a text", 0.06},
		{"Step", 0.38},
		{"Result", 0.1},
		{"Evidence", 0.34},
		{"Frames", 0.12},
	})
	for i, r := range run.Results {
		failed := r.Verdict == project.StepFailed
		if i < mostSteps || failed {
			t.addResult(failed, message.Number(r.Line), message.Or(r.TitleMessage, r.Title), r.WordMessage(), message.Or(r.EvidenceMessage, r.Evidence), message.Literal(strings.Trim(fmt.Sprint(r.Frames), "[]")))
		}
	}
	return t
}

func (f *facts) runTotal() message.Text {
	if len(f.runs) == 0 {
		return "none was run"
	}
	var passed int
	for _, run := range f.runs {
		if run.Ending == project.RunPassed {
			passed++
		}
	}
	return message.New("%d of %d runs passed", passed, len(f.runs))
}

// addFailedSteps names the first failure of each run that did not pass.
func (f *facts) addFailedSteps(t *table) {
	for _, run := range f.runs {
		if run.Ending != project.RunPassed {
			t.addFailure("Sequence", message.Literal(run.Name+", "+run.Started.Local().Format(minute)), firstFailure(run))
		}
	}
}

func firstFailure(run project.Run) message.Text {
	for _, r := range run.Results {
		if r.Verdict != project.StepPassed {
			return message.New("Line %d, %s. %s", r.Line, message.Or(r.TitleMessage, r.Title), message.Or(r.EvidenceMessage, r.Evidence))
		}
	}
	return "The run was cut off."
}

// wasToBeRefused reports a refusal that made a sequence's step pass, and so is no failure.
func (f *facts) wasToBeRefused(r master.Report) bool {
	if r.Outcome != master.Refused {
		return false
	}
	for _, run := range f.runs {
		for _, step := range run.Results {
			isDuring := !r.Started.Before(step.Started) && r.Started.Sub(step.Started) <= time.Duration(step.Seconds*float64(time.Second))
			if isDuring && step.Verdict == project.StepPassed && strings.HasPrefix(step.Evidence, r.Result()) {
				return true
			}
		}
	}
	return false
}

func (f *facts) beforeAndAfter() []block {
	c := f.comparison
	if c == nil {
		return only("No comparison was put in the report.")
	}

	t := newTable([]column{
		{"Change", 0.1},
		{"Address", 0.12},
		{"Name", 0.26},
		{"Before", 0.26},
		{"After", 0.26},
	})
	for _, d := range c.Differences {
		t.add(d.Change.Message(), d.PlaceMessage(), message.Or(d.NameMessage, d.Name), message.Or(d.BeforeMessage, d.Before), message.Or(d.AfterMessage, d.After))
	}
	preface := message.New("Before: %s. After: %s. %s", message.Or(c.BeforeMessage, c.Before), message.Or(c.AfterMessage, c.After), message.Join(" ", c.NoteMessages...))
	return []block{{Text: preface}, t.or(c.SummaryMessage())}
}
