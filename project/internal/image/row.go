package image

import (
	"bytes"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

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
}

// DeviceTime is that of the row's reading, whose tag may have come in an earlier frame than its value.
func (r Row) DeviceTime(zone *time.Location) string {
	r.Arrival = r.tagged
	return r.Reading.DeviceTime(zone)
}

// Remark says how the row differs from the point list.
func (r Row) Remark() string {
	switch {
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
func (r Row) OldText() string {
	if !r.Old() {
		return ""
	}
	return "old since " + ShortMoment(r.OldSince)
}

func (r *Row) age(since time.Time) {
	if r.Seen && !r.Old() {
		r.OldSince = since
	}
}

// FrameOfState returns the frame of the last event that showed a state of a row, with a sound time tag.
func FrameOfState(r Row, state float64) (int, bool) {
	frame := r.states[int(state)]
	return frame - 1, frame > 0
}

// FrameOfMove returns the frame of the last event or counter reading that changed a row's value.
func FrameOfMove(r Row) (int, bool) { return r.moved - 1, r.moved > 0 }

// take makes an object of an ASDU the row's value.
func (r *Row) take(a *asdu.ASDU, o *asdu.Object, arrival Arrival) {
	old := r.Object
	differs := o.Value != old.Value || !bytes.Equal(o.Data, old.Data)
	r.noteChange(a, o, differs, arrival)

	r.Seen = true
	r.Point.Type = a.Type
	r.Object = *o
	r.Cause = a.Cause
	r.Arrival = arrival.Time
	r.Frame = arrival.Frame
	r.OldSince = time.Time{}

	if o.Time.IsZero() && !differs {
		r.Object.Time = old.Time // an interrogation does not undo when it last changed
		return
	}
	r.tagged = arrival.Time
	r.Announced = arrival.Announced
}

// noteChange keeps what checkout will ask about a new value, before the old one is gone.
func (r *Row) noteChange(a *asdu.ASDU, o *asdu.Object, differs bool, arrival Arrival) {
	old := r.Object
	isEvent := a.IsEvent()
	isFurtherCount := r.Seen && a.Type.Base() == asdu.Counter

	if isEvent || r.Seen && (differs || o.Quality != old.Quality) {
		r.Changed = arrival.Time
	}
	if isFurtherCount && (differs || o.Sequence != old.Sequence) {
		r.Before = old.Value
		r.HasBefore = true
	}
	if isEvent && r.showsState(o) {
		r.states[int(o.Value)] = arrival.Frame + 1
	}
	if differs && (isEvent || isFurtherCount) {
		r.moved = arrival.Frame + 1
	}
}

func (r *Row) showsState(o *asdu.Object) bool {
	soundTag := IsValid(o.Time) || o.Time.IsZero() && r.ListedType.TimeSize() == 0
	return soundTag && o.Quality&element.Invalid == 0 && o.Value >= 0 && o.Value < float64(len(r.states))
}
