package master

import (
	"cmp"
	"errors"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// runAtRelay sends a general command (103, 7.4.5). It has no select and no termination, and its RII ties the answer to it.
func (c Command) runAtRelay(t *Task) (Outcome, message.Text) {
	if c.Point.Type != asdu.GeneralCommand {
		return noSuchRequest(t)
	}
	if err := c.Validate(); err != nil {
		return NotSent, message.OfError(err)
	}
	if t.otherCommandRuns() {
		return NotSent, "a relay takes one command at a time, and an earlier one is still running"
	}

	x := &execution{Command: c, t: t}
	x.Point.Feedback = cmp.Or(c.Point.Feedback, c.Point.IOA)
	x.stateBefore = t.m.states[objectAddress{ca: t.report.Station.CA, ioa: x.Point.Feedback}]
	x.request = t.newASDU(asdu.GeneralCommand, asdu.Activation, asdu.Object{IOA: c.Point.IOA, Value: c.Value, Sequence: t.nextReference()})
	t.accepts = func(a asdu.ASDU) bool { return x.isFeedback(withoutTestBit(a)) || x.isAcknowledgement(a) }

	err := t.ask(x.request, Sent)
	if wasNotSent(err) || errors.Is(err, errRejected) {
		return t.outcome(err)
	}
	return x.followAtRelay(err)
}

// withoutTestBit is for a relay in test mode, which marks all its events so, and still obeys.
func withoutTestBit(a asdu.ASDU) asdu.ASDU {
	a.Test = false
	return a
}

func (x *execution) noteRelaysFeedback(a asdu.ASDU) {
	x.noteFeedback(withoutTestBit(a))
	if a.Test {
		x.feedback = message.New("%s (test mode)", x.feedback)
	}
}

func (t *Task) otherCommandRuns() bool {
	return slices.ContainsFunc(t.m.tasks, func(other *Task) bool {
		return other != t && other.report.Station == t.report.Station && other.report.Type.IsCommand()
	})
}

func (x *execution) isAcknowledgement(a asdu.ASDU) bool {
	return x.t.mirrors(x.request, a) && a.First().Sequence == x.request.First().Sequence
}

func (x *execution) followAtRelay(err error) (Outcome, message.Text) {
	var acknowledgement answer
	if err == nil {
		acknowledgement, err = x.awaitAcknowledgement()
	}

	switch {
	case err != nil:
		return x.unknown(x.t.unconfirmedText(err))
	case acknowledgement.Refused():
		return x.refusedByRelay(acknowledgement)
	}

	x.t.step(Confirmed)
	x.awaitFeedback(func() bool { return x.t.report.Has(FeedbackSeen) })
	return x.acceptedByRelay(acknowledgement)
}

// acceptedByRelay says "done" only where nothing that the relay has sent speaks against it.
func (x *execution) acceptedByRelay(acknowledgement answer) (Outcome, message.Text) {
	state := acknowledgement.First().Value
	switch {
	case x.denial != nil:
		return x.unknown("the relay both accepted and refused it")
	case x.t.report.Has(FeedbackSeen):
		return Done, x.feedback
	case x.feedback != "":
		return x.unknown("the relay accepted it, but reports another state")
	case state != x.Value:
		return x.unknown(message.New("the relay accepted it, but its answer has the state %s", x.Point.ValueMessage(state)))
	}
	return Done, "the relay accepted it, and has not reported a new state"
}

func (x *execution) awaitAcknowledgement() (answer, error) {
	limit := x.t.confirmBy()
	for {
		a, err := x.t.await(limit)
		if err != nil || !a.IsEvent() {
			return a, err
		}
		x.noteRelaysFeedback(a.ASDU)
	}
}

// refusedByRelay says "did not act" only while the signal agrees.
func (x *execution) refusedByRelay(refusal answer) (Outcome, message.Text) {
	x.awaitFeedback(func() bool { return x.moved })
	if x.acceptance != nil {
		return x.unknown("the relay both accepted and refused it")
	}
	if x.moved {
		return x.unknown(message.New("a %s came, but the feedback left its state", refusal.RefusalMessage()))
	}
	return Refused, message.New("%s. Look for local control, a blocked command direction, or a function that the relay does not have", refusal.RefusalMessage())
}

// awaitFeedback waits a moment for the event that follows a relay's answer.
func (x *execution) awaitFeedback(hasCome func() bool) {
	const patience = 1500 * time.Millisecond
	limit := x.t.within(patience)
	for !hasCome() {
		a, err := x.t.await(limit)
		if err != nil {
			return
		}
		switch {
		case a.IsEvent():
			x.noteRelaysFeedback(a.ASDU)
		case a.Refused():
			x.denial = &a
		default:
			x.acceptance = &a
		}
	}
}
