package slave

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
)

// event is a buffered change, or an answer that must not overtake the changes before it.
type event struct {
	typ      asdu.Type
	cause    asdu.Cause
	ca       asdu.CA
	object   asdu.Object
	reply    *job
	replayed bool
}

// eventBuffer is the one queue that keeps all changes in order (7.2.2.2).
type eventBuffer struct {
	queue      []event
	replies    int
	overflowed bool
	lost       int
	inFlight   int // frames that have been taken, and are not yet confirmed
	confirmed  int // events of a replay
}

func (b *eventBuffer) pushReply(j job) {
	if b.replies >= 2*mostReplies {
		return
	}
	b.queue = append(b.queue, event{reply: &j})
	b.replies++
}

func (b *eventBuffer) dropReplies(chosen func(job) bool) {
	if b.replies == 0 {
		return
	}
	before := len(b.queue)
	b.queue = slices.DeleteFunc(b.queue, func(e event) bool { return e.reply != nil && chosen(*e.reply) })
	b.replies -= before - len(b.queue)
}

func (b *eventBuffer) pop() event {
	e := b.queue[0]
	b.queue = b.queue[1:]
	if len(b.queue) == 0 {
		b.queue = nil // lets go of a burst's memory
	}
	if e.reply != nil {
		b.replies--
	}
	return e
}

func (b *eventBuffer) size() int { return len(b.queue) - b.replies }

// Buffered returns the number of events that wait, and that were lost to overflow.
func (s *Slave) Buffered() (waiting, lost int) {
	for _, st := range s.stations {
		waiting += st.events.size()
		lost += st.events.lost
	}
	return waiting, lost
}

// Send queues an ASDU behind the events, as it stands. It is how private types are sent.
func (s *Slave) Send(address protocol.LinkID, octets []byte) {
	a, _ := s.cfg.Profile.Decode(octets) // it may be malformed on purpose
	for _, st := range s.stations {
		if st.link == address || s.cfg.Protocol.RedundancyGroups {
			st.events.pushReply(ready(a.CA, octets))
		}
	}
}

// pushEvent gives a change to every redundancy group.
func (u *unit) pushEvent(t asdu.Type, cause asdu.Cause, o asdu.Object) {
	for _, sec := range u.audience {
		sec.buffer(event{typ: t, cause: cause, object: o})
	}
}

// buffer drops the oldest event when the buffer is full.
func (sec *sector) buffer(e event) {
	b := &sec.events
	for b.size() >= sec.cfg.Buffer {
		oldest := b.pop()
		if oldest.reply != nil {
			sec.enqueue(commandReplies, *oldest.reply)
			continue
		}
		b.lost++
		sec.signalOverflow(true)
	}
	e.ca = sec.ca
	b.queue = append(b.queue, e)
}

// Overflow loses all waiting events and signals it, as a fault on demand.
func (s *Slave) Overflow(now time.Time) {
	s.now = now
	for _, st := range s.stations {
		st.events.lost += st.events.size()
		for _, sec := range st.sectors {
			sec.clearEvents()
		}
		st.signalOverflow(true)
	}
}

// clearEvents empties the buffer of one common address's events.
func (sec *sector) clearEvents() {
	sec.unconfirmed = slices.DeleteFunc(sec.unconfirmed, func(j job) bool { return j.events && j.ca == sec.ca })
	sec.events.queue = slices.DeleteFunc(sec.events.queue, func(e event) bool { return e.reply == nil && e.ca == sec.ca })
}

// signalOverflow sets the single point of 7.2.2.3, ahead of the events.
func (st *station) signalOverflow(on bool) {
	if st.events.overflowed == on || len(st.sectors) == 0 || st.cfg.Protocol.Relays { // a relay has no such point
		return
	}
	st.events.overflowed = on

	sec := st.sectors[0]
	t := asdu.SinglePoint.WithFullTime()
	o := asdu.Object{IOA: st.cfg.OverflowIOA, Time: sec.tag()}
	if on {
		o.Value = 1
	}
	c := sec.monitored(o.IOA)
	if c != nil && c.Type.Base() == asdu.SinglePoint {
		t = c.Type
		c.object = o
		c.showsOverflow = true
		c.announce()
	}
	st.reply(initReplies, asdu.New(t, asdu.Spontaneous, sec.ca, o))
}

// present is a point's value as this station's master is to see it.
func (st *station) present(c *cell) asdu.Object {
	o := c.object
	if c.showsOverflow {
		o.Value = 0
	}
	if c.showsOverflow && st.events.overflowed {
		o.Value = 1
	}
	return o
}

// takeEvents returns what is at the head of the buffer, or nil.
func (st *station) takeEvents() *protocol.Message {
	b := &st.events
	var j job
	switch {
	case len(st.unconfirmed) > 0:
		j = st.unconfirmed[0]
		st.unconfirmed = st.unconfirmed[1:]
	case len(b.queue) == 0:
		st.signalOverflow(false)
		return st.takeAnswer(initReplies)
	case b.queue[0].reply != nil:
		j = *b.pop().reply
	default:
		j = st.packEvents()
	}

	octets, _ := j.next()
	b.inFlight++
	return &protocol.Message{ASDU: octets, Done: func(r protocol.Result, _ time.Time) {
		b.inFlight--
		if !failed(r) {
			b.confirmed += j.replayed
		}

		switch {
		case failed(r) && j.lasting:
			st.unconfirmed = slices.Insert(st.unconfirmed, 0, j.again(octets))
		case b.size() == 0:
			st.signalOverflow(false)
		}
	}}
}

// packEvents takes the longest run of like events that fits a frame.
func (st *station) packEvents() job {
	b := &st.events
	first := b.queue[0]
	a := asdu.New(first.typ, first.cause, first.ca)
	room := st.cfg.Profile.Capacity(a.Type, false, st.cfg.maxASDU())
	var replayed int
	for len(a.Objects) < max(1, room) && len(b.queue) > 0 {
		next := &b.queue[0]
		if next.typ != a.Type || next.cause != a.Cause || next.ca != a.CA {
			break
		}
		if next.replayed {
			replayed++
		}
		a.Objects = append(a.Objects, b.pop().object)
	}

	j := ready(a.CA, st.encode(a))
	j.lasting = true
	j.events = true
	j.replayed = replayed
	return j
}
