package runner

import (
	"sync"

	"probe101/project/internal/traffic"
)

// mostWatched bounds the readings that are kept of one point during one step.
const mostWatched = 1000

// watch keeps the readings that the running step looks for, so that none is missed between two looks.
// The line's goroutine writes it.
type watch struct {
	mu       sync.Mutex
	wanted   func(*traffic.Reading) bool
	readings []traffic.Reading
	news     chan struct{} // holds a token when an ASDU has passed
}

func newWatch() *watch { return &watch{news: make(chan struct{}, 1)} }

func (w *watch) see(f traffic.Frame) {
	if !f.Sound() {
		return
	}

	w.mu.Lock()
	defer w.mu.Unlock()

	for i := range f.Readings {
		if w.wanted != nil && len(w.readings) < mostWatched && w.wanted(&f.Readings[i]) {
			w.readings = append(w.readings, f.Readings[i])
		}
	}

	select {
	case w.news <- struct{}{}:
	default:
	}
}

// lookFor starts anew. nil ends the looking.
func (w *watch) lookFor(wanted func(*traffic.Reading) bool) {
	w.mu.Lock()
	defer w.mu.Unlock()

	w.wanted = wanted
	w.readings = nil
}

// take returns the readings that have come since it was last called.
func (w *watch) take() []traffic.Reading {
	w.mu.Lock()
	defer w.mu.Unlock()

	taken := w.readings
	w.readings = nil
	return taken
}
