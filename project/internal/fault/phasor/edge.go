package phasor

import "math"

// A change begins where a wave leaves that of the cycle before: the superimposed
// quantity. These are shares of the change's peak.
const (
	clearChange  = 0.15
	slightChange = 0.02
)

// Begins finds the time in a window at which the wave changes by a peak value, or NaN.
func (s Signal) Begins(w Window, peak float64, f Hertz) float64 {
	first, end := s.Within(w)
	return s.edge(first, end, 1, peak, f)
}

// Ends finds the time in a window from which the wave is that of the cycle after, or NaN.
func (s Signal) Ends(w Window, peak float64, f Hertz) float64 {
	first, end := s.Within(w)
	return s.edge(end-1, first-1, -1, peak, f)
}

// edge walks from a sample in one direction, and returns the time of the last one before the change.
func (s Signal) edge(from, until, direction int, peak float64, f Hertz) float64 {
	change := func(i int) float64 {
		other := s.At(s.Times[i] - float64(direction)*f.Period())
		return math.Abs(s.Value(i)-other) / peak
	}

	for i := from; i != until && i+direction != until; i += direction {
		isClear := change(i) > clearChange && change(i+direction) > clearChange // one sample may be a spike
		if !isClear {
			continue
		}

		foot := i
		for foot != from && change(foot) > slightChange && math.Abs(s.Times[foot]-s.Times[i]) < f.Period()/8 {
			foot -= direction
		}

		next := foot + direction
		steepest := 1.2 * f.angular() * math.Abs(s.Times[next]-s.Times[foot])
		if change(next) > steepest { // no wave gets there from nothing: it is a step, seen first in the later sample
			return s.Times[max(next, foot)]
		}
		return s.Times[foot]
	}
	return math.NaN()
}

// IsClipped reports a flat top in a window, which the end of a converter's range leaves.
func (s Signal) IsClipped(w Window, f Hertz) bool {
	const (
		leastSamples = 3
		fullScale    = 32767
	)

	counts := Signal{Times: s.Times, Counts: s.Counts, A: 1}
	top := counts.Peak(w)
	first, end := s.Within(w)

	// A sine falls by 3 % within a twelfth of a cycle around its crest, which is over a count for any but a tiny wave.
	longest := f.Period() / 12
	since := first
	for i := first + 1; i < end; i++ {
		isFlat := top > 0 && s.Counts[i] == s.Counts[i-1] && math.Abs(s.Counts[i]) >= 0.99*top
		if !isFlat {
			since = i
			continue
		}
		// Some recorders scale each channel so that its crest just reaches the limit.
		flat := s.Times[i] - s.Times[since]
		atLimit := top == fullScale || top == fullScale+1
		if i-since+1 >= leastSamples && (flat >= longest || atLimit && flat >= longest/4) {
			return true
		}
	}
	return false
}
