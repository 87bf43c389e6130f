package master

import (
	"errors"
	"fmt"
	"time"

	"probe101/engine/asdu"
)

// confirm sends a request that is answered by one mirror, and returns that.
func (t *Task) confirm(request asdu.ASDU) (answer, error) {
	t.accepts = func(a asdu.ASDU) bool { return t.confirms(request, a) }
	if err := t.ask(request, Sent); err != nil {
		return answer{}, err
	}
	return t.confirmation()
}

// confirms tells a request's own confirmation from that of an earlier request of its type.
func (t *Task) confirms(request, a asdu.ASDU) bool {
	if !t.mirrors(request, a) || !sameQualifier(request, a) {
		return false
	}
	if request.Cause == asdu.Deactivation {
		return a.Cause == asdu.Deactivated || a.Refused() && a.Cause != asdu.Termination
	}
	return confirmsActivation(a)
}

// sameQualifier lets a qualifier of 0 pass, since some stations do not mirror it.
func sameQualifier(request, a asdu.ASDU) bool {
	const kindOfParameter = 0x3F // without LPC and POP (7.2.6.24)
	qualifier := a.First().Qualifier
	if a.Type.IsParameter() {
		qualifier &= kindOfParameter
	}
	return qualifier == 0 || qualifier == request.First().Qualifier
}

// refusal is a station's no.
type refusal struct{ asdu.ASDU }

func (r refusal) Error() string { return r.Refusal() }

func (t *Task) confirmation() (answer, error) {
	a, err := t.await(t.confirmBy())
	if err != nil {
		return a, err
	}
	if a.Refused() {
		return a, refusal{a.ASDU}
	}
	t.step(Confirmed)
	return a, nil
}

// outcome ends an operation by how its request or its confirmation went.
func (t *Task) outcome(err error) (Outcome, string) {
	switch {
	case err == nil:
		return Done, ""
	case wasNotSent(err):
		return NotSent, err.Error()
	case errors.As(err, new(refusal)), errors.Is(err, errRejected):
		return Refused, err.Error()
	case t.report.Changes:
		return Unknown, sentences(t.unconfirmedText(err), mayHaveActed)
	case errors.Is(err, errCancelled):
		return Cancelled, ""
	case errors.Is(err, errRestarted):
		return Unknown, "incomplete: " + err.Error()
	}
	return Unknown, sentences(t.unconfirmedText(err), "Check the common address and the field sizes")
}

func (t *Task) unconfirmedText(err error) string {
	if errors.Is(err, errTimeout) {
		return fmt.Sprintf("no answer within %s", t.m.cfg.Timeouts.Confirm.Round(time.Second))
	}
	return err.Error() + " before the station confirmed"
}
