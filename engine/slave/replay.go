package slave

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Replay takes the values of an ASDU that a real station once sent. Events go out again with
// their type, cause and time tags. Other values wait for an interrogation or their cycle.
func (s *Slave) Replay(a asdu.ASDU, now time.Time) {
	sec := s.sector(a.CA)
	if sec == nil {
		return
	}

	s.now = now
	for _, o := range a.Objects {
		c := sec.cell(point.KeyOf(a.CA, o.IOA, a.Type))
		if c != nil && c.Type.Base() == a.Type.Base() {
			c.take(o)
		}
		if a.IsEvent() {
			sec.pushEvent(a.Type, a.Cause, o)
		}
	}
}

// take makes a recorded object the point's state, and raises no event of its own.
func (c *cell) take(o asdu.Object) {
	if o.Time.IsZero() {
		o.Time = c.sector.tag()
	}
	c.object = o
	c.frozen = o
	c.filter.sent = o.Value
	c.announce()
}
