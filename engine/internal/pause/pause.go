// Package pause notices that the computer has stood still, or that its clock was set.
package pause

import (
	"context"
	"sync"
	"time"

	"probe101/engine/trace"
)

const (
	// Shortest is the shortest stop that counts as a pause. A busy computer causes shorter ones.
	Shortest = 2 * time.Second
	// CatchUp is how long after a pause a line only records, since what piled up meanwhile is no longer current.
	CatchUp = 150 * time.Millisecond

	leastStep = time.Second
	beat      = 250 * time.Millisecond
)

// moment is a look at the computer's clocks.
type moment struct {
	Wall time.Time // the date and time, which can be set
	// Running counts while programs run. Whether it counts in sleep depends on the system.
	Running time.Duration
	// SinceBoot also counts in sleep.
	SinceBoot time.Duration
}

// Event is a pause, a step of the clock, or both.
type Event struct {
	Began       time.Time
	Pause, Step time.Duration
}

// between tells what happened between two looks that should have been a beat apart.
func between(before, after moment) Event {
	passed := after.Running - before.Running
	byWall := after.Wall.Sub(before.Wall)
	if (byWall - passed).Abs() >= leastStep { // either it slept, or the clock was set
		passed = max(passed, after.SinceBoot-before.SinceBoot)
	}

	e := Event{Began: before.Wall}
	if passed >= Shortest {
		e.Pause = passed
	}
	if (byWall - passed).Abs() >= leastStep {
		e.Step = byWall - passed
	}
	return e
}

// Notices are the entries that record the event.
func (e Event) Notices() []trace.Entry {
	var notices []trace.Entry
	if e.Step != 0 {
		notices = append(notices, Notice(trace.ClockSet, e.Step.Round(100*time.Millisecond).String(), e.Began))
	}
	if e.Pause != 0 {
		notices = append(notices, Notice(trace.Paused, e.Pause.Round(100*time.Millisecond).String(), e.Began))
	}
	return notices
}

// Notice returns an entry about the computer.
func Notice(c trace.Change, detail string, at time.Time) trace.Entry {
	e := trace.Entry{Time: at}
	e.SetNotice(c, detail)
	return e
}

// Watch looks at the clocks on a goroutine of its own, so that a line which waits for its file is not taken for a pause.
// It is safe for concurrent use.
type Watch struct {
	mu     sync.Mutex
	origin time.Time
	last   moment
	events []Event
	pauses int

	isRunning bool
}

// Start watches until stop is called. wake gets a token when there is something to take.
func (w *Watch) Start() (wake <-chan struct{}, stop func()) {
	ctx, cancel := context.WithCancel(context.Background())
	tokens := make(chan struct{}, 1)
	w.setRunning(true)

	var watcher sync.WaitGroup
	watcher.Go(func() { w.run(ctx, tokens) })
	return tokens, func() {
		cancel()
		watcher.Wait()
		w.setRunning(false)
	}
}

func (w *Watch) setRunning(running bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.isRunning = running
	w.last = w.now()
}

func (w *Watch) run(ctx context.Context, tokens chan struct{}) {
	ticker := time.NewTicker(beat)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		if w.hasEvents() && len(tokens) == 0 {
			tokens <- struct{}{}
		}
	}
}

func (w *Watch) hasEvents() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.look()
	return len(w.events) > 0
}

// Take returns what has happened up to this instant, and was not yet taken.
func (w *Watch) Take() []Event {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.look()
	events := w.events
	w.events = nil
	return events
}

// Pauses counts those up to this instant.
func (w *Watch) Pauses() int {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.look()
	return w.pauses
}

func (w *Watch) look() {
	if !w.isRunning {
		return
	}
	before := w.last
	w.last = w.now()

	e := between(before, w.last)
	if e.Pause != 0 {
		w.pauses++
	}
	if e.Pause != 0 || e.Step != 0 {
		w.events = append(w.events, e)
	}
}

func (w *Watch) now() moment {
	now := time.Now()
	if w.origin.IsZero() {
		w.origin = now
	}
	m := moment{Wall: now.Round(0), Running: now.Sub(w.origin)}

	// The third clock takes a call to the system. It is needed only where the other two part.
	passed := m.Running - w.last.Running
	if (m.Wall.Sub(w.last.Wall) - passed).Abs() < time.Millisecond {
		m.SinceBoot = w.last.SinceBoot + passed
		return m
	}
	m.SinceBoot = sinceBoot()
	return m
}
