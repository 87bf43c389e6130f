package link104

import (
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

var errDataWhileStopped = message.Errorf("an I frame came while data transfer was stopped")

// channel is a client's end of one connection.
type channel struct {
	connection
	actSent    time.Time // of a STARTDT or STOPDT that is not yet confirmed
	wasStarted bool
	stalls     bool         // the server's k is below our w, as its sending on after an acknowledgement has shown
	nudged     time.Time    // when we last acknowledged because it had fallen silent
	hasData    bool         // an I frame has come
	leftOver   *apci.Number // an N(R) that the server has kept from its last connection
	tests      []*protocol.Message
}

func (c *channel) start(now time.Time) {
	c.state = Starting
	c.wasStarted = true
	c.actSent = now
	c.send(apci.StartAct.Frame())
}

func (c *channel) stop(now time.Time) {
	c.acknowledge()
	c.state = Stopping
	c.actSent = now
	c.send(apci.StopAct.Frame())
}

// receive returns the fault for which the connection must close, if there is one.
func (c *channel) receive(f apci.Frame, now time.Time) error {
	if err := c.hear(f, now); err != nil {
		return err
	}
	switch f.Format {
	case apci.I:
		return c.receiveData(f, now)
	case apci.S:
		return c.release(f.Receive, now)
	}
	c.receiveFunction(f.Function, now)
	return nil
}

// receiveData also takes what some servers send after their STOPDT con.
func (c *channel) receiveData(f apci.Frame, now time.Time) error {
	if !c.wasStarted {
		return errDataWhileStopped
	}
	if !c.hasData {
		c.hasData = true
		c.adopt(f)
	}

	if !c.nudged.IsZero() {
		c.stalls = c.stalls || now.Sub(c.nudged) <= promptly
		c.nudged = time.Time{}
	}
	if err := c.accept(f.Send, now); err != nil {
		return err
	}
	if c.leftOver != nil && *c.leftOver == f.Receive && !c.isValid(f.Receive) {
		return nil
	}
	c.leftOver = nil
	return c.release(f.Receive, now)
}

// adopt allows for two faults that servers have in their first I frame.
func (c *channel) adopt(first apci.Frame) {
	if first.Send == 1 {
		c.expected = 1
		c.told = 1
	}
	if !c.isValid(first.Receive) {
		c.leftOver = new(first.Receive)
	}
}

// receiveFunction passes over what was not asked for, or is not a server's to send.
func (c *channel) receiveFunction(f apci.Function, now time.Time) {
	switch {
	case f == apci.TestAct:
		c.send(apci.TestCon.Frame())
	case f == apci.TestCon:
		c.testSent = time.Time{}
		c.endTests(protocol.Delivered, now)
	case f == apci.StartCon && c.state == Starting:
		c.state = Started
		c.actSent = time.Time{}
	case f == apci.StopCon && c.state == Stopping:
		c.state = Stopped
		c.actSent = time.Time{}
		c.outstanding = nil // a stopped server acknowledges no more
	}
}

func (c *channel) endTests(r protocol.Result, now time.Time) {
	tests := c.tests
	c.tests = nil
	for _, m := range tests {
		protocol.Finish(m, r, now)
	}
}

// carry sends a message, once. TCP delivers it or the connection ends, so its
// sender does not wait for N(R), which a server may hold back for all of t2.
func (c *channel) carry(m *protocol.Message, now time.Time) {
	switch {
	case m.Frame != nil:
		c.sendRaw(m.Frame, now)
	case m.ASDU != nil || m.Stamp != nil:
		c.sendData(m, nil, now)
	default: // the only link service is the test
		c.tests = append(c.tests, m)
		c.test(now)
		return
	}
	protocol.Finish(m, protocol.Delivered, now)
}

// sendRaw keeps the count if the frame has the right number. With a wrong one, the server closes.
func (c *channel) sendRaw(raw []byte, now time.Time) {
	c.send(raw)
	f := apci.Parse(raw)
	if f.Format == apci.I && f.Send == c.next {
		c.count(sentFrame{at: now})
	}
}

func (c *channel) overdue(now time.Time) error {
	switch {
	case !c.hasRunOut(c.actSent, now):
		return c.connection.overdue(now)
	case c.state == Starting:
		return c.unconfirmed(apci.StartAct)
	}
	return c.unconfirmed(apci.StopAct)
}

func (c *channel) keepUp(now time.Time) time.Time {
	if c.state == Stopping { // the server holds its con back until then
		c.acknowledge()
	}
	wake := c.connection.keepUp(now)
	if c.actSent.IsZero() {
		return wake
	}
	return protocol.Earliest(wake, c.actSent.Add(c.T1))
}

// A server whose k is below our w stops before we acknowledge, and would stand still for all of t2.
const (
	shortSilence = 20 * time.Millisecond
	longSilence  = 500 * time.Millisecond
	promptly     = 100 * time.Millisecond
)

// unstall acknowledges once the server has fallen silent, and returns when that will be.
// It waits least where an answer is due, and leaves a lone event to t2.
func (c *channel) unstall(answerIsDue bool, now time.Time) time.Time {
	silence := longSilence
	switch {
	case c.state != Started || c.owed() == 0:
		return time.Time{}
	case answerIsDue || c.stalls:
		silence = shortSilence
	case c.owed() == 1:
		return time.Time{}
	}

	if due := c.heard.Add(silence); now.Before(due) {
		return due
	}
	c.acknowledge()
	if !answerIsDue { // else the answer would have come in any case
		c.nudged = now
	}
	return time.Time{}
}
