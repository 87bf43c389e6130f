// Package apci encodes the frames of IEC 104 (104, clause 5), and finds them in a stream of octets.
package apci

import (
	"encoding/binary"

	"probe101/engine/message"
)

const (
	startOctet  = 0x68
	prefixSize  = 2 // start and length
	controlSize = 4
	maxLength   = 253

	// HeaderSize is the number of octets ahead of an ASDU, and the size of a frame without one.
	HeaderSize = prefixSize + controlSize
	// MaxASDU is the length of the longest ASDU.
	MaxASDU = maxLength - controlSize
	// MaxFrame is the length of the longest frame.
	MaxFrame = HeaderSize + MaxASDU

	// Port is the usual TCP port.
	Port = 2404
	// SecurePort is that with TLS (IEC 62351-3).
	SecurePort = 19998
)

// Format is the kind of a frame.
type Format uint8

// The formats, and Noise for octets that are none of them.
const (
	Noise Format = iota
	I            // numbered data
	S            // an acknowledgement
	U            // a control function
)

var formatNames = [...]string{Noise: "noise", I: "I", S: "S", U: "U"}

func (f Format) String() string { return formatNames[f] }

// formatOf goes by the lowest bits of the first control octet.
func formatOf(control byte) Format {
	switch {
	case control&0b01 == 0:
		return I
	case control&0b10 == 0:
		return S
	}
	return U
}

// Number counts the I frames of one direction (104, 5.1).
type Number uint16

const modulus = 1 << 15

// Plus returns the number that lies n frames on.
func (n Number) Plus(frames int) Number { return Number((int(n) + frames) & (modulus - 1)) }

// Since is how many frames lie between an earlier number and this one.
func (n Number) Since(earlier Number) int { return (int(n) - int(earlier)) & (modulus - 1) }

// Control is a frame's control field. Its format decides which fields are used.
type Control struct {
	Format   Format
	Function Function
	Send     Number // N(S)
	Receive  Number // N(R)
}

// Frame is one APDU, or one run of noise. Raw always holds its octets.
type Frame struct {
	Control
	ASDU []byte
	Raw  []byte
}

var le = binary.LittleEndian

// Data returns an I frame around an ASDU of 1 to MaxASDU octets.
func Data(send, receive Number, asdu []byte) []byte {
	raw := make([]byte, 0, HeaderSize+len(asdu))
	raw = append(raw, startOctet, byte(controlSize+len(asdu)))
	raw = le.AppendUint16(raw, uint16(send<<1))
	raw = le.AppendUint16(raw, uint16(receive<<1))
	return append(raw, asdu...)
}

// Acknowledgement returns an S frame.
func Acknowledgement(receive Number) []byte {
	return le.AppendUint16([]byte{startOctet, controlSize, 0b01, 0}, uint16(receive<<1))
}

// Parse reads octets that hold exactly one frame. Anything else is Noise.
func Parse(raw []byte) Frame {
	f := Frame{Raw: raw}
	if len(raw) < HeaderSize || headerFault(raw) != "" || len(raw) != sizeOf(raw) {
		return f
	}

	control := raw[prefixSize:]
	f.Format = formatOf(control[0])
	if f.Format == U {
		f.Function = Function(control[0])
		return f
	}
	f.Receive = Number(le.Uint16(control[2:]) >> 1)
	if f.Format == I {
		f.Send = Number(le.Uint16(control) >> 1)
		f.ASDU = raw[HeaderSize:]
	}
	return f
}

// sizeOf is the length of the frame with which at least two octets begin.
func sizeOf(octets []byte) int { return prefixSize + int(octets[1]) }

// headerFault judges as much of a header as has come. It is empty if nothing is wrong so far.
func headerFault(octets []byte) message.Text {
	switch {
	case len(octets) > 0 && octets[0] != startOctet:
		return "no start octet 68"
	case len(octets) > 1 && (octets[1] < controlSize || octets[1] > maxLength):
		return "a length outside 4 to 253"
	case len(octets) <= prefixSize:
		return ""
	}

	isData := formatOf(octets[prefixSize]) == I
	hasASDU := octets[1] > controlSize
	switch {
	case isData && !hasASDU:
		return "an I frame with no ASDU"
	case !isData && hasASDU:
		return "an S or U frame with data"
	}
	return ""
}

// Diagnose says why a run of noise is no frame.
func Diagnose(raw []byte) message.Text {
	fault := headerFault(raw)
	switch {
	case fault != "":
		return fault
	case len(raw) < prefixSize || len(raw) < sizeOf(raw):
		return "frame cut short"
	}
	return message.New("%d octets that no frame follows", len(raw))
}
