package settings

import (
	"cmp"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/link"
)

func (s Settings) linkSize() ft12.AddressSize {
	if !s.Descriptor().LinkAddresses {
		return 0
	}
	return ft12.AddressSize(s.LinkSize)
}

// MaxASDU is the longest ASDU that may be sent.
func (p Plan) MaxASDU() int {
	if p.Descriptor().Network {
		return min(link.MaxNetworkASDU, cmp.Or(p.MaxLength, ft12.MaxLength)-networkControl)
	}
	return p.linkSize().MaxASDUWithin(p.MaxLength)
}

// leastLength is the length octet of a frame with one directory entry, the longest standard object.
func (s Settings) leastLength() int {
	const control, entry = 1, 13
	framing := control + s.LinkSize
	if s.Descriptor().Network {
		framing = networkControl
	}
	return framing + s.sizes().HeaderSize() + s.sizes().IOA + entry
}

func (s Settings) lineConfig() line.Config {
	return line.Config{
		Port:     s.Port,
		Baud:     s.Baud,
		Parity:   s.Parity,
		StopBits: s.StopBits,
		RTS:      s.RTS,
		DTR:      s.DTR,
		Passive:  s.Role == Monitor,
		Keying:   line.Keying{On: s.Keying, Lead: s.Lead, Trail: s.Trail, WaitCTS: s.WaitCTS},
	}
}

// Ports are those of a serial line: a monitor may have a second.
func (p Plan) Ports() []string {
	if p.Role == Monitor && p.Port2 != "" && !p.Simulated() {
		return []string{p.Port, p.Port2}
	}
	return []string{p.Port}
}

// LineConfig is how the port is opened.
func (p Plan) LineConfig() line.Config { return p.lineConfig() }

// CharTime is how long an octet takes on the wire.
func (p Plan) CharTime() time.Duration {
	if p.Descriptor().Network {
		return 0
	}
	return p.lineConfig().CharTime()
}

// ReplyTimeout is T0 of 6.2.2 for a reply of at most that many octets.
func (p Plan) ReplyTimeout(longest int) time.Duration {
	const reaction = 50 * time.Millisecond
	timing := link.Timing{
		Baud:         p.Baud,
		LongestFrame: longest,
		Reaction:     reaction + p.lineConfig().Allowance(),
	}
	return cmp.Or(p.Timeout, timing.Timeout(p.Balanced, p.linkSize()))
}

// LinkConfig holds the parameters of the link procedures.
func (p Plan) LinkConfig() link.Config {
	controlling := p.Role != Slave
	c := link.Config{
		Balanced:     p.Balanced,
		Size:         p.linkSize(),
		Timeout:      p.ReplyTimeout(ft12.MaxFrame),
		Repeats:      p.Repeats,
		PollInterval: p.PollInterval,
		FixedACK:     p.FixedACK,
		Relays:       p.Descriptor().Relays,
		ResetCU:      p.ResetCU && p.Descriptor().Relays,
		DIR:          controlling != p.ReverseDIR,
	}
	if p.PeerAddr != 0 {
		c.Peer = new(ft12.Address(p.PeerAddr))
	}
	return c
}
