package link

import (
	"time"

	"probe101/engine/ft12"
)

const (
	class1Burst   = 16 // class 1 polls before a class 2 poll is due
	sendBurst     = 8  // messages of low priority before a poll is due
	firstPolls    = 8  // polls that empty a station before the link counts as up
	eagerInterval = 2 * time.Millisecond
	probeInterval = time.Second      // between calls to a silent station
	deadShare     = 20               // silent stations get one part in this of a shared line
	keepAlive     = 10 * time.Second // balanced: silence after which the link is checked
	busyInterval  = 50 * time.Millisecond
	freeProbes    = 2 // unanswered calls before a station counts as dead
)

// phase is a station's place in Figures 5 and 8.
type phase uint8

const (
	requestStatus phase = iota
	resetLink
	firstPoll // what the station still holds is fetched before anything is asked of it
	available
)

// remote is what a primary remembers of one secondary.
type remote struct {
	address  ft12.Address
	phase    phase
	up       bool
	fcb      bool // of the next counted frame
	acd, dfc bool
	burst    int // polls in a row that were for class 1
	sent     int // messages since the last poll
	failures int
	idle     bool // the last poll brought nothing
	last     time.Time

	knowsStatus bool // it has answered a status request as it should
	fence       bool // a status request must come before anything else
}

func (r *remote) dead() bool { return r.phase == requestStatus && r.failures >= freeProbes }

// choose picks the next exchange: urgent user data first, then each station in turn.
func (p *primary) choose(now time.Time) (*exchange, time.Time) {
	var wake time.Time
	for _, urgent := range [...]bool{true, false} {
		for i := range p.remotes {
			index := (p.turn + i) % len(p.remotes)
			r := p.remotes[index]
			if r.fence && r.phase != requestStatus {
				return &exchange{remote: r, request: ft12.RequestStatus}, now
			}
			if x := p.userExchange(r, urgent, now); x != nil {
				if !urgent {
					p.turn = index + 1
				}
				return x, now
			}
			if urgent {
				continue
			}
			if due := p.due(r); due.After(now) {
				wake = Earliest(wake, due)
				continue
			}
			if r.dead() && r != p.longestDead() {
				continue
			}
			p.turn = index + 1
			return &exchange{remote: r, request: p.routine(r)}, now
		}
	}
	return nil, wake
}

// longestDead gives dead stations their rare calls in rotation.
func (p *primary) longestDead() (oldest *remote) {
	for _, r := range p.remotes {
		if r.dead() && (oldest == nil || r.last.Before(oldest.last)) {
			oldest = r
		}
	}
	return oldest
}

func (p *primary) userExchange(r *remote, urgent bool, now time.Time) *exchange {
	wanted := HasClass1
	if !urgent && (p.cfg.Balanced || r.sent == 0 || !r.acd && r.sent < sendBurst) {
		wanted |= HasClass2 // bulk data takes turns with polls
	}
	if r.phase != available || r.dfc || p.user.Demand(r.address)&wanted == 0 {
		return nil
	}
	m := p.user.Take(r.address, Class2, now)
	if m == nil {
		return nil
	}
	r.sent++
	x := &exchange{remote: r, message: m, request: ft12.SendConfirm}
	switch {
	case m.Frame != nil:
		x.request = p.cfg.Size.Parse(m.Frame).Control.Request()
	case m.ASDU == nil && m.Stamp == nil:
		x.request = m.Service
	case m.Broadcast && !p.cfg.Balanced:
		x.request = ft12.SendNoReply
	}
	return x
}

// due is when the station's next routine exchange may start.
func (p *primary) due(r *remote) time.Time {
	switch {
	case r.dead():
		due := r.last.Add(probeInterval)
		if p.anyUp() && p.nextProbe.After(due) {
			return p.nextProbe
		}
		return due
	case r.phase == requestStatus && r.failures > 0:
		return r.last.Add(busyInterval)
	case r.phase != available:
		return r.last
	case r.dfc && (p.cfg.Balanced || !r.acd):
		return r.last.Add(busyInterval)
	case p.cfg.Balanced:
		return r.last.Add(max(keepAlive, 2*p.cfg.Timeout))
	case !r.idle:
		return r.last
	case p.user.Demand(r.address)&Awaits != 0:
		return r.last.Add(min(p.cfg.PollInterval, eagerInterval))
	}
	return r.last.Add(p.cfg.PollInterval)
}

func (p *primary) anyUp() bool {
	for _, r := range p.remotes {
		if r.up {
			return true
		}
	}
	return false
}

// routine is the function to send when the user has nothing.
func (p *primary) routine(r *remote) ft12.Request {
	switch {
	case r.phase == resetLink:
		return ft12.ResetLink
	case r.phase == requestStatus || p.cfg.Balanced:
		return ft12.RequestStatus
	case r.acd && r.burst < class1Burst:
		return ft12.RequestClass1
	case r.dfc && p.lastRequest != ft12.RequestStatus:
		return ft12.RequestStatus // between polls, which may be what frees its buffer
	}
	return ft12.RequestClass2
}
