package master

import (
	"cmp"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// A protection relay has procedures of its own (103, 7.4). They are in the files whose names begin with relay.

// procedure runs a request from its first frame to its outcome.
type procedure func(t *Task) (Outcome, message.Text)

// relayRequest is a Request that a relay can be asked.
type relayRequest interface {
	runAtRelay(t *Task) (Outcome, message.Text)
}

func (m *Master) procedureOf(r Request) procedure {
	atRelay, isKnown := r.(relayRequest)
	switch {
	case !m.cfg.Protocol.Relays:
		return r.run
	case isKnown:
		return atRelay.runAtRelay
	}
	return noSuchRequest
}

func noSuchRequest(t *Task) (Outcome, message.Text) {
	return NotSent, message.New("%s has no such request", t.m.cfg.Protocol.Name())
}

// relay is what the master remembers of one.
type relay struct {
	identification *asdu103.ASDU
	function       uint8 // its main FUN, or 0 while that is not known
	lastReference  uint8
}

func (m *Master) relayAt(s Station) *relay {
	if m.relays[s] == nil {
		// The relay may still hold an answer for an earlier master, which began with another number.
		m.relays[s] = &relay{lastReference: uint8(m.now.UnixMilli())}
	}
	return m.relays[s]
}

// nextReference gives an RII or a scan number. It is never 0, which is what SIN holds where it means nothing.
func (t *Task) nextReference() uint8 {
	const highest = 255
	r := t.m.relayAt(t.report.Station)
	r.lastReference = r.lastReference%highest + 1
	return r.lastReference
}

// noteRelay keeps a relay's identification, which it sends only after a reset.
func (m *Master) noteRelay(from Station, a *asdu.ASDU) {
	u := asdu103.Of(a)
	if u == nil {
		return
	}

	switch u.Type {
	case asdu103.Identification:
		m.relayAt(from).identification = u
		m.relayAt(from).function = u.Function
	case asdu.RecordList:
		m.relayAt(from).function = u.Function
	}
	if u.Type == asdu.RecordList && m.cfg.OnDirectory != nil {
		m.cfg.OnDirectory(from, *a)
	}
}

// sendToRelay sends an ASDU that only a relay has. A harmless one passes a lock that has been closed meanwhile.
func (t *Task) sendToRelay(u *asdu103.ASDU, stage Stage, harmless bool) error {
	if t.isGlobal() {
		return notSent{message.Errorf("this cannot go to the global address")}
	}
	return t.transmit(&protocol.Message{ASDU: u.Octets()}, stage, harmless)
}

// Identify shows what a relay says of itself after a reset of its link (103, 7.4.1).
type Identify struct{}

// ChangesStation implements Request.
func (Identify) ChangesStation() bool { return false }

func (Identify) describe() Report {
	return Report{Type: asdu103.Identification, TitleMessage: "Identify the relay"}
}

func (Identify) run(t *Task) (Outcome, message.Text) { return noSuchRequest(t) }

// runAtRelay resets the frame count if the identification has not come by itself. That loses nothing.
func (Identify) runAtRelay(t *Task) (Outcome, message.Text) {
	r := t.m.relayAt(t.report.Station)
	if r.identification == nil {
		t.accepts = func(a asdu.ASDU) bool { return t.fromStation(a) && asdu103.Of(&a).Type == asdu103.Identification }
		err := t.transmit(&protocol.Message{Service: ft12.ResetFrameCount}, Sent, true)
		if err == nil && r.identification == nil {
			_, err = t.await(t.confirmBy())
		}
		if r.identification == nil {
			return t.outcome(cmp.Or(err, errTimeout))
		}
	}

	t.step(Answered)
	return Done, message.New("%s; function type %d", r.identification.Identity, r.identification.Function)
}

func (s LinkService) runAtRelay(t *Task) (Outcome, message.Text) {
	switch s.Function {
	case ft12.ResetLink, ft12.ResetFrameCount: // to a relay, the first would mean more than was asked for
		return t.outcome(t.transmit(&protocol.Message{Service: ft12.ResetFrameCount}, Sent, false))
	case ft12.TestLink, ft12.RequestStatus:
		return s.run(t)
	}
	return noSuchRequest(t)
}

// runAtRelay clears the events by a reset of the communication unit. Nothing restarts a relay.
func (r Reset) runAtRelay(t *Task) (Outcome, message.Text) {
	if !r.Events {
		return noSuchRequest(t)
	}
	return t.outcome(t.transmit(&protocol.Message{Service: ft12.ResetLink}, Sent, false))
}

func (r Raw) runAtRelay(t *Task) (Outcome, message.Text) {
	_, payload, _ := r.split(t.m.cfg) // run says what is wrong
	u, _ := asdu103.Parse(payload)
	if u.IsWrite() {
		return NotSent, "this is a generic write, which changes protection settings and is never sent"
	}
	return r.run(t)
}

// clockTolerance is how far the time in a relay's answer may be from ours, for it to have taken ours.
const clockTolerance = 10 * time.Second

const timeSourceAdvice = "Some relays take the time only where this protocol is their chosen time source"

func (c Clock) runAtRelay(t *Task) (Outcome, message.Text) {
	if c.Delay {
		return noSuchRequest(t)
	}

	outcome, detail := c.run(t)
	offset := t.report.Offset
	t.report.Offset = nil // a relay answers with its new time, and not with its old one
	switch {
	case outcome == Unknown || outcome == Refused:
		return outcome, sentences(detail, timeSourceAdvice)
	case outcome != Done || c.Broadcast:
		return outcome, detail
	case t.clockIsInvalid:
		return Unknown, sentences("the relay's answer has no valid time, so its clock may not be set", timeSourceAdvice)
	case offset != nil && offset.Abs() > clockTolerance:
		off := offset.Abs().Round(time.Second)
		return Unknown, sentences(message.New("the time in the relay's answer is %s from ours, so its clock may not be set", off), timeSourceAdvice)
	}
	return Done, "the relay has answered with the new time"
}
