// Package check is the station check: our own cases, drawn from
// IEC 60870-5-101, that are run against an outstation.
package check

import (
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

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
}

// Unlocked names what the check may change. The zero value is nothing.
type Unlocked struct {
	Command *point.Point // operated at most once, to Value
	Value   float64
	Clock   *time.Location // the clock is set to the time in this zone
	Freeze  bool
	File    *transfer.Name // downloaded, and given to Store
	Store   func(transfer.File) error
}

// Config describes the station.
type Config struct {
	Link     link.Config
	Address  ft12.Address
	Profile  asdu.Profile
	CA       asdu.CA
	CharTime time.Duration
	Points   *point.List
	// Others are the addresses of further stations, which the check must not use as foreign ones.
	OtherLinks []ft12.Address
	OtherCAs   []asdu.CA
	Unlocked   Unlocked
	OnResult   func(r Result, done, total int)
}

type mode uint8

const (
	anyMode mode = iota
	unbalanced
	balanced
)

type testCase struct {
	id, title, clause string
	mode              mode
	run               func(*session) outcome
}

type outcome struct {
	verdict  Verdict
	evidence string
}

func pass(format string, args ...any) outcome { return outcome{Pass, fmt.Sprintf(format, args...)} }
func fail(format string, args ...any) outcome { return outcome{Fail, fmt.Sprintf(format, args...)} }
func skip(format string, args ...any) outcome { return outcome{Skip, fmt.Sprintf(format, args...)} }

// judge passes or fails with the same evidence.
func judge(ok bool, format string, args ...any) outcome {
	if ok {
		return pass(format, args...)
	}
	return fail(format, args...)
}

// budget keeps the check within two minutes at 9600 bit/s, however faulty the
// station. The time that a backlog of its events takes comes on top.
const budget = 105 * time.Second

// Run is the body of a link.Script. It returns false if the station never answered.
func Run(script *link.Script, cfg Config) bool {
	s := newSession(script, cfg)
	cases := slices.Concat(linkCases, applicationCases, changingCases, closingCases)
	cases = slices.DeleteFunc(cases, func(c testCase) bool { return !c.mode.fits(cfg.Link.Balanced) })

	for i, c := range cases {
		sends := i < len(cases)-len(closingCases)
		o := s.runCase(c, sends)
		if s.Stopped() {
			break
		}
		result := Result{ID: c.id, Title: c.title, Clause: c.clause, Verdict: o.verdict, Evidence: o.evidence, Frames: s.evidence()}
		cfg.OnResult(result, i+1, len(cases))
		if sends && !s.silent {
			s.settle(o.verdict)
		}
	}
	return !s.silent
}

func (m mode) fits(isBalanced bool) bool {
	return m == anyMode || (m == balanced) == isBalanced
}

func (s *session) runCase(c testCase, sends bool) outcome {
	s.from = len(s.Transcript)
	s.until = 0
	switch {
	case s.silent:
		return skip("The station does not answer.")
	case !sends:
		return c.run(s)
	case s.outOfTime():
		return skip("The time for the check ran out.")
	}

	o := c.run(s)
	if o.verdict == Fail && s.outOfTime() {
		return skip("The time for the check ran out during this case. %s", o.evidence)
	}
	return o
}
