package link

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/protocol"
)

// Receive takes a frame as the reply to the present exchange, if it can be one.
func (p *primary) Receive(f ft12.Frame, now time.Time) {
	if f.Kind == ft12.Noise || f.IsPrimary() {
		return
	}
	x := p.current
	if p.isStraggler(f) {
		p.owed.count--
		if x != nil {
			x.passed = f.Raw
		}
		return
	}
	if !p.answers(x, f) {
		return
	}

	r := x.remote
	reply := x.request.Answer(f)
	p.noteFlags(x, f)
	if reply == ft12.Nack && !x.request.IsPoll() && !x.isRaw() {
		x.nacks++ // repeated, unchanged, at the deadline
		return
	}

	p.current = nil
	r.last = now
	p.expectStragglers(x, f, now)
	if x.sends > 1 {
		r.restUntil = now.Add(repeatShare * time.Duration(x.sends-1) * p.cfg.Timeout)
	}

	// Some stations put their answer into the acknowledgement.
	hasData := len(f.ASDU) > 0 && (reply == ft12.UserData || reply == ft12.Ack)
	if hasData {
		p.user.Deliver(r.address, f.ASDU, now)
	}
	if x.request.IsPoll() {
		r.lastPolled = f.Raw
	}
	p.complete(x, reply, hasData, now)
}

func (p *primary) isStraggler(f ft12.Frame) bool {
	if p.owed.count <= 0 {
		return false
	}
	return p.current == nil || f.Kind == ft12.Variable && bytes.Equal(f.Raw, p.owed.reply)
}

func (p *primary) answers(x *exchange, f ft12.Frame) bool {
	switch {
	case x == nil || x.raw == nil:
		return false
	case x.isRaw():
		return true
	}
	return p.cfg.addresses(f, x.remote.address) && x.tolerates(x.request.Answer(f), f)
}

func (p *primary) noteFlags(x *exchange, f ft12.Frame) {
	r := x.remote
	announced := f.Control.Has(ft12.ACD) && !p.cfg.Balanced
	announcedBeforeReset := p.cfg.isReset(x.request) && (r.acd || r.isRelay) // a relay has its identification
	r.acd = announced || announcedBeforeReset
	r.dfc = f.Control.Has(ft12.DFC)
}

// expectStragglers provides for the replies that the exchange's repeats may still get.
func (p *primary) expectStragglers(x *exchange, f ft12.Frame, now time.Time) {
	p.owed = stragglers{
		count: x.sends - x.nacks - 1,
		until: now.Add(p.cfg.Timeout * 3 / 2),
		reply: f.Raw,
	}
	if bytes.Equal(x.passed, f.Raw) { // no straggler after all, but a station that says the same each time
		p.owed.count--
	}

	r := x.remote
	if x.request.Answer(f) == ft12.Status {
		r.knowsStatus = true
	}
	if p.cfg.Balanced && r.knowsStatus {
		// One ACK looks like the next, so no wait is safe. A status reply is
		// different, and once it has come, no older ACK is still on its way.
		r.fence = p.owed.count > 0 && x.request != ft12.RequestStatus
		p.owed = stragglers{}
	}
}

// complete moves the station's link on, and tells the user.
func (p *primary) complete(x *exchange, reply ft12.Reply, hasData bool, now time.Time) {
	r := x.remote
	served := reply != ft12.NotFunctioning && reply != ft12.NotImplemented && reply != ft12.Nack
	sent := p.cfg.Size.Parse(x.raw)
	if sent.Control.Has(ft12.FCV) {
		r.fcb = !sent.Control.Has(ft12.FCB)
		r.proven = true
	}
	r.idle = false

	switch {
	case p.countInDoubt(x, sent, served):
		r.phase = resetLink
	case x.request == ft12.ResetProcess:
		r.phase = resetLink // Table 7: it resets the link too, on devices that follow it
	case p.cfg.isReset(x.request) && r.isRelay && !served:
		r.failures++
		p.lose(r, now)
	case p.cfg.isReset(x.request):
		p.wasReset(r, now)
	case r.phase == requestStatus:
		r.phase = resetLink
	case x.request.IsPoll():
		r.polled(x.request, hasData)
		if !hasData {
			drained(p.user, r.address)
		}
	}
	if r.phase == available && !r.up {
		r.up = true
		p.user.Notify(r.address, Up, now)
	}

	switch {
	case !served:
		protocol.Finish(x.message, Rejected, now)
	case x.sends > 1:
		protocol.Finish(x.message, Repeated, now)
	default:
		protocol.Finish(x.message, Delivered, now)
	}
}

// countInDoubt reports that the station may or may not have counted the frame.
func (p *primary) countInDoubt(x *exchange, sent ft12.Frame, served bool) bool {
	if x.isRaw() && (!sent.IsPrimary() || !p.cfg.addresses(sent, x.remote.address)) {
		return true
	}
	return !served && x.request.Counted() && !x.request.IsPoll()
}

func (p *primary) wasReset(r *remote, now time.Time) {
	r.fcb = true
	r.burst = 0
	r.failures = 0
	r.phase = available
	switch {
	case r.up:
		interrupted(p.user, r.address, now)
	case r.acd:
		r.phase = firstPoll
	}
}
