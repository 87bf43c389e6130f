package master

import (
	"cmp"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// This file holds all that the master knows of framing.

// networkHeader is the number of octets ahead of an ASDU on a network.
const networkHeader = 6

type addressSize = ft12.AddressSize

// maxASDU is the longest ASDU that may be sent.
func (c Config) maxASDU() int { return cmp.Or(c.MaxASDU, c.LinkSize.MaxASDUWithin(c.MaxLength)) }

// wireTime is how long the frame around an ASDU of that many octets takes.
func (c Config) wireTime(octets int) time.Duration { return c.LinkSize.WireTime(octets, c.CharTime) }

// maxFrame is the longest raw frame that may be sent.
func (c Config) maxFrame() int {
	if c.Protocol.Network {
		return networkHeader + c.maxASDU()
	}
	return c.LinkSize.FrameSize(c.maxASDU())
}

// asduIn returns the ASDU of a raw frame, or nil.
func (c Config) asduIn(frame []byte) []byte {
	if c.Protocol.Network {
		return frame[min(networkHeader, len(frame)):]
	}
	return c.LinkSize.Parse(frame).ASDU
}

// LinkService is a link function without user data: one of the two resets
// (6.2.3), the link test, or the request for status.
type LinkService struct{ Function ft12.Request }

// ChangesStation implements Request.
func (s LinkService) ChangesStation() bool {
	return s.Function != ft12.TestLink && s.Function != ft12.RequestStatus
}

func (s LinkService) describe() Report {
	if s.Function == ft12.ResetFrameCount { // IEC 101 has no name for it
		return Report{TitleMessage: "Reset of the frame count"}
	}
	return Report{TitleMessage: s.Function.Message()}
}

func (s LinkService) run(t *Task) (Outcome, message.Text) {
	if !t.m.cfg.Protocol.LinkResets && s.ChangesStation() {
		return NotSent, message.New("%s has no such link function", t.m.cfg.Protocol.Name())
	}
	switch s.Function {
	case ft12.TestLink:
		if !t.m.cfg.Balanced { // Table 3 has no test function
			s.Function = ft12.RequestStatus
		}
	case ft12.ResetLink, ft12.ResetProcess, ft12.RequestStatus:
	default:
		return NotSent, "this link function can only be sent as a raw frame"
	}
	return t.outcome(t.transmit(&protocol.Message{Service: s.Function}, Sent, false))
}
