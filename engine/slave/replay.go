package slave

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Replay takes the values of an ASDU that a real station once sent. Events go out again with
// their type, cause and time tags. Other values wait for an interrogation or their cycle.
// An ASDU whose objects the slave does not keep goes out as it stands.
func (s *Slave) Replay(a asdu.ASDU, now time.Time) {
	sec := s.sector(a.CA)
	if sec == nil {
		return
	}

	s.now = now
	if !a.Type.IsMonitor() {
		sec.replayWhole(a)
		return
	}

	for _, o := range a.Objects {
		c := sec.cell(point.KeyOf(a.CA, o.IOA, a.Type))
		if c != nil && c.Type.Base() == a.Type.Base() {
			c.take(o)
		}
		if a.IsEvent() {
			sec.replayEvent(a, o)
		}
	}
}

func (u *unit) replayEvent(a asdu.ASDU, o asdu.Object) {
	for _, sec := range u.audience {
		sec.buffer(event{typ: a.Type, cause: a.Cause, object: o, replayed: true})
	}
}

func (u *unit) replayWhole(a asdu.ASDU) {
	for _, sec := range u.audience {
		j := ready(a.CA, sec.encode(a))
		j.lasting = true
		if a.IsEvent() {
			j.replayed = len(a.Objects)
		}
		sec.events.pushReply(j)
	}
}

// Progress is how far the masters have got with the events of a replay.
type Progress struct {
	// Room is how many more events fit the buffer of each master that has a link. It is 0 if none has one.
	Room int
	// Waiting says that a master with a link has yet to confirm some.
	Waiting bool
	// Confirmed is the most that one master has confirmed.
	Confirmed int
}

// Replayed says how far the masters have got. A client of IEC 104 that has gone holds nobody up.
func (s *Slave) Replayed() Progress {
	p := Progress{Room: s.cfg.Buffer}
	var anyUp bool
	for _, st := range s.stations {
		if s.cfg.Protocol.RedundancyGroups {
			p.Confirmed = max(p.Confirmed, st.events.confirmed)
		} else { // one master has all the stations
			p.Confirmed += st.events.confirmed
		}
		if s.cfg.Protocol.RedundancyGroups && !st.up {
			continue
		}

		anyUp = anyUp || st.up
		p.Room = min(p.Room, s.cfg.Buffer-st.events.size())
		p.Waiting = p.Waiting || len(st.events.queue)+len(st.unconfirmed)+st.events.inFlight > 0
		if st.events.replies >= mostReplies {
			p.Room = 0
		}
	}

	if !anyUp {
		p.Room = 0
	}
	return p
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
