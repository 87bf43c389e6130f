package session

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/job/checkout"
	"probe101/project/internal/traffic/image"
)

// Replayed is the number of frames that have been analysed.
func (s *Session) Replayed() int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.analysed
}

// AsOf is the time at which the values of a stored session hold. It is zero for a connection's own.
func (s *Session) AsOf() time.Time {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.asOf
}

// Findings returns what is wrong so far, the gravest first.
func (s *Session) Findings() []diagnose.Finding {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.analyzer.Findings()
}

// Statistics returns the figures of each link address.
func (s *Session) Statistics() []diagnose.Statistics {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.analyzer.Statistics()
}

// Totals returns the line's figures.
func (s *Session) Totals() diagnose.Totals {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.analyzer.Totals()
}

// Profile returns the interoperability profile as far as it was observed.
func (s *Session) Profile() diagnose.Profile {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.analyzer.Profile()
}

// Interrogated reports whether a station interrogation of that common address has been terminated.
func (s *Session) Interrogated(ca asdu.CA) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.interrogated[ca]
}

// Zone is the time zone in which a station's time tags are read.
func (s *Session) Zone(ca asdu.CA) *time.Location { return s.plan.ZoneOf(ca) }

// Operations returns the requests and what became of them, oldest first.
func (s *Session) Operations() []master.Report { return s.operations.All() }

// LastOperation returns the latest operation that passes a test.
func (s *Session) LastOperation(wanted func(master.Report) bool) (master.Report, bool) {
	return s.operations.Last(wanted)
}

// Directory returns the station's files as last listed, each subdirectory before its entries.
func (s *Session) Directory() []transfer.Entry { return s.directory.All() }

// RelayFaults returns the events of relays, grouped by their fault numbers, oldest first.
func RelayFaults(s *Session) []image.Fault {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.faults.All(s.Points())
}

// Evidence gathers what the session has shown of a listed point.
func (s *Session) Evidence(p point.Point, c checkout.Criteria) checkout.Evidence {
	return checkout.Gather(evidence{Session: s}, s.Info.ID, p, c)
}

// StateText gives a row's value and quality, and says whether they hold now.
func (s *Session) StateText(r image.Row) string { return s.StateMessage(r).String() }

// StateMessage is StateText as a message.
func (s *Session) StateMessage(r image.Row) message.Text {
	state := message.New("%s, %s", r.ValueMessage(), r.Object.Quality)
	asOf := s.AsOf()
	switch {
	case !r.Seen:
		return "No value yet"
	case r.Old() && r.Object.Quality == 0: // "good" must not stand beside it
		return message.New("OLD since %s. It was %s", image.ShortMoment(r.OldSince), r.ValueMessage())
	case r.Old():
		return message.New("OLD since %s. It was %s", image.ShortMoment(r.OldSince), state)
	case !asOf.IsZero():
		return message.New("As of %s: %s", image.MomentText(asOf), state)
	}
	return message.New("Now: %s", state)
}
