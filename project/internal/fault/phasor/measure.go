package phasor

import (
	"math"
	"math/cmplx"
)

// usualHarmonics are fitted beside a fundamental, so that they do not leak into it. Higher ones hardly do.
const usualHarmonics = 7

// Spectrum is the phasors of the harmonics, from the fundamental on. It is empty where nothing was measured.
type Spectrum []complex128

// Fundamental is the first harmonic.
func (s Spectrum) Fundamental() complex128 {
	if len(s) == 0 {
		return cmplx.NaN()
	}
	return s[0]
}

// Share is a harmonic as a part of the fundamental.
func (s Spectrum) Share(order int) float64 {
	if order > len(s) {
		return math.NaN()
	}
	return cmplx.Abs(s[order-1]) / cmplx.Abs(s[0])
}

// THD is the total harmonic distortion: the root of the harmonics' squares, as a part of the fundamental.
func (s Spectrum) THD() float64 {
	if len(s) < 2 {
		return math.NaN()
	}
	var squares float64
	for order := 2; order <= len(s); order++ {
		squares += s.Share(order) * s.Share(order)
	}
	return math.Sqrt(squares)
}

// Over measures a window of at least a cycle in which only the offset changes.
// The longer it is, the better a decaying offset is told from the wave.
func (s Signal) Over(w Window, f Hertz) Spectrum {
	m := model{frequency: f, harmonics: usualHarmonics}
	switch cycles := w.Length() / f.Period(); {
	case cycles >= 1.75:
		m.degree = 3
	case cycles >= 1.3:
		m.degree = 2
	default: // in one cycle, a slope and the harmonics look alike
		m.degree = 1
		m.harmonics = 3
	}
	return m.fit(s, w).harmonics
}

// Before measures the fundamental over the cycle before a time.
func (s Signal) Before(t float64, f Hertz) complex128 {
	return s.HarmonicsBefore(t, f, usualHarmonics).Fundamental()
}

// HarmonicsBefore measures the cycle before a time, up to an order or as far as the sampling allows.
// One cycle cannot tell a decaying offset from the wave, so where there is an offset, and the
// wave has been the same for two cycles, both are used.
func (s Signal) HarmonicsBefore(t float64, f Hertz, highest int) Spectrum {
	const (
		slightOffset = 0.015 // of the fundamental
		sameWave     = 0.06  // the most impurity
	)

	m := model{frequency: f, harmonics: highest}
	one := m.fit(s, f.CycleBefore(t))
	hasOffset := math.Abs(one.offset) > slightOffset*cmplx.Abs(one.harmonics.Fundamental())
	if !hasOffset {
		return one.harmonics
	}

	m.degree = 3
	two := m.fit(s, Window{From: t - 2*f.Period(), To: t})
	if two.impurity() < sameWave {
		return two.harmonics
	}
	return one.harmonics
}

// RMSBefore is the last value of the RMSCurve up to a time.
func (s Signal) RMSBefore(t float64, f Hertz) float64 {
	first, end := s.Within(Window{From: t - 2*f.Period(), To: t})
	if first == end {
		return math.NaN()
	}
	s.Times = s.Times[first:end]
	s.Counts = s.Counts[first:end]
	return s.RMSCurve(f)[end-first-1]
}

// RMSCurve gives, at each sample, the true RMS of the cycle before it.
func (s Signal) RMSCurve(f Hertz) []float64 {
	period := f.Period()
	curve := make([]float64, len(s.Times))
	energy := make([]float64, len(s.Times)) // the integral of the square, by trapezoids
	wholeFrom := 0                          // no sample is missing from here on
	first := 0                              // the last sample at or before the cycle's start
	for i, t := range s.Times {
		curve[i] = math.NaN()
		if i == 0 {
			continue
		}

		interval := t - s.Times[i-1]
		slice := interval * (s.Value(i-1)*s.Value(i-1) + s.Value(i)*s.Value(i)) / 2
		if !isNumber(slice) || interval > period/leastPerCycle {
			wholeFrom = i
			continue
		}
		energy[i] = energy[i-1] + slice

		start := t - period
		if start < s.Times[wholeFrom] {
			continue
		}
		for s.Times[first+1] <= start {
			first++
		}
		share := (start - s.Times[first]) / (s.Times[first+1] - s.Times[first])
		before := energy[first] + share*(energy[first+1]-energy[first])
		curve[i] = math.Sqrt(max(0, energy[i]-before) / period)
	}
	return curve
}
