package ft12

import "iter"

// SoundLength returns the length of the sound fixed or variable frame with which
// some octets begin, whatever the size of its link address, or 0 if there is none.
func SoundLength(octets []byte) int {
	if len(octets) == 0 || octets[0] != startFixed && octets[0] != startVariable {
		return 0
	}
	for _, size := range [...]AddressSize{1, 2, 0} {
		n, v := size.scan(octets)
		if v == whole {
			return n
		}
	}
	return 0
}

// Sound yields the position and the octets of each sound frame among some octets, as SoundLength finds them.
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

// ControlOf returns the control field of a sound fixed or variable frame.
func ControlOf(frame []byte) Control {
	if frame[0] == startVariable {
		return Control(frame[4])
	}
	return Control(frame[1])
}
