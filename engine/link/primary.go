package link

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
)

// exchange is a request and its repeats.
type exchange struct {
	remote   *remote
	request  ft12.Request
	message  *Message
	raw      []byte
	sends    int
	nacks    int
	deadline time.Time
	final    bool   // a repeat might not be recognised as one
	passed   []byte // a reply that was taken for a straggler
}

func (x *exchange) changes() bool { return x.message != nil && x.message.Withdrawn != nil }

func (x *exchange) abandoned() bool { return x.final || x.changes() && x.message.Withdrawn() }

// stragglers are the replies still owed to the repeats of a finished exchange.
// The line is left free for them, so that none is taken as the next reply.
type stragglers struct {
	count int
	until time.Time
	reply []byte
}

// primary starts exchanges: with every station of an unbalanced line, or with
// the other end of a balanced one.
type primary struct {
	cfg         Config
	user        User
	remotes     []*remote
	turn        int
	nextProbe   time.Time
	current     *exchange
	lastRequest ft12.Request
	owed        stragglers
}

func newPrimary(cfg Config, stations []ft12.Address, user User) *primary {
	p := &primary{cfg: cfg, user: user}
	for _, a := range stations {
		p.remotes = append(p.remotes, &remote{address: a})
	}
	return p
}

func (p *primary) Tick(now time.Time) time.Time { return p.user.Tick(now) }

func (p *primary) Echoed() {}

func (p *primary) Next(now time.Time) (*Transmission, time.Time) {
	if x := p.current; x != nil {
		if now.Before(x.deadline) {
			return nil, x.deadline
		}
		if x.sends <= p.repeats(x) {
			return p.transmit(x), now
		}
		p.giveUp(x, now)
	}
	if p.owed.count > 0 && now.Before(p.owed.until) {
		return nil, p.owed.until
	}
	x, wake := p.choose(now)
	if x == nil {
		return nil, wake
	}
	p.current, p.lastRequest = x, x.request
	return p.transmit(x), now
}

func (p *primary) repeats(x *exchange) int {
	// A reset of the user process has no frame count, so a repeat would act again.
	if x.remote.phase == requestStatus || x.isRaw() || x.request == ft12.ResetProcess || x.abandoned() {
		return 0
	}
	return p.cfg.Repeats
}

func (x *exchange) isRaw() bool { return x.message != nil && x.message.Frame != nil }

func (p *primary) transmit(x *exchange) *Transmission {
	x.sends++
	return &Transmission{
		Timed: x.raw == nil && x.message != nil && x.message.Stamp != nil,
		Build: func(at time.Time) []byte {
			if x.raw == nil { // a repeat is the identical frame
				x.raw = p.build(x, at)
			}
			return x.raw
		},
		Sent: func(end time.Time) {
			x.deadline = end.Add(p.cfg.Timeout)
			if x.request == ft12.SendNoReply {
				p.current = nil
				p.owed = stragglers{count: 1, until: end.Add(p.cfg.Timeout / 8)} // the stations need a gap
				x.message.finish(Delivered, end)
			}
		},
	}
}

func (p *primary) build(x *exchange, at time.Time) []byte {
	control, address := x.request.Control(x.remote.fcb), x.remote.address
	switch {
	case x.isRaw():
		return x.message.Frame
	case x.message == nil:
		return p.cfg.frame(control, address, nil)
	case x.request == ft12.SendNoReply:
		address = p.cfg.Size.Broadcast()
	}
	return p.cfg.frame(control, address, x.message.payload(at))
}

func (p *primary) giveUp(x *exchange, now time.Time) {
	r := x.remote
	p.current, r.last = nil, now
	switch {
	case x.isRaw():
		if p.cfg.Size.Parse(x.raw).IsPrimary() {
			r.phase = resetLink // it may have been counted
		}
		x.message.finish(Lost, now)
		return
	case x.nacks == x.sends && x.message != nil:
		r.phase = resetLink // whether it counted the frame is unknown
		x.message.finish(Rejected, now)
		return
	case x.abandoned():
		r.phase = resetLink
		x.message.finish(Lost, now)
		return
	}
	if r.failures++; r.dead() {
		p.nextProbe = now.Add(deadShare * p.cfg.Timeout)
	}
	x.message.finish(Lost, now)
	p.lose(r, now)
}

func (p *primary) lose(r *remote, now time.Time) {
	r.phase = requestStatus
	if r.up {
		r.up = false
		p.user.Notify(r.address, Down, now)
	}
}

func (p *primary) Drop(now time.Time) {
	if x := p.current; x != nil {
		p.current = nil
		x.message.finish(Lost, now)
	}
	p.owed = stragglers{}
	for _, r := range p.remotes {
		r.failures = 0
		p.lose(r, now)
	}
}

func (p *primary) Receive(f ft12.Frame, now time.Time) {
	if f.Kind == ft12.Noise || f.IsPrimary() {
		return
	}
	x := p.current
	if p.owed.count > 0 && (x == nil || f.Kind == ft12.Variable && bytes.Equal(f.Raw, p.owed.reply)) {
		if p.owed.count--; x != nil {
			x.passed = f.Raw
		}
		return
	}
	if x == nil || x.raw == nil || !x.isRaw() && !p.cfg.addresses(f, x.remote.address) {
		return
	}
	reply := x.request.Answer(f)
	if !x.isRaw() && !x.remote.tolerates(x.request, reply, f) {
		return
	}
	r := x.remote
	r.acd = f.Control.Has(ft12.ACD) && !p.cfg.Balanced || x.request == ft12.ResetLink && r.acd
	r.dfc = f.Control.Has(ft12.DFC)
	if reply == ft12.Nack && !x.request.IsPoll() && !x.isRaw() {
		x.nacks++ // repeated, unchanged, at the deadline
		return
	}
	p.current, r.last = nil, now
	p.owed = stragglers{count: x.sends - x.nacks - 1, until: now.Add(p.cfg.Timeout * 3 / 2), reply: f.Raw}
	if bytes.Equal(x.passed, f.Raw) { // no straggler after all, but a station that says the same each time
		p.owed.count--
	}
	if r.knowsStatus = r.knowsStatus || reply == ft12.Status; p.cfg.Balanced && r.knowsStatus {
		// One ACK looks like the next, so no wait is safe. A status reply is
		// different, and once it has come, no older ACK is still on its way.
		r.fence, p.owed = p.owed.count > 0 && x.request != ft12.RequestStatus, stragglers{}
	}
	if reply == ft12.UserData && len(f.ASDU) > 0 {
		p.user.Deliver(r.address, f.ASDU, now)
	}
	p.complete(x, reply, now)
}

// tolerates widens Tables 3 and 4 by the replies of real devices whose meaning is clear.
func (r *remote) tolerates(request ft12.Request, reply ft12.Reply, f ft12.Frame) bool {
	switch {
	case request.IsPoll():
		return request.Permits(reply) || reply == ft12.Ack || reply == ft12.Nack
	case request == ft12.RequestStatus:
		return request.Permits(reply) || reply == ft12.Ack && f.Kind == ft12.Single && !r.knowsStatus
	}
	return request.Permits(reply)
}

func (p *primary) complete(x *exchange, reply ft12.Reply, now time.Time) {
	r := x.remote
	unserved := reply == ft12.NotFunctioning || reply == ft12.NotImplemented || reply == ft12.Nack
	sent := p.cfg.Size.Parse(x.raw)
	if sent.Control.Has(ft12.FCV) {
		r.fcb = !sent.Control.Has(ft12.FCB)
	}
	r.idle = false
	switch {
	case x.isRaw() && (!sent.IsPrimary() || !p.cfg.addresses(sent, r.address)), unserved && x.request.Counted() && !x.request.IsPoll():
		r.phase = resetLink // the frame count is in doubt
	case x.request == ft12.ResetProcess:
		r.phase = resetLink // Table 7: it resets the link too, on devices that follow it
	case x.request == ft12.ResetLink:
		r.fcb, r.burst, r.failures = true, 0, 0
		if r.phase = available; r.acd && !r.up {
			r.phase = firstPoll
		}
	case r.phase == requestStatus:
		r.phase = resetLink
	case x.request.IsPoll():
		r.polled(x.request, reply == ft12.UserData)
	}
	if r.phase == available && !r.up {
		r.up = true
		p.user.Notify(r.address, Up, now)
	}
	switch {
	case unserved:
		x.message.finish(Rejected, now)
	case x.sends > 1:
		x.message.finish(Repeated, now)
	default:
		x.message.finish(Delivered, now)
	}
}

func (r *remote) polled(request ft12.Request, gotData bool) {
	r.burst, r.sent = r.burst+1, 0
	if r.phase == firstPoll && (!r.acd || !gotData || r.burst >= firstPolls) {
		r.phase = available
	}
	switch {
	case request == ft12.RequestClass2:
		// Some stations always set ACD. They too get their pause.
		r.idle, r.burst = !gotData && (!r.acd || r.burst > class1Burst), 0
	case !gotData:
		r.burst = class1Burst
	}
}
