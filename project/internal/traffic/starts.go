package traffic

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/trace"
)

const (
	// opening is how long a station may take to begin with what it has buffered.
	opening = time.Second
	// longestBacklog ends the first flow of a station that is never quiet.
	longestBacklog  = time.Minute
	mostConnections = 8192
)

// starts follows the first flow of frames on each link: a station empties its buffer then, without a pause.
type starts struct {
	pause time.Duration // that ends a flow
	flows map[trace.ConnectionID]*flow
}

type flow struct{ began, until time.Time }

func newStarts(charTime time.Duration) starts {
	const twoLongFrames = 2 * 261 // octets
	return starts{pause: 300*time.Millisecond + twoLongFrames*charTime, flows: map[trace.ConnectionID]*flow{}}
}

func (s *starts) see(e *trace.Entry) {
	f := s.flows[e.Connection]
	change, _ := e.Change()
	switch {
	case change == trace.Closed:
		delete(s.flows, e.Connection)
	case e.StartsLink():
		s.begin(e)
	case f == nil || !e.Fresh():
	case e.Time.After(f.until), e.Time.Sub(f.began) > longestBacklog, e.ASDU.Cause == asdu.Cyclic: // cyclic data goes last (Table 16)
		s.drained(e)
	case e.Time.Add(s.pause).After(f.until):
		f.until = e.Time.Add(s.pause)
	}
}

func (s *starts) begin(e *trace.Entry) {
	if len(s.flows) >= mostConnections {
		clear(s.flows)
	}
	if trace.IsTimed(e.Time) {
		s.flows[e.Connection] = &flow{began: e.Time, until: e.Time.Add(opening + s.pause)}
	}
}

func (s *starts) isEarly(e *trace.Entry) bool { return s.flows[e.Connection] != nil }

// drained tells that nothing old can be waiting any more.
func (s *starts) drained(e *trace.Entry) { delete(s.flows, e.Connection) }

// IsDraining reports that a link has just begun, and its station may still be sending what it had buffered.
func (r *Reader) IsDraining(now time.Time) bool {
	for _, f := range r.starts.flows {
		if !now.After(f.until) {
			return true
		}
	}
	return false
}
