package learn

import (
	"cmp"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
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

	left [4]int // for each state: the frame in which it last went to another
	commands
}

func (s *Sighting) take(r *traffic.Reading) {
	if r.IsEvent {
		s.takeEventType(r.Type)
	} else {
		s.StaticType = r.Type
	}
	s.takeCause(r)

	if r.Type.Base() != s.Type().Base() { // a protection event may share its address with a state (Table 15)
		return
	}

	if s.lastBase != r.Type.Base() {
		s.First = r.Object
		s.BeganWithEvent = r.IsEvent
	} else if isState(s.Last.Value) && s.Last.Value != r.Object.Value {
		s.left[int(s.Last.Value)] = r.Frame
	}
	s.Last = r.Object
	s.lastBase = r.Type.Base()
}

func isState(value float64) bool { return value >= 0 && value <= 3 }

// HadSince reports that a single or double point had a state in a frame, or after it.
func (s *Sighting) HadSince(state float64, frame int) bool {
	return s.Last.Value == state || (isState(state) && s.left[int(state)] > frame)
}

// takeEventType prefers a type with a time tag, since a station may send each change both ways (7.2.5).
func (s *Sighting) takeEventType(t asdu.Type) {
	s.untaggedEvents = s.untaggedEvents || t.TimeSize() == 0
	if t.TimeSize() >= s.EventType.TimeSize() {
		s.EventType = t
	}
}

func (s *Sighting) takeCause(r *traffic.Reading) {
	switch cause := r.Cause; {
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
	case r.InInterrogation && r.Type.TimeSize() == 0: // some stations answer with a wrong cause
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
	case s.cyclic && t.IsOfRelay(): // there is no other way
		return "", false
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
