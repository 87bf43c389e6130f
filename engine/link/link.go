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
	Relays       bool          // the stations are protection relays
	ResetCU      bool          // and their links start with the reset that empties their buffers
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
