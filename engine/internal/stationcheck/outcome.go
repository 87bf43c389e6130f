package stationcheck

import "fmt"

// Verdict is a case's result.
type Verdict string

// The verdicts.
const (
	Pass Verdict = "pass"
	Fail Verdict = "fail"
	Skip Verdict = "skip"
)

// Result is one case that has run.
type Result struct {
	ID      string  `json:"id"`
	Title   string  `json:"title"`
	Clause  string  `json:"clause"`
	Verdict Verdict `json:"result"`
	// Evidence says what was seen, and Frames holds the frames as log lines.
	Evidence string   `json:"evidence"`
	Frames   []string `json:"frames,omitempty"`
	// Measured says that the evidence holds a parameter of the station's, so that it is worth reading after a pass too.
	Measured bool `json:"measured,omitempty"`
	// Remaining is set in a stored result: the cases that were still to come. In the last one, they were not run.
	Remaining int `json:"remaining,omitempty"`
}

// Outcome is how a case ends.
type Outcome struct {
	verdict  Verdict
	evidence string
	measured bool
}

// Verdict is the case's result.
func (o Outcome) Verdict() Verdict { return o.verdict }

// Measuring marks an outcome whose evidence holds a parameter of the station's.
func (o Outcome) Measuring() Outcome {
	o.measured = true
	return o
}

// Passed ends a case that the station met.
func Passed(format string, args ...any) Outcome {
	return Outcome{verdict: Pass, evidence: fmt.Sprintf(format, args...)}
}

// Failed ends a case that the station did not meet.
func Failed(format string, args ...any) Outcome {
	return Outcome{verdict: Fail, evidence: fmt.Sprintf(format, args...)}
}

// Skipped ends a case that showed nothing.
func Skipped(format string, args ...any) Outcome {
	return Outcome{verdict: Skip, evidence: fmt.Sprintf(format, args...)}
}

// Judge passes or fails with the same evidence.
func Judge(ok bool, format string, args ...any) Outcome {
	if ok {
		return Passed(format, args...)
	}
	return Failed(format, args...)
}
