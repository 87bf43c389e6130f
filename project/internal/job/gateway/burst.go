package gateway

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
)

// burst is events that are sent all at once.
type burst struct {
	*stand
	start  mark
	rows   []*row
	events []sentEvent
}

type sentEvent struct {
	row   *row
	value float64
	tag   time.Time
}

// eventRows picks sound status points that arrive in one type at one station, since a gateway may keep a queue for each.
// Measurements will not do: it may rightly send only their latest values.
func (s *stand) eventRows(most int) []*row {
	type queue struct {
		ca  asdu.CA
		typ asdu.Type
	}
	queues := map[queue][]*row{}
	taken := map[point.Key]bool{}
	var longest []*row
	for _, r := range s.rows {
		isUsable := r.follows && r.eventType != 0 && kindOf(r.Field.Type) == switching && !isPassing(r.Mapping)
		if !isUsable || s.disturbed[r.target()] || taken[r.Field.Key()] {
			continue
		}

		taken[r.Field.Key()] = true
		q := queue{ca: r.Upper.CA, typ: r.eventType}
		queues[q] = append(queues[q], r)
		if len(queues[q]) > len(longest) {
			longest = queues[q]
		}
	}

	// A field line with several stations has no order among them.
	ofOneStation := keep(longest, func(r *row) bool { return r.Field.CA == longest[0].Field.CA })
	return spread(ofOneStation, most)
}

const noEventRows message.Text = "No sound status point arrives as an event."

// sendBurst switches each row on and off, until at least some events are sent.
func (s *stand) sendBurst(rows []*row, least int) *burst {
	b := &burst{stand: s, start: s.watch.mark(), rows: rows}
	for len(b.events) < least {
		for _, choose := range []func(stimuli) stimulus{stimuli.first, stimuli.rest} {
			for _, r := range rows {
				st := choose(s.plan(r))
				tag := s.send(r.Field, st)
				b.events = append(b.events, sentEvent{row: r, value: st.value, tag: tag})
			}
		}
	}
	s.awaitFetched()
	return b
}

// arrived returns the rows' events. One that is sent again after a reset of the link counts once.
func (b *burst) arrived() []*arrival {
	var events []*arrival
	last := map[point.Key]*arrival{}
	for _, one := range b.watch.since(b.start) {
		isOurs := slices.ContainsFunc(b.rows, func(r *row) bool { return r.target() == one.key && r.eventType == one.Type })
		before := last[one.key]
		isCopy := before != nil && before.Object.Value == one.Object.Value && before.Object.Time == one.Object.Time
		if isOurs && one.IsEvent && !isCopy {
			events = append(events, one)
			last[one.key] = one
		}
	}
	return events
}

// awaitAll waits as long as further events come, and then for any that come twice.
func (b *burst) awaitAll() []*arrival {
	for count := len(b.arrived()); count < len(b.events); count = len(b.arrived()) {
		if !b.await(b.setup.Within, func() bool { return len(b.arrived()) > count }) {
			return b.arrived()
		}
	}
	b.pause(b.setup.Within)
	return b.arrived()
}

// fault says what is wrong with the events that came, or nothing.
func (b *burst) fault(came []*arrival) message.Text {
	if len(came) > len(b.events) {
		return message.New("%d events were sent, and %d arrived.", len(b.events), len(came))
	}
	if len(came) < len(b.events) {
		return message.New("Only %d of %d events arrived. No further one came within %s.", len(came), len(b.events), settings.SpanText(b.setup.Within))
	}
	for i, sent := range b.events {
		isRight := came[i].key == sent.row.target() && conversionOf(sent.row.Mapping).as(came[i].Type).holds(sent.value, came[i].Object.Value)
		if !isRight {
			return message.New("The %d events came in another order. Event %d was one of %s, and in its place came %s at %s.", len(b.events), i+1,
				b.upperPlace(sent.row.target(), sent.row), came[i].Type.ValueMessage(came[i].Object.Value), b.upperPlace(came[i].key, sent.row))
		}
	}

	for i, sent := range b.events {
		if sent.row.keepsTime && hasTag(came[i]) && !b.keepsTag(sent.row, sent.tag, came[i]) {
			return message.New("The events arrived, but event %d had lost the station's time tag. It came with %s.", i+1, came[i].Object.Time.String())
		}
	}
	return ""
}

func (s *stand) testBurst() (check.Verdict, message.Text) {
	const mostRows, events = 10, 50
	rows := s.eventRows(mostRows)
	if len(rows) == 0 {
		return check.Skip, noEventRows
	}

	b := s.sendBurst(rows, events)
	came := b.awaitAll()
	if fault := b.fault(came); fault != "" {
		return check.Fail, fault
	}
	took := came[len(b.events)-1].Arrival.Sub(b.start.at)
	return check.Pass, message.New("All %d events arrived in their order, within %s.", len(b.events), delayText(took.Round(time.Millisecond)))
}
