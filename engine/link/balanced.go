package link

import (
	"time"

	"probe101/engine/ft12"
)

// balanced is a combined station: a primary and a secondary on one line (6.2.1.2).
type balanced struct {
	*primary
	secondary *secondary

	peerWorked bool      // the peer sent counted frames since its last reset
	resync     bool      // our direction needs a reset as well
	resetAt    time.Time // when our direction was last reset
}

func newBalanced(cfg Config, address ft12.Address, user User) *balanced {
	stations := []ft12.Address{address}
	return &balanced{primary: newPrimary(cfg, stations, user), secondary: newSecondary(cfg, stations, user)}
}

func (b *balanced) Receive(f ft12.Frame, now time.Time) {
	r := b.remotes[0]
	if !f.IsPrimary() {
		b.primary.Receive(f, now)
		return
	}
	if !b.cfg.addresses(f, r.address) {
		return
	}
	if r.uncalled() {
		r.failures = 0 // it is alive, so call it now
	}

	request := f.Control.Request()
	switch {
	case request == ft12.ResetLink:
		b.resync = r.phase == available && b.peerRestarted(now)
		b.peerWorked = false
		x := b.current
		if x != nil && x.changes() {
			x.final = true
		}
	case request.Counted():
		b.peerWorked = true
	}
	b.secondary.Receive(f, now)
}

// peerRestarted takes a reset from the peer as a fresh start, in which it has forgotten our frame
// count, unless it may answer our own reset. That keeps two stations from resetting each other for ever.
func (b *balanced) peerRestarted(now time.Time) bool {
	age := now.Sub(b.resetAt)
	longestStartUp := time.Duration(b.cfg.Repeats+2)*b.cfg.Timeout + probeInterval
	return b.peerWorked && age > b.cfg.Timeout/4 || age > longestStartUp
}

func (b *balanced) Next(now time.Time) (*Transmission, time.Time) {
	if reply, _ := b.secondary.Next(now); reply != nil {
		return reply, now
	}
	r := b.remotes[0]
	if b.resync && b.current == nil {
		b.resync = false
		if r.phase == available {
			r.phase = resetLink
		}
	}
	if r.phase != available {
		b.resetAt = now
	}
	return b.primary.Next(now)
}

// Echoed gives up the single character: its echo could pass for the peer's ACK.
func (b *balanced) Echoed() { b.secondary.cfg.FixedACK = true }

func (b *balanced) Drop(now time.Time) {
	b.secondary.Drop(now)
	b.primary.Drop(now)
}
