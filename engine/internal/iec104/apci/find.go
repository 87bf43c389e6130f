package apci

import (
	"iter"

	"probe101/engine/asdu"
)

// SoundLength returns the length of the frame with which some octets begin, or 0 if there is none.
// It serves to tell IEC 104 from other octets, so an ASDU must fit its type.
func SoundLength(octets []byte) int {
	if len(octets) < HeaderSize || headerFault(octets) != "" || len(octets) < sizeOf(octets) {
		return 0
	}
	if !isStrict(octets[prefixSize:HeaderSize]) {
		return 0
	}

	f := Parse(octets[:sizeOf(octets)])
	if f.Format != I {
		return len(f.Raw)
	}
	a, err := asdu.Profile104.Decode(f.ASDU)
	if err != nil || len(a.Objects) == 0 {
		return 0
	}
	return len(f.Raw)
}

// Sound yields the position and the octets of each frame among some octets, as SoundLength finds them.
func Sound(octets []byte) iter.Seq2[int, []byte] {
	return func(yield func(int, []byte) bool) {
		for at := 0; at < len(octets); {
			n := SoundLength(octets[at:])
			if n > 0 && !yield(at, octets[at:at+n]) {
				return
			}
			at += max(1, n)
		}
	}
}

// Role is which end of a connection a station is.
type Role uint8

// The roles. The client is the controlling station.
const (
	EitherRole Role = iota
	Client
	Server
)

// Sender tells which end has sent a frame, where its content shows that.
func (f Frame) Sender() Role {
	switch f.Function {
	case StartAct, StopAct:
		return Client
	case StartCon, StopCon:
		return Server
	}

	a, _ := asdu.Profile104.Decode(f.ASDU) // its header is enough
	switch {
	case f.Format != I || a.Type.IsFile():
		return EitherRole
	case a.Refused():
		return Server
	case a.Cause == asdu.Activation || a.Cause == asdu.Deactivation || a.Type == asdu.Read:
		return Client
	}
	return Server
}
