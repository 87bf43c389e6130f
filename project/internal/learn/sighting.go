package learn

import (
	"cmp"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Sighting is what was seen of one point.
type Sighting struct {
	Key point.Key
	// EventType is that of its events, and StaticType that of its other values or of its commands. Either may be 0.
	EventType, StaticType asdu.Type
	// First and Last are values of the type that Type gives, with or without its time tag.
	First, Last asdu.Object
	// BeganWithEvent says that First was a change, so that its state before is not known.
	BeganWithEvent bool

	Group uint8
	// Answered says that it was in a general interrogation, of the station or of its counters.
	Answered bool

	cyclic, background bool
	untaggedEvents     bool
	lastBase           asdu.Type // of Last

	commands
}

func (s *Sighting) take(a *asdu.ASDU, o asdu.Object, inInterrogation bool) {
	if a.IsEvent() {
		s.takeEventType(a.Type)
	} else {
		s.StaticType = a.Type
	}
	s.takeCause(a, inInterrogation)

	if a.Type.Base() != s.Type().Base() { // a protection event may share its address with a state (Table 15)
		return
	}
	if s.lastBase != a.Type.Base() {
		s.First = o
		s.BeganWithEvent = a.IsEvent()
	}
	s.Last = o
	s.lastBase = a.Type.Base()
}

// takeEventType prefers a type with a time tag, since a station may send each change both ways (7.2.5).
func (s *Sighting) takeEventType(t asdu.Type) {
	s.untaggedEvents = s.untaggedEvents || t.TimeSize() == 0
	if t.TimeSize() >= s.EventType.TimeSize() {
		s.EventType = t
	}
}

func (s *Sighting) takeCause(a *asdu.ASDU, inInterrogation bool) {
	switch cause := a.Cause; {
	case cause == asdu.Interrogated, cause == asdu.CounterRequested:
		s.Answered = true
	case cause.IsInterrogated():
		s.Group = cmp.Or(s.Group, uint8(cause-asdu.Interrogated))
	case cause.IsCounterRequested():
		s.Group = cmp.Or(s.Group, uint8(cause-asdu.CounterRequested))
	case cause == asdu.Cyclic:
		s.cyclic = true
	case cause == asdu.Background:
		s.background = true
	case inInterrogation && a.Type.TimeSize() == 0: // some stations answer with a wrong cause
		s.Answered = true
	}
}

// Type is the one under which the point is listed: that of its events, if they are of the kind that it shows otherwise.
func (s *Sighting) Type() asdu.Type {
	if s.StaticType == 0 || s.EventType.Base() == s.StaticType.Base() {
		return s.EventType
	}
	return s.StaticType
}

// HasValue reports a monitored point of a standard type with a lasting state.
func (s *Sighting) HasValue() bool {
	t := s.Type()
	return t.IsMonitor() && !t.IsProtection() && s.lastBase == t.Base()
}

// transmit says how the point is sent, and whether that is concluded and not seen.
func (s *Sighting) transmit(in Sector) (way point.Transmit, inferred bool) {
	t := s.Type()
	switch {
	case s.cyclic && t.IsMeasured():
		return point.Cyclic, false
	case s.background:
		return point.Background, false
	case in.Interrogated && t.InInterrogation() && !s.Answered && s.Group == 0:
		return point.EventsOnly, true
	case s.untaggedEvents && t.TimeSize() != 0:
		return point.Double, true
	}
	return "", false
}
