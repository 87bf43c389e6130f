// Package trace is what passed on a line: frames with their times, read from
// a port, a hex log or a capture file, paired, and put into words.
package trace

import (
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
)

// Direction is TX for what we sent and RX for what we received. Where we only
// listen, TX is what the controlling station sent.
type Direction uint8

// The directions.
const (
	Unknown Direction = iota
	TX
	RX
)

var (
	directionNames = [...]string{TX: "TX", RX: "RX"}
	opposites      = [...]Direction{TX: RX, RX: TX}
)

func (d Direction) String() string { return directionNames[d] }

func (d Direction) opposite() Direction { return opposites[d] }

// Marks say what a frame meant in its conversation. The values are part of
// the project file's format.
type Marks uint16

// The marks.
const (
	Idle     Marks = 1 << iota // a poll, or a reply that brought nothing
	Noise                      // no frame
	Event                      // carries events
	Repeat                     // was seen before
	NoData                     // a single character in answer to a poll
	Echo                       // our own frame, returned by the adapter
	Faulty                     // noise, undecodable, or the cause of a finding
	Doubtful                   // equals the last events before a link reset
	Inferred                   // the direction was worked out, not observed
)

// Entry is one frame or run of noise.
type Entry struct {
	Index     int // position in its session, from 0
	Time      time.Time
	Direction Direction
	Marks     Marks
	Frame     ft12.Frame
	// ASDU is nil unless the frame has a readable ASDU header. Err says what
	// was wrong with the ASDU, if anything.
	ASDU *asdu.ASDU
	Err  error
	// Announced is the time that the ASDU's station last sent unasked, if it has.
	// It gives time tags without an hour theirs (7.3.4.4).
	Announced element.Time
}

// Has reports whether any of the marks is set.
func (e *Entry) Has(m Marks) bool { return e.Marks&m != 0 }

// Fresh reports an ASDU that is not a copy of an earlier one.
func (e *Entry) Fresh() bool { return e.ASDU != nil && !e.Has(Repeat|Echo) }

// Sound reports a fresh ASDU that was read to its last octet.
func (e *Entry) Sound() bool { return e.Fresh() && e.Err == nil }

// Announcement returns the time that the entry's station announces in it, if it does.
func (e *Entry) Announcement() (element.Time, bool) {
	if !e.Sound() || e.ASDU.Type != asdu.ClockSync || e.ASDU.Cause != asdu.Spontaneous {
		return element.Time{}, false
	}
	tag := e.ASDU.First().Time
	return tag, tag.Possible()
}

// Format is all that is needed to read a line's octets.
type Format struct {
	Link ft12.AddressSize
	ASDU asdu.Profile
}

// Decode fills in the entry's ASDU.
func (f Format) Decode(e *Entry) {
	if e.Frame.Kind != ft12.Variable {
		return
	}
	a, err := f.ASDU.Decode(e.Frame.ASDU)
	e.Err = err
	if !errors.Is(err, asdu.ErrShort) {
		e.ASDU = &a
	}
}

// Restore reads an entry again from its stored octets and marks.
func (f Format) Restore(e *Entry) {
	if !e.Has(Noise) {
		e.Frame = f.Link.Parse(e.Frame.Raw)
		f.Decode(e)
	}
}
