package project

import (
	"slices"
	"sync"
	"time"

	"probe101/engine/line"
	"probe101/engine/trace"
)

// mergeDelay is how long a frame is held so that one from the other port, whose
// adapter may be slower, can be put before it.
const mergeDelay = 80 * time.Millisecond

// merger puts the frames of a monitor's ports in order of time.
type merger struct {
	recorder *recorder
	mu       sync.Mutex
	held     []heldEntry
	last     [2]trace.Direction // of each port
}

type heldEntry struct {
	trace.Entry
	port  int
	until time.Time
}

// tap is one port of a monitor.
type tap struct {
	*merger
	port  int
	delay time.Duration
}

func (t tap) Commit() error         { return nil }
func (t tap) PortChanged(err error) { t.recorder.PortChanged(err) }

func (t tap) Record(e trace.Entry) {
	t.mu.Lock()
	i := len(t.held)
	for i > 0 && t.held[i-1].port != t.port && t.held[i-1].Time.After(e.Time) {
		i--
	}
	t.held = slices.Insert(t.held, i, heldEntry{e, t.port, time.Now().Add(t.delay)})
	t.mu.Unlock()
	if t.delay == 0 {
		t.release(time.Now(), false)
	}
}

// release records what has been held long enough. On two ports, a frame without
// control field has the direction of its port; otherwise the tracker works it out.
func (m *merger) release(now time.Time, twoPorts bool) {
	m.mu.Lock()
	defer m.mu.Unlock()
	for ; len(m.held) > 0 && !m.held[0].until.After(now); m.held = m.held[1:] {
		h := m.held[0]
		if h.Direction = trace.Unknown; twoPorts && !h.Frame.HasControl() {
			h.Direction = m.last[h.port]
		}
		if direction := m.recorder.add(h.Entry); h.Frame.HasControl() {
			m.last[h.port] = direction
		}
	}
}

func (l *Live) listen(lines []*line.Line) {
	m, twoPorts := &merger{recorder: l.recorder}, len(lines) > 1
	var ports sync.WaitGroup
	for i, port := range lines {
		ports.Go(func() { port.Run(l.ctx, nil, tap{m, i, time.Duration(len(lines)-1) * mergeDelay}) })
	}
	l.running.Go(func() {
		for twoPorts && l.ctx.Err() == nil {
			time.Sleep(mergeDelay / 2)
			m.release(time.Now(), true)
		}
		ports.Wait()
		m.release(time.Now().Add(mergeDelay), twoPorts)
	})
}
