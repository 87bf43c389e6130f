package slave

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
)

// event is a buffered change, or an answer that must not overtake the changes before it.
type event struct {
	typ    asdu.Type
	cause  asdu.Cause
	ca     asdu.CA
	object asdu.Object
	reply  job
}

// eventBuffer is the one queue that keeps all changes in order (7.2.2.2).
type eventBuffer struct {
	queue      []event
	replies    int
	overflowed bool
	lost       int
}

func (b *eventBuffer) pushReply(j job) {
	if b.replies < 2*mostReplies {
		b.queue, b.replies = append(b.queue, event{reply: j}), b.replies+1
	}
}

func (b *eventBuffer) dropReplies() {
	if b.replies > 0 {
		b.queue, b.replies = slices.DeleteFunc(b.queue, func(e event) bool { return e.reply != nil }), 0
	}
}

func (b *eventBuffer) size() int { return len(b.queue) - b.replies }

// Buffered returns the number of events that wait, and that were lost to overflow.
func (s *Slave) Buffered() (waiting, lost int) {
	for _, st := range s.stations {
		waiting, lost = waiting+st.events.size(), lost+st.events.lost
	}
	return waiting, lost
}

// Send queues an ASDU behind the events, as it stands. It is how private types are sent.
func (s *Slave) Send(address ft12.Address, octets []byte) {
	s.station(address).events.pushReply(func() ([]byte, bool) { return octets, true })
}

// pushEvent drops the oldest event when the buffer is full.
func (sec *sector) pushEvent(t asdu.Type, cause asdu.Cause, o asdu.Object) {
	b := &sec.events
	for b.size() >= sec.cfg.Buffer {
		if oldest := b.queue[0]; oldest.reply != nil {
			b.replies--
			sec.enqueue(commandReplies, oldest.reply)
		} else {
			b.lost++
			sec.signalOverflow(true)
		}
		b.queue = b.queue[1:]
	}
	b.queue = append(b.queue, event{typ: t, cause: cause, ca: sec.ca, object: o})
}

// Overflow loses all waiting events and signals it, as a fault on demand.
func (s *Slave) Overflow(now time.Time) {
	s.now = now
	for _, st := range s.stations {
		st.events.lost += st.events.size()
		st.clearEvents()
		st.signalOverflow(true)
	}
}

func (st *station) clearEvents() {
	st.unconfirmed = nil
	st.events.queue = slices.DeleteFunc(st.events.queue, func(e event) bool { return e.reply == nil })
}

// signalOverflow sets the single point of 7.2.2.3, ahead of the events.
func (st *station) signalOverflow(on bool) {
	if st.events.overflowed == on || len(st.sectors) == 0 {
		return
	}
	st.events.overflowed = on
	sec := st.sectors[0]
	o, t := asdu.Object{IOA: st.cfg.OverflowIOA, Time: sec.tag()}, asdu.SinglePoint.WithFullTime()
	if on {
		o.Value = 1
	}
	if c := sec.monitored(o.IOA); c != nil && c.Type.Base() == asdu.SinglePoint {
		c.object, t = o, c.Type
		c.announce()
	}
	st.reply(initReplies, asdu.New(t, asdu.Spontaneous, sec.ca, o))
}

// takeEvents packs the longest run of like events at the head of the buffer.
func (st *station) takeEvents() *link.Message {
	b, octets := &st.events, st.unconfirmed
	switch {
	case octets != nil:
		st.unconfirmed = nil
	case len(b.queue) == 0:
		if st.signalOverflow(false); len(st.queues[initReplies]) > 0 {
			return st.take(link.Class1)
		}
		return nil
	case b.queue[0].reply != nil:
		octets, _ = b.queue[0].reply()
		b.queue, b.replies = b.queue[1:], b.replies-1
		return &link.Message{ASDU: octets}
	default:
		first := b.queue[0]
		a := asdu.New(first.typ, first.cause, first.ca)
		for room := st.cfg.Profile.Capacity(a.Type, false, st.cfg.LinkSize.MaxASDU()); len(a.Objects) < room && len(b.queue) > 0; b.queue = b.queue[1:] {
			if e := &b.queue[0]; e.typ != a.Type || e.cause != a.Cause || e.ca != a.CA {
				break
			}
			a.Objects = append(a.Objects, b.queue[0].object)
		}
		if octets = st.encode(a); len(b.queue) == 0 {
			b.queue = nil
		}
	}
	return &link.Message{ASDU: octets, Done: func(r link.Result, _ time.Time) {
		if r == link.Lost || r == link.Rejected {
			st.unconfirmed = octets
		} else if b.size() == 0 {
			st.signalOverflow(false)
		}
	}}
}
