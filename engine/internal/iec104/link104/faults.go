package link104

import (
	"time"

	"probe101/engine/message"
)

var errDropped = message.Errorf("dropped on purpose, as a fault on demand")

// Faults are what a server does wrong on demand. A count of 0 is off.
type Faults struct {
	WithholdAcks bool // N(R) stands still
	IgnoreTests  bool // TESTFR act gets no answer
	WrongNumber  int  // this I frame of each connection has an N(S) that is one too high
	DropAfter    int  // each connection is dropped after this many I frames
}

// DropConnections closes every connection, as a fault on demand.
func (s *Server) DropConnections(now time.Time) {
	for len(s.callers) > 0 {
		s.close(s.callers[0], errDropped, now)
	}
}

// hasSentEnough holds further frames back, so that the last one leaves before the drop.
func (f Faults) hasSentEnough(c *caller) bool { return f.DropAfter > 0 && c.frames >= f.DropAfter }

// dropTime is when the connection is to be dropped, or the zero time.
func (f Faults) dropTime(c *caller) time.Time {
	const lastFrameLeaves = 50 * time.Millisecond
	if !f.hasSentEnough(c) {
		return time.Time{}
	}
	return c.lastSent.Add(lastFrameLeaves)
}
