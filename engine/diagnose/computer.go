package diagnose

import (
	"strconv"

	"probe101/engine/internal/findings/finding"
	"probe101/engine/trace"
)

// The rules about this computer. No clause of a standard has them.
var (
	computerPaused = finding.Define("computer-paused", finding.Warning, "",
		"Keep the lid open and the power supply plugged in. Events of that time may be missing.")
	computerClockSet = finding.Define("computer-clock-set", finding.Note, "",
		"Arrival times before and after it cannot be compared. Turn automatic time setting off for a long recording.")
	computerDropped = finding.Define("computer-dropped", finding.Warning, "",
		"No device is at fault. Close other programs, and watch one station only. Events of that time may be missing.")
)

// straddling is how many frames may still belong to an exchange from before: a reply, and the repeat of its request.
const straddling = 2

// excuse is the time in which no device is blamed, since this computer has caused what is seen.
type excuse struct {
	isPaused bool
	frames   int
}

func (x *excuse) coversNextFrame() bool {
	if x.isPaused {
		return true
	}
	covers := x.frames > 0
	x.frames = max(0, x.frames-1)
	return covers
}

func (a *Analyzer) seeComputer(e *trace.Entry) {
	change, detail := e.Change()
	switch change {
	case trace.Paused:
		a.log.Raise(computerPaused, 0, "This computer stood still for %s. Nothing was read or answered in that time.", detail)
		a.excuse.isPaused = true
		a.auditor.Pause(e.Time)
	case trace.Resumed:
		a.excuse = excuse{frames: a.straddlingFrames()}
		a.auditor.Pause(e.Time)
	case trace.ClockSet:
		a.log.Raise(computerClockSet, 0, "This computer's clock was set by %s.", detail)
		a.forgetWaits()
	case trace.Dropped:
		a.dropped += packetsOf(detail)
		a.log.Raise(computerDropped, uint64(a.dropped), "This computer was too slow, and dropped packets: %s now, %d in all.", detail, a.dropped)
		a.forgetWaits()
	}
}

func packetsOf(detail string) int {
	count, _ := strconv.Atoi(detail) // a damaged notice counts none
	return count
}

// forgetWaits keeps a time-out from being judged across something that this computer has done.
func (a *Analyzer) forgetWaits() {
	a.excuse.frames = a.straddlingFrames()
	a.auditor.ClockSet()
	if a.observer != nil {
		a.observer.ClockSet()
	}
}

// straddlingFrames is 0 in IEC 104, where the observer forgets what is waiting.
func (a *Analyzer) straddlingFrames() int {
	if a.observer != nil {
		return 0
	}
	return straddling
}
