// Package findings104 judges IEC 104's frames and link procedures, and hands each ASDU to an Auditor.
package findings104

import (
	"time"

	"probe101/engine/internal/findings/asdurules"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/internal/protocol"
	"probe101/engine/trace"
)

// mostConnections bounds those that are followed at once. Beyond it, all begin anew.
const mostConnections = 4096

// Observer follows the connections of one session from outside.
type Observer struct {
	log        *finding.Log
	auditor    *asdurules.Auditor
	parameters link104.Parameters
	// OwnEnd says that TX is our own link, which closes a connection at a frame that it cannot take.
	OwnEnd bool

	streams streams
	lastCut time.Duration // how long a frame had waited when its sender last closed without a word

	connections map[trace.ConnectionID]*connection
	losses      []time.Time // the latest closings by a server that had no cause
	delays      Delays
}

// Delays are the times from an I frame to its acknowledgement.
type Delays struct {
	Frames, Acknowledged, Unacknowledged int
	Fastest, Slowest, Latest, Total      time.Duration
}

// New returns an Observer. Its caller begins each frame in the log, and has tracked it.
func New(log *finding.Log, auditor *asdurules.Auditor, p link104.Parameters) *Observer {
	return &Observer{
		log:         log,
		auditor:     auditor,
		parameters:  p,
		connections: map[trace.ConnectionID]*connection{},
	}
}

// Delays are those of the frames that went in direction TX.
func (o *Observer) Delays() Delays { return o.delays }

// ClockSet tells that this computer's clock has made a step, so that the waits across it are not judged.
func (o *Observer) ClockSet() {
	for _, c := range o.connections {
		for d := range c.sides {
			c.sides[d].forgetTimes()
		}
	}
}

func linkOf(e *trace.Entry) protocol.LinkID { return protocol.LinkID(e.Connection) }

// See takes the present entry.
func (o *Observer) See(e *trace.Entry) {
	if e.Has(trace.Notice) {
		o.seeNotice(e)
		return
	}

	c := o.connection(e.Connection)
	if e.FromServer() {
		o.auditor.Link(linkOf(e)).Heard(e.Time)
	}
	c.isOneWay = e.Has(trace.AfterGap)
	if c.isOneWay {
		c.sides[e.Direction.Opposite()].forget()
		c.state = unknownState
	}
	if e.Has(trace.AfterGap | trace.Cut) {
		o.auditor.Missed(linkOf(e), e.Time)
	}

	switch e.APCI.Format {
	case apci.Noise:
		o.seeNoise(c, e)
	case apci.U:
		o.seeFunction(c, e)
	default:
		o.seeNumbers(c, e)
	}

	switch {
	case !e.CarriesASDU():
	case o.OwnEnd && e.Direction == trace.RX && c.mustClose:
		e.Marks |= trace.Rejected
	default:
		o.seeASDU(c, e)
	}
	o.auditor.Expire(e.Time)
}

func (o *Observer) connection(id trace.ConnectionID) *connection {
	if o.connections[id] == nil {
		if len(o.connections) >= mostConnections {
			clear(o.connections)
			o.streams = streams{}
		}
		o.connections[id] = &connection{}
	}
	return o.connections[id]
}

func (o *Observer) seeASDU(c *connection, e *trace.Entry) {
	const backlogDrained = 10 * time.Second
	o.auditor.See(asdurules.Message{
		Link:       linkOf(e),
		Connection: uint32(e.Connection),
		Stream:     o.streams.of(e),
		Side:       asdurules.Side(e.Direction),
		Index:      e.Index,
		Time:       e.Time,
		Dated:      trace.IsDated(e.Time),
		Octets:     e.Frame.ASDU,
		ASDU:       e.ASDU,
		Err:        e.Err,
		Announced:  e.Announced,
		AfterGap:   e.Has(trace.AfterGap),
		Doubtful:   e.Has(trace.Doubtful),
		Prompt:     o.log.Since(c.since) > backlogDrained && c.sides[e.Direction].waiting() == 1,
	})
}

// seeNoise blames no station for what a capture has cut.
func (o *Observer) seeNoise(c *connection, e *trace.Entry) {
	s := &c.sides[e.Direction]
	if !s.isCut && !e.Has(trace.Cut) {
		o.log.Raise(badFrame, 0, "Octets came that are no frame: %s.", apci.Diagnose(e.Frame.Raw))
		c.faulty = true
	}
	o.auditor.Damaged(linkOf(e))
	s.forget()
}

func (o *Observer) seeNotice(e *trace.Entry) {
	c := o.connection(e.Connection)
	change, why := e.Change()
	switch change {
	case trace.Opened:
		c.open()
		o.auditor.SawStart()
	case trace.Joined:
		c.wasStarted = true
		c.since = e.Time
		c.sides[trace.TX].isCut = true
		c.sides[trace.RX].isCut = true
	case trace.Gap:
		c.sides[e.Direction].isCut = true
		c.sides[e.Direction].forget()
		c.sides[e.Direction.Opposite()].forget()
		c.state = unknownState
		o.auditor.Forget(linkOf(e), "the capture missed packets")
		o.auditor.Missed(linkOf(e), e.Time)
	case trace.Closed:
		o.seeClosing(c, e, why)
		o.endTransfer(e)
		delete(o.connections, e.Connection)
	}
}

// endTransfer makes the values that came on a connection old, and ends its dialogues.
func (o *Observer) endTransfer(e *trace.Entry) {
	o.auditor.LoseLink(linkOf(e))
	o.auditor.Forget(linkOf(e), "the link was reset")
	o.streams.release(e)
}

// seeClosing is told why, if it was we who closed.
func (o *Observer) seeClosing(c *connection, e *trace.Entry, why string) {
	own := &c.sides[e.Direction]
	if e.Direction == trace.TX {
		o.delays.Unacknowledged += own.waiting()
	}

	waited := o.log.Since(own.oldestUnanswered())
	switch {
	case c.faulty: // that has been said, and is the cause
	case c.isOneWay:
	case o.ranOutOfTime(own, waited, why):
		o.log.Raise(missingAck, 0, "The connection was closed after a frame had gone unanswered for %s.", waited.Round(100*time.Millisecond))
	case why == "" && e.FromServer() && c.state == started:
		o.seeLoss(e.Time)
	}
}

// ranOutOfTime reports that nothing but the closing end's t1 explains a close. That may be shorter than the one we know.
func (o *Observer) ranOutOfTime(own *side, waited time.Duration, why string) bool {
	const shortestT1 = 3 * time.Second
	const slack = time.Second

	switch {
	case waited >= o.parameters.T1*9/10:
		return true
	case why != "" || waited < shortestT1:
		return false
	case len(own.acts) > 0 || waited > o.parameters.T2+slack:
		return true
	}

	// The other end's t2 was still running. A server may die at any moment, but only a timer strikes twice alike.
	isAlike := (waited - o.lastCut).Abs() <= slack/4
	o.lastCut = waited
	return isAlike
}

func (o *Observer) seeLoss(now time.Time) {
	const often = 3
	const within = 5 * time.Minute
	o.losses = append(o.losses[max(0, len(o.losses)+1-often):], now)
	if len(o.losses) == often && o.log.Since(o.losses[0]) <= within {
		o.log.Raise(displacing, 0, "The server closed %d started connections within %s.", often, o.log.Since(o.losses[0]).Round(time.Second))
		return
	}
	o.log.Raise(idleClose, 0, "The server closed a started connection, though no acknowledgement was overdue.")
}
