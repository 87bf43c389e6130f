package slave

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/point"
)

// priority is a row of Table 16.
type priority uint8

const (
	initReplies priority = iota
	commandReplies
	eventReplies // served from the event buffer
	serviceReplies
	interrogationReplies
	periodicReplies // class 2
	priorities
)

// mostReplies is the number of waiting answers at which the station sets DFC.
// At twice that it drops further requests.
const mostReplies = 256

// job yields ASDUs when their turn comes, so that their values are never older
// than an event already sent (7.2.2.2).
type job func() (octets []byte, last bool)

// station is one link address.
type station struct {
	*Slave
	link    ft12.Address
	zone    *time.Location
	sectors []*sector
	queues  [priorities][]job
	events  eventBuffer
	// unconfirmed is events whose frame was lost with the link. They go first, unchanged.
	unconfirmed []byte
	timers      []timer
	files       fileServer
}

// sector is one common address: a logical remote unit (7.4.1).
type sector struct {
	*station
	ca       asdu.CA
	cells    []*cell // in address order
	offset   time.Duration
	delay    time.Duration
	selected selection
	walks    map[asdu.Cause]*walk // interrogations under way
}

type timer struct {
	every time.Duration
	last  time.Time
	fire  func()
}

func (t *timer) tick(now time.Time) time.Time {
	if !now.Before(t.last.Add(t.every)) {
		t.last = now
		t.fire()
	}
	return t.last.Add(t.every)
}

func (st *station) find(ca asdu.CA) *sector {
	if i := slices.IndexFunc(st.sectors, func(sec *sector) bool { return sec.ca == ca }); i >= 0 {
		return st.sectors[i]
	}
	return nil
}

// encode cannot fail for the slave's own ASDUs: points and values are checked as they enter.
func (st *station) encode(a asdu.ASDU) []byte {
	octets, _ := st.cfg.Profile.Encode(a)
	return octets
}

func (st *station) enqueue(p priority, j job) {
	if len(st.queues[p]) < 2*mostReplies {
		st.queues[p] = append(st.queues[p], j)
	}
}

// omitted reports an answer that a fault on demand leaves out.
func (st *station) omitted(a asdu.ASDU) bool {
	return !a.Refused() && (a.Cause == asdu.Confirmation && st.Faults.NoConfirmation || a.Cause == asdu.Termination && st.Faults.NoTermination)
}

func (st *station) reply(p priority, a asdu.ASDU) {
	st.replyLater(p, func() asdu.ASDU { return a })
}

// replyLater queues one answer that is made when its turn comes.
func (st *station) replyLater(p priority, build func() asdu.ASDU) {
	if st.omitted(build()) {
		return
	}
	j := func() ([]byte, bool) { return st.encode(build()), true }
	if p == eventReplies {
		st.events.pushReply(j)
	} else {
		st.enqueue(p, j)
	}
}

func (st *station) demand() (d link.Demand) {
	waiting := st.events.replies
	for _, queue := range st.queues[:periodicReplies] {
		waiting += len(queue)
	}
	if waiting > 0 || st.unconfirmed != nil || len(st.events.queue) > 0 || st.files.pending() {
		d |= link.HasClass1
	}
	if len(st.queues[periodicReplies]) > 0 {
		d |= link.HasClass2
	}
	if waiting >= mostReplies {
		d |= link.Full
	}
	return d
}

func (st *station) take(class link.Class) *link.Message {
	for p := range priorities {
		if p == eventReplies {
			if m := st.takeEvents(); m != nil {
				return m
			}
		}
		for len(st.queues[p]) > 0 && (p < periodicReplies || class == link.Class2) {
			j := st.queues[p][0]
			st.queues[p] = st.queues[p][1:]
			octets, last := j()
			if !last {
				st.queues[p] = slices.Insert(st.queues[p], 0, j)
			}
			if octets != nil {
				return st.message(p, octets)
			}
		}
	}
	if st.files.pending() {
		return &link.Message{ASDU: st.encode(st.files.next(st.now))}
	}
	return nil
}

func (st *station) message(p priority, octets []byte) *link.Message {
	return &link.Message{ASDU: octets, Done: func(r link.Result, _ time.Time) {
		if p == initReplies && r == link.Lost {
			st.enqueue(p, func() ([]byte, bool) { return octets, true })
		}
	}}
}

// forgetRequests ends all dialogues with the controlling station. An answer to
// an old request could pass for that to a new one. Events are kept.
func (st *station) forgetRequests() {
	clear(st.queues[commandReplies:])
	st.events.dropReplies()
	st.files.abandon()
	for _, sec := range st.sectors {
		sec.selected, sec.walks = selection{}, nil
	}
}

func (sec *sector) cell(k point.Key) *cell {
	if i, ok := slices.BinarySearchFunc(sec.cells, k, func(c *cell, k point.Key) int { return c.key.Compare(k) }); ok {
		return sec.cells[i]
	}
	return nil
}

// monitored returns the monitored point at an address, of whichever family.
func (sec *sector) monitored(ioa asdu.IOA) *cell {
	i, _ := slices.BinarySearchFunc(sec.cells, ioa, func(c *cell, ioa asdu.IOA) int { return int(c.IOA) - int(ioa) })
	if i < len(sec.cells) && sec.cells[i].IOA == ioa && sec.cells[i].Type.IsMonitor() {
		return sec.cells[i]
	}
	return nil
}
