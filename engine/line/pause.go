package line

import (
	"time"

	"probe101/engine/trace"
)

// Pauses counts the times that this computer has stood still while the line ran. It may be called from any goroutine.
func (l *Line) Pauses() int { return l.pauses.Pauses() }

// followPauses ends every exchange after a pause, so that no frame from before it is repeated.
func (l *Line) followPauses() {
	paused := l.pauses.Follow(l.tap.Record)
	if paused && l.endpoint != nil {
		l.endpoint.Drop(time.Now())
	}
}

// catchUp reports that the line may go on, and else when.
func (l *Line) catchUp(now time.Time) (wake time.Time, goesOn bool) {
	if !l.pauses.IsCatchingUp() {
		return time.Time{}, true
	}
	if now.Before(l.pauses.CaughtUpAt()) {
		return l.pauses.CaughtUpAt(), false
	}

	l.pauses.Resume(func(e trace.Entry) {
		e.Time = l.in.stamp(e.Time)
		l.tap.Record(e)
	})
	return time.Time{}, true
}
