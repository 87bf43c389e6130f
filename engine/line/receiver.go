package line

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/trace"
)

// receiver splits what arrives and gives each frame the time of its first octet.
type receiver struct {
	splitter  ft12.Splitter
	charTime  time.Duration
	allowance time.Duration

	began     time.Time // of the first octet held by the splitter
	last      time.Time // of the last arrival
	broken    bool      // Break was called since then
	justEnded bool      // the last arrival completed a frame, which may want its reply now
	stamped   time.Time
	entries   []trace.Entry
}

// stamp keeps recorded times in order, though arrival times are estimates.
func (r *receiver) stamp(t time.Time) time.Time {
	r.stamped = link.Latest(r.stamped, t)
	return r.stamped
}

func (r *receiver) feed(a arrival) []trace.Entry {
	if !r.splitter.Busy() {
		r.began = a.at.Add(-time.Duration(len(a.octets)) * r.charTime)
	}
	r.last = a.at
	r.broken = false

	entries := r.collect(r.splitter.Feed(a.octets))
	r.justEnded = len(entries) > 0 && entries[len(entries)-1].Frame.IsPrimary()
	return entries
}

func (r *receiver) collect(frames []ft12.Frame) []trace.Entry {
	r.entries = r.entries[:0]
	for _, f := range frames {
		r.entries = append(r.entries, trace.Entry{Time: r.stamp(r.began), Direction: trace.RX, Frame: f})
		r.began = r.began.Add(time.Duration(len(f.Raw)) * r.charTime)
		if r.began.After(r.last) {
			r.began = r.last
		}
	}
	return r.entries
}

// deadline is when expire has work to do, or the zero time.
func (r *receiver) deadline() time.Time {
	switch {
	case !r.splitter.Busy():
		return time.Time{}
	case r.broken:
		return r.last.Add(flushAfter + r.allowance + 4*r.charTime)
	}
	return r.last.Add(breakAfter + 4*r.charTime)
}

func (r *receiver) expire(now time.Time) []trace.Entry {
	deadline := r.deadline()
	switch {
	case deadline.IsZero() || now.Before(deadline):
		return nil
	case r.broken:
		return r.flush()
	}
	r.broken = true
	return r.collect(r.splitter.Break())
}

func (r *receiver) flush() []trace.Entry { return r.collect(r.splitter.Flush()) }
