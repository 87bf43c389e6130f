package hexlog

import (
	"iter"

	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
)

// The octets by which a frame is recognised even when it is damaged (6.1).
const (
	startFixed    = 0x10
	startVariable = 0x68
	endOctet      = 0x16
	singleACK     = 0xE5
	singleNACK    = 0xA2
)

// framing is the protocol by whose frames octets are told from other numbers.
type framing uint8

const (
	ft12Frames framing = iota
	apciFrames
)

func (f framing) sound(b []byte) iter.Seq2[int, []byte] {
	if f == apciFrames {
		return apci.Sound(b)
	}
	return ft12.Sound(b)
}

func isSingle(b []byte) bool { return len(b) == 1 && (b[0] == singleACK || b[0] == singleNACK) }

// soundExtent gives where the first sound frame among some octets starts, and where the last ends.
func (f framing) soundExtent(b []byte) (start, end int, found bool) {
	for at, frame := range f.sound(b) {
		if !found {
			start = at
		}
		end = at + len(frame)
		found = true
	}
	return start, end, found
}

// beginsVariable reports a header of which at most one octet is wrong.
func beginsVariable(b []byte) bool {
	if len(b) < 4 {
		return false
	}
	right := 0
	for _, holds := range [...]bool{b[0] == startVariable, b[1] == b[2], b[3] == startVariable} {
		if holds {
			right++
		}
	}
	return right >= 2
}

// damagedLength returns the length of the damaged frame with which some octets begin, or 0.
// It may be more than there are.
func (f framing) damagedLength(b []byte) int {
	const shortestFixed, longestFixed = 4, 6
	if f == apciFrames {
		return apduLength(b)
	}
	if beginsVariable(b) {
		return int(b[1]) + 6
	}
	if len(b) == 0 || b[0] != startFixed {
		return 0
	}
	for n := shortestFixed; n <= min(len(b), longestFixed); n++ {
		if b[n-1] == endOctet {
			return n
		}
	}
	return 0
}

func apduLength(b []byte) int {
	if len(b) < apci.HeaderSize || b[0] != startVariable {
		return 0
	}
	return int(b[1]) + 2
}

// progress follows whether a frame is still open at the end of a line, whatever its link address size.
type progress struct {
	header  []byte // of a frame whose length is not yet known
	missing int
}

func (p *progress) open() bool { return p.missing > 0 || len(p.header) > 0 }

func (p *progress) feed(f framing, b []byte) {
	if f == ft12Frames && ft12.SoundLength(b) > 0 || f == apciFrames && apci.SoundLength(b) > 0 {
		*p = progress{header: p.header[:0]}
	}
	for len(b) > 0 {
		if p.missing > 0 {
			n := min(p.missing, len(b))
			p.missing -= n
			b = b[n:]
			continue
		}
		if f == apciFrames {
			p.takeOfAPDU(b[0])
		} else {
			p.take(b[0])
		}
		b = b[1:]
	}
}

func (p *progress) take(octet byte) {
	if len(p.header) == 0 && octet != startFixed && octet != startVariable {
		return
	}
	p.header = append(p.header, octet)
	n := len(p.header)
	switch {
	case p.header[0] == startVariable && n == 4:
		if beginsVariable(p.header) {
			p.missing = int(p.header[1]) + 2
		}
		p.header = p.header[:0]
	case p.header[0] == startFixed && (n == 6 || n >= 4 && ft12.SoundLength(p.header) > 0):
		p.header = p.header[:0]
	}
}

func (p *progress) takeOfAPDU(octet byte) {
	switch {
	case len(p.header) > 0:
		p.missing = int(octet)
		p.header = p.header[:0]
	case octet == startVariable:
		p.header = append(p.header, octet)
	}
}
