// Package stationcheck104 holds the station check's cases for IEC 104's link. Those of the application are in package stationcheck.
package stationcheck104

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec104"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/message"
)

const (
	// lookInterval is one short wait for a frame.
	lookInterval = 50 * time.Millisecond
	// quiet is how long nothing must come for the station to count as silent.
	quiet = 2 * time.Second
	// longestWait bounds the wait for one of the station's timers.
	longestWait = time.Minute
)

// Config describes the station.
type Config struct {
	stationcheck.Config
	link104.Parameters
	// NoStart leaves out all that needs data transfer to be started.
	NoStart bool
}

// session is what a link case works with: the link itself, and the dialogue above it.
type session struct {
	*manual
	*stationcheck.Session
	noStart bool
	window  window
}

type testCase struct {
	id     string
	title  message.Text
	clause string
	run    func(*session) stationcheck.Outcome
}

var linkCases = []testCase{
	{"N01", "A connection opens", "5.3 of 104", connects},
	{"N02", "A test frame is confirmed while stopped", "5.2 of 104", whileStopped(confirms(apci.TestAct))},
	{"N03", "No data comes while stopped", "5.3 of 104", whileStopped(isSilent)},
	{"N04", "A silent connection is tested (t3)", "5.2 of 104", whileStopped(testsAfterSilence)},
	{"N05", "A stop is confirmed while stopped", "5.3 of 104", whileStopped(confirms(apci.StopAct))},
	{"N06", "An I frame while stopped closes the connection", "5.3 of 104", whileStopped(refusesData)},
	{"N07", "An S frame while stopped closes the connection", "5.3 of 104", whileStopped(refusesAcknowledgement)},
	{"N08", "A start is confirmed", "5.3 of 104", starts},
	{"N09", "A second start is confirmed too", "5.3 of 104", whileStarted(confirms(apci.StartAct))},
	{"N10", "A test frame is confirmed while started", "5.2 of 104", whileStarted(confirms(apci.TestAct))},
	{"N11", "A stop is confirmed once all is acknowledged, and ends the data", "5.3 of 104", whileStarted(stops)},
	{"N12", "No more than k frames go unacknowledged", "5.5 of 104", whileStarted(keepsWindow)},
	{"N13", "A frame is acknowledged in time (t2)", "5.2 of 104", acknowledgesInTime},
	{"N14", "Without an acknowledgement the connection is closed (t1)", "5.2 of 104", closesInTime},
	{"N15", "A wrong N(S) closes the connection", "5.1 of 104", whileStarted(closesOnWrongSend)},
	{"N16", "A wrong N(R) closes the connection", "5.1 of 104", whileStarted(closesOnWrongReceive)},
}

// closingCases send nothing. They look back over all that the station sent.
var closingCases = []testCase{
	{"N17", "Every frame is well formed", "5 of 104", eachFrame(wellFormed)},
	{"N18", "Its numbers begin at 0 and run without a gap", "5.1 of 104", wellNumbered},
	{"N19", "Every type is permitted in IEC 104", "6 of 104", eachFrame(permittedType)},
}

// Run is the body of a link104.Script. It returns false if the station never answered.
func Run(script *link104.Script, cfg Config) bool {
	const answerTime = 500 * time.Millisecond
	m := &manual{Script: script, Parameters: cfg.Parameters, misnumbered: map[int]bool{}}
	shared := cfg.Config
	shared.Protocol = iec104.Descriptor
	shared.Timeout = answerTime
	shared.Extra = patienceFor(cfg.T1) + patienceFor(cfg.T3)

	s := &session{manual: m, Session: stationcheck.NewSession(m, shared), noStart: cfg.NoStart}
	return s.Run(s.bind(linkCases), s.bind(closingCases))
}

// patienceFor is how long a timer of the station's is waited for, if ours has that value.
func patienceFor(timer time.Duration) time.Duration { return min(timer*3/2+time.Second, longestWait) }

func (s *session) bind(cases []testCase) []stationcheck.Case {
	var bound []stationcheck.Case
	for _, c := range cases {
		bound = append(bound, stationcheck.Case{
			ID:     c.id,
			Title:  c.title,
			Clause: c.clause,
			Run:    func(*stationcheck.Session) stationcheck.Outcome { return c.run(s) },
		})
	}
	return bound
}

func eachFrame(ok func(apci.Frame) bool) func(*session) stationcheck.Outcome {
	return func(s *session) stationcheck.Outcome {
		return s.EachReceived(func(i int) bool { return ok(apci.Parse(s.transcript[i].Raw)) })
	}
}

func wellFormed(f apci.Frame) bool {
	return f.Format != apci.Noise && (f.Format != apci.U || f.Function.IsKnown())
}

func permittedType(f apci.Frame) bool {
	return f.Format != apci.I || !asdu.Type(f.ASDU[0]).IsOnlyIn101()
}

func wellNumbered(s *session) stationcheck.Outcome {
	if len(s.inbox) == 0 {
		return stationcheck.Skipped("The station sent no I frame.")
	}
	return s.EachReceived(func(i int) bool { return !s.misnumbered[i] })
}

func rounded(d time.Duration) time.Duration {
	if d < time.Second {
		return d.Round(time.Millisecond)
	}
	return d.Round(100 * time.Millisecond)
}
