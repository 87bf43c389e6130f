// Package link implements the link procedures of clause 6.2 as state machines.
// They take a frame or the present time and say what to send; they never sleep.
package link

import (
	"time"

	"probe101/engine/ft12"
)

// Config holds the link's parameters.
type Config struct {
	Balanced     bool
	Size         ft12.AddressSize
	Timeout      time.Duration // for a reply, from the last bit sent
	Repeats      int
	PollInterval time.Duration // between polls of a station that has no data
	FixedACK     bool          // never answer with the single character
	DIR          bool          // balanced: set by the controlling station
	Peer         *ft12.Address // balanced: the other end's address, if it differs from ours
}

// Timing holds the terms of the time-out formulas in 6.2.2.
type Timing struct {
	Baud         int
	LongestFrame int // LBAmax, in octets
	Reaction     time.Duration
}

// Timeout is T0 of 6.2.2.1, or of 6.2.2.2 for a balanced link.
func (t Timing) Timeout(balanced bool, size ft12.AddressSize) time.Duration {
	bits := 1 + 11*t.LongestFrame // half a bit of delay each way
	if balanced {
		bits += 33 + 11*(int(size)+4)
	}
	return t.Reaction + time.Duration(bits)*time.Second/time.Duration(t.Baud)
}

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

// Message is one ASDU, or one link service, to be sent once.
type Message struct {
	// ASDU is the user data. Stamp, if set, makes it at the instant when the
	// frame's first bit leaves. With neither, Service is sent.
	ASDU    []byte
	Stamp   func(at time.Time) []byte
	Service ft12.Request
	// Frame, if set, is sent as it stands and never repeated. If that leaves
	// the frame count in doubt, the link is reset after it.
	Frame     []byte
	Broadcast bool
	// Withdrawn is set on a message that changes the station. Once it reports
	// true, the frame is not repeated.
	Withdrawn func() bool
	Done      func(r Result, now time.Time)
}

func (m *Message) payload(at time.Time) []byte {
	if m.Stamp != nil {
		return m.Stamp(at)
	}
	return m.ASDU
}

func (m *Message) finish(r Result, now time.Time) {
	if m != nil && m.Done != nil {
		m.Done(r, now)
	}
}

// Event is a change in the link to one station.
type Event uint8

// The link's events.
const (
	Up           Event = iota
	Down               // the other end stopped answering, or the port is gone
	Reset              // the other end reset our secondary
	ProcessReset       // the other end sent "reset of user process"
)

// Demand is what a User wants of the link to a station.
type Demand uint8

// The demands.
const (
	HasClass1 Demand = 1 << iota // a message waits
	HasClass2                    // a message of low priority waits
	Awaits                       // an answer is expected, so poll without pause
	Full                         // no more user data can be taken (DFC)
)

// User is the application above a link. All calls come from one goroutine.
type User interface {
	// Tick runs the user's timers and returns when it next needs a call, or the zero time.
	Tick(now time.Time) time.Time
	Demand(station ft12.Address) Demand
	// Take hands over the next message of the class or a higher one, or nil.
	Take(station ft12.Address, class Class, now time.Time) *Message
	// Deliver passes on an ASDU, once. now is when its last octet arrived.
	Deliver(station ft12.Address, asdu []byte, now time.Time)
	Notify(station ft12.Address, e Event, now time.Time)
}

// Watcher is a User that also follows what a link does between Up and Down.
type Watcher interface {
	// Drained tells that a poll found the station with nothing to send.
	Drained(station ft12.Address)
	// Interrupted tells that we have reset a link that was up, which may cost answers and events.
	Interrupted(station ft12.Address, now time.Time)
}

func drained(u User, station ft12.Address) {
	if w, watches := u.(Watcher); watches {
		w.Drained(station)
	}
}

func interrupted(u User, station ft12.Address, now time.Time) {
	if w, watches := u.(Watcher); watches {
		w.Interrupted(station, now)
	}
}

// Transmission is a frame that is ready to go.
type Transmission struct {
	// Build returns the octets; at is when the first bit leaves.
	Build func(at time.Time) []byte
	// Sent, if set, is told when the last bit will have left.
	Sent func(end time.Time)
	// Timed says that the octets hold the time, so the line must be clear first.
	Timed bool
}

func send(raw []byte) *Transmission {
	return &Transmission{Build: func(time.Time) []byte { return raw }}
}

// Endpoint is one end of a line, as the line's goroutine drives it.
type Endpoint interface {
	Tick(now time.Time) time.Time
	Receive(f ft12.Frame, now time.Time)
	// Next returns a frame to send now, or else when to ask again; the zero time is never.
	Next(now time.Time) (*Transmission, time.Time)
	// Echoed tells that one of our own frames came back.
	Echoed()
	// Drop tells that nothing can be sent for a while. No exchange survives it.
	Drop(now time.Time)
}

// Earliest returns the earlier of two deadlines, where the zero time is none.
func Earliest(a, b time.Time) time.Time {
	if a.IsZero() || !b.IsZero() && b.Before(a) {
		return b
	}
	return a
}

// Latest returns the later of two times.
func Latest(a, b time.Time) time.Time {
	if b.After(a) {
		return b
	}
	return a
}

// NewControlling returns the controlling station's end of a line to the given stations.
func NewControlling(cfg Config, stations []ft12.Address, user User) Endpoint {
	if cfg.Balanced {
		return newBalanced(cfg, stations[0], user)
	}
	return newPrimary(cfg, stations, user)
}

// NewControlled returns the end of a line on which the given stations answer.
func NewControlled(cfg Config, stations []ft12.Address, user User) Endpoint {
	if cfg.Balanced {
		return newBalanced(cfg, stations[0], user)
	}
	return newSecondary(cfg, stations, user)
}

// destination is the address that our frames for a station carry (6.2.1.2).
func (c Config) destination(station ft12.Address) ft12.Address {
	if c.Balanced && c.Peer != nil {
		return *c.Peer
	}
	return station
}

func (c Config) frame(control ft12.Control, station ft12.Address, asdu []byte) []byte {
	return c.Size.New(control.With(ft12.DIR, c.Balanced && c.DIR), c.destination(station), asdu).Raw
}

// addresses reports whether a frame belongs to the link with the station.
// Balanced devices put either end's address in a frame, and 0 in a reply.
func (c Config) addresses(f ft12.Frame, station ft12.Address) bool {
	if f.Kind == ft12.Single || c.Size == 0 || f.Address == station {
		return true
	}
	return c.Balanced && (f.Address == c.destination(station) || !f.IsPrimary())
}
