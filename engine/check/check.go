// Package check is the station check: our own cases, drawn from
// IEC 60870-5-101, that are run against an outstation. It holds the cases of
// FT1.2 and its link procedures. Those of the application are in package stationcheck.
package check

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/engine/point"
)

type (
	// Verdict is a case's result.
	Verdict = stationcheck.Verdict
	// Result is one case that has run.
	Result = stationcheck.Result
	// Unlocked names what the check may change. The zero value is nothing.
	Unlocked = stationcheck.Unlocked
)

// The verdicts.
const (
	Pass = stationcheck.Pass
	Fail = stationcheck.Fail
	Skip = stationcheck.Skip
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
	id     string
	title  message.Text
	clause string
	mode   mode
	run    func(*session) stationcheck.Outcome
}

// Run is the body of a link.Script. It returns false if the station never answered.
func Run(script *link.Script, cfg Config) bool {
	s := newSession(script, cfg)
	if cfg.Link.Relays {
		return s.Run(s.bind(relayLinkCases()), s.bind(ofRelays(closingCases)))
	}
	return s.Run(s.bind(linkCases), s.bind(closingCases))
}

// bind returns those cases that fit the link's mode, ready to run on this session.
func (s *session) bind(cases []testCase) []stationcheck.Case {
	var bound []stationcheck.Case
	for _, c := range cases {
		if !c.mode.fits(s.Config.Balanced) {
			continue
		}
		bound = append(bound, stationcheck.Case{
			ID:     c.id,
			Title:  c.title,
			Clause: c.clause,
			Run:    func(*stationcheck.Session) stationcheck.Outcome { return c.run(s) },
		})
	}
	return bound
}

func (m mode) fits(isBalanced bool) bool {
	return m == anyMode || (m == balanced) == isBalanced
}
