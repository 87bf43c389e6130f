package ui

import (
	"time"

	"probe101/ui/internal/kit"
)

// pace spares the screen and the traffic while frames come faster than anyone can read, as in a flood of
// events or while a stored session is analysed. Drawing them would only hold those up.
type pace struct {
	frames  int // analysed at the last tick
	skipped int
}

const (
	floodFrames = 1000 // in one tick
	mostSkipped = int(time.Second/kit.TickInterval) - 1
)

// isDue is asked at each tick. In a flood it says yes once a second.
func (p *pace) isDue(frames int) bool {
	isFlood := frames-p.frames > floodFrames
	p.frames = frames
	if isFlood && p.skipped < mostSkipped {
		p.skipped++
		return false
	}
	p.skipped = 0
	return true
}
