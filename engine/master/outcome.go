package master

import (
	"errors"
	"fmt"
	"time"

	"probe101/engine/asdu"
)

// confirm sends a request that is answered by one mirror, and returns that.
func (t *Task) confirm(request asdu.ASDU) (answer, error) {
	t.accepts = func(a asdu.ASDU) bool { return t.mirrors(request, a) && a.Cause != asdu.Termination }
	if err := t.ask(request, Sent); err != nil {
		return answer{}, err
	}
	return t.confirmation()
}

// refusal is a station's no.
type refusal struct{ asdu.ASDU }

func (r refusal) Error() string { return r.Refusal() }

func (t *Task) confirmation() (answer, error) {
	a, err := t.await(t.confirmBy())
	if err == nil && a.Refused() {
		return a, refusal{a.ASDU}
	}
	if err == nil {
		t.step(Confirmed)
	}
	return a, err
}

// outcome ends an operation that got no positive confirmation.
func (t *Task) outcome(err error) (Outcome, string) {
	switch {
	case err == nil:
		return Done, ""
	case errors.As(err, new(notSent)):
		return NotSent, err.Error()
	case errors.As(err, new(refusal)), errors.Is(err, errRejected):
		return Refused, err.Error()
	case errors.Is(err, errCancelled) && !t.report.Changes:
		return Cancelled, ""
	}
	why := err.Error() + " before the station confirmed"
	if errors.Is(err, errTimeout) {
		why = fmt.Sprintf("no answer within %s", t.m.cfg.Timeouts.Confirm.Round(time.Second))
	}
	if t.report.Changes {
		return Unknown, why + ". It may have acted: check before you send it again"
	}
	return Unknown, why + ". Check the common address and the field sizes"
}
