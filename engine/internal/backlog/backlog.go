// Package backlog measures how long a station's queued data holds its answers
// up. Events go first at a station (Table 16), and many stations have one queue
// for everything, so a time-out must not run while that queue drains.
package backlog

import (
	"time"

	"probe101/engine/asdu"
)

const (
	// Longest bounds how far a backlog can put a deadline off.
	Longest = 10 * time.Minute

	fullASDU   = 200                    // octets from which a frame counts as full
	framing    = 14                     // octets around an ASDU, with its acknowledgement
	turnaround = 100 * time.Millisecond // that a station may take between two frames of a backlog
	// networkTurnaround is shorter, since a steady flow of events is usual on a network, and holds nothing up.
	networkTurnaround = 5 * time.Millisecond
)

// Meter adds up the time that one station has spent sending queued data.
type Meter struct {
	// Polled says that Drained is called whenever the station has nothing to
	// send. Otherwise only the pace of its frames shows a backlog.
	Polled   bool
	CharTime time.Duration

	held time.Duration
	last time.Time // of the last frame of the present run; zero between runs
}

// Drained ends a run of queued data.
func (m *Meter) Drained() { m.last = time.Time{} }

// See takes an ASDU of the station's, which is that many octets long.
func (m *Meter) See(a *asdu.ASDU, octets int, now time.Time) {
	if a.Cause == asdu.Cyclic || a.Cause == asdu.Background || a.Type.IsFile() {
		m.Drained() // these go last, so nothing waits behind them
		return
	}
	if !m.last.IsZero() {
		m.held += m.share(max(0, now.Sub(m.last)), octets) // a log's clock may step back
	}
	m.last = now
}

// share is the part of the gap before a frame that is put down to a backlog.
func (m *Meter) share(gap time.Duration, octets int) time.Duration {
	const longestGap = 5 * time.Second
	frame := time.Duration(octets+framing) * m.CharTime
	if m.Polled || octets >= fullASDU {
		return min(gap, frame+longestGap)
	}
	if m.CharTime == 0 {
		return min(gap, networkTurnaround)
	}
	return min(gap, frame+turnaround)
}

// Deadline is a time limit that stands still while a backlog drains.
type Deadline struct {
	meter *Meter
	at    time.Time
	held  time.Duration // the meter's reading when the limit was set
}

// Deadline returns a limit that falls at the given time if there is no backlog.
func (m *Meter) Deadline(at time.Time) Deadline {
	return Deadline{meter: m, at: at, held: m.held}
}

// Delay is how far the limit has been put off so far.
func (d Deadline) Delay() time.Duration { return min(d.meter.held-d.held, Longest) }

// Time is when the limit falls, as things stand.
func (d Deadline) Time() time.Time { return d.at.Add(d.Delay()) }

// Passed reports whether the limit has been reached.
func (d Deadline) Passed(now time.Time) bool { return !now.Before(d.Time()) }
