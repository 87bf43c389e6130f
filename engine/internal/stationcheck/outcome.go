package stationcheck

import (
	"probe101/engine/message"
)

// Verdict is a case's result.
type Verdict string

// The verdicts.
const (
	Pass Verdict = "pass"
	Fail Verdict = "fail"
	Skip Verdict = "skip"
)

var verdictLabels = map[Verdict]message.Text{
	Pass: "pass",
	Fail: "fail",
	Skip: "skip",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (v Verdict) Message() message.Text { return message.Or(verdictLabels[v], string(v)) }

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

	// EvidenceMessage is empty in what an earlier release stored. The title is its own code.
	EvidenceMessage message.Text `json:"-"`
}

// Outcome is how a case ends.
type Outcome struct {
	verdict  Verdict
	evidence message.Text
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
func Passed(format message.Text, args ...any) Outcome {
	return Outcome{verdict: Pass, evidence: message.New(format, args...)}
}

// Failed ends a case that the station did not meet.
func Failed(format message.Text, args ...any) Outcome {
	return Outcome{verdict: Fail, evidence: message.New(format, args...)}
}

// Skipped ends a case that showed nothing.
func Skipped(format message.Text, args ...any) Outcome {
	return Outcome{verdict: Skip, evidence: message.New(format, args...)}
}

// Judge passes or fails with the same evidence.
func Judge(ok bool, format message.Text, args ...any) Outcome {
	if ok {
		return Passed(format, args...)
	}
	return Failed(format, args...)
}
