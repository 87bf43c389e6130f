package master

import (
	"errors"
	"fmt"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
)

// Test is the test procedure (7.4.10).
type Test struct{}

// ChangesStation implements Request.
func (Test) ChangesStation() bool { return false }

func (Test) describe() Report { return Report{Type: asdu.TestCommand, Title: "Test command"} }

func (Test) run(t *Task) (Outcome, string) {
	a, err := t.confirm(t.newASDU(asdu.TestCommand, asdu.Activation, asdu.Object{Value: asdu.TestPattern}))
	if got := a.First().Value; err == nil && got != asdu.TestPattern {
		return Refused, "the test pattern 0x55AA came back as " + a.Type.ValueText(got)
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
		return Report{Type: asdu.ResetProcess, Title: "Clear the station's event buffer"}
	}
	return Report{Type: asdu.ResetProcess, Title: "Restart the station"}
}

func (r Reset) run(t *Task) (Outcome, string) {
	o := asdu.Object{Qualifier: 1}
	if r.Events {
		o.Qualifier = 2
	}
	_, err := t.confirm(t.newASDU(asdu.ResetProcess, asdu.Activation, o))
	return t.outcome(err)
}

// LinkService is a link function without user data: one of the two resets
// (6.2.3), the link test, or the request for status.
type LinkService struct{ Function ft12.Request }

// ChangesStation implements Request.
func (s LinkService) ChangesStation() bool {
	return s.Function != ft12.TestLink && s.Function != ft12.RequestStatus
}

func (s LinkService) describe() Report { return Report{Title: s.Function.String()} }

func (s LinkService) run(t *Task) (Outcome, string) {
	switch s.Function {
	case ft12.TestLink:
		if !t.m.cfg.Balanced { // Table 3 has no test function
			s.Function = ft12.RequestStatus
		}
	case ft12.ResetLink, ft12.ResetProcess, ft12.RequestStatus:
	default:
		return NotSent, "this link function can only be sent as a raw frame"
	}
	return t.outcome(t.transmit(&link.Message{Service: s.Function}, Sent, false))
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
		return Report{Title: fmt.Sprintf("Send the frame % X", r.Octets)}
	}
	return Report{Title: fmt.Sprintf("Send the ASDU % X", r.Octets)}
}

func (r Raw) run(t *Task) (Outcome, string) {
	message, limit, payload := &link.Message{ASDU: r.Octets}, t.m.cfg.LinkSize.MaxASDU(), r.Octets
	if r.Frame {
		message, limit, payload = &link.Message{Frame: r.Octets}, ft12.MaxFrame, t.m.cfg.LinkSize.Parse(r.Octets).ASDU
	}
	if len(r.Octets) == 0 || len(r.Octets) > limit {
		return NotSent, fmt.Sprintf("give 1 to %d octets", limit)
	}
	request, _ := t.m.cfg.Profile.Decode(payload) // it may be malformed on purpose
	t.accepts = func(a asdu.ASDU) bool { return a.Type == request.Type }
	if err := t.transmit(message, Sent, false); errors.Is(err, errLinkLost) && !t.linkLost && r.Frame {
		return Unknown, "no reply"
	} else if err != nil {
		return t.outcome(err)
	}
	if request.Cause == asdu.Activation || request.Cause == asdu.Deactivation {
		if _, err := t.confirmation(); err != nil {
			return t.outcome(err)
		}
	}
	// Stay a moment, so that what it sets off is fetched.
	if a, err := t.await(t.m.now.Add(t.m.cfg.Timeouts.Confirm / 5)); err == nil && a.Refused() {
		return Refused, a.Refusal()
	}
	return Done, ""
}
