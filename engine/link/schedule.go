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
	repeatShare   = 6                // and a station's repeats one part in this
	keepAlive     = 10 * time.Second // balanced: silence after which the link is checked
	busyInterval  = 50 * time.Millisecond
	freeProbes    = 2 // unanswered calls before a station counts as dead
)

// choose picks the next exchange: urgent user data first, then each station in
// turn. With none to start, it returns when one will be due.
func (p *primary) choose(now time.Time) (*exchange, time.Time) {
	if x := p.chooseUrgent(now); x != nil {
		return x, now
	}

	var wake time.Time
	for i := range p.remotes {
		index := (p.turn + i) % len(p.remotes)
		x, due := p.turnOf(p.remotes[index], now)
		if x != nil {
			p.turn = index + 1
			return x, now
		}
		wake = Earliest(wake, due)
	}
	return nil, wake
}

func (p *primary) chooseUrgent(now time.Time) *exchange {
	for i := range p.remotes {
		r := p.remotes[(p.turn+i)%len(p.remotes)]
		if r.fence && r.phase != requestStatus {
			return &exchange{remote: r, request: ft12.RequestStatus}
		}
		if x := p.userExchange(r, HasClass1, now); x != nil {
			return x
		}
	}
	return nil
}

// turnOf returns the exchange that a station gets in its turn, or else when it will want one.
func (p *primary) turnOf(r *remote, now time.Time) (*exchange, time.Time) {
	if p.takesBulk(r) {
		if x := p.userExchange(r, HasClass2, now); x != nil {
			return x, now
		}
	}

	due := p.due(r)
	if due.After(now) {
		return nil, due
	}
	if r.uncalled() && r != p.longestUncalled(now) {
		return nil, time.Time{}
	}
	return &exchange{remote: r, request: p.routine(r)}, now
}

// takesBulk makes messages of low priority take turns with polls.
func (p *primary) takesBulk(r *remote) bool {
	if p.cfg.Balanced || r.sent == 0 {
		return true
	}
	return !r.acd && r.sent < sendBurst
}

// longestUncalled gives dead stations their rare calls in rotation.
func (p *primary) longestUncalled(now time.Time) *remote {
	var oldest *remote
	for _, r := range p.remotes {
		if !r.uncalled() || p.due(r).After(now) {
			continue
		}
		if oldest == nil || r.last.Before(oldest.last) {
			oldest = r
		}
	}
	return oldest
}

// userExchange takes the user's next message, if it has one of the wanted sort.
func (p *primary) userExchange(r *remote, wanted Demand, now time.Time) *exchange {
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
	due := r.last.Add(p.pause(r))
	if !p.othersUp(r) {
		return due
	}
	if r.uncalled() {
		due = Latest(due, p.nextProbe)
	}
	if p.user.Demand(r.address)&Awaits == 0 {
		due = Latest(due, r.restUntil)
	}
	return due
}

// pause is the time between two routine exchanges on a line that nobody else wants.
func (p *primary) pause(r *remote) time.Duration {
	switch {
	case r.uncalled():
		return probeInterval
	case r.phase == requestStatus && r.failures > 0:
		return busyInterval
	case r.phase != available:
		return 0
	case r.dfc && (p.cfg.Balanced || !r.acd):
		return busyInterval
	case p.cfg.Balanced:
		return max(keepAlive, 2*p.cfg.Timeout)
	case !r.idle:
		return 0
	case p.user.Demand(r.address)&Awaits != 0:
		return min(p.cfg.PollInterval, eagerInterval)
	}
	return p.cfg.PollInterval
}

func (p *primary) othersUp(than *remote) bool {
	for _, r := range p.remotes {
		if r.up && r != than {
			return true
		}
	}
	return false
}

// routine is the function to send when the user has nothing.
func (p *primary) routine(r *remote) ft12.Request {
	switch {
	case r.phase == resetLink:
		return p.cfg.ResetFunction()
	case r.phase == requestStatus:
		return p.cfg.firstCall()
	case p.cfg.Balanced:
		return ft12.RequestStatus
	case r.acd && r.burst < r.longestBurst():
		return ft12.RequestClass1
	case r.dfc && r.lastRequest != ft12.RequestStatus:
		return ft12.RequestStatus // between polls, which may be what frees its buffer
	}
	return ft12.RequestClass2
}
