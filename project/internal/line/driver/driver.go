// Package driver opens a line as its protocol needs it, and builds the link under a master or a slave.
package driver

import (
	"context"
	"io"
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/project/internal/line/monitorrole"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic/recorder"
)

// Line is an open line. It is run once, in one role, or else closed.
type Line interface {
	// Controlling and Controlled build the link of a master and of a slave.
	Controlling(stations []settings.Station, user link.User) Run
	Controlled(stations []settings.Station, user link.User) Run
	// Listen only records, until ctx ends.
	Listen(ctx context.Context, sink monitorrole.Sink)
	// Check runs the station check, and reports whether the station answered at all.
	Check(ctx context.Context, r *recorder.Recorder, cfg check.Config) (answered bool, err error)
	Close()

	// Do runs f on the line's goroutine, and reports whether that still runs.
	Do(f func(now time.Time)) bool
	// Pauses counts how often this computer has stood still.
	Pauses() int
	// SetFaults has a slave's link go wrong. Once the line runs, it is called on the line's goroutine.
	SetFaults(serial link.Faults, network link.ServerFaults)

	// SetCut has nothing pass, as a pulled cable does, or ends that. It is called on the line's goroutine.
	SetCut(isCut bool)

	// These are of TCP connections. A line that has none says so.
	Connections() line.NetworkStatus
	SetStarted(started bool) error
	Switch() error
	DropConnections() error
}

// Run drives a line until ctx ends.
type Run func(ctx context.Context, tap line.Tap)

// Dialer opens something in place of a port.
type Dialer = func() (io.ReadWriteCloser, error)

// Virtual stands in for a port: a cable or a network inside the program.
type Virtual struct {
	Cable   Dialer
	Network *line.VirtualNetwork
}

// Options are what a line is opened with, besides its plan. Each may be left out.
type Options struct {
	Virtual  Virtual
	Password string // of the key for TLS, if one was typed
	OnNews   func(text string)
}

// Open opens the line of a plan's protocol and role.
func Open(plan settings.Plan, o Options) (Line, error) {
	if plan.Watches() {
		return openWatch(plan)
	}
	if plan.Descriptor().Network {
		return openNetwork(plan, o)
	}
	return OpenSerial(plan, o)
}

// Links returns the link addresses of some stations, each once.
func Links(stations []settings.Station) []ft12.Address {
	var links []ft12.Address
	for _, st := range stations {
		if !slices.Contains(links, st.Link) {
			links = append(links, st.Link)
		}
	}
	return links
}

// BothWays puts two applications on one link, and parts their ASDUs by the common address.
func BothWays(plan settings.Plan, standard, reverse link.User) link.User {
	profile := plan.Format().ASDU
	return link.Dual{
		Standard: standard,
		Reverse:  reverse,
		Station:  plan.First().Link,
		IsReverse: func(octets []byte) bool {
			a, _ := profile.Decode(octets) // its header is enough
			return int(a.CA) == plan.ReverseCA
		},
	}
}
