package master

import (
	"fmt"

	"probe101/engine/asdu"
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

func (k ParameterKind) String() string {
	if k < Threshold || k > HighLimit {
		return fmt.Sprintf("parameter %d", uint8(k))
	}
	return [...]string{"threshold", "smoothing factor", "low limit", "high limit"}[k-1]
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
	return Report{Type: p.Point.Type, IOA: p.Point.IOA, Title: fmt.Sprintf("%s: %s %s", p.Point.Title(), p.Kind, p.Point.Text(p.Value))}
}

func (p Parameter) run(t *Task) (Outcome, string) {
	if !p.Point.Type.IsParameter() {
		return NotSent, fmt.Sprintf("type %d is no parameter: use 110 to 112", p.Point.Type)
	}
	a, err := t.confirm(t.newASDU(p.Point.Type, asdu.Activation, asdu.Object{IOA: p.Point.IOA, Value: p.Value, Qualifier: uint8(p.Kind)}))
	o, detail := t.outcome(err)
	if a.Cause != asdu.Confirmation {
		return o, detail
	}
	if detail != "" {
		detail += "; "
	}
	return o, detail + "in operation: " + p.Point.Text(a.First().Value)
}

// Activate turns the cyclic transmission of an object on or off (7.4.9).
type Activate struct {
	IOA asdu.IOA
	On  bool
}

// ChangesStation implements Request.
func (Activate) ChangesStation() bool { return true }

func (a Activate) describe() Report {
	verb := "Stop"
	if a.On {
		verb = "Start"
	}
	return Report{Type: asdu.ParameterActivate, IOA: a.IOA, Title: fmt.Sprintf("%s cyclic transmission of object %d", verb, a.IOA)}
}

func (a Activate) run(t *Task) (Outcome, string) {
	const cyclicTransmission = 3
	cause := asdu.Deactivation
	if a.On {
		cause = asdu.Activation
	}
	_, err := t.confirm(t.newASDU(asdu.ParameterActivate, cause, asdu.Object{IOA: a.IOA, Qualifier: cyclicTransmission}))
	return t.outcome(err)
}
