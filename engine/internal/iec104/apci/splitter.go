package apci

import "probe101/engine/internal/slab"

// Splitter finds frames in the octets of one direction. It holds at most one
// unfinished frame, and every octet comes out once, in order. The zero value is ready.
type Splitter struct {
	held   []byte
	lost   bool // it is not known where the next frame starts
	frames []Frame
	octets slab.Slab[byte]
}

// Busy reports that a frame has begun and is not yet whole.
func (s *Splitter) Busy() bool { return len(s.held) > 0 }

// Lose tells that the next octets may begin in the middle of a frame. It returns what was unfinished.
func (s *Splitter) Lose() []Frame {
	unfinished := s.Flush()
	s.lost = true
	return unfinished
}

// Flush gives up on an unfinished frame.
func (s *Splitter) Flush() []Frame {
	if !s.Busy() {
		return nil
	}
	noise := Frame{Raw: s.held}
	s.held = nil
	return []Frame{noise}
}

// Feed returns the frames that the octets complete. The list is valid until the next call, and their octets for good.
func (s *Splitter) Feed(octets []byte) []Frame {
	s.frames = s.frames[:0]
	rest := s.octets.Take(len(s.held) + len(octets))
	copy(rest, s.held)
	copy(rest[len(s.held):], octets)
	for len(rest) > 0 {
		n := s.next(rest)
		if n == 0 {
			break
		}
		rest = rest[n:]
	}
	s.held = rest
	return s.frames
}

// next takes a frame or a run of noise off the front. It returns 0 to wait for more.
func (s *Splitter) next(octets []byte) int {
	if headerFault(octets) != "" {
		s.lost = true
	}
	if s.lost && !couldBegin(octets) {
		n := noiseLength(octets)
		s.frames = append(s.frames, Frame{Raw: octets[:n:n]})
		return n
	}
	if len(octets) < HeaderSize || len(octets) < sizeOf(octets) {
		return 0
	}

	n := sizeOf(octets)
	s.frames = append(s.frames, Parse(octets[:n:n]))
	s.lost = false
	return n
}

// noiseLength keeps a run of noise within the size of a frame.
func noiseLength(octets []byte) int {
	limit := min(len(octets), MaxFrame)
	n := 1
	for n < limit && !couldBegin(octets[n:]) {
		n++
	}
	return n
}

// couldBegin asks more than Parse does, since there is no checksum: a strict control field, and behind the frame another or nothing.
func couldBegin(octets []byte) bool {
	switch {
	case headerFault(octets) != "":
		return false
	case len(octets) < HeaderSize:
		return true
	case !isStrict(octets[prefixSize:HeaderSize]):
		return false
	}
	end := sizeOf(octets)
	return end >= len(octets) || headerFault(octets[end:]) == ""
}

// isStrict reports a control field whose unused bits are all 0.
func isStrict(control []byte) bool {
	switch formatOf(control[0]) {
	case I:
		return control[2]&1 == 0
	case S:
		return control[0] == 1 && control[1] == 0 && control[2]&1 == 0
	}
	return Function(control[0]).IsKnown() && control[1] == 0 && control[2] == 0 && control[3] == 0
}
