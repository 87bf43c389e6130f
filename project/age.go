package project

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/point"
	"probe101/engine/trace"
)

// monitorSilence is how long a polled station may go unheard by a monitor before its values are old.
const monitorSilence = 30 * time.Second

// keptLosses bounds what a session remembers for its trends.
const keptLosses = 10_000

// loss is a moment from which a station's values were old.
type loss struct {
	ca    asdu.CA
	since time.Time
}

// Old reports a value that may no longer be true.
func (r Row) Old() bool { return !r.OldSince.IsZero() }

// OldText says since when the value is old, or nothing if it is not.
func (r Row) OldText() string {
	if !r.Old() {
		return ""
	}
	return "old since " + shortMoment(r.OldSince)
}

// MomentText gives a time with its date, or as much of it as its log had.
func MomentText(t time.Time) string {
	return cmp.Or(trace.FormatTime(t.Local(), time.DateTime), "an unknown time")
}

// shortMoment gives a time of day, with its date unless that is today.
func shortMoment(t time.Time) string {
	t = t.Local()
	if !trace.IsDated(t) {
		return MomentText(t)
	}
	if t.Format(time.DateOnly) == time.Now().Format(time.DateOnly) {
		return t.Format(time.TimeOnly)
	}
	return t.Format(time.DateTime)
}

// age makes the values that a station has sent so far old.
func (m *image) age(ca asdu.CA, since time.Time) {
	for _, row := range m.rows {
		if row.Point.CA == ca && row.Frame >= 0 {
			row.age(since)
		}
	}
	m.losses = append(m.losses, loss{ca: ca, since: since})
	if len(m.losses) > keptLosses {
		m.losses = slices.Clone(m.losses[keptLosses/2:])
	}
}

func (r *Row) age(since time.Time) {
	if r.Seen && !r.Old() {
		r.OldSince = since
	}
}

// losses returns the moments at which values became old, for reading only.
func (s *Session) losses() []loss { return locked(s, func() []loss { return s.image.losses }) }

func (s *Session) loseLink(address ft12.Address) {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.analyzer.LoseLink(address)
}

func (s *Session) loseLine() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.analyzer.LoseLine(time.Now())
}

// disconnected makes every value old, the simulator's too.
func (s *Session) disconnected() {
	s.loseLine()
	s.mu.Lock()
	defer s.mu.Unlock()
	for _, row := range s.image.rows {
		row.age(time.Now())
	}
}

func (s *Session) tick() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.analyzer.Tick(time.Now())
}

// AsOf is the time at which the values of a stored session hold. It is zero for a connection's own.
func (s *Session) AsOf() time.Time { return locked(s, func() time.Time { return s.asOf }) }

// StateText gives a row's value and quality, and says whether they hold now.
func (s *Session) StateText(r Row) string {
	state := r.Text() + ", " + r.Object.Quality.String()
	asOf := s.AsOf()
	switch {
	case !r.Seen:
		return "No value yet"
	case r.Old() && r.Object.Quality == 0: // "good" must not stand beside it
		return "OLD since " + shortMoment(r.OldSince) + ". It was " + r.Text()
	case r.Old():
		return "OLD since " + shortMoment(r.OldSince) + ". It was " + state
	case !asOf.IsZero():
		return "As of " + MomentText(asOf) + ": " + state
	}
	return "Now: " + state
}

// Feedback returns the row of the point that shows a command's result, if one is listed.
func (s *Session) Feedback(command point.Point) (Row, bool) {
	feedback, listed := s.Points().Monitored(command.CA, command.Feedback)
	if command.Feedback == 0 || !listed {
		return Row{}, false
	}
	return s.Find(feedback.Key())
}

// FeedbackWarning says why a command's feedback cannot be relied on, or nothing if it can.
func (s *Session) FeedbackWarning(command point.Point) string {
	r, listed := s.Feedback(command)
	switch {
	case !listed:
		return ""
	case !r.Seen:
		return "Its feedback has not been received, so its state is not known."
	case r.Old():
		return "Its feedback is " + r.OldText() + ". It was " + r.Text() + " then, and may have changed."
	case r.Object.Quality&(element.Invalid|element.NotTopical|element.Blocked|element.Substituted) != 0:
		return "Its feedback is " + r.Object.Quality.String() + ", so " + r.Text() + " may not be its true state."
	}
	return ""
}
