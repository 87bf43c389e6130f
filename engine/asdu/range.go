package asdu

import (
	"math"

	"probe101/engine/message"
)

// Range is the set of values that a type can carry.
type Range struct {
	Min, Max float64
	Step     float64 // 0 for floating point
}

// wholeNumbers is the range of the whole numbers from least to most.
func wholeNumbers(least, most float64) Range { return Range{Min: least, Max: most, Step: 1} }

// Holds reports whether v lies in the range.
func (r Range) Holds(v float64) bool { return v >= r.Min && v <= r.Max }

// Round returns the nearest value on the range's grid, inside the range or not.
func (r Range) Round(v float64) float64 {
	if r.Step == 0 {
		return float64(float32(v))
	}
	return math.Round(v/r.Step) * r.Step
}

func (r Range) String() string { return r.Message().String() }

// Message implements message.Source.
func (r Range) Message() message.Text { return message.New("%.10g to %.10g", r.Min, r.Max) }
