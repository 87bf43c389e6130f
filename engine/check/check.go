// Package check is the station check: our own cases, drawn from
// IEC 60870-5-101, that are run against an outstation. It holds the cases of
// FT1.2 and its link procedures. Those of the application are in package exam.
package check

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/exam"
	"probe101/engine/link"
	"probe101/engine/point"
)

type (
	// Verdict is a case's result.
	Verdict = exam.Verdict
	// Result is one case that has run.
	Result = exam.Result
	// Unlocked names what the check may change. The zero value is nothing.
	Unlocked = exam.Unlocked
)

// The verdicts.
const (
	Pass = exam.Pass
	Fail = exam.Fail
	Skip = exam.Skip
)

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
	run               func(*session) exam.Outcome
}

// Run is the body of a link.Script. It returns false if the station never answered.
func Run(script *link.Script, cfg Config) bool {
	s := newSession(script, cfg)
	return s.Run(s.bind(linkCases), s.bind(closingCases))
}

// bind returns those cases that fit the link's mode, ready to run on this session.
func (s *session) bind(cases []testCase) []exam.Case {
	var bound []exam.Case
	for _, c := range cases {
		if !c.mode.fits(s.Config.Balanced) {
			continue
		}
		bound = append(bound, exam.Case{
			ID:     c.id,
			Title:  c.title,
			Clause: c.clause,
			Run:    func(*exam.Session) exam.Outcome { return c.run(s) },
		})
	}
	return bound
}

func (m mode) fits(isBalanced bool) bool {
	return m == anyMode || (m == balanced) == isBalanced
}
