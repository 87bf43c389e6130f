package master

import (
	"errors"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/message"
	"probe101/engine/point"
)

const mayHaveActed = "It may have acted: check before you send it again"

// execution is an execute and what the station has said since it left.
type execution struct {
	Command
	t       *Task
	request asdu.ASDU
	earlier owed // to a command whose answers look like this one's

	rounded    []answer     // held back, in case the exact answer is still to come
	otherValue message.Text // that a confirmation for this point has held
	earlyEnd   *answer      // a termination before the confirmation
	terminated bool
	denial     *answer      // a negative answer after the confirmation
	acceptance *answer      // a relay's positive answer after its refusal
	feedback   message.Text // the feedback point's last state, in words

	stateBefore *float64 // of the listed feedback point, if it is known
	moved       bool     // the feedback has left that state
}

func (c Command) executePoint(t *Task) (Outcome, message.Text) {
	x := &execution{Command: c, t: t, request: c.asASDU(t, asdu.Activation, false)}
	x.earlier = t.m.stillOwed(t.report.Station, x.request)
	x.stateBefore = t.m.states[objectAddress{ca: t.report.Station.CA, ioa: c.Point.Feedback}]
	t.accepts = x.accepts

	err := t.ask(x.request, Sent)
	switch {
	case wasNotSent(err) && c.Mode != Direct && (errors.Is(err, errLocked) || errors.Is(err, errCancelled)):
		return c.deselect(t, message.OfError(err))
	case wasNotSent(err), errors.Is(err, errRejected):
		return t.outcome(err)
	case err != nil:
		return x.unconfirmed(err)
	}

	confirmation, err := x.awaitConfirmation()
	switch {
	case err != nil:
		return x.unconfirmed(err)
	case x.earlier == owesConfirmation:
		return x.sharedAnswer(confirmation)
	}
	t.m.overtakenByConfirmation(t.report.Station, x.request)
	if confirmation.Refused() {
		return x.refused(confirmation)
	}
	t.step(Confirmed)
	return x.conclude(x.awaitEnd())
}

func (x *execution) accepts(a asdu.ASDU) bool {
	if x.isFeedback(a) {
		return true
	}
	if !x.t.mirrors(x.request, a) || a.Cause == asdu.Deactivated {
		return false
	}
	if echo.Of(x.request, a) != echo.Different {
		return true
	}
	if x.Point.Type.IsSetPoint() && a.Cause == asdu.Confirmation && !a.Negative && !a.First().Select {
		x.otherValue = x.Point.ValueMessage(a.First().Value)
	}
	return false
}

func (x *execution) isFeedback(a asdu.ASDU) bool {
	if !a.IsEvent() || !x.t.fromStation(a) || (a.Test && !x.Test) {
		return false
	}
	if x.Point.Feedback == 0 {
		return a.Cause == asdu.ReturnRemote
	}
	return slices.ContainsFunc(a.Objects, func(o asdu.Object) bool { return o.IOA == x.Point.Feedback })
}

// noteFeedback counts only the commanded state as feedback, but tells of any.
func (x *execution) noteFeedback(a asdu.ASDU) {
	for _, o := range a.Objects {
		if x.Point.Feedback != 0 && o.IOA != x.Point.Feedback {
			continue
		}
		p := x.t.m.points.Describe(a.CA, o.IOA, a.Type)
		x.feedback = message.New("%s is %s", p.TitleMessage(), p.ValueMessage(o.Value))
		isOurs := x.Point.Feedback != 0 || x.t.report.Has(Confirmed)
		x.moved = x.moved || (isOurs && echo.Moved(a, o, x.stateBefore)) || x.hasReached(p, o)
		if p.Shows(o, x.Point, x.Value) {
			x.t.stepOnce(FeedbackSeen)
		}
	}
}

// hasReached reports a listed measurement that has gone to a set point's value, whatever its cause.
func (x *execution) hasReached(feedback point.Point, o asdu.Object) bool {
	if !x.Point.Type.IsSetPoint() || x.Point.Feedback == 0 || !feedback.Type.IsMeasured() {
		return false
	}
	wasThere := x.stateBefore != nil && feedback.Reaches(*x.stateBefore, x.Point, x.Value)
	return !wasThere && feedback.Reaches(o.Value, x.Point, x.Value)
}

// refused ends an execute that got a negative confirmation. That says "did not act" only while the feedback agrees.
func (x *execution) refused(refusal answer) (Outcome, message.Text) {
	const patience = time.Second // for an event that the answer has overtaken

	if refusal.Cause.IsUnknown() || x.Point.Feedback == 0 {
		return Refused, explained(refusal.ASDU)
	}

	limit := x.t.within(patience)
	for !x.moved {
		a, err := x.t.await(limit)
		if err != nil {
			return Refused, explained(refusal.ASDU)
		}
		if a.IsEvent() {
			x.noteFeedback(a.ASDU)
		}
	}
	return x.unknown(message.New("a %s came, but the feedback left its state", refusal.RefusalMessage()))
}

// awaitConfirmation returns the station's yes or no.
func (x *execution) awaitConfirmation() (answer, error) {
	limit := x.t.confirmBy()
	for {
		a, err := x.t.await(limit)
		switch {
		case errors.Is(err, errTimeout):
			return x.roundedConfirmation()
		case err != nil:
			return answer{}, err
		case a.IsEvent():
			x.noteFeedback(a.ASDU)
		case echo.Of(x.request, a.ASDU) == echo.Rounded:
			x.rounded = append(x.rounded, a)
		case a.Cause == asdu.Termination:
			x.earlyEnd = &a
		default:
			return a, nil
		}
	}
}

// roundedConfirmation falls back on the answers that were held back.
func (x *execution) roundedConfirmation() (answer, error) {
	i := slices.IndexFunc(x.rounded, func(a answer) bool { return confirmsActivation(a.ASDU) })
	if i < 0 {
		return answer{}, errTimeout
	}
	x.t.inbox = x.rounded[i+1:]
	return x.rounded[i], nil
}

// awaitEnd follows a confirmed command. Only a positive termination that is
// surely its own ends the wait early: after any other, its own may yet come.
func (x *execution) awaitEnd() error {
	limit := x.t.terminateBy()
	if x.Point.Type.IsSetPoint() { // their termination is optional (7.4.7)
		limit = x.t.within(x.t.m.cfg.Timeouts.Terminate / 4)
	}
	for {
		a, err := x.t.await(limit)
		switch {
		case err != nil:
			return err
		case a.IsEvent():
			x.noteFeedback(a.ASDU)
		case a.Refused():
			x.denial = &a
			x.t.stepOnce(EndedNegatively)
		case a.Cause == asdu.Termination:
			x.terminated = true
		}
		if x.terminated && x.earlier == owesNothing {
			return nil
		}
	}
}

// conclude gives the outcome of a confirmed command. err is what ended the wait.
func (x *execution) conclude(err error) (Outcome, message.Text) {
	t := x.t
	if err == nil && x.denial == nil {
		t.m.overtakenByTermination(t.report.Station, x.request)
		t.step(Terminated)
		x.awaitLateFeedback()
		return Done, x.feedback
	}
	if x.surelyDenied(err) {
		return Refused, message.New("the station confirmed it, then ended it with a %s", x.denial.RefusalMessage())
	}

	t.m.remember(t.report.Station, x.request, owesTermination, x.earlier != owesNothing)
	switch {
	case x.denial != nil && x.moved && x.earlier == owesNothing:
		return x.unknown("the station confirmed it, and a negative termination came, but the feedback left its state")
	case x.denial != nil, x.earlyEnd != nil && x.earlyEnd.Refused():
		return x.unknown("the station confirmed it, and a negative termination came, which may be an earlier command's")
	case errors.Is(err, errRestarted):
		return x.unknown("the station confirmed it, and restarted before it had terminated it")
	case x.terminated:
		return Unterminated, sentences("a termination came, but it may be that of the same command sent earlier", x.feedback)
	}
	return Unterminated, x.feedback
}

// awaitLateFeedback is for stations whose answers often overtake their events.
func (x *execution) awaitLateFeedback() {
	const patience = 2 * time.Second
	if !x.t.m.cfg.Protocol.AnswersOvertakeEvents || x.Point.Feedback == 0 || x.Test || x.Point.Type.IsSetPoint() {
		return
	}

	limit := x.t.within(patience)
	for !x.t.report.Has(FeedbackSeen) {
		a, err := x.t.await(limit)
		if err != nil {
			return
		}
		if a.IsEvent() {
			x.noteFeedback(a.ASDU)
		}
	}
}

// surelyDenied reports a negative end that nothing has contradicted in the whole wait.
func (x *execution) surelyDenied(err error) bool {
	waitedOut := errors.Is(err, errTimeout) && !x.t.interrupted
	return x.denial != nil && waitedOut && x.earlier == owesNothing && !x.moved && !x.t.report.Has(FeedbackSeen)
}

// unconfirmed ends an execute that left and was not confirmed.
func (x *execution) unconfirmed(err error) (Outcome, message.Text) {
	x.t.m.remember(x.t.report.Station, x.request, owesConfirmation, x.earlier != owesNothing)
	switch {
	case x.earlyEnd != nil:
		return x.unknown("no confirmation came, only a termination, which may be an earlier command's")
	case x.otherValue != "":
		return x.unknown(message.New("the station confirmed only another value, %s", x.otherValue))
	}
	return x.unknown(sentences(x.t.unconfirmedText(err), x.silenceAdvice(x.t, err)))
}

// sharedAnswer ends an execute whose confirmation may be that of the same command sent earlier.
func (x *execution) sharedAnswer(confirmation answer) (Outcome, message.Text) {
	said := message.Text("a refusal")
	if !confirmation.Refused() {
		said = "a confirmation"
		x.t.engaged = true
		x.earlier = owesNothing
		_ = x.awaitEnd() // only for the feedback, which tells the user more than the answers can
	}
	x.t.m.remember(x.t.report.Station, x.request, owesConfirmation, true)
	memory := x.t.m.cfg.Timeouts.memory().Seconds()
	return x.unknown(message.New("%s came, but the same command, sent less than %.0f s before, was still unanswered, and it may be that one's", said, memory))
}

func (x *execution) unknown(why message.Text) (Outcome, message.Text) {
	return Unknown, sentences(why, x.feedback, mayHaveActed)
}

// sentences joins those that are not empty.
func sentences(parts ...message.Text) message.Text { return message.JoinFilled(". ", parts...) }
