package ft12

import "probe101/engine/internal/slab"

// Splitter finds frames in a stream by length and checksum. Every octet fed
// comes out once and in order, as a frame or as noise, whatever the chunking.
// It holds at most MaxFrame octets of a frame and MaxFrame of noise.
type Splitter struct {
	Size AddressSize

	pending []byte
	noise   []byte
	inNoise bool // no frame boundary since the noise began
	framed  bool // the noise holds a start octet, so it may be a damaged frame
	out     []Frame
	octets  slab.Slab[byte]
}

// Feed takes the next octets. Like those of Break and Flush, the returned
// slice is valid until the next call, and the frames in it for good.
func (s *Splitter) Feed(chunk []byte) []Frame {
	s.out = s.out[:0]
	s.pending = append(s.pending, chunk...)
	s.split(false)
	return s.out
}

// Break tells of a short pause. It ends a run of noise, but a frame that has
// begun stays open: USB adapters pause inside frames.
func (s *Splitter) Break() []Frame {
	s.out = s.out[:0]
	if len(s.pending) == 0 {
		s.endNoise()
	}
	return s.out
}

// Flush tells that no more will come, and gives up on an unfinished frame.
func (s *Splitter) Flush() []Frame {
	s.out = s.out[:0]
	s.split(true)
	s.endNoise()
	return s.out
}

// Busy reports that octets are held back.
func (s *Splitter) Busy() bool { return len(s.pending) > 0 || s.inNoise }

func (s *Splitter) split(final bool) {
	b := s.pending
	for len(b) > 0 {
		n, v := s.Size.scan(b)
		if v == partial && !final {
			break
		}
		switch {
		case v == whole:
			s.endNoise()
			s.out = append(s.out, s.Size.fields(s.octets.Clone(b[:n])))
		case v == damaged && !s.endsInFrame(b[:n]):
			s.endNoise()
			s.out = append(s.out, Frame{Raw: s.octets.Clone(b[:n])})
		case isSingle(b[0]) && !s.inNoise:
			n = 1
			s.out = append(s.out, Frame{Kind: Single, Raw: s.octets.Clone(b[:n])})
		default:
			n = 1
			s.addNoise(b[0])
		}
		b = b[n:]
	}
	s.pending = s.pending[:copy(s.pending, b)]
}

// endsInFrame recognises a frame that was cut short and whose end octet
// really belongs to a sound frame that followed it.
func (s *Splitter) endsInFrame(b []byte) bool {
	for i := 4; i < len(b); i++ {
		n, v := s.Size.scan(b[i:])
		if v == whole && i+n == len(b) {
			return true
		}
	}
	return false
}

func (s *Splitter) addNoise(o byte) {
	if len(s.noise) == MaxFrame {
		s.out = append(s.out, Frame{Raw: s.noise})
		s.noise = nil
	}
	s.noise = append(s.noise, o)
	s.inNoise = true
	s.framed = s.framed || o == startFixed || o == startVariable
}

// endNoise closes a run of noise. An E5 that ends the run is an ACK behind a
// glitch, as RS-485 drivers make them, unless the run may be a damaged frame.
func (s *Splitter) endNoise() {
	const longestGlitch = 3
	n := len(s.noise)
	switch {
	case n > 1 && n <= longestGlitch+1 && !s.framed && s.noise[n-1] == singleACK:
		s.out = append(s.out, Frame{Raw: s.noise[:n-1]}, ACK())
	case n > 0:
		s.out = append(s.out, Frame{Raw: s.noise})
	}

	s.noise = nil
	s.inNoise = false
	s.framed = false
}
