package link

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/protocol"
)

// primary starts exchanges: with every station of an unbalanced line, or with
// the other end of a balanced one.
type primary struct {
	cfg       Config
	user      User
	remotes   []*remote
	turn      int
	nextProbe time.Time
	current   *exchange
	owed      stragglers
}

func newPrimary(cfg Config, stations []ft12.Address, user User) *primary {
	p := &primary{cfg: cfg, user: user}
	for _, address := range stations {
		p.remotes = append(p.remotes, &remote{address: address, isRelay: cfg.Relays})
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
	p.current = x
	x.remote.lastRequest = x.request
	return p.transmit(x), now
}

// repeats is how often the frame may go again.
func (p *primary) repeats(x *exchange) int {
	switch {
	case x.remote.phase == requestStatus, x.isRaw(), x.abandoned():
		return 0
	case x.request == ft12.ResetProcess: // it has no frame count, so a repeat would act again
		return 0
	}
	return p.cfg.Repeats
}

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
		Sent: func(end time.Time) { p.sent(x, end) },
	}
}

func (p *primary) build(x *exchange, at time.Time) []byte {
	control := x.request.Control(x.remote.fcb)
	address := x.remote.address
	switch {
	case x.isRaw():
		return x.message.Frame
	case x.message == nil:
		return p.cfg.frame(control, address, nil)
	case x.request == ft12.SendNoReply:
		address = p.cfg.Size.Broadcast()
	}
	return p.cfg.frame(control, address, protocol.Payload(x.message, at))
}

// sent starts the wait for the reply, once the last bit has left.
func (p *primary) sent(x *exchange, end time.Time) {
	x.deadline = end.Add(p.cfg.Timeout)
	if x.request != ft12.SendNoReply {
		return
	}
	p.current = nil
	p.owed = stragglers{count: 1, until: end.Add(p.cfg.Timeout / 8)} // the stations need a gap
	protocol.Finish(x.message, Delivered, end)
}

// giveUp ends an exchange that got no usable reply. The station may or may not
// have counted the frame, so its link is reset.
func (p *primary) giveUp(x *exchange, now time.Time) {
	r := x.remote
	p.current = nil
	r.last = now

	switch {
	case x.isRaw():
		if p.cfg.Size.Parse(x.raw).IsPrimary() {
			r.phase = resetLink
		}
		protocol.Finish(x.message, Lost, now)
	case x.nacks == x.sends && x.message != nil:
		r.phase = resetLink
		protocol.Finish(x.message, Rejected, now)
	case x.abandoned():
		r.phase = resetLink
		protocol.Finish(x.message, Lost, now)
	default:
		p.backOff(x, now)
		protocol.Finish(x.message, Lost, now)
		p.lose(r, now)
	}
}

// backOff keeps a station that does not answer to its share of the line.
func (p *primary) backOff(x *exchange, now time.Time) {
	r := x.remote
	r.failures++
	if r.phase != requestStatus && !r.proven && p.othersUp(r) {
		// It answers the start-up and nothing else, which costs more than silence does.
		r.failures = max(r.failures, freeProbes)
		r.restUntil = now.Add(deadShare * time.Duration(x.sends) * p.cfg.Timeout)
	}
	if r.dead() {
		p.nextProbe = now.Add(deadShare * p.cfg.Timeout)
	}
}

func (p *primary) lose(r *remote, now time.Time) {
	r.phase = requestStatus
	r.proven = false
	if r.up {
		r.up = false
		p.user.Notify(r.address, Down, now)
	}
}

func (p *primary) Drop(now time.Time) {
	if x := p.current; x != nil {
		p.current = nil
		protocol.Finish(x.message, Lost, now)
	}
	p.owed = stragglers{}
	for _, r := range p.remotes {
		r.failures = 0
		r.restUntil = time.Time{}
		p.lose(r, now)
	}
}
