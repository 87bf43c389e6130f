package master

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// Mode is the procedure of a command (7.4.7).
type Mode uint8

// The procedures.
const (
	Direct        Mode = iota
	SelectExecute      // in one go
	StepByStep         // the execute waits for Task.Execute
)

// Command is a request of types 45 to 51.
type Command struct {
	Point     point.Point
	Value     float64 // on the wire
	Qualifier uint8
	Mode      Mode
	Test      bool
}

// ChangesStation implements Request.
func (Command) ChangesStation() bool { return true }

func (c Command) describe() Report {
	title := fmt.Sprintf("%s: %s", c.Point.Title(), c.Point.Text(c.Value))
	if c.Test {
		title += " (test)"
	}
	return Report{Type: c.Point.Type, IOA: c.Point.IOA, Title: title, Test: c.Test}
}

// Validate says why the command cannot be sent.
func (c Command) Validate() error {
	off, on, switching := c.Point.OffOn()
	switch t := c.Point.Type; {
	case c.Qualifier > 127 || c.Qualifier > 31 && !t.IsSetPoint():
		return errors.New("the qualifier must be 0 to 31, or for a set point 0 to 127")
	case !t.IsCommand():
		return fmt.Errorf("type %d is no command: use 45 to 51", t)
	case t == asdu.BitstringCommand && (c.Mode != Direct || c.Qualifier != 0):
		return errors.New("a bitstring command has no select and no qualifier (7.3.2.7)")
	case switching && c.Value != off && c.Value != on:
		return fmt.Errorf("the state %g is not permitted", c.Value)
	case !t.Range().Holds(c.Value):
		return fmt.Errorf("the value %g is outside %s", c.Value, t.Range())
	}
	return nil
}

func (c Command) run(t *Task) (Outcome, string) {
	if err := c.Validate(); err != nil {
		return NotSent, err.Error()
	}
	build := func(cause asdu.Cause, selecting bool) asdu.ASDU {
		a := t.newASDU(c.Point.Type, cause, asdu.Object{IOA: c.Point.IOA, Value: c.Value, Qualifier: c.Qualifier, Select: selecting})
		a.Test = c.Test
		return a
	}
	if c.Mode != Direct {
		if o, detail := c.selection(t, build); o != Running {
			return o, detail
		}
	}
	execute := build(asdu.Activation, false)
	t.accepts = func(a asdu.ASDU) bool {
		// A second copy of the select's confirmation says nothing of the execute.
		return c.isFeedback(t, a) || t.mirrors(execute, a) && c.agrees(a, false) && (a.Refused() || a.Cause != asdu.Deactivated)
	}
	if err := t.ask(execute, Sent); c.Mode != Direct && errors.Is(err, errLocked) {
		return c.deselect(t, build(asdu.Deactivation, true), err.Error())
	} else if err != nil {
		return t.outcome(err)
	}
	return c.follow(t)
}

// agrees reports that a mirror is about this state and this step, and so not a
// late answer to another command. Set points may come back rounded.
func (c Command) agrees(a asdu.ASDU, selecting bool) bool {
	if len(a.Objects) == 0 {
		return a.Refused()
	}
	o := a.First()
	return (o.Select == selecting || a.Cause == asdu.Termination && !selecting) && (c.Point.Type.IsSetPoint() || o.Value == c.Value)
}

// explained adds the usual reasons to a negative confirmation, which itself gives none.
func explained(refusal asdu.ASDU) string {
	if refusal.Cause.IsUnknown() {
		return refusal.Refusal()
	}
	return refusal.Refusal() + ". Look for an interlock, local control, or a point that needs the other procedure (select or direct)"
}

func (c Command) isFeedback(t *Task, a asdu.ASDU) bool {
	if !a.IsEvent() || !t.fromStation(a) {
		return false
	}
	if c.Point.Feedback == 0 {
		return a.Cause == asdu.ReturnRemote
	}
	return slices.ContainsFunc(a.Objects, func(o asdu.Object) bool { return o.IOA == c.Point.Feedback })
}

// selection returns Running if the execute may follow.
func (c Command) selection(t *Task, build func(asdu.Cause, bool) asdu.ASDU) (Outcome, string) {
	request := build(asdu.Activation, true)
	t.accepts = func(a asdu.ASDU) bool {
		return t.mirrors(request, a) && (a.Refused() || a.Cause == asdu.Confirmation) && c.agrees(a, true)
	}
	err := t.ask(request, SelectSent)
	var a answer
	if err == nil {
		a, err = t.await(t.confirmBy())
	}
	switch {
	case errors.As(err, new(notSent)), errors.Is(err, errRejected):
		return t.outcome(err)
	case errors.Is(err, errCancelled):
		return c.deselect(t, build(asdu.Deactivation, true), err.Error())
	case err != nil:
		return NotSent, "the select was not confirmed (" + err.Error() + "), so no execute was sent"
	case a.Refused():
		return Refused, "select: " + explained(a.ASDU)
	}
	if c.Mode == StepByStep {
		t.report.ExecuteBy = t.m.now.Add(t.m.cfg.Timeouts.Select)
	}
	t.step(Selected)
	for t.patient = true; !t.execute && !t.cancelled && !t.linkLost && t.m.unlocked && t.m.now.Before(t.report.ExecuteBy); {
		t.pause(t.report.ExecuteBy)
	}
	t.patient, t.report.ExecuteBy = false, time.Time{}
	switch {
	case t.linkLost:
		return NotSent, "the link was lost after the select, so no execute was sent"
	case t.cancelled:
		return c.deselect(t, build(asdu.Deactivation, true), errCancelled.Error())
	case !t.m.unlocked:
		return c.deselect(t, build(asdu.Deactivation, true), errLocked.Error())
	case c.Mode == StepByStep && !t.execute:
		return c.deselect(t, build(asdu.Deactivation, true), "the time to execute ran out")
	}
	return Running, ""
}

func (c Command) deselect(t *Task, request asdu.ASDU, why string) (Outcome, string) {
	t.cancelled = false
	t.accepts = func(a asdu.ASDU) bool {
		return t.mirrors(request, a) && (a.Cause == asdu.Deactivated || a.Cause.IsUnknown())
	}
	if t.ask(request, CancelSent) == nil {
		if a, err := t.await(t.confirmBy()); err == nil && !a.Refused() {
			t.step(CancelConfirmed)
			return NotSent, why + "; the selection was cancelled"
		}
	}
	return NotSent, why + "; the station did not confirm that the selection was cancelled"
}

// follow waits for confirmation, feedback and termination.
func (c Command) follow(t *Task) (Outcome, string) {
	var feedback string
	var earlyEnd bool // a termination before the confirmation may be an older command's
	for deadline := t.confirmBy(); ; {
		a, err := t.await(deadline)
		confirmed := t.report.Has(Confirmed)
		switch {
		case err != nil && confirmed:
			return Unterminated, feedback
		case errors.Is(err, errTimeout) && earlyEnd:
			t.step(Terminated)
			return Done, "the station terminated it without a confirmation"
		case err != nil:
			return t.outcome(err)
		case a.IsEvent():
			feedback = c.feedbackText(t, a.ASDU)
			t.stepOnce(FeedbackSeen)
		case a.Refused() && confirmed:
			return Refused, "the station confirmed it, then ended it with a " + a.Refusal()
		case a.Refused():
			return Refused, explained(a.ASDU)
		case a.Cause == asdu.Confirmation && !confirmed:
			t.step(Confirmed)
			if deadline = t.terminateBy(); c.Point.Type.IsSetPoint() { // their termination is optional
				deadline = t.m.now.Add(t.m.cfg.Timeouts.Terminate / 4)
			}
		case a.Cause == asdu.Termination && confirmed:
			t.step(Terminated)
			return Done, feedback
		case a.Cause == asdu.Termination:
			earlyEnd = true
		}
	}
}

func (c Command) feedbackText(t *Task, a asdu.ASDU) (text string) {
	for _, o := range a.Objects {
		if p := t.m.points.Describe(a.CA, o.IOA, a.Type); o.IOA == c.Point.Feedback || c.Point.Feedback == 0 {
			text = p.Title() + " is " + p.Text(o.Value)
		}
	}
	return text
}
