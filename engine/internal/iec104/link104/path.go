package link104

import (
	"time"

	"probe101/engine/internal/protocol"
)

const (
	firstPause   = time.Second
	longestPause = 30 * time.Second
	// steady is how long a connection must last for the pauses to begin anew. Two
	// clients that displace each other thus slow down, though each does connect.
	steady = time.Minute
)

// path is one address of a client's, and the connection to it.
type path struct {
	channel *channel // nil while there is none
	dialled time.Time
	dialing bool
	pause   time.Duration
	retryAt time.Time
}

// backOff doubles the pause before the next try.
func (p *path) backOff(now time.Time) {
	p.dialing = false
	p.pause = min(max(firstPause, 2*p.pause), longestPause)
	p.retryAt = now.Add(p.pause)
}

func (p *path) lose(now time.Time) {
	lost := p.channel
	p.channel = nil
	if now.Sub(lost.opened) >= steady {
		p.pause = 0
	}
	p.backOff(now)
	lost.endTests(protocol.Lost, now)
}

func (p *path) isIdle() bool { return p.channel == nil && !p.dialing }
