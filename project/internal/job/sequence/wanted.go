package sequence

import (
	"math"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
)

// anyQuality is the word with which an expectation does not mind the quality.
const anyQuality = "any"

// Wanted is the state that a step expects or sets.
type Wanted struct {
	// Point has no type if it is not listed. Its value is then read by the type in which it comes.
	Point   point.Point
	Wire    float64
	Quality element.Quality

	text       string
	tolerance  float64
	anyQuality bool
}

func newWanted(s Step, p point.Point, listed bool) (Wanted, error) {
	w := Wanted{Point: p, text: s.Value, tolerance: s.Tolerance}
	w.anyQuality = s.Kind == Expect && strings.EqualFold(s.Quality, anyQuality)

	var err error
	if !w.anyQuality {
		w.Quality, err = element.ParseQuality(s.Quality)
	}
	switch {
	case err != nil:
		return w, err
	case !listed:
		return w, checkUntyped(s.Value)
	case w.Quality&^p.Type.QualityBits() != 0:
		return w, message.Errorf("%s cannot be %s: its type has no such bit", p.TitleMessage(), w.Quality&^p.Type.QualityBits())
	case s.Tolerance != 0 && !p.IsAnalog():
		return w, message.Errorf("a state has no tolerance: leave it out")
	}

	w.Wire, err = w.wireAs(p)
	return w, err
}

// checkUntyped refuses what no type could show.
func checkUntyped(text string) error {
	states := append(statesOf(point.Point{Type: asdu.DoublePoint}), statesOf(point.Point{Type: asdu.SinglePoint})...)
	if isNumber(text) || slices.Contains(states, strings.ToLower(text)) {
		return nil
	}
	return notOneOf(text, "number, and no state of a point that is not listed", states)
}

// statesOf returns a switching point's words for each wire value from 0, in lower case.
func statesOf(p point.Point) []string {
	var states []string
	for wire := 0.0; p.Type.Range().Holds(wire); wire++ {
		states = append(states, strings.ToLower(p.Text(wire)))
	}
	return states
}

// wireAs reads the value for a point. With a tolerance, it need not be one that the wire can carry exactly.
func (w Wanted) wireAs(p point.Point) (float64, error) {
	wire, err := p.ParseValue(w.text)
	off, on, switching := p.OffOn()
	value, isNumber := point.ParseNumber(strings.TrimSuffix(w.text, p.ShownUnit()))
	switch {
	case w.tolerance != 0 && isNumber && p.Type.Range().Holds(p.Type.Range().Round(p.Unscale(value))):
		return p.Unscale(value), nil
	case err == nil || !switching || isNumber:
		return wire, err
	}

	states := statesOf(p)
	if p.Type.IsCommand() {
		return 0, err
	}

	state := float64(slices.Index(states, strings.ToLower(w.text)))
	_, sure := p.StatesNote()
	switch {
	case state >= 0 && state != off && state != on: // intermediate or faulty
		return state, nil
	case state >= 0 || !sure: // it has two meanings
		return 0, err
	}
	return 0, notOneOf(w.text, message.New("state of %s", p.TitleMessage()), states)
}

// Concerns reports an object that is the step's point.
func (w Wanted) Concerns(ca asdu.CA, ioa asdu.IOA, t asdu.Type) bool {
	if w.Point.Type == 0 {
		return ca == w.Point.CA && ioa == w.Point.IOA && t.IsMonitor()
	}
	return point.KeyOf(ca, ioa, t) == w.Point.Key()
}

// IsMetBy reports an object, which came in some type, that has the value and the quality.
func (w Wanted) IsMetBy(t asdu.Type, o asdu.Object) bool {
	p := w.Point
	p.Type = t
	wire, err := w.wireAs(p)
	hasQuality := w.anyQuality || o.Quality == w.Quality
	if err != nil || !hasQuality || o.Transient { // a tap that is moving has not come to rest there (7.2.6.5)
		return false
	}
	if w.tolerance == 0 {
		return t.Range().Round(o.Value) == wire
	}

	wanted := p.Engineering(wire)
	noise := 1e-7 * math.Abs(wanted) // of a short float, so that a value at the very limit is within it
	if t.Range().Step != 0 {
		noise = 1e-12 * math.Abs(wanted)
	}
	return math.Abs(p.Engineering(o.Value)-wanted) <= w.tolerance+noise
}

// String gives the value with its tolerance, and the quality unless that is good.
func (w Wanted) String() string { return w.Message().String() }

// Message implements message.Source.
func (w Wanted) Message() message.Text {
	text := message.Literal(w.text)
	if w.Point.Type != 0 {
		text = w.Point.ValueMessage(w.Wire)
	}
	if w.tolerance != 0 {
		text = message.New("%s ± %g", text, w.tolerance)
	}
	switch {
	case w.anyQuality:
		return message.New("%s, of any quality", text)
	case w.Quality != 0:
		return message.New("%s, %s", text, w.Quality)
	}
	return text
}
