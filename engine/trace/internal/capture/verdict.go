package capture

import (
	"bytes"

	"probe101/engine/ft12"
)

const (
	// maxUndecided is how many octets of a connection are looked at before it is taken for foreign.
	maxUndecided = 4 << 10
	// enoughFrames settle which end is the master, if none of them has shown it.
	enoughFrames = 16
	singleACK    = 0xE5
)

// Kind is what a connection carries.
type Kind uint8

// The kinds.
const (
	undecided Kind = iota
	Serial         // FT1.2, to a serial server
	Network        // IEC 104
	foreign
)

// verdict tells by its content, whatever its port, what a connection carries.
type verdict struct {
	kind    Kind
	master  end
	waiting []payload
	sent    [2][]byte // by end
}

func (v *verdict) hold(p payload) {
	p.octets = bytes.Clone(p.octets)
	v.waiting = append(v.waiting, p)
	v.sent[p.from] = append(v.sent[p.from], p.octets[:min(len(p.octets), maxUndecided)]...)
}

// tally is what the frames of a connection say about it.
type tally struct {
	frames, covered, octets int
	votes                   [2]int // for each end as the master
	certain                 bool
}

func (v *verdict) tally() tally {
	var t tally
	for from, octets := range v.sent {
		t.octets += len(octets)
		t.covered += bytes.Count(octets, []byte{singleACK})
		for _, frame := range ft12.Sound(octets) {
			t.frames++
			t.covered += len(frame)
			t.vote(end(from), ft12.ControlOf(frame))
		}
	}
	return t
}

// vote goes by DIR on a balanced line, and by who polls on an unbalanced one (5-2, 5.1.2 and 6.1.2).
func (t *tally) vote(from end, c ft12.Control) {
	switch {
	case c.Has(ft12.DIR), c.Has(ft12.PRM) && c.Request().IsPoll():
		t.votes[from] += maxUndecided
		t.certain = true
	case c.Has(ft12.PRM):
		t.votes[from]++
	default:
		t.votes[from.other()]++
	}
}

func (t tally) looksSerial() bool { return t.frames > 0 && 2*t.covered >= t.octets }

// decide settles the kind once the octets show it. With final, no more are to come.
func (c *connection) decide(t tally, final bool) {
	final = final || t.octets >= maxUndecided
	if c.isTCP && !t.looksSerial() && c.decide104(t.octets, final) {
		return
	}

	v := &c.verdict
	switch {
	case t.looksSerial() && (final || t.certain || t.frames >= enoughFrames):
		v.kind = Serial
	case final && t.frames >= enoughFrames: // a noisy line
		v.kind = Serial
	case final:
		v.kind = foreign
	}
	if t.votes[1] > t.votes[0] {
		v.master = 1
	}
}

// release returns the payloads that waited for the verdict.
func (v *verdict) release() []payload {
	waiting := v.waiting
	v.waiting = nil
	v.sent = [2][]byte{}
	return waiting
}
