package point

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

// Shows reports whether an object of this feedback point shows the result of a
// command. Where the command does not fix the result, any valid value does.
func (p Point) Shows(o asdu.Object, command Point, commanded float64) bool {
	if o.Quality&element.Invalid != 0 {
		return false
	}
	expected, fixed := p.StateAfter(command, commanded)
	return !fixed || o.Value == expected
}

// Reaches reports whether a wire value of this measurement is that of a set point, within 1 % or one step.
func (p Point) Reaches(wire float64, setPoint Point, commanded float64) bool {
	const closeEnough = 0.01
	wanted := setPoint.Engineering(commanded)
	step := math.Abs(p.Engineering(p.Type.Range().Step) - p.Engineering(0))
	return math.Abs(p.Engineering(wire)-wanted) <= max(step, closeEnough*math.Abs(wanted))
}

// StateAfter gives the wire value that this feedback point has after a command, if both have two states.
func (p Point) StateAfter(command Point, commanded float64) (wire float64, fixed bool) {
	_, commandOn, switches := command.OffOn()
	off, on, twoStates := p.OffOn()
	switch {
	case !switches || !twoStates:
		return 0, false
	case commanded == commandOn:
		return on, true
	}
	return off, true
}
