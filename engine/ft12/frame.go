// Package ft12 encodes FT1.2 frames (6.1) and finds them in a stream of octets.
package ft12

import (
	"time"

	"probe101/engine/message"
)

const (
	startFixed    = 0x10
	startVariable = 0x68
	endOctet      = 0x16
	singleACK     = 0xE5
	singleNACK    = 0xA2 // forbidden by 6.2.1.1, but sent by some devices

	variableHeader = 4 // octets: start, length twice, start

	// MaxLength is the largest length octet L, which counts control field, address and ASDU.
	MaxLength = 255
	// MaxFrame is the length of the longest frame in octets.
	MaxFrame = MaxLength + 6
)

// Kind is a frame's format.
type Kind uint8

// The frame formats, and Noise for octets that are none of them.
const (
	Noise Kind = iota
	Fixed
	Variable
	Single
)

var kindNames = [...]string{
	Noise:    "noise",
	Fixed:    "fixed",
	Variable: "variable",
	Single:   "single",
}

func (k Kind) String() string { return kindNames[k] }

// Address is a link address.
type Address uint16

// AddressSize is the length of the link address field: 0, 1 or 2 octets.
type AddressSize int

// Broadcast is the all-ones address.
func (s AddressSize) Broadcast() Address { return Address(1<<(8*s) - 1) }

// MaxASDU is the longest ASDU that fits a frame.
func (s AddressSize) MaxASDU() int { return s.MaxASDUWithin(MaxLength) }

// MaxASDUWithin is the longest ASDU in a frame whose length octet is at most length. 0 stands for MaxLength.
func (s AddressSize) MaxASDUWithin(length int) int {
	if length == 0 {
		length = MaxLength
	}
	return length - 1 - int(s)
}

// FrameSize is the number of octets of a frame around an ASDU.
func (s AddressSize) FrameSize(asdu int) int { return asdu + 7 + int(s) }

// WireTime is how long a frame around an ASDU of that many octets takes.
func (s AddressSize) WireTime(asdu int, charTime time.Duration) time.Duration {
	return time.Duration(s.FrameSize(asdu)) * charTime
}

// Frame is one frame, or one run of noise. Raw always holds its octets.
type Frame struct {
	Kind    Kind
	Control Control
	Address Address
	ASDU    []byte
	Raw     []byte
}

// ACK returns the single character E5.
func ACK() Frame { return Frame{Kind: Single, Raw: []byte{singleACK}} }

// IsA2 reports the forbidden single character that some devices use as NACK.
func (f Frame) IsA2() bool { return f.Kind == Single && f.Raw[0] == singleNACK }

// IsPrimary reports a frame that starts an exchange.
func (f Frame) IsPrimary() bool { return f.HasControl() && f.Control.Has(PRM) }

// HasControl reports whether the frame has a control field.
func (f Frame) HasControl() bool { return f.Kind == Fixed || f.Kind == Variable }

// New returns a fixed frame, or a variable one if it is given an ASDU, which
// must not be longer than MaxASDU.
func (s AddressSize) New(c Control, a Address, asdu []byte) Frame {
	f := Frame{Kind: Fixed, Control: c, Address: a & s.Broadcast()}
	raw := make([]byte, 0, len(asdu)+9)
	if len(asdu) > 0 {
		n := byte(1 + int(s) + len(asdu))
		f.Kind = Variable
		raw = append(raw, startVariable, n, n, startVariable)
	} else {
		raw = append(raw, startFixed)
	}

	body := len(raw)
	address := [2]byte{byte(a), byte(a >> 8)}
	raw = append(raw, byte(c))
	raw = append(raw, address[:s]...)
	raw = append(raw, asdu...)
	f.Raw = append(raw, Checksum(raw[body:]), endOctet)
	if f.Kind == Variable {
		f.ASDU = f.Raw[body+1+int(s) : len(raw)]
	}
	return f
}

// Parse reads octets that hold exactly one frame. Anything else is Noise.
func (s AddressSize) Parse(raw []byte) Frame {
	if len(raw) == 1 && isSingle(raw[0]) {
		return Frame{Kind: Single, Raw: raw}
	}
	n, v := s.scan(raw)
	if v == whole && n == len(raw) {
		return s.fields(raw)
	}
	return Frame{Raw: raw}
}

func (s AddressSize) fields(raw []byte) Frame {
	f := Frame{Kind: Fixed, Raw: raw}
	body := bodyOf(raw)
	if raw[0] == startVariable {
		f.Kind = Variable
		f.ASDU = body[1+s:]
	}
	f.Control = Control(body[0])
	for i := range int(s) {
		f.Address |= Address(body[1+i]) << (8 * i)
	}
	return f
}

// Checksum is the sum modulo 256, as a frame carries it of its body.
func Checksum(b []byte) (sum byte) {
	for _, o := range b {
		sum += o
	}
	return sum
}

func isSingle(o byte) bool { return o == singleACK || o == singleNACK }

// verdict says what stands at the head of some octets.
type verdict uint8

const (
	notFrame verdict = iota
	partial
	whole
	damaged // a variable frame whose extent is sure but whose content is not
)

// scan returns the length that the frame at the head of b has or would have, or 0 if that is unknown.
func (s AddressSize) scan(b []byte) (int, verdict) {
	var n int
	switch {
	case len(b) == 0:
		return 0, partial
	case b[0] == startFixed:
		n = 4 + int(s)
	case b[0] != startVariable || s.badHeader(b):
		return 0, notFrame
	case len(b) < variableHeader:
		return 0, partial
	default:
		n = int(b[1]) + 6
	}
	if len(b) < n {
		return n, partial
	}

	sumRight := Checksum(bodyOf(b[:n])) == b[n-2]
	endRight := b[n-1] == endOctet
	switch {
	case sumRight && endRight:
		return n, whole
	case b[0] == startVariable && (sumRight || endRight):
		return n, damaged
	}
	return n, notFrame
}

// badHeader judges as much of a variable frame's header as has come.
func (s AddressSize) badHeader(b []byte) bool {
	tooShort := len(b) > 1 && int(b[1]) < 1+int(s)
	lengthsDiffer := len(b) > 2 && b[2] != b[1]
	noSecondStart := len(b) > 3 && b[3] != startVariable
	return tooShort || lengthsDiffer || noSecondStart
}

// bodyOf returns what a frame's checksum covers: control field, address and ASDU.
func bodyOf(frame []byte) []byte {
	if frame[0] == startVariable {
		return frame[variableHeader : len(frame)-2]
	}
	return frame[1 : len(frame)-2]
}

// Damage is the reason why some octets are no frame.
type Damage uint8

// The kinds of damage.
const (
	Stray Damage = iota
	BadChecksum
	BadLength
	BadEnd
	Truncated
)

// Diagnose says why a run of noise is no frame.
func (s AddressSize) Diagnose(raw []byte) (Damage, string) {
	damage, why := s.DiagnoseMessage(raw)
	return damage, why.String()
}

// DiagnoseMessage is Diagnose with a message.
func (s AddressSize) DiagnoseMessage(raw []byte) (Damage, message.Text) {
	n, v := s.scan(raw)
	switch {
	case v == partial:
		return Truncated, "frame cut short"
	case n == 0 && len(raw) > 3 && raw[0] == startVariable:
		return BadLength, "the length octets or start octets disagree"
	case n == 0 || v == whole:
		return Stray, "stray octets"
	case raw[n-1] != endOctet:
		return BadEnd, "no end octet where the frame should end"
	}
	return BadChecksum, message.New("checksum is %02X, should be %02X", raw[n-2], Checksum(bodyOf(raw[:n])))
}
