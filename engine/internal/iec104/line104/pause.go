package line104

import (
	"slices"

	"probe101/engine/message"
)

var errPaused = message.Errorf("this computer stood still")

// Pauses counts the times that this computer has stood still while the line ran. It may be called from any goroutine.
func (l *Line) Pauses() int { return l.pauses.Pauses() }

// isCatchingUp reports that the computer has just stood still. What arrives then is recorded, but not acted on.
func (l *Line) isCatchingUp() bool {
	l.pauses.Follow(l.tap.Record)
	return l.pauses.IsCatchingUp()
}

// resume ends every connection after a pause. Its timers have run out, and a command may still lie in its buffer.
func (l *Line) resume() {
	for _, s := range slices.Clone(l.sockets) {
		l.abort(s, errPaused)
	}
	l.pauses.Resume(l.tap.Record)
}
