package pause

import (
	"time"

	"probe101/engine/trace"
)

// Follower is a line's side of a Watch. It belongs to the line's goroutine, but for Pauses.
type Follower struct {
	Watch
	until time.Time // the end of catching up, or zero
}

// Follow records what has happened since the last call, and reports a pause. The line is then catching up.
func (f *Follower) Follow(record func(trace.Entry)) (paused bool) {
	for _, e := range f.Take() {
		if e.Pause != 0 && (paused || f.IsCatchingUp()) { // each pause has its own end
			f.Resume(record)
		}
		for _, notice := range e.Notices() {
			record(notice)
		}
		paused = paused || e.Pause != 0
	}
	if paused {
		f.until = time.Now().Add(CatchUp)
	}
	return paused
}

// IsCatchingUp reports that the line must only record what arrives.
func (f *Follower) IsCatchingUp() bool { return !f.until.IsZero() }

// CaughtUpAt is when catching up may end.
func (f *Follower) CaughtUpAt() time.Time { return f.until }

// Resume ends catching up.
func (f *Follower) Resume(record func(trace.Entry)) {
	f.until = time.Time{}
	record(Notice(trace.Resumed, "", time.Now()))
}
