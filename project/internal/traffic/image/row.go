package image

import (
	"bytes"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project/internal/traffic"
)

// NotOfProcess are the quality bits with which a value may not be the plant's true state.
const NotOfProcess = element.Invalid | element.NotTopical | element.Blocked | element.Substituted

// Row is a point of the list, or one that was seen without being listed, and its latest value.
type Row struct {
	Reading
	Listed     bool
	ListedType asdu.Type
	Seen       bool
	Changed    time.Time // when its value or quality last changed
	// OldSince is when the link to its station was lost, or that restarted. It is zero once the value has come again.
	OldSince time.Time
	tagged   time.Time // when its time tag arrived, which may be before its last value did
	// Before is the wire value of a counter's last reading, if HasBefore.
	Before    float64
	HasBefore bool
	// states holds, for each wire value 0 to 3, the frame plus 1 of the last
	// event that showed it with a sound time tag, or with none if the type has none.
	states [4]int
	moved  int // the same for the last event or counter reading that changed the value

	tested *float64 // the last value with the test bit, if none without has followed
	// connections are those that have brought the present value, the latest first. IEC 101 has only the zero one.
	connections []trace.ConnectionID
	tagAge      time.Duration
	// current is the last value that was surely not from a buffer, if hasCurrent.
	current    float64
	hasCurrent bool
}

// DeviceTime is that of the row's reading, whose tag may have come in an earlier frame than its value.
func (r Row) DeviceTime(zone *time.Location) string {
	r.Arrival = r.tagged
	return r.Reading.DeviceTime(zone)
}

// Text is the value as the technician knows it.
func (r Row) Text() string { return r.ValueMessage().String() }

// ValueMessage does not give the last event of a relay's signal as its state, if that may never report its end.
func (r Row) ValueMessage() message.Text {
	if r.Seen && r.isPassing() {
		return message.New("%s (last event)", r.Reading.ValueMessage())
	}
	return r.Reading.ValueMessage()
}

func (r Row) isPassing() bool {
	isPassing := r.Point.IsPassing() && !r.Cause.IsInterrogated()
	return r.Frame != Simulated && (isPassing || r.Point.Type == asdu.FaultLocation)
}

// Remark says how the row differs from the point list.
func (r Row) Remark() string { return r.RemarkMessage().String() }

// RemarkMessage is Remark as a message.
func (r Row) RemarkMessage() message.Text {
	switch {
	case r.tested != nil:
		return message.New("with test bit: %s", r.Point.ValueMessage(*r.tested))
	case !r.Listed:
		return "unlisted"
	case !r.Seen && r.Point.InInterrogation():
		return "missing"
	}
	return ""
}

// Old reports a value that may no longer be true.
func (r Row) Old() bool { return !r.OldSince.IsZero() }

// OldText says since when the value is old, or nothing if it is not.
func (r Row) OldText() string { return r.OldMessage().String() }

// OldMessage is OldText as a message.
func (r Row) OldMessage() message.Text {
	if !r.Old() {
		return ""
	}
	return message.New("old since %s", ShortMoment(r.OldSince))
}

func (r *Row) age(since time.Time) {
	if r.Seen && !r.Old() {
		r.OldSince = since
	}
}

// lose takes the end of a connection, and reports whether the value rested on that alone.
func (r *Row) lose(c trace.ConnectionID) bool {
	i := slices.Index(r.connections, c)
	if i < 0 {
		return false
	}

	r.connections = slices.Delete(slices.Clone(r.connections), i, i+1)
	return len(r.connections) == 0
}

// Latest returns a row's value as a judge takes it.
func Latest(r Row) traffic.Reading {
	return traffic.Reading{
		CA:       r.Point.CA,
		Type:     r.Point.Type,
		Object:   r.Object,
		Cause:    r.Cause,
		Arrival:  r.Arrival,
		Frame:    r.Frame,
		Standing: r.standing,
		Age:      r.tagAge,
	}
}

// IsContradicted reports a value from a station's buffer that differs from the last one which it gave as its present state.
func IsContradicted(r Row) bool {
	return r.standing == traffic.Buffered && r.hasCurrent && r.current != r.Object.Value
}

// FrameOfState returns the frame of the last event that showed a state of a row, with a sound time tag.
func FrameOfState(r Row, state float64) (int, bool) {
	frame := r.states[int(state)]
	return frame - 1, frame > 0
}

// FrameOfMove returns the frame of the last event or counter reading that changed a row's value.
func FrameOfMove(r Row) (int, bool) { return r.moved - 1, r.moved > 0 }

// take makes a reading the row's value.
func (r *Row) take(reading *traffic.Reading) {
	o := &reading.Object
	old := r.Object
	differs := o.Value != old.Value || !bytes.Equal(o.Data, old.Data)
	r.noteChange(reading, differs)
	r.noteConnection(reading.Connection, differs || o.Quality != old.Quality)

	r.Seen = true
	r.Point.Type = reading.Type
	r.Object = *o
	r.Cause = reading.Cause
	r.wireCause = reading.WireCause
	r.Arrival = reading.Arrival
	r.Frame = reading.Frame
	r.OldSince = time.Time{}
	r.tested = nil
	r.standing = reading.Standing
	r.tagAge = reading.Age
	if reading.Standing == traffic.Current {
		r.current = o.Value
		r.hasCurrent = true
	}

	if o.Time.IsZero() && !differs {
		r.Object.Time = old.Time // an interrogation does not undo when it last changed
		return
	}
	r.tagged = reading.Arrival
	r.Announced = reading.Announced
}

// noteConnection never writes into the slice, since copies of the row share it.
func (r *Row) noteConnection(c trace.ConnectionID, isNews bool) {
	isOnlyOne := len(r.connections) == 1 && r.connections[0] == c
	switch {
	case isOnlyOne:
	case isNews:
		r.connections = []trace.ConnectionID{c}
	case !slices.Contains(r.connections, c):
		r.connections = append([]trace.ConnectionID{c}, r.connections...)
	}
}

// noteChange keeps what checkout will ask about a new value, before the old one is gone.
func (r *Row) noteChange(reading *traffic.Reading, differs bool) {
	o := &reading.Object
	old := r.Object
	isFurtherCount := r.Seen && reading.Type.Base() == asdu.Counter
	if reading.IsEvent || (r.Seen && (differs || o.Quality != old.Quality)) {
		r.Changed = reading.Arrival
	}
	if isFurtherCount && (differs || o.Sequence != old.Sequence) {
		r.Before = old.Value
		r.HasBefore = true
	}

	// What happened before the link began is nothing that the technician has tested.
	isWitnessed := reading.IsEvent && reading.Standing != traffic.Buffered
	if isWitnessed && r.showsState(o) {
		r.states[int(o.Value)] = reading.Frame + 1
	}
	if differs && !o.Transient && (isWitnessed || isFurtherCount) {
		r.moved = reading.Frame + 1
	}
}

func (r *Row) showsState(o *asdu.Object) bool {
	soundTag := traffic.HasValidTag(o.Time) || (o.Time.IsZero() && r.ListedType.TimeSize() == 0)
	return soundTag && o.Quality&NotOfProcess == 0 && o.Value >= 0 && o.Value < float64(len(r.states))
}
