package master

import (
	"errors"

	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// Test is the test procedure (7.4.10).
type Test struct{}

// ChangesStation implements Request.
func (Test) ChangesStation() bool { return false }

func (Test) describe() Report { return Report{Type: asdu.TestCommand, TitleMessage: "Test command"} }

func (Test) run(t *Task) (Outcome, message.Text) {
	if t.m.cfg.Protocol.Permits(asdu.TimedTestCommand) {
		return testWithTime(t)
	}
	a, err := t.confirm(t.newASDU(asdu.TestCommand, asdu.Activation, asdu.Object{Value: asdu.TestPattern}))
	got := a.First().Value
	if err == nil && got != asdu.TestPattern {
		return Refused, message.New("the test pattern 0x55AA came back as %s", a.Type.ValueMessage(got))
	}
	return t.outcome(err)
}

// testWithTime is IEC 104's test, whose counter must come back (104, 8.8).
func testWithTime(t *Task) (Outcome, message.Text) {
	counter := float64(t.m.testCounter)
	t.m.testCounter++

	a, err := t.confirm(t.newASDU(asdu.TimedTestCommand, asdu.Activation, asdu.Object{Value: counter}))
	got := a.First().Value
	if err == nil && got != counter {
		return Refused, message.New("the test counter %g came back as %g", counter, got)
	}
	return t.outcome(err)
}

// Reset is the reset process command: a general reset, or with Events only
// the clearing of the event buffer (7.2.6.27).
type Reset struct{ Events bool }

// ChangesStation implements Request.
func (Reset) ChangesStation() bool { return true }

func (r Reset) describe() Report {
	if r.Events {
		return Report{Type: asdu.ResetProcess, TitleMessage: "Clear the station's event buffer"}
	}
	return Report{Type: asdu.ResetProcess, TitleMessage: "Restart the station"}
}

func (r Reset) run(t *Task) (Outcome, message.Text) {
	o := asdu.Object{Qualifier: 1}
	if r.Events {
		o.Qualifier = 2
	}
	_, err := t.confirm(t.newASDU(asdu.ResetProcess, asdu.Activation, o))
	return t.outcome(err)
}

// Raw is a whole frame, or else an ASDU, sent as it stands.
type Raw struct {
	Octets []byte
	Frame  bool
}

// ChangesStation implements Request. There is no telling what raw octets do.
func (Raw) ChangesStation() bool { return true }

func (r Raw) describe() Report {
	if r.Frame {
		return Report{TitleMessage: message.New("Send the frame % X", r.Octets)}
	}
	return Report{TitleMessage: message.New("Send the ASDU % X", r.Octets)}
}

// split returns the message for the link, and the ASDU in it.
func (r Raw) split(cfg Config) (*protocol.Message, []byte, error) {
	sent := &protocol.Message{ASDU: r.Octets}
	payload := r.Octets
	limit := cfg.maxASDU()
	if r.Frame {
		sent = &protocol.Message{Frame: r.Octets}
		payload = cfg.asduIn(r.Octets)
		limit = cfg.maxFrame()
	}
	if len(r.Octets) == 0 || len(r.Octets) > limit {
		return nil, nil, message.Errorf("give 1 to %d octets", limit)
	}
	return sent, payload, nil
}

func (r Raw) run(t *Task) (Outcome, message.Text) {
	sent, payload, err := r.split(t.m.cfg)
	if err != nil {
		return NotSent, message.OfError(err)
	}
	request, _ := t.m.cfg.Profile.Decode(payload) // it may be malformed on purpose
	t.accepts = func(a asdu.ASDU) bool { return r.answeredBy(t, request, a) }

	err = t.transmit(sent, Sent, false)
	if errors.Is(err, errLinkLost) && !t.linkLost && r.Frame {
		return Unknown, "no reply"
	}
	if err == nil && (request.Cause == asdu.Activation || request.Cause == asdu.Deactivation) {
		_, err = t.confirmation()
	}
	if err != nil {
		return t.outcome(err)
	}

	// Stay a moment, so that what it sets off is fetched.
	a, err := t.await(t.within(t.m.cfg.Timeouts.Confirm / 5))
	if err == nil && a.Refused() {
		return Refused, a.RefusalMessage()
	}
	if t.m.cfg.Protocol.Network && t.linkLost && !t.engaged { // nothing has shown that it arrived
		return Unknown, sentences("the connection ended after it", mayHaveActed)
	}
	return Done, ""
}

// answeredBy is lenient, since the request may be malformed, but takes no other command's answer.
func (Raw) answeredBy(t *Task, request, a asdu.ASDU) bool {
	switch {
	case a.Type != request.Type:
		return false
	case a.Cause == asdu.Termination && !t.engaged && len(t.inbox) == 0:
		return false
	case a.Type.IsCommand() && len(request.Objects) == 1 && request.Cause == asdu.Activation:
		return a.CA == request.CA && a.First().IOA == request.First().IOA && echo.Of(request, a) != echo.Different
	}
	return true
}
