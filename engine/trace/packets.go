package trace

import (
	"time"

	"probe101/engine/trace/internal/capture"
)

// Packets makes entries of a network's packets as they pass, by the rules for a capture's file. It is not safe for concurrent use.
type Packets struct {
	live      *capture.Live
	assembler Assembler
}

// NewPackets is for the connections to one TCP port. emit's entry is valid until it returns.
func NewPackets(serverPort uint16, emit func(*Entry)) *Packets {
	return &Packets{live: capture.NewLive(serverPort), assembler: Assembler{Protocol: firstOn(true), Emit: emit}}
}

// Add takes a packet. link is its link type, as pcap numbers them. One that cannot be read leaves a gap.
func (p *Packets) Add(link int, at time.Time, data []byte, isCut bool) {
	segments, _ := p.live.Add(link, at, data, isCut)
	p.take(segments)
}

// Idle tells that no packet has come until now.
func (p *Packets) Idle(now time.Time) { p.take(p.live.Idle(now)) }

// Close passes on all that still waits.
func (p *Packets) Close() {
	p.take(p.live.Finish())
	p.assembler.Close()
}

// HasOtherOctets reports a connection that has carried something in which no frame was found.
func (p *Packets) HasOtherOctets() bool { return p.live.HasOctets() }

func (p *Packets) take(segments []capture.Segment) {
	for _, s := range segments {
		p.assembler.Add(chunkOf(s))
	}
}
