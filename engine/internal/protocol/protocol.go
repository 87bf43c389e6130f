// Package protocol is where an application meets a protocol. Master and slave
// are Users, and know only what is here. A protocol brings a link that calls them.
package protocol

import "time"

// Class is a priority of user data (7.4.2).
type Class uint8

// The classes. A request for Class2 may be answered from either.
const (
	Class1 Class = 1
	Class2 Class = 2
)

// Result is the fate of a Message.
type Result uint8

// The fates of a message that was taken for sending.
const (
	Delivered Result = iota
	Repeated         // delivered, but not by the first frame
	Rejected         // the other link layer refused it every time
	Lost             // it may or may not have arrived
)

// Message is one ASDU, or one link service, to be sent once. A link may take
// several before the first is done.
type Message struct {
	// ASDU is the user data. Stamp, if set, makes it at the instant when the
	// frame's first bit leaves. With neither, Service is sent.
	ASDU    []byte
	Stamp   func(at time.Time) []byte
	Service Service
	// Frame, if set, is sent as it stands and never repeated. If that leaves
	// the frame count in doubt, the link is reset after it.
	Frame     []byte
	Broadcast bool
	// Withdrawn is set on a message that changes the station. Once it reports
	// true, the frame is not repeated.
	Withdrawn func() bool
	Done      func(r Result, now time.Time)
}

// Event is a change in the link to one station.
type Event uint8

// The link's events.
const (
	Up           Event = iota
	Down               // the other end stopped answering, or the port is gone
	Reset              // the other end reset the link
	ProcessReset       // the other end sent "reset of user process"
	Stopped            // it is connected, and carries only link services, until Up or Down
	BufferReset        // after Reset: the other end wants a relay to drop all that waits
)

// Demand is what a User wants of the link to a station.
type Demand uint8

// The demands.
const (
	HasClass1 Demand = 1 << iota // a message waits
	HasClass2                    // a message of low priority waits
	Awaits                       // an answer is expected, so a link that polls does not pause
	Full                         // no more user data can be taken
)

// User is the application above a link. All calls come from one goroutine.
type User interface {
	// Tick runs the user's timers and returns when it next needs a call, or the zero time.
	Tick(now time.Time) time.Time
	Demand(station LinkID) Demand
	// Take hands over the next message of the class or a higher one, or nil.
	Take(station LinkID, class Class, now time.Time) *Message
	// Deliver passes on an ASDU, once. now is when its last octet arrived.
	Deliver(station LinkID, asdu []byte, now time.Time)
	Notify(station LinkID, e Event, now time.Time)
}

// Watcher is a User that also follows what a link does between Up and Down.
type Watcher interface {
	// Drained tells that a poll found the station with nothing to send.
	Drained(station LinkID)
	// Interrupted tells that we have reset a link that was up, which may cost answers and events.
	Interrupted(station LinkID, now time.Time)
}

// Payload is a message's ASDU, for a frame whose first bit leaves at that time.
func Payload(m *Message, at time.Time) []byte {
	if m.Stamp != nil {
		return m.Stamp(at)
	}
	return m.ASDU
}

// Finish tells the user the fate of a message, if there is one.
func Finish(m *Message, r Result, now time.Time) {
	if m != nil && m.Done != nil {
		m.Done(r, now)
	}
}
