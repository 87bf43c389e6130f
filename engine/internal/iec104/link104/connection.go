package link104

import (
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// connection is what both ends keep of one TCP connection: its numbers and its timers (104, 5.1 and 5.2).
type connection struct {
	Parameters
	id      ID
	network Network
	state   State
	opened  time.Time

	next        apci.Number // V(S)
	outstanding []sentFrame // oldest first
	expected    apci.Number // V(R)
	told        apci.Number // the last N(R) that we sent
	owedSince   time.Time   // when the first frame beyond that came

	heard    time.Time
	hasSpoke bool
	testSent time.Time // of a TESTFR act that is not yet confirmed

	withholds bool // a fault on demand: N(R) stands still
}

// sentFrame is an I frame that is not yet acknowledged.
type sentFrame struct {
	at   time.Time
	done func(protocol.Result, time.Time) // may be nil
}

func newConnection(id ID, p Parameters, n Network, now time.Time) connection {
	return connection{
		Parameters: p,
		id:         id,
		network:    n,
		opened:     now,
		heard:      now,
	}
}

func (c *connection) send(raw []byte) { c.network.Send(c.id, fixed(raw)) }

func (c *connection) windowIsOpen() bool { return len(c.outstanding) < c.K }

// sendData sends a message as the next I frame. done is told when that is acknowledged, or lost.
func (c *connection) sendData(m *protocol.Message, done func(protocol.Result, time.Time), now time.Time) {
	if !c.withholds {
		c.told = c.expected
	}
	send := c.next
	receive := c.told
	c.network.Send(c.id, func(at time.Time) []byte { return apci.Data(send, receive, protocol.Payload(m, at)) })
	c.count(sentFrame{at: now, done: done})
}

func (c *connection) count(f sentFrame) {
	c.next = c.next.Plus(1)
	c.outstanding = append(c.outstanding, f)
}

func (c *connection) owed() int {
	if c.withholds {
		return 0
	}
	return c.expected.Since(c.told)
}

// acknowledge sends an S frame, if one would say anything new.
func (c *connection) acknowledge() {
	if c.owed() > 0 {
		c.told = c.expected
		c.send(apci.Acknowledgement(c.told))
	}
}

// hear takes any frame as a sign of life. Noise ends the connection, since nothing marks the next frame's start.
func (c *connection) hear(f apci.Frame, now time.Time) error {
	if f.Format == apci.Noise {
		return message.Errorf("octets came that are no frame (%s)", apci.Diagnose(f.Raw))
	}
	c.heard = now
	c.hasSpoke = true
	return nil
}

// accept counts an I frame.
func (c *connection) accept(send apci.Number, now time.Time) error {
	if send != c.expected {
		return message.Errorf("a frame came with N(S) %d, and %d was due", send, c.expected)
	}
	if c.expected == c.told {
		c.owedSince = now
	}
	c.expected = c.expected.Plus(1)
	return nil
}

func (c *connection) oldest() apci.Number { return c.next.Plus(-len(c.outstanding)) }

func (c *connection) isValid(receive apci.Number) bool {
	return receive.Since(c.oldest()) <= len(c.outstanding)
}

// release takes an N(R), which acknowledges all frames before it.
func (c *connection) release(receive apci.Number, now time.Time) error {
	if !c.isValid(receive) {
		return message.Errorf("a frame came with N(R) %d, and only %d to %d were possible", receive, c.oldest(), c.next)
	}

	n := receive.Since(c.oldest())
	acknowledged := c.outstanding[:n]
	c.outstanding = c.outstanding[n:]
	for _, f := range acknowledged {
		if f.done != nil {
			f.done(protocol.Delivered, now)
		}
	}
	return nil
}

// abandon tells of the frames that were never acknowledged, newest first, so that each can be put back in front.
func (c *connection) abandon(now time.Time) {
	for _, f := range slices.Backward(c.outstanding) {
		if f.done != nil {
			f.done(protocol.Lost, now)
		}
	}
	c.outstanding = nil
}

func (c *connection) test(now time.Time) {
	if c.testSent.IsZero() {
		c.testSent = now
		c.send(apci.TestAct.Frame())
	}
}

// overdue says why t1 ends the connection, if it does.
func (c *connection) overdue(now time.Time) error {
	switch {
	case len(c.outstanding) > 0 && c.hasRunOut(c.outstanding[0].at, now):
		return message.Errorf("frame %d was not acknowledged within t1, %s", c.oldest(), c.T1)
	case c.hasRunOut(c.testSent, now):
		return c.unconfirmed(apci.TestAct)
	}
	return nil
}

func (c *connection) hasRunOut(sent, now time.Time) bool {
	return !sent.IsZero() && now.Sub(sent) >= c.T1
}

func (c *connection) unconfirmed(act apci.Function) error {
	return message.Errorf("%s was not confirmed within t1, %s", act, c.T1)
}

// keepUp sends what w, t2 and t3 call for, and returns when the next timer falls.
func (c *connection) keepUp(now time.Time) time.Time {
	mayAcknowledge := c.state != Stopped
	if mayAcknowledge && (c.owed() >= c.W || now.Sub(c.owedSince) >= c.T2) {
		c.acknowledge()
	}
	if now.Sub(c.heard) >= c.T3 {
		c.test(now)
	}

	wake := c.heard.Add(c.T3)
	if !c.testSent.IsZero() {
		wake = c.testSent.Add(c.T1)
	}
	if mayAcknowledge && c.owed() > 0 {
		wake = protocol.Earliest(wake, c.owedSince.Add(c.T2))
	}
	if len(c.outstanding) > 0 {
		wake = protocol.Earliest(wake, c.outstanding[0].at.Add(c.T1))
	}
	return wake
}
