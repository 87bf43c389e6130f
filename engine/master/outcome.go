package master

import (
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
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

func (r refusal) Error() string { return r.Message().String() }

// Message implements message.Source.
func (r refusal) Message() message.Text { return r.RefusalMessage() }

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
func (t *Task) outcome(err error) (Outcome, message.Text) {
	switch {
	case err == nil:
		return Done, ""
	case wasNotSent(err):
		return NotSent, message.OfError(err)
	case errors.As(err, new(refusal)), errors.Is(err, errRejected):
		return Refused, message.OfError(err)
	case t.report.Changes:
		return Unknown, sentences(t.unconfirmedText(err), mayHaveActed)
	case errors.Is(err, errCancelled):
		return Cancelled, ""
	case errors.Is(err, errRestarted):
		return Unknown, message.New("incomplete: %s", err)
	case t.m.cfg.Protocol.Relays:
		return Unknown, sentences(t.unconfirmedText(err), "Check the common address, and that the relay has this function")
	}
	return Unknown, sentences(t.unconfirmedText(err), "Check the common address and the field sizes")
}

func (t *Task) unconfirmedText(err error) message.Text {
	if errors.Is(err, errTimeout) {
		return message.New("no answer within %s", t.m.cfg.Timeouts.Confirm.Round(time.Second))
	}
	return message.New("%s before the station confirmed", err)
}
