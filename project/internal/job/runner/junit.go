package runner

import (
	"fmt"

	"probe101/project/internal/job/junit"
)

// SaveJUnit writes a run as JUnit XML. A step with an unknown outcome is an error there, and no failure.
func (r Run) SaveJUnit(path string) error {
	var cases []junit.Case
	rounds := map[int]int{}
	for _, result := range r.Results {
		rounds[result.Line]++
		cases = append(cases, result.junitCase(rounds[result.Line]))
	}
	return junit.Save(path, r.Name, r.Started, cases)
}

func (r Result) junitCase(round int) junit.Case {
	c := junit.Case{Name: fmt.Sprintf("line %d: %s", r.Line, r.Step), Seconds: r.Seconds, Evidence: r.Evidence}
	if round > 1 { // readers of JUnit fold cases of one name
		c.Name += fmt.Sprintf(" (round %d)", round)
	}

	switch {
	case r.Uncertain:
		c.Result = junit.Unknown
	case r.CannotTell:
		c.Result = junit.Failed
		c.Evidence = "Cannot tell. " + r.Evidence
	case r.Verdict == Fail:
		c.Result = junit.Failed
	case r.Verdict == Skip:
		c.Result = junit.Skipped
	}
	return c
}
