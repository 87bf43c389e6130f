package asdurules

import "time"

// Pause tells that this computer has stood still. Values are old, dialogues end, and frames may have passed unseen.
func (a *Auditor) Pause(now time.Time) {
	a.hasPaused = true
	a.LoseLine(now)
	for id, link := range a.links {
		a.Forget(id, "this computer stood still")
		link.missed = &now
	}
	a.Missed(0, now)
}

// ClockSet tells that this computer's clock has made a step, so that no time-out across it can be judged.
func (a *Auditor) ClockSet() {
	for _, d := range a.pending {
		d.isUntimed = true
	}
}
