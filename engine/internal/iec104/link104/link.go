// Package link104 implements the link procedures of IEC 104 as state machines.
// They take a frame or the present time and say what to send; they never sleep.
package link104

import (
	"net/netip"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
)

// Parameters are those of 104, 9.6. They are not negotiated.
type Parameters struct {
	K  int           // I frames that may be unacknowledged
	W  int           // I frames after which they are acknowledged
	T0 time.Duration // for a connection to open
	T1 time.Duration // for an acknowledgement or a confirmation
	T2 time.Duration // until what was received is acknowledged
	T3 time.Duration // of silence, until a test frame goes
}

// Defaults returns the standard's values.
func Defaults() Parameters {
	return Parameters{
		K:  12,
		W:  8,
		T0: 30 * time.Second,
		T1: 15 * time.Second,
		T2: 10 * time.Second,
		T3: 20 * time.Second,
	}
}

// ID tells the TCP connections of a line apart. They are numbered from 1.
type ID uint32

// Path is one of a client's addresses: 0, or 1 for the second.
type Path int

// Origin is where a new connection comes from.
type Origin struct {
	Path   Path       // that a client has dialled
	Client netip.Addr // that has called a server
}

// State is how far a connection carries data (104, 5.3).
type State uint8

// The states.
const (
	Stopped State = iota
	Starting
	Started
	Stopping
)

var stateNames = [...]message.Text{Stopped: "stopped", Starting: "starting", Started: "started", Stopping: "stopping"}

func (s State) String() string { return s.Message().String() }

// Message implements message.Source.
func (s State) Message() message.Text { return stateNames[s] }

// Network carries out what an endpoint decides, in that order. It never calls back from within.
type Network interface {
	// Dial is answered by Opened or DialFailed.
	Dial(p Path)
	// Send calls build at the instant when the frame leaves.
	Send(id ID, build func(at time.Time) []byte)
	// Abort ends a connection for a fault, and throws away what it has yet to send.
	Abort(id ID, why error)
}

// Endpoint is one end of a line, as the line's goroutine drives it.
type Endpoint interface {
	Opened(id ID, from Origin, now time.Time)
	DialFailed(p Path, now time.Time)
	Receive(id ID, f apci.Frame, now time.Time)
	// Closed tells of a connection that has ended, whichever end closed it.
	Closed(id ID, now time.Time)
	// Tick sends what is due, and returns when it next needs a call, or the zero time.
	Tick(now time.Time) time.Time
	// Finish sends the last acknowledgements, before the line closes.
	Finish()
	State(id ID) State
}

func fixed(raw []byte) func(time.Time) []byte {
	return func(time.Time) []byte { return raw }
}
