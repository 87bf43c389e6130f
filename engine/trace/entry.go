// Package trace is what passed on a line: frames with their times, read from
// a port, a hex log or a capture file, paired, and put into words.
package trace

import (
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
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

// Opposite is the other end's direction.
func (d Direction) Opposite() Direction { return opposites[d] }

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
	Notice                     // no frame, but a change of an IEC 104 connection or of this computer, whose words stand in place of octets
	Rejected                   // we closed the connection for it, so its ASDU was neither taken nor acknowledged
	Cut                        // a log or a capture has only its start, so its ASDU is not read
	AfterGap                   // frames may have passed before it that the capture lacks
	Warned                     // it is Faulty for a warning alone
)

// Entry is one frame or run of noise.
type Entry struct {
	Index     int // position in its session, from 0
	Time      time.Time
	Direction Direction
	Marks     Marks
	// Frame holds the octets and the ASDU in either protocol, and the rest only in IEC 101.
	Frame ft12.Frame
	// These are IEC 104's. A log names no connections, so they are 0 and nil there.
	APCI       apci.Control
	Connection ConnectionID
	Ends       *Ends

	// ASDU is nil unless the frame has a readable ASDU header. Err says what
	// was wrong with the ASDU, if anything.
	ASDU *asdu.ASDU
	Err  error
	// Announced is the time that the ASDU's station last sent unasked, if it has.
	// It gives time tags without an hour theirs (7.3.4.4).
	Announced element.Time

	decoded bool // by DecodeAhead
}

// Has reports whether any of the marks is set.
func (e *Entry) Has(m Marks) bool { return e.Marks&m != 0 }

// CarriesASDU reports a frame of the sort that holds an ASDU.
func (e *Entry) CarriesASDU() bool {
	return (e.Frame.Kind == ft12.Variable || e.APCI.Format == apci.I) && !e.Has(Cut)
}

// Kind names the frame's format, as JSON and tables do.
func (e *Entry) Kind() string {
	switch {
	case e.IsOfComputer():
		return "computer"
	case e.Has(Notice):
		return "connection"
	case e.IsAPDU():
		return e.APCI.Format.String()
	}
	return e.Frame.Kind.String()
}

// Fresh reports an ASDU that is not a copy of an earlier one.
func (e *Entry) Fresh() bool { return e.ASDU != nil && !e.Has(Repeat|Echo) }

// Sound reports a fresh ASDU that was read to its last octet.
func (e *Entry) Sound() bool { return e.Fresh() && e.Err == nil }

// StartsLink reports the frame from which a station sends what it has: a reset of the link, or STARTDT con.
func (e *Entry) StartsLink() bool {
	if e.IsAPDU() {
		return e.APCI.Function == apci.StartCon
	}
	function := e.Frame.Control.Request()
	return e.Frame.IsPrimary() && (function == ft12.ResetLink || function == ft12.ResetFrameCount)
}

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
	Link     ft12.AddressSize
	ASDU     asdu.Profile
	Protocol Protocol
	// Language is that of descriptions and field trees. JSON is always English.
	Language *message.Language
}

// Decode fills in the entry's ASDU.
func (f Format) Decode(e *Entry) {
	if e.CarriesASDU() {
		f.decode(e, &asdu.ASDU{})
	}
}

// DecodeAhead is Decode in the room of an earlier ASDU. A Tracker then does not decode the entry again.
func (f Format) DecodeAhead(e *Entry, room *asdu.ASDU) {
	e.decoded = true
	if e.CarriesASDU() {
		f.decode(e, room)
	}
}

func (f Format) decode(e *Entry, room *asdu.ASDU) {
	err := f.Protocol.Descriptor().Decode(f.ASDU, room, e.Frame.ASDU, e.Frame.IsPrimary())
	if !room.Type.IsSecurity() { // that it is not read is no fault
		e.Err = err
	}
	if !errors.Is(err, asdu.ErrShort) {
		e.ASDU = room
	}
}

// Parse reads an entry's frame again from its stored octets and marks.
func (f Format) Parse(e *Entry) {
	switch {
	case e.Has(Cut):
		f.parseCut(e)
	case e.Has(Noise | Notice):
	default:
		f.Protocol.framing().parse(f, e)
	}
}

// Restore is Parse and Decode.
func (f Format) Restore(e *Entry) {
	f.Parse(e)
	f.Decode(e)
}
