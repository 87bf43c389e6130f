package master

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// A station drops a time-tagged command that looks too old, and says nothing
// (104, clause 8). So a wrong clock or zone looks like silence.

func (m *Master) zone(ca asdu.CA) *time.Location {
	if m.cfg.Zone == nil {
		return time.Local
	}
	return m.cfg.Zone(ca)
}

// stamped encodes a request of one object with the time at which it leaves.
func (t *Task) stamped(a asdu.ASDU, at time.Time) []byte {
	o := a.First()
	o.Time = element.NewFlaggedTime(at.In(t.m.zone(a.CA)))
	a.Objects = []asdu.Object{o}
	octets, _ := t.encode(a) // it was tried without the time
	return octets
}

// noteClock keeps an event's time tag and its arrival, for clockAdvice.
func (m *Master) noteClock(a asdu.ASDU) {
	if !m.cfg.Protocol.Permits(asdu.TimedTestCommand) || !a.IsEvent() || len(a.Objects) == 0 {
		return
	}
	tag := a.Objects[len(a.Objects)-1].Time
	if tag.Possible() {
		m.lastTags[a.CA] = taggedEvent{tag: tag, arrival: m.now}
	}
}

// taggedEvent shows how far a station's clock is off.
type taggedEvent struct {
	tag     element.Time
	arrival time.Time
}

// clockAdvice is for a time-tagged command that met silence.
func (m *Master) clockAdvice(ca asdu.CA) message.Text {
	const cause = "A station drops a command whose time looks too old"
	last := m.lastTags[ca]
	at, known := last.tag.Instant(m.zone(ca), last.arrival)
	off := at.Sub(last.arrival).Round(time.Second)
	switch {
	case !known:
		return cause + ": check its clock and its time zone"
	case off > 0:
		return message.New("%s, and its last event was tagged %s ahead of our clock", message.Text(cause), off)
	case off < 0:
		return message.New("%s or too new, and its last event was tagged %s behind our clock", message.Text(cause), -off)
	}
	return "Its last event's time agreed with our clock"
}
