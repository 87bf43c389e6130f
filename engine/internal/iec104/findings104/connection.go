package findings104

import (
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/protocol"
	"probe101/engine/trace"
)

// mostWaiting is the most frames that the numbers let be unacknowledged.
const mostWaiting = 1<<15 - 1

type transferState uint8

const (
	unknownState transferState = iota
	stopped
	started // from STARTDT act to STOPDT con
)

// connection is what has been seen of one TCP connection.
type connection struct {
	sides [3]side // by direction
	state transferState
	since time.Time // when data began to flow

	wasStarted bool
	isOneWay   bool // the capture lacks the other direction
	mustClose  bool // a frame came that our own link does not take
	faulty     bool // a frame came for which either end may close
}

// side is the frames of one direction.
type side struct {
	counting bool // next is known
	next     apci.Number
	sent     []time.Time // of the frames below next that are not yet acknowledged
	anchored bool        // those are all that are unacknowledged
	isFresh  bool        // it has sent no I frame since the connection opened
	isCut    bool        // a capture has left out the start of its next frame

	acts map[apci.Function]time.Time // that are not yet confirmed, by their confirmation
}

func (c *connection) open() {
	fresh := side{counting: true, anchored: true, isFresh: true}
	*c = connection{state: stopped}
	c.sides[trace.TX] = fresh
	c.sides[trace.RX] = fresh
}

// breakNumbers takes a frame with a wrong number (104, 5.1).
func (c *connection) breakNumbers(e *trace.Entry) {
	c.faulty = true
	c.mustClose = c.mustClose || e.Direction == trace.RX
}

func (s *side) waiting() int { return len(s.sent) }

func (s *side) forget() { *s = side{isCut: s.isCut} }

func (s *side) forgetTimes() {
	clear(s.sent)
	for f := range s.acts {
		s.acts[f] = time.Time{}
	}
}

// oldestUnanswered is the zero time if nothing waits.
func (s *side) oldestUnanswered() (oldest time.Time) {
	if len(s.sent) > 0 {
		oldest = s.sent[0]
	}
	for _, at := range s.acts {
		oldest = protocol.Earliest(oldest, at)
	}
	return oldest
}

func (o *Observer) seeFunction(c *connection, e *trace.Entry) {
	f := e.APCI.Function
	own := &c.sides[e.Direction]
	other := &c.sides[e.Direction.Opposite()]
	own.isCut = false

	_, wasAsked := other.acts[f]
	switch {
	case !f.IsKnown():
		o.log.Raise(badFunction, uint64(f), "A U frame has the undefined %s.", f)
	case f.IsAct() && f != apci.TestAct && e.FromServer():
		o.log.Raise(unasked, uint64(f), "The server sent %s, which only a client may.", f)
	case f.IsAct():
		o.seeAct(c, e)
	case !wasAsked && c.state != unknownState && !e.Has(trace.Inferred):
		o.log.Raise(unasked, uint64(f), "%s came, and nothing had asked for it.", f)
	case f == apci.StopCon:
		c.state = stopped
		o.endTransfer(e)
	}
	delete(other.acts, f)
}

func (o *Observer) seeAct(c *connection, e *trace.Entry) {
	f := e.APCI.Function
	if f == apci.StartAct && e.Connection == 0 { // in a log, this is all that shows a new connection
		*c = connection{}
		o.endTransfer(e)
	}
	if f == apci.StartAct && c.state != started {
		c.state = started
		c.wasStarted = true
		c.since = e.Time
	}

	own := &c.sides[e.Direction]
	if own.acts == nil {
		own.acts = map[apci.Function]time.Time{}
	}
	if _, waits := own.acts[f.Confirmation()]; !waits {
		own.acts[f.Confirmation()] = e.Time
	}
}

// seeNumbers judges an I or S frame, unless its direction is only a guess.
func (o *Observer) seeNumbers(c *connection, e *trace.Entry) {
	if e.Has(trace.Inferred) {
		return
	}
	if c.state == stopped && e.Connection != 0 {
		o.log.Raise(whileStopped, uint64(e.Direction), "An %s frame came while data transfer was stopped.", e.APCI.Format)
		isTolerated := c.wasStarted && e.FromServer() // some servers send on after their STOPDT con
		c.mustClose = c.mustClose || (e.Direction == trace.RX && !isTolerated)
	}

	own := &c.sides[e.Direction]
	own.isCut = false
	o.seeReceiveNumber(c, e)
	if e.APCI.Format == apci.I {
		o.seeSendNumber(c, e)
	}
}

func (o *Observer) seeSendNumber(c *connection, e *trace.Entry) {
	own := &c.sides[e.Direction]
	send := e.APCI.Send
	switch {
	case !own.counting || send == own.next:
	case own.isFresh && send == 1:
		o.log.Raise(firstSend, 0, "The first I frame of a connection has N(S) 1, and should have 0.")
		own.anchored = false // the other end may still say 0
	default:
		o.log.Raise(wrongSend, 0, "A frame has N(S) %d, and %d was due.", send, own.next)
		c.breakNumbers(e)
		own.forget()
		o.auditor.Damaged(linkOf(e))
	}

	own.counting = true
	own.isFresh = false
	own.next = send.Plus(1)
	own.sent = append(own.sent[max(0, own.waiting()+1-mostWaiting):], e.Time)
	if e.Direction == trace.TX {
		o.delays.Frames++
	}
	if own.waiting() == o.parameters.K+1 && !c.isOneWay {
		o.log.Raise(overrun, uint64(e.Direction), "More than k = %d frames were sent without an acknowledgement.", o.parameters.K)
	}
}

func (o *Observer) seeReceiveNumber(c *connection, e *trace.Entry) {
	other := &c.sides[e.Direction.Opposite()]
	receive := e.APCI.Receive
	oldest := other.next.Plus(-other.waiting())
	covered := receive.Since(oldest)
	switch {
	case !other.counting:
	case covered <= other.waiting():
		o.release(other, covered, e)
	case !other.anchored: // it may cover frames from before the capture
	case c.sides[e.Direction].isFresh && e.APCI.Format == apci.I:
		o.log.Raise(firstReceive, 0, "The first I frame of a connection has N(R) %d, which may be left over from the last.", receive)
		other.anchored = false
	default:
		o.log.Raise(wrongReceive, 0, "A frame has N(R) %d, and only %d to %d were possible.", receive, oldest, other.next)
		c.breakNumbers(e)
	}
}

func (o *Observer) release(s *side, frames int, e *trace.Entry) {
	s.anchored = true
	if frames == 0 {
		return
	}

	took := o.log.Since(s.sent[0])
	s.sent = slices.Delete(s.sent, 0, frames)
	if took > o.parameters.T1*4/5 {
		o.log.Raise(slowAck, uint64(e.Direction), "An acknowledgement took %s, and t1 is %s.", took.Round(100*time.Millisecond), o.parameters.T1)
	}
	if frames > 1 {
		o.auditor.Unblocked(linkOf(e), e.Time)
	}
	if e.Direction == trace.RX {
		o.delays.count(took)
	}
}

func (d *Delays) count(took time.Duration) {
	d.Acknowledged++
	if d.Acknowledged == 1 || took < d.Fastest {
		d.Fastest = took
	}
	d.Slowest = max(d.Slowest, took)
	d.Latest = took
	d.Total += took
}
