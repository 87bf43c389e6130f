package capture

import (
	"bytes"
	"slices"
	"time"

	"github.com/gopacket/gopacket/layers"
)

// TCP is put in order here, and not by gopacket's assembler. That can give up on a missing
// packet only for all connections at once, and does not order one direction against the other.
const (
	// retransmission is how long a missing packet is waited for, where no acknowledgement shows that only the capture missed it.
	retransmission = time.Minute
	// overtaking is how long a mirror port may show an acknowledgement ahead of what it acknowledges.
	overtaking = time.Second
	// mostHeld bounds the packets of one sender that wait.
	mostHeld = 512
	// widestWindow is the most octets that an acknowledgement can plausibly be ahead.
	widestWindow = 1 << 24
)

// sequence is a TCP sequence number, which wraps.
type sequence uint32

func (s sequence) after(other sequence) bool { return int32(s-other) > 0 }

// tcpSegment is a packet with octets, or one that closes.
type tcpSegment struct {
	time     time.Time
	start    sequence
	octets   []byte
	cut      int // octets behind them that the capture did not keep
	closes   bool
	ack      sequence
	hasAck   bool
	position int // among its connection's packets
}

// sender is one direction of a connection.
type sender struct {
	heard bool     // any packet of its was captured
	begun bool     // next is known
	first sequence // of the octets that were captured
	next  sequence
	held  []tcpSegment // in sequence

	// acknowledged is how far the other end has received. It is believed once it has agreed with next.
	acknowledged    sequence
	hasAcknowledged bool
	isBelieved      bool
	// missedTo is the end of the last gap that was told.
	missedTo  sequence
	hasMissed bool
	isAbsent  bool // it was told that this direction is not in the capture
}

func (c *connection) takeTCP(from end, tcp *layers.TCP, cut int, at time.Time) {
	own := &c.senders[from]
	own.heard = true
	c.packets++
	s := tcpSegment{
		time:     at,
		start:    sequence(tcp.Seq),
		octets:   tcp.Payload,
		cut:      cut,
		closes:   tcp.FIN || tcp.RST,
		ack:      sequence(tcp.Ack),
		hasAck:   tcp.ACK,
		position: c.packets,
	}
	if tcp.SYN {
		s.start++
	}
	if tcp.ACK {
		c.acknowledge(from.other(), s)
	}

	// A capture may begin in the middle of a connection. A keep-alive has the number of an old octet, so it is no beginning.
	isKeepAlive := len(s.octets) == 1 && s.octets[0] == 0
	hasOctets := len(s.octets)+cut > 0
	if !own.begun && (tcp.SYN || hasOctets && !isKeepAlive) {
		own.begun = true
		own.first = s.start
		own.next = s.start
		own.isBelieved = own.hasAcknowledged && own.acknowledged == own.next
	}

	switch {
	case tcp.RST: // its number need not be the next
		c.giveUpAll()
		c.deliver(payload{from: from, time: at, closes: true})
	case !own.begun && s.closes:
		c.deliver(payload{from: from, time: at, closes: true})
	case own.begun && (hasOctets || s.closes):
		c.advance() // what it acknowledges comes first
		c.queue(from, s)
	}
	c.advance()
}

func (c *connection) acknowledge(to end, s tcpSegment) {
	other := &c.senders[to]
	hasReceivedMore := other.hasAcknowledged && s.ack.after(other.acknowledged)
	if !other.hasAcknowledged || hasReceivedMore {
		other.acknowledged = s.ack
		other.hasAcknowledged = true
	}
	other.isBelieved = other.isBelieved || other.endsAt(s.ack)

	if !other.heard && !other.isAbsent && (hasReceivedMore || c.hasOpening && c.packets > 1) {
		other.isAbsent = true
		c.deliver(payload{from: to, time: s.time, gap: Absent})
	}
}

// endsAt reports the number behind a segment that was captured.
func (s *sender) endsAt(ack sequence) bool {
	isBehind := func(held tcpSegment) bool { return held.start+sequence(len(held.octets)+held.cut) == ack }
	return s.begun && (ack == s.next || slices.ContainsFunc(s.held, isBehind))
}

func (c *connection) queue(from end, s tcpSegment) {
	own := &c.senders[from]
	if len(own.held) == 0 && !s.start.after(own.next) && !c.answersUnseen(from, s) {
		c.pass(from, s)
		return
	}

	s.octets = bytes.Clone(s.octets)
	at := len(own.held)
	for at > 0 && own.held[at-1].start.after(s.start) {
		at--
	}
	own.held = slices.Insert(own.held, at, s)
	c.network.noteHeld(c, len(s.octets))
	if len(own.held) > mostHeld {
		c.giveUp(from)
	}
}

// answersUnseen reports a segment whose sender had received octets that we have yet to pass on.
func (c *connection) answersUnseen(from end, s tcpSegment) bool {
	other := &c.senders[from.other()]
	ahead := s.ack - other.next
	isTold := other.hasMissed && !s.ack.after(other.missedTo)
	return s.hasAck && other.isBelieved && !isTold && ahead > 1 && ahead < widestWindow // a FIN counts as one
}

// isReady reports a sender whose first held segment need wait no longer.
func (c *connection) isReady(from end) bool {
	own := &c.senders[from]
	if len(own.held) == 0 {
		return false
	}
	s := own.held[0]
	return !s.start.after(own.next) && !c.answersUnseen(from, s)
}

// hasReceived reports that the other end has all before a number, so that what is missing will not be sent again.
func (s *sender) hasReceived(start sequence) bool {
	return s.hasAcknowledged && !start.after(s.acknowledged)
}

// cannotRepeat reports octets that are too old to be a retransmission. They are of a later connection, whose SYN the capture lacks.
func (s *sender) cannotRepeat(start sequence, length int, silence time.Duration) bool {
	const beforeTheCapture = 1 << 16 // octets that may have been on their way when it began
	if !s.begun || length < 2 || !s.next.after(start) {
		return false
	}
	isFarBehind := (s.first - beforeTheCapture).after(start) && s.next-start > beforeTheCapture
	return isFarBehind || (silence > retransmission && s.hasReceived(start+sequence(length)))
}

// advance passes on the held segments that are ready.
func (c *connection) advance() {
	for {
		first := c.firstHolder()
		switch {
		case c.isReady(first):
			c.passHeld(first)
		case c.answersMissed(first):
			c.giveUp(first)
		case c.isReady(first.other()):
			c.passHeld(first.other())
		default:
			return
		}
	}
}

// answersMissed reports a segment that waits for octets which the other end's later ones have passed over.
func (c *connection) answersMissed(from end) bool {
	own := &c.senders[from]
	other := &c.senders[from.other()]
	if len(own.held) == 0 || len(other.held) == 0 || own.held[0].start.after(own.next) {
		return false
	}
	return c.answersUnseen(from, own.held[0]) && !own.held[0].ack.after(other.held[0].start)
}

func (c *connection) isHolding() bool { return len(c.senders[0].held)+len(c.senders[1].held) > 0 }

// firstHolder is the sender whose first held segment was captured first.
func (c *connection) firstHolder() end {
	a := c.senders[0].held
	b := c.senders[1].held
	if len(a) == 0 || len(b) > 0 && b[0].position < a[0].position {
		return 1
	}
	return 0
}

// expire gives up on what has been waited for long enough.
func (c *connection) expire(now time.Time) {
	for c.isHolding() {
		from := c.firstHolder()
		s := c.senders[from].held[0]
		patience := overtaking
		if s.start.after(c.senders[from].next) && !c.senders[from].hasReceived(s.start) {
			patience = retransmission
		}
		if now.Sub(s.time) <= patience {
			return
		}
		c.giveUp(from)
		c.advance()
	}
}

func (c *connection) giveUpAll() {
	for c.isHolding() {
		c.giveUp(c.firstHolder())
		c.advance()
	}
}

// giveUp passes on a sender's first held segment, whatever it waits for.
func (c *connection) giveUp(from end) {
	s := c.senders[from].held[0]
	if c.answersUnseen(from, s) {
		c.miss(from.other(), s.ack, s.time)
	}
	c.passHeld(from)
}

func (c *connection) passHeld(from end) {
	own := &c.senders[from]
	s := own.held[0]
	own.held = slices.Delete(own.held, 0, 1)
	c.network.heldOctets -= len(s.octets)
	c.pass(from, s)
}

// miss tells of a gap, once. Should its octets come after all, they are still taken.
func (c *connection) miss(from end, to sequence, at time.Time) {
	own := &c.senders[from]
	if own.hasMissed && !to.after(own.missedTo) {
		return
	}
	own.hasMissed = true
	own.missedTo = to
	c.deliver(payload{from: from, time: at, gap: Gap})
}

// pass delivers what is new in a segment.
func (c *connection) pass(from end, s tcpSegment) {
	own := &c.senders[from]
	if s.start.after(own.next) {
		c.miss(from, s.start, s.time)
		own.next = s.start
	}

	repeated := int(own.next - s.start)
	length := len(s.octets) + s.cut
	if repeated > length {
		return
	}
	own.next = s.start + sequence(length)
	own.hasMissed = own.hasMissed && own.missedTo.after(own.next)

	if repeated < len(s.octets) {
		c.deliver(payload{from: from, time: s.time, octets: c.network.octets.Clone(s.octets[repeated:])})
	}
	if s.cut > 0 && repeated < length {
		c.deliver(payload{from: from, time: s.time, gap: Cut})
	}
	if s.closes {
		c.deliver(payload{from: from, time: s.time, closes: true})
	}
}
