package trace

import (
	"bytes"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
)

// IEC103 is the protocol of protection relays.
const IEC103 Protocol = "103"

// followScan sees through a relay that answers an interrogation with the cause of a local operation. The scan number gives it away.
func (t *Tracker) followScan(e *Entry) {
	if !e.Sound() || e.ASDU.Original == nil {
		return
	}

	a := e.ASDU
	number := a.First().Sequence
	switch {
	case a.Type == asdu.Interrogation && a.Cause == asdu.Activation:
		t.scans[a.CA] = number
	case a.Type == asdu.Interrogation:
		delete(t.scans, a.CA)
	case a.Cause == asdu.ReturnLocal && number != 0 && number == t.scans[a.CA]:
		asdu103.TakeAsInterrogated(a)
	}
}

// ProtocolVotes tells the protocols of a serial line apart, by the frames that speak for one of them. The zero value is ready.
type ProtocolVotes struct {
	votes map[Protocol]int
}

// Add takes a frame that was read with a link address of one octet.
func (p *ProtocolVotes) Add(e *Entry) {
	if p.votes == nil {
		p.votes = map[Protocol]int{}
	}
	for _, d := range descriptors {
		if d.Vote != nil {
			p.votes[Protocol(d.Number)] += d.Vote(e.Frame)
		}
	}
}

// Winner returns the protocol of the frames so far, and by how many votes it leads. Without any, that is the usual one.
func (p *ProtocolVotes) Winner() (winner Protocol, lead int) {
	for protocol, votes := range p.votes {
		if votes > 0 {
			return protocol, votes
		}
		lead = -votes
	}
	return firstOn(onSerialLine), lead
}

// protocolOfFrames reads the head of a serial line's file by itself, until its protocol is clear.
func protocolOfFrames(head []byte, o Options) Protocol {
	const clearLead = 10
	o.Protocol = firstOn(onSerialLine)
	source, err := Open(bytes.NewReader(head), o)
	if err != nil {
		return o.Protocol
	}

	var votes ProtocolVotes
	assembler := Assembler{Size: 1, Emit: votes.Add}
	for c, err := range source.Chunks() {
		if err == nil {
			assembler.Add(c)
		}
		if _, lead := votes.Winner(); lead >= clearLead {
			break
		}
	}
	assembler.Close()
	winner, _ := votes.Winner()
	return winner
}
