package master

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/echo"
	"probe101/engine/message"
	"probe101/engine/point"
)

// ParameterKind is KPA of 7.2.6.24.
type ParameterKind uint8

// The kinds of parameter.
const (
	Threshold ParameterKind = 1 + iota
	Smoothing
	LowLimit
	HighLimit
)

var parameterNames = [...]message.Text{
	Threshold: "threshold",
	Smoothing: "smoothing factor",
	LowLimit:  "low limit",
	HighLimit: "high limit",
}

func (k ParameterKind) String() string { return k.Message().String() }

// Message implements message.Source.
func (k ParameterKind) Message() message.Text {
	if k < Threshold || k > HighLimit {
		return message.New("parameter %d", uint8(k))
	}
	return parameterNames[k]
}

// Parameter loads a parameter of a measured value (7.4.9). The point's type is 110 to 112.
type Parameter struct {
	Point point.Point
	Kind  ParameterKind
	Value float64 // on the wire
}

// ChangesStation implements Request.
func (Parameter) ChangesStation() bool { return true }

func (p Parameter) describe() Report {
	return Report{Type: p.Point.Type, IOA: p.Point.IOA, TitleMessage: message.New("%s: %s %s", p.Point.TitleMessage(), p.Kind, p.Point.ValueMessage(p.Value))}
}

func (p Parameter) run(t *Task) (Outcome, message.Text) {
	if !p.Point.Type.IsParameter() {
		return NotSent, message.New("type %d is no parameter: use 110 to 112", p.Point.Type)
	}
	o := asdu.Object{IOA: p.Point.IOA, Value: p.Value, Qualifier: uint8(p.Kind)}
	request := t.newASDU(p.Point.Type, asdu.Activation, o)
	t.accepts = func(a asdu.ASDU) bool { return t.confirms(request, a) }
	if err := t.ask(request, Sent); err != nil {
		return t.outcome(err)
	}
	return p.awaitConfirmation(t)
}

// awaitConfirmation reads the value now in operation (7.4.9). A confirmation
// of another value may be that of an earlier parameter, so the wait goes on.
func (p Parameter) awaitConfirmation(t *Task) (Outcome, message.Text) {
	limit := t.confirmBy()
	other := message.Text("")
	for {
		a, err := t.await(limit)
		inOperation := message.New("in operation: %s", p.Point.ValueMessage(a.First().Value))
		switch {
		case err != nil && other != "":
			return Unknown, message.New("the station confirmed only another value; %s", other)
		case err != nil:
			return t.outcome(err)
		case a.Refused() && a.Cause == asdu.Confirmation:
			return Refused, message.New("%s; %s", a.RefusalMessage(), inOperation)
		case a.Refused():
			return Refused, a.RefusalMessage()
		case echo.OfValue(p.Point.Type, p.Value, a.First().Value) == echo.Different:
			other = inOperation
		default:
			t.step(Confirmed)
			return Done, inOperation
		}
	}
}

// Activate turns the cyclic transmission of an object on or off (7.4.9).
type Activate struct {
	IOA asdu.IOA
	On  bool
}

// ChangesStation implements Request.
func (Activate) ChangesStation() bool { return true }

func (a Activate) describe() Report {
	title := message.New("Stop cyclic transmission of object %d", a.IOA)
	if a.On {
		title = message.New("Start cyclic transmission of object %d", a.IOA)
	}
	return Report{Type: asdu.ParameterActivate, IOA: a.IOA, TitleMessage: title}
}

func (a Activate) run(t *Task) (Outcome, message.Text) {
	const cyclicTransmission = 3
	cause := asdu.Deactivation
	if a.On {
		cause = asdu.Activation
	}
	_, err := t.confirm(t.newASDU(asdu.ParameterActivate, cause, asdu.Object{IOA: a.IOA, Qualifier: cyclicTransmission}))
	return t.outcome(err)
}
