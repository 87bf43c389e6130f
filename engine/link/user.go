package link

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/protocol"
)

// What a link and its application share is the same for every protocol.
type (
	// User is the application above a link. All calls come from one goroutine.
	User = protocol.User
	// Watcher is a User that also follows what a link does between Up and Down.
	Watcher = protocol.Watcher
	// Message is one ASDU, or one link service, to be sent once.
	Message = protocol.Message
	// Class is a priority of user data (7.4.2).
	Class = protocol.Class
	// Result is the fate of a Message.
	Result = protocol.Result
	// Event is a change in the link to one station.
	Event = protocol.Event
	// Demand is what a User wants of the link to a station.
	Demand = protocol.Demand
)

// The classes. A request for Class2 may be answered from either.
const (
	Class1 = protocol.Class1
	Class2 = protocol.Class2
)

// The fates of a message that was taken for sending.
const (
	Delivered = protocol.Delivered
	Repeated  = protocol.Repeated
	Rejected  = protocol.Rejected
	Lost      = protocol.Lost
)

// The link's events.
const (
	Up           = protocol.Up
	Down         = protocol.Down
	Reset        = protocol.Reset
	ProcessReset = protocol.ProcessReset
)

// The demands.
const (
	HasClass1 = protocol.HasClass1
	HasClass2 = protocol.HasClass2
	Awaits    = protocol.Awaits
	Full      = protocol.Full
)

// Earliest returns the earlier of two deadlines, where the zero time is none.
func Earliest(a, b time.Time) time.Time { return protocol.Earliest(a, b) }

// Latest returns the later of two times.
func Latest(a, b time.Time) time.Time { return protocol.Latest(a, b) }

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
