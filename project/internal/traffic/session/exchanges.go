package session

import (
	"context"
	"time"

	"probe101/engine/master"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/operationlog"
	"probe101/project/internal/traffic"
)

// These are functions, since each method of a Session is a public name.

// ExchangesAfter returns a session's exchanges with a greater ID, oldest first. IDs begin at 1.
func ExchangesAfter(s *Session, id int) []traffic.Exchange {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.reader.ExchangesAfter(id)
}

// LastExchangeID is that of the latest exchange, or 0.
func LastExchangeID(s *Session) int {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.reader.LastID()
}

// IsDraining reports that a link has just begun, and its station may still be sending what it had buffered.
func IsDraining(s *Session) bool {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.reader.IsDraining(time.Now())
}

// ExchangeOf returns what the frames show of an operation: its execute, or its select if it got no further.
func ExchangeOf(s *Session, r master.Report) (traffic.Exchange, bool) {
	const storedPrecision = time.Microsecond

	s.mu.Lock()
	defer s.mu.Unlock()

	isOurs := s.plan.Role == settings.Master || r.ID > operationlog.ReverseIDs
	if !isOurs {
		return s.reader.Find(func(x *traffic.Exchange) bool { return x.ID == r.ID })
	}
	if !r.Has(master.Sent) && !r.Has(master.SelectSent) {
		return traffic.Exchange{}, false
	}

	return s.reader.Find(func(x *traffic.Exchange) bool {
		isOfPoint := x.Type == r.Type && x.IOA == r.IOA && x.Station.CA == r.Station.CA
		isSince := x.Has(master.Sent) && r.Started.Sub(x.Started) < storedPrecision
		return isOfPoint && isSince && x.SelectOnly != r.Has(master.Sent)
	})
}

// Analysed returns a session whose exchanges are all known. A stored one that has not been gone through is read anew.
func Analysed(s *Session) *Session {
	if s.Replayed() >= s.Info.Frames() {
		return s
	}

	again, err := Open(Source{Store: s.store, Plan: s.plan, Points: s.Points().All()}, s.Info)
	if err != nil || again.Replay(context.Background(), nil) != nil {
		return s
	}
	return again
}

// evidence is a session as checkout sees it.
type evidence struct{ *Session }

func (e evidence) ExchangeOf(r master.Report) (traffic.Exchange, bool) {
	return ExchangeOf(e.Session, r)
}
