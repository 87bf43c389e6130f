// Package phasor is the mathematics of sampled alternating signals.
//
// A phasor is an RMS value with the angle of a cosine at time 0. What cannot be measured is NaN.
// Times are in seconds. The formulas are the usual ones of protection. The tests hold them against waves whose values are known.
package phasor

import (
	"math"
	"math/cmplx"
	"sort"
)

// leastPerCycle is the fewest samples in a cycle that still show a wave.
// Some recorders go on below it with RMS values, which are no wave at all.
const leastPerCycle = 5.5

// Signal is one channel. A value is A × count + B.
type Signal struct {
	Times  []float64 // never falling
	Counts []float64 // NaN is a missing sample
	A, B   float64
	Skew   float64 // by which it is sampled late
}

// Window is a span of time.
type Window struct{ From, To float64 }

// Length is the window's duration.
func (w Window) Length() float64 { return w.To - w.From }

// Hertz is a frequency.
type Hertz float64

// Period is the duration of one cycle.
func (f Hertz) Period() float64 { return 1 / float64(f) }

func (f Hertz) angular() float64 { return 2 * math.Pi * float64(f) }

// CycleBefore is the cycle that ends at a time.
func (f Hertz) CycleBefore(t float64) Window { return Window{From: t - f.Period(), To: t} }

// Known reports whether a phasor was measured.
func Known(p complex128) bool { return !cmplx.IsNaN(p) && !cmplx.IsInf(p) }

// Degrees is the angle of p against a reference, or NaN where either has no direction.
func Degrees(p, reference complex128) float64 {
	if p == 0 || reference == 0 {
		return math.NaN()
	}
	return cmplx.Phase(p*cmplx.Conj(reference)) * 180 / math.Pi
}

// Value is sample i.
func (s Signal) Value(i int) float64 { return s.A*s.Counts[i] + s.B }

// Within returns the first sample in a window, and the one after the last. The window's start is not in it.
func (s Signal) Within(w Window) (first, end int) {
	const slack = 1e-9 // for the rounding of a time that was worked out
	first = sort.SearchFloat64s(s.Times, w.From+slack)
	end = sort.SearchFloat64s(s.Times, w.To+slack)
	return first, max(first, end)
}

// At is the value at any time, on the line between two samples.
func (s Signal) At(t float64) float64 {
	i := sort.SearchFloat64s(s.Times, t)
	switch {
	case i == len(s.Times):
		return math.NaN()
	case s.Times[i] == t:
		return s.Value(i)
	case i == 0:
		return math.NaN()
	}

	share := (t - s.Times[i-1]) / (s.Times[i] - s.Times[i-1])
	return s.Value(i-1) + share*(s.Value(i)-s.Value(i-1))
}

// Peak is the largest magnitude in a window.
func (s Signal) Peak(w Window) float64 {
	var peak float64
	first, end := s.Within(w)
	for i := first; i < end; i++ {
		if v := math.Abs(s.Value(i)); v > peak {
			peak = v
		}
	}
	return peak
}

func isNumber(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
