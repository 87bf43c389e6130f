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
	switch request := f.Control.Request(); {
	case request == ft12.ResetLink:
		// A peer that has started afresh has forgotten our frame count. The
		// conditions keep two such stations from resetting each other for ever.
		age := now.Sub(b.resetAt)
		b.resync = r.phase == available && (b.peerWorked && age > b.cfg.Timeout/4 || age > time.Duration(b.cfg.Repeats+2)*b.cfg.Timeout+probeInterval)
		b.peerWorked = false
		if x := b.current; x != nil && x.changes() {
			x.final = true
		}
	case request.Counted():
		b.peerWorked = true
	}
	b.secondary.Receive(f, now)
}

func (b *balanced) Next(now time.Time) (*Transmission, time.Time) {
	if reply, _ := b.secondary.Next(now); reply != nil {
		return reply, now
	}
	r := b.remotes[0]
	if b.resync && b.current == nil {
		if b.resync = false; r.phase == available {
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
