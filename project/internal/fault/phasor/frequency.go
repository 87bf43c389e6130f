package phasor

import (
	"math"
	"math/cmplx"
)

// Frequency measures the frequency near a nominal one, at the earliest place where one of the signals
// is a steady wave. Without such a place it is the nominal one. A nominal 50 Hz also finds 60 Hz.
func Frequency(signals []Signal, nominal Hertz) Hertz {
	const (
		clean  = 0.02 // an impurity that is good enough to stop at
		usable = 0.15
	)

	best := nominal
	least := usable
	for _, s := range signals {
		for _, start := range s.places(nominal) {
			f, impurity := s.frequencyFrom(start, nominal)
			if impurity < clean {
				return f
			}
			if impurity < least {
				best = f
				least = impurity
			}
		}
	}
	return best
}

// places are the times at which a steady wave is looked for.
func (s Signal) places(nominal Hertz) []float64 {
	const count = 6

	first := s.Times[0]
	room := s.Times[len(s.Times)-1] - first - 2*nominal.Period()
	var starts []float64
	for i := range count {
		starts = append(starts, first+max(0, room)*float64(i)/count)
	}
	return starts
}

// frequencyFrom follows the turn of the phasor from one cycle to the next,
// which grows with the distance from the frequency that it is measured at. The impurity is NaN where there is no wave.
func (s Signal) frequencyFrom(start float64, nominal Hertz) (f Hertz, impurity float64) {
	const (
		rounds   = 3
		furthest = 0.25 // of the nominal frequency
	)

	m := model{frequency: nominal, harmonics: usualHarmonics}
	for range rounds {
		period := m.frequency.Period()
		first := m.fit(s, m.frequency.CycleBefore(start+period)).harmonics.Fundamental()
		second := m.fit(s, m.frequency.CycleBefore(start+2*period)).harmonics.Fundamental()
		turns := cmplx.Phase(second/first) / (2 * math.Pi)
		m.frequency += Hertz(turns / period)

		isNear := math.Abs(float64(m.frequency/nominal)-1) < furthest
		if !isNear {
			return nominal, math.NaN()
		}
	}

	both := Window{From: start, To: start + 2*m.frequency.Period()}
	return m.frequency, m.fit(s, both).impurity()
}
