// Package monitorrole is the role that only listens.
package monitorrole

import (
	"context"
	"slices"
	"sync"
	"time"

	"probe101/engine/line"
	"probe101/engine/trace"
)

// mergeDelay is how long a frame is held so that one from the other port, whose
// adapter may be slower, can be put before it.
const mergeDelay = 80 * time.Millisecond

// Sink takes the frames in their order.
type Sink interface {
	// Add returns the frame's direction, which it works out if need be.
	Add(trace.Entry) trace.Direction
	PortChanged(error)
}

// Monitor puts the frames of one or two ports in order of time.
type Monitor struct {
	sink     Sink
	twoPorts bool

	mu          sync.Mutex
	held        []heldEntry
	last        [2]trace.Direction // of each port
	pausedPorts int
}

type heldEntry struct {
	trace.Entry
	port  int
	until time.Time
}

// Listen runs until ctx ends. No line is given anything to send.
func Listen(ctx context.Context, lines []*line.Line, sink Sink) {
	m := &Monitor{sink: sink, twoPorts: len(lines) > 1}
	var ports sync.WaitGroup
	for i, l := range lines {
		ports.Go(func() { l.Run(ctx, nil, tap{monitor: m, port: i}) })
	}

	for m.twoPorts && ctx.Err() == nil {
		time.Sleep(mergeDelay / 2)
		m.release(time.Now())
	}
	ports.Wait()
	m.release(time.Now().Add(mergeDelay))
}

// tap is one port of a monitor.
type tap struct {
	monitor *Monitor
	port    int
}

func (t tap) Commit() error         { return nil }
func (t tap) PortChanged(err error) { t.monitor.sink.PortChanged(err) }

func (t tap) Record(e trace.Entry) {
	m := t.monitor
	if m.twoPorts {
		m.hold(heldEntry{Entry: e, port: t.port, until: time.Now().Add(mergeDelay)})
		return
	}
	m.hold(heldEntry{Entry: e})
	m.release(time.Now())
}

// hold puts a frame before later ones of the other port. Each port keeps its own order.
func (m *Monitor) hold(h heldEntry) {
	m.mu.Lock()
	defer m.mu.Unlock()
	i := len(m.held)
	for i > 0 && m.held[i-1].port != h.port && m.held[i-1].Time.After(h.Time) {
		i--
	}
	m.held = slices.Insert(m.held, i, h)
}

// release records what has been held long enough.
func (m *Monitor) release(now time.Time) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for len(m.held) > 0 && !m.held[0].until.After(now) {
		m.pass(m.held[0])
		m.held = m.held[1:]
	}
}

// pass gives a frame without control field the direction of its port, if there are two. Otherwise the sink works it out.
func (m *Monitor) pass(h heldEntry) {
	if h.IsOfComputer() {
		m.passOnce(h)
		return
	}

	h.Direction = trace.Unknown
	if m.twoPorts && !h.Frame.HasControl() {
		h.Direction = m.last[h.port]
	}
	direction := m.sink.Add(h.Entry)
	if h.Frame.HasControl() {
		m.last[h.port] = direction
	}
}

// passOnce makes one pause of those that both ports report: from the first to tell of it to the last that catches up.
func (m *Monitor) passOnce(h heldEntry) {
	change, _ := h.Change()
	passes := h.port == 0
	switch change {
	case trace.Paused:
		m.pausedPorts++
		passes = m.pausedPorts == 1
	case trace.Resumed:
		m.pausedPorts--
		passes = m.pausedPorts == 0
	}
	if passes {
		m.sink.Add(h.Entry)
	}
}
