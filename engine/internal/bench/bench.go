// Package bench joins link endpoints for tests, on virtual time and without goroutines.
package bench

import (
	"fmt"
	"slices"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/trace"
)

// CharTime is the time of an octet on the bench's line: 9600 bit/s, 8E1.
const CharTime = 11 * time.Second / 9600

// Start is when every bench begins.
var Start = time.Date(2026, 3, 14, 9, 26, 53, 0, time.UTC)

// Flight is octets on their way.
type Flight struct {
	Octets []byte
	Delay  time.Duration
	Echo   bool // they return to the sender
}

// Line joins a controlling end (side 0) and a controlled end (side 1).
type Line struct {
	Now  time.Time
	Ends [2]link.Endpoint
	Size ft12.AddressSize
	// Tamper, if set, decides what becomes of each frame that a side sends.
	Tamper func(side int, raw []byte) []Flight
	// Observe, if set, sees the traffic as side 0 does.
	Observe func(e *trace.Entry)

	splitters [2]ft12.Splitter
	echoes    [2]link.Echo
	heard     [2]time.Time
	clear     [2]time.Time
	flights   []flight
	index     int
}

type flight struct {
	to     int
	octets []byte
	at     time.Time
}

// New returns a line between two endpoints.
func New(size ft12.AddressSize, controlling, controlled link.Endpoint) *Line {
	return &Line{
		Now:       Start,
		Size:      size,
		Ends:      [2]link.Endpoint{controlling, controlled},
		splitters: [2]ft12.Splitter{{Size: size}, {Size: size}},
	}
}

// Run lets time pass.
func (l *Line) Run(d time.Duration) { l.Until(d, func() bool { return false }) }

// Until lets at most d pass, and reports whether done came true.
func (l *Line) Until(d time.Duration, done func() bool) bool {
	end := l.Now.Add(d)
	for {
		wake := end
		for side := range l.Ends {
			wake = link.Earliest(wake, l.step(side))
		}
		if done() {
			return true
		}

		if len(l.flights) > 0 && !l.flights[0].at.After(wake) {
			l.land()
			continue
		}
		l.Now = link.Latest(l.Now, wake)
		if !l.Now.Before(end) {
			return done()
		}
	}
}

// step does all that is due at one end, and returns when to come back.
func (l *Line) step(side int) time.Time {
	const pause = 60 * time.Millisecond
	var wake time.Time
	splitter := &l.splitters[side]
	flushAt := l.heard[side].Add(pause)
	switch {
	case !splitter.Busy():
	case l.Now.Before(flushAt):
		wake = flushAt
	default:
		l.receive(side, splitter.Flush())
	}

	e := l.Ends[side]
	e.Tick(l.Now)
	t, next := e.Next(l.Now)
	if t != nil {
		l.send(side, t)
	}
	wake = link.Earliest(wake, next)
	return link.Earliest(wake, e.Tick(l.Now))
}

// land lets the next octets arrive.
func (l *Line) land() {
	f := l.flights[0]
	l.flights = l.flights[1:]
	l.Now = link.Latest(l.Now, f.at)
	l.heard[f.to] = l.Now
	l.receive(f.to, l.splitters[f.to].Feed(f.octets))
}

func (l *Line) send(side int, t *link.Transmission) {
	start := link.Latest(l.Now, l.clear[side])
	raw := t.Build(start)
	l.clear[side] = start.Add(time.Duration(len(raw)) * CharTime)
	l.echoes[side].Sent(raw, l.clear[side])
	if t.Sent != nil {
		t.Sent(l.clear[side])
	}
	if side == 0 {
		l.observe(trace.Entry{Time: start, Direction: trace.TX, Frame: l.Size.Parse(raw)})
	}

	flights := []Flight{{Octets: raw}}
	if l.Tamper != nil {
		flights = l.Tamper(side, raw)
	}
	for _, f := range flights {
		next := flight{to: 1 - side, octets: f.Octets, at: l.clear[side].Add(f.Delay)}
		if f.Echo {
			next.to = side
		}
		for _, other := range l.flights { // a wire keeps the order
			if other.to == next.to && !f.Echo {
				next.at = link.Latest(next.at, other.at)
			}
		}
		l.flights = append(l.flights, next)
		slices.SortStableFunc(l.flights, func(a, b flight) int { return a.at.Compare(b.at) })
	}
}

func (l *Line) receive(side int, frames []ft12.Frame) {
	for _, f := range frames {
		e := trace.Entry{Time: l.Now.Add(-time.Duration(len(f.Raw)) * CharTime), Direction: trace.RX, Frame: f}
		if l.echoes[side].Is(f, l.Now) {
			e.Marks = trace.Echo
		}
		if side == 0 {
			l.observe(e)
		}
		if e.Has(trace.Echo) {
			l.Ends[side].Echoed()
		} else {
			l.Ends[side].Receive(f, l.Now)
		}
	}
}

func (l *Line) observe(e trace.Entry) {
	e.Index = l.index
	if l.Observe != nil {
		l.Observe(&e)
	}
	l.index++
}

// Hex reads a test's literal octets.
func Hex(text string) []byte {
	octets, _ := trace.ParseHex(text)
	return octets
}

// Text writes octets as the tests' literals are written.
func Text(octets []byte) string { return fmt.Sprintf("% X", octets) }
