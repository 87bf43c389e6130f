package master

import (
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/message"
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

// Command is a request of types 45 to 51, or of 58 to 64, which are stamped as they leave.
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
	title := message.New("%s: %s", c.Point.TitleMessage(), c.Point.ValueMessage(c.Value))
	if c.Test {
		title = message.New("%s (test)", title)
	}
	r := Report{Type: c.Point.Type, IOA: c.Point.IOA, TitleMessage: title, Test: c.Test}
	if c.Validate() == nil {
		r.Value = new(c.Value)
	}
	return r
}

// OnWire says what the station will get, in the standard's words: sends ON (2) to 1/6003.
func (c Command) OnWire(format point.AddressFormat) message.Text {
	return message.New("sends %s to %d/%s", c.WireValue(), c.Point.CA, format.Text(c.Point.IOA))
}

// WireValue is the command's value in the standard's words. A state has its number too.
func (c Command) WireValue() message.Text {
	value := c.Point.Type.ValueMessage(c.Value)
	if _, _, switching := c.Point.OffOn(); switching {
		return message.New("%s (%g)", value, c.Value)
	}
	return value
}

// Validate says why the command cannot be sent.
func (c Command) Validate() error {
	t := c.Point.Type
	off, on, switching := c.Point.OffOn()
	_, _, position := c.Point.IOA.RelayParts()
	isGeneral := t == asdu.GeneralCommand
	switch {
	case isGeneral && (c.Mode != Direct || c.Qualifier != 0 || c.Test):
		return message.Errorf("a general command has no select, no qualifier and no test bit")
	case isGeneral && (!c.Point.IOA.IsOfRelay() || position != 0):
		return message.Errorf("a general command goes to FUN/INF, as in 160/16")
	case c.Qualifier > 127 || c.Qualifier > 31 && !t.IsSetPoint():
		return message.Errorf("the qualifier must be 0 to 31, or for a set point 0 to 127")
	case !t.IsCommand():
		return message.Errorf("type %d is no command: use 45 to 51, or 58 to 64", t)
	case t.Base() == asdu.BitstringCommand && (c.Mode != Direct || c.Qualifier != 0):
		return message.Errorf("a bitstring command has no select and no qualifier (7.3.2.7)")
	case switching && c.Value != off && c.Value != on:
		return message.Errorf("the state %g is not permitted", c.Value)
	case !t.Range().Holds(c.Value):
		return message.Errorf("the value %g is outside %s", c.Value, t.Range())
	}
	return nil
}

func (c Command) run(t *Task) (Outcome, message.Text) {
	if err := c.Validate(); err != nil {
		return NotSent, message.OfError(err)
	}
	if c.Mode != Direct {
		if o, detail := c.selectPoint(t); o != Running {
			return o, detail
		}
		if o, detail := c.awaitExecute(t); o != Running {
			return o, detail
		}
	}
	return c.executePoint(t)
}

func (c Command) asASDU(t *Task, cause asdu.Cause, selecting bool) asdu.ASDU {
	o := asdu.Object{IOA: c.Point.IOA, Value: c.Value, Qualifier: c.Qualifier, Select: selecting}
	a := t.newASDU(c.Point.Type, cause, o)
	a.Test = c.Test
	return a
}

// explained adds the usual reasons to a negative confirmation, which itself gives none.
func explained(refusal asdu.ASDU) message.Text {
	if refusal.Cause.IsUnknown() {
		return refusal.RefusalMessage()
	}
	return message.New("%s. Look for an interlock, local control, or a point that needs the other procedure (select or direct)", refusal.RefusalMessage())
}

// confirmsActivation reports a yes or a no to an activation, as against its end or its cancel.
func confirmsActivation(a asdu.ASDU) bool {
	if a.Cause == asdu.Termination || a.Cause == asdu.Deactivated {
		return false
	}
	return a.Cause == asdu.Confirmation || a.Refused()
}

// selectPoint returns Running if the station has confirmed the select.
func (c Command) selectPoint(t *Task) (Outcome, message.Text) {
	station := t.report.Station
	request := c.asASDU(t, asdu.Activation, true)
	inDoubt := t.m.stillOwed(station, request) != owesNothing
	t.accepts = func(a asdu.ASDU) bool {
		return t.mirrors(request, a) && confirmsActivation(a) && echo.Of(request, a) != echo.Different
	}

	var a answer
	err := t.ask(request, SelectSent)
	if wasNotSent(err) || errors.Is(err, errRejected) {
		return t.outcome(err)
	}
	if err == nil {
		a, err = t.await(t.confirmBy())
	}
	if err != nil || inDoubt {
		t.m.remember(station, request, owesConfirmation, inDoubt)
	} else {
		t.m.overtakenByConfirmation(station, request)
	}

	switch {
	case errors.Is(err, errCancelled), errors.Is(err, errLockClosed):
		return c.deselect(t, message.OfError(err))
	case err != nil:
		return NotSent, sentences(message.New("the select was not confirmed (%s), so no execute was sent", err), c.silenceAdvice(t, err))
	case a.Refused() && inDoubt:
		return c.deselect(t, "a select was refused, this one or an earlier one, so no execute was sent")
	case a.Refused():
		return Refused, message.New("select: %s", explained(a.ASDU))
	}
	return Running, ""
}

// awaitExecute holds a selection for the user. It returns Running if the execute may follow.
func (c Command) awaitExecute(t *Task) (Outcome, message.Text) {
	if c.Mode == StepByStep {
		t.report.ExecuteBy = t.m.now.Add(t.m.cfg.Timeouts.Select)
	}
	t.step(Selected)
	t.patient = true
	for !t.execute && t.mayExecute() && t.m.now.Before(t.report.ExecuteBy) {
		t.pause(t.report.ExecuteBy)
	}
	t.patient = false
	t.report.ExecuteBy = time.Time{}

	switch {
	case t.linkLost:
		return NotSent, "the link was lost after the select, so no execute was sent"
	case t.restarted():
		return NotSent, "the station restarted after the select, so no execute was sent"
	case t.cancelled:
		return c.deselect(t, message.OfError(errCancelled))
	case !t.m.unlocked:
		return c.deselect(t, message.OfError(errLocked))
	case c.Mode == StepByStep && !t.execute:
		return c.deselect(t, "the time to execute ran out")
	}
	return Running, ""
}

func (t *Task) mayExecute() bool {
	return !t.cancelled && !t.linkLost && t.m.unlocked && !t.restarted()
}

// deselect cancels a selection that stands, or may stand. why says what kept the execute back.
func (c Command) deselect(t *Task, why message.Text) (Outcome, message.Text) {
	unconfirmed := message.New("%s; the station did not confirm that the selection was cancelled", why)
	request := c.asASDU(t, asdu.Deactivation, true)
	t.cancelled = false
	t.accepts = func(a asdu.ASDU) bool {
		return t.mirrors(request, a) && (a.Cause == asdu.Deactivated || a.Cause.IsUnknown())
	}

	if err := t.ask(request, CancelSent); err != nil {
		return NotSent, unconfirmed
	}
	a, err := t.await(t.confirmBy())
	if err != nil || a.Refused() {
		return NotSent, unconfirmed
	}
	t.step(CancelConfirmed)
	return NotSent, message.New("%s; the selection was cancelled", why)
}

func (c Command) silenceAdvice(t *Task, err error) message.Text {
	if !c.Point.Type.IsTimedCommand() || !errors.Is(err, errTimeout) {
		return ""
	}
	return t.m.clockAdvice(t.report.Station.CA)
}
