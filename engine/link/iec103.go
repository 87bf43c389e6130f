package link

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/protocol"
)

// A relay's link is the unbalanced one of IEC 101, with the differences in this file (103, clause 6).

// relayBurst is longer than a station's, since a record is thousands of class 1 frames and a relay always has class 2 data.
const relayBurst = 64

// ResetFunction is the function with which the link is reset.
func (c Config) ResetFunction() ft12.Request {
	if c.Relays && !c.ResetCU {
		return ft12.ResetFrameCount
	}
	return ft12.ResetLink
}

func (c Config) isReset(request ft12.Request) bool {
	return request == ft12.ResetLink || (c.Relays && request == ft12.ResetFrameCount)
}

// firstCall is what a silent station is called with. A relay may answer nothing before its reset.
func (c Config) firstCall() ft12.Request {
	if c.Relays {
		return c.ResetFunction()
	}
	return ft12.RequestStatus
}

// lacks reports a function that only IEC 101 has.
func (c Config) lacks(request ft12.Request) bool {
	return c.Relays && (request == ft12.ResetProcess || request == ft12.AccessDemand)
}

// tellOfReset has a relay drop what waits, if the master has chosen that reset.
func (s *secondary) tellOfReset(l *local, request ft12.Request, now time.Time) {
	s.user.Notify(l.address, Reset, now)
	switch {
	case request == ft12.ResetProcess:
		s.user.Notify(l.address, ProcessReset, now)
	case request == ft12.ResetLink && s.cfg.Relays:
		s.user.Notify(l.address, protocol.BufferReset, now)
	}
}
