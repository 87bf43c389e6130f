package slave

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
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
type job struct {
	ca       asdu.CA
	lasting  bool // it outlives a link reset, and goes again if its frame is lost
	events   bool // it holds changes, not an answer
	replayed int  // how many of them are of a replay
	next     func() (octets []byte, last bool)
}

// ready returns the job of sending one ASDU as it stands.
func ready(ca asdu.CA, octets []byte) job {
	return job{ca: ca, next: func() ([]byte, bool) { return octets, true }}
}

// again returns the job of sending an ASDU of this job once more.
func (j job) again(octets []byte) job {
	j.next = ready(j.ca, octets).next
	return j
}

// encode cannot fail for the slave's own ASDUs: points and values are checked as they enter.
func (st *station) encode(a asdu.ASDU) []byte {
	octets, _ := st.cfg.Profile.Encode(a)
	return octets
}

func (st *station) enqueue(p priority, j job) {
	switch {
	case p == eventReplies:
		st.events.pushReply(j)
	case len(st.queues[p]) < 2*mostReplies:
		st.queues[p] = append(st.queues[p], j)
	}
}

// omitted reports an answer that a setting or a fault on demand leaves out.
func (st *station) omitted(a asdu.ASDU) bool {
	switch {
	case a.Refused():
		return false
	case a.Cause == asdu.Confirmation:
		return st.Faults.NoConfirmation
	case a.Cause == asdu.Termination:
		return st.Faults.NoTermination || a.Type.IsSetPoint() && st.cfg.UnterminatedSetPoints
	}
	return false
}

// tellsOfAction reports the answer to an execute, or to a freeze or reset of counters.
func tellsOfAction(a asdu.ASDU) bool {
	if a.Cause != asdu.Confirmation && a.Cause != asdu.Termination {
		return false
	}
	executed := a.Type.IsCommand() && !a.First().Select
	frozen := a.Type == asdu.CounterCommand && a.First().Qualifier>>6 != 0
	return executed || frozen
}

// outlivesLink is never so in a redundancy group, whose next client could take the answer for its own.
func (st *station) outlivesLink(a asdu.ASDU) bool {
	return tellsOfAction(a) && !st.cfg.Protocol.RedundancyGroups
}

func (st *station) reply(p priority, a asdu.ASDU) {
	st.replyLater(p, func() asdu.ASDU { return a })
}

// replyLater queues one answer that is made when its turn comes.
func (st *station) replyLater(p priority, build func() asdu.ASDU) {
	a := build()
	if st.omitted(a) {
		return
	}
	st.enqueue(p, job{
		ca:      a.CA,
		lasting: p == initReplies || st.outlivesLink(a),
		next:    func() ([]byte, bool) { return st.encode(build()), true },
	})
}

// dropAnswers removes the waiting answers that are chosen.
func (st *station) dropAnswers(chosen func(job) bool) {
	for p := commandReplies; p < priorities; p++ {
		st.queues[p] = slices.DeleteFunc(st.queues[p], chosen)
	}
	st.events.dropReplies(chosen)
	st.unconfirmed = slices.DeleteFunc(st.unconfirmed, func(j job) bool { return !j.events && chosen(j) })
}

func (st *station) demand() protocol.Demand {
	answers := st.events.replies
	for _, queue := range st.queues[:periodicReplies] {
		answers += len(queue)
	}

	var d protocol.Demand
	if answers > 0 || len(st.unconfirmed) > 0 || len(st.events.queue) > 0 || st.files.pending() || st.uploading() != nil {
		d |= protocol.HasClass1
	}
	if len(st.queues[periodicReplies]) > 0 {
		d |= protocol.HasClass2
	}
	if answers >= mostReplies {
		d |= protocol.Full
	}
	return d
}

// take returns the waiting message of the highest priority, or nil.
func (st *station) take(class protocol.Class) *protocol.Message {
	for p := range priorities {
		var m *protocol.Message
		switch {
		case p == eventReplies:
			m = st.takeEvents()
		case p < periodicReplies || class == protocol.Class2:
			m = st.takeAnswer(p)
		}
		if m != nil {
			return m
		}
	}
	if st.files.pending() {
		return &protocol.Message{ASDU: st.encode(st.files.next(st.now))}
	}
	return nil
}

func (st *station) takeAnswer(p priority) *protocol.Message {
	for len(st.queues[p]) > 0 {
		j := st.queues[p][0]
		octets, last := j.next()
		if last {
			st.queues[p] = st.queues[p][1:]
		}
		if octets == nil {
			continue
		}
		return &protocol.Message{ASDU: octets, Done: func(r protocol.Result, _ time.Time) {
			if j.lasting && failed(r) {
				st.queues[p] = slices.Insert(st.queues[p], 0, j.again(octets))
			}
		}}
	}
	return nil
}

func failed(r protocol.Result) bool { return r == protocol.Lost || r == protocol.Rejected }
