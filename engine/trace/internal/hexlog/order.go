package hexlog

import (
	"bytes"

	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
)

// order follows the frames of what is taken for one line, under the directions that the log gives them.
// It shows where those cannot be right, or where two lines have been mixed.
type order struct {
	framing framing
	// shown and sure count, for each direction, which ends its frames are from.
	shown, sure [3]tally
	breaks      int // frames that cannot follow those before

	counting [3]bool
	next     [3]apci.Number
	starting bool   // STARTDT act was the last frame
	asking   []byte // the primary frame that has no reply yet
	polled   bool
	balanced bool
}

// tally counts by end, or by direction.
type tally [3]int

func (t tally) isEmpty() bool { return t == tally{} }
func (t tally) hasBoth() bool { return t[Sent] > 0 && t[Received] > 0 }

// isMixed lets a few odd frames pass, as a tester sends them on purpose.
func (t tally) isMixed() bool {
	return t.hasBoth() && 10*min(t[Sent], t[Received]) >= max(t[Sent], t[Received])
}

func (o *order) see(frame []byte, d Direction) {
	r := o.framing.roleOf(frame)
	o.shown[d][r.end]++
	if r.sure {
		o.sure[d][r.end]++
	}
	if o.framing == ft12Frames {
		o.seeSerial(frame)
		return
	}
	if d == Unknown {
		d = r.end
	}
	o.seeAPDU(apci.Parse(frame).Control, d)
}

func (o *order) seeAPDU(c apci.Control, d Direction) {
	switch {
	case c.Function == apci.StartAct:
		if o.starting {
			o.breaks++
		}
		o.counting = [3]bool{}
	case c.Format == apci.I && d != Unknown:
		if o.counting[d] && c.Send != o.next[d] {
			o.breaks++
		}
		o.counting[d] = true
		o.next[d] = c.Send.Plus(1)
	}
	o.starting = c.Function == apci.StartAct
}

func (o *order) seeSerial(frame []byte) {
	c := ft12.ControlOf(frame)
	o.balanced = o.balanced || c.Has(ft12.DIR)
	if !c.Has(ft12.PRM) {
		if o.asking == nil {
			o.breaks++
		}
		o.asking = nil
		return
	}
	if o.asking != nil && !bytes.Equal(o.asking, frame) {
		o.breaks++
	}
	o.asking = bytes.Clone(frame)
	o.polled = o.polled || c.Request().IsPoll()
}

// seeSingle takes a single character, which is a reply.
func (o *order) seeSingle() { o.asking = nil }

// contradicts reports directions that the frames rule out. byRoles says that Sent is the controlling end's, not the logger's.
func (o *order) contradicts(byRoles bool) bool {
	sent := o.shown[Sent]
	received := o.shown[Received]

	switch {
	case o.framing == ft12Frames && (o.balanced || !o.polled): // on a balanced line, both ends ask and answer
		return false
	case byRoles && o.sure[Received][Sent]+o.sure[Sent][Received] > 0:
		return true
	case o.framing == ft12Frames: // an echo or another master mixes only what the logger receives
		return sent.isMixed() || received.isMixed() && sent.isEmpty()
	case o.sure[Sent].hasBoth() || o.sure[Received].hasBoth():
		return true
	}
	// A connection closes at its first wrong number, so one that goes on through several is two, or a log that lacks lines.
	const mostBreaks = 2
	return o.breaks > mostBreaks || o.breaks > 0 && (sent.isMixed() || received.isMixed())
}
