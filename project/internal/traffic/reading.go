// Package traffic derives two things from a session's frames, once: readings and exchanges. Whatever judges reads only these.
package traffic

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/trace"
)

// Standing is how far a reading tells the present state of its point.
type Standing uint8

// The standings, from the surest down.
const (
	// Current is a value that the station has just had.
	Current Standing = iota
	// Delayed is an event that may have waited: its time tag is old, or it has none and came as the link began.
	Delayed
	// Buffered is an event with an old time tag that came as the link began.
	Buffered
	// Tested has the test bit, so it is not from the process (7.2.3).
	Tested
	// Rejected came in a frame for which we closed the connection.
	Rejected
	// Controlling was sent by the master, which has no such point.
	Controlling
)

// Reading is one value of one point, as it arrived.
type Reading struct {
	CA     asdu.CA
	Type   asdu.Type
	Object asdu.Object
	Cause  asdu.Cause
	// WireCause is the cause as it was sent. A relay numbers its causes in its own way.
	WireCause asdu.Cause

	Arrival    time.Time
	Frame      int
	Connection trace.ConnectionID
	// Announced is the time that its station had last sent unasked, if it had.
	Announced element.Time

	Standing Standing
	// Age is from its time tag to its arrival, where that makes it Delayed or Buffered.
	Age time.Duration
	// IsEvent says that it was sent because it changed.
	IsEvent bool
	// IsCopy marks an event that has come before: to another client, or ahead of a link reset.
	IsCopy bool
	// InInterrogation says that it came between the confirmation and the end of a station interrogation.
	InInterrogation bool
	// IsReverse marks a point of the master's own, in the reverse direction.
	IsReverse bool
}

// Key is that of its point.
func (r *Reading) Key() point.Key { return point.KeyOf(r.CA, r.Object.IOA, r.Type) }

// Counts reports a value that the station has truly had, now or earlier.
func (r *Reading) Counts() bool { return r.Standing <= Buffered }

// Frame is an entry that has been analysed. Its slices are valid until the next.
type Frame struct {
	*trace.Entry
	Findings []diagnose.Finding
	Readings []Reading
}
