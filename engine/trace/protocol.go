package trace

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec101"
	"probe101/engine/internal/iec103"
	"probe101/engine/internal/iec104"
	"probe101/engine/protocols"
)

// Protocol is a companion standard of IEC 60870-5, by its number.
type Protocol string

// The protocols.
const (
	IEC101 Protocol = "101"
	IEC104 Protocol = "104"
)

// descriptors has every protocol. The first is that of a serial line, unless another is named.
var descriptors = []*protocols.Descriptor{iec101.Descriptor, iec103.Descriptor, iec104.Descriptor}

// Protocols lists them, the default first.
func Protocols() []Protocol {
	var all []Protocol
	for _, d := range descriptors {
		all = append(all, Protocol(d.Number))
	}
	return all
}

// Descriptor says what the protocol is like. An empty or unknown one is the default.
func (p Protocol) Descriptor() *protocols.Descriptor {
	for _, d := range descriptors {
		if d.Number == string(p) {
			return d
		}
	}
	return descriptors[0]
}

const onNetwork, onSerialLine = true, false

// firstOn returns the first protocol of a network, or of a serial line.
func firstOn(network bool) Protocol {
	for _, d := range descriptors {
		if d.Network == network {
			return Protocol(d.Number)
		}
	}
	return ""
}

// framing is how a driver's frames are found, followed and shown.
type framing interface {
	// add takes the next chunk, and unfinished gives up what has come of its frame so far.
	add(a *Assembler, c Chunk)
	unfinished(a *Assembler, c Chunk) []byte
	// parse reads a stored frame, and parseStart the header of one that is cut short.
	parse(f Format, e *Entry)
	parseStart(f Format, e *Entry)
	track(t *Tracker, e *Entry) Pairing

	// appendWords describes a frame that has no ASDU.
	appendWords(f Format, b []byte, e *Entry) []byte
	appendJSON(f Format, b []byte, e *Entry) []byte
	fields(f Format, e *Entry, labels asdu.Labels) []asdu.Field
	capture(w CaptureWriter, e *Entry) error
}

func (p Protocol) framing() framing {
	if p.Descriptor().Network {
		return apciFraming{}
	}
	return ft12Framing{}
}
