package fault

import (
	"math"
	"math/cmplx"

	"probe101/project/internal/fault/phasor"
)

// addedPeak is the greatest sample that the event adds to a current.
func (s *study) addedPeak(t *trace) float64 {
	return t.Peak(s.Event.Peak.Window) - t.Peak(s.Load.Window)
}

// secondHarmonic is its least part, over the event's first cycles, in what was added to the current that rose most.
// Inrush has it in each cycle; a fault has it only while it changes or saturates. It is NaN without a whole cycle.
func (s *study) secondHarmonic() float64 {
	const mostCycles = 4

	var worst *trace
	for _, t := range s.watched() {
		if worst == nil || s.addedPeak(t) > s.addedPeak(worst) {
			worst = t
		}
	}
	least := math.NaN()
	if worst == nil || !s.Load.Known() {
		return least
	}

	before := worst.Over(s.Load.Window, s.frequency)
	whole := s.Event.Peak.Window
	for cycle := 1.0; cycle <= mostCycles && whole.From+cycle*s.period <= whole.To; cycle++ {
		during := worst.Over(s.frequency.CycleBefore(whole.From+cycle*s.period), s.frequency)
		share := during.Share(2) * cmplx.Abs(during.Fundamental()) / cmplx.Abs(during.Fundamental()-before.Fundamental())
		if share < least || math.IsNaN(least) {
			least = share
		}
	}
	return least
}

// risenPhases counts those that carry a good part of the event.
func (s *study) risenPhases() (count int) {
	const part = 0.15
	most := highest(s.currents.live(), s.addedPeak)
	for _, t := range s.currents.live() {
		if s.addedPeak(t) > part*most {
			count++
		}
	}
	return count
}

// isSaturated reports a great current that is far from a sine.
func (s *study) isSaturated() bool {
	const (
		distorted = 0.15 // THD
		part      = 0.3  // of the event's peak
		great     = 2    // times the rating or the load
	)
	e := s.Event
	if !e.Current.Known() || e.Clipped || s.onlyStarPointMoved(displaced) { // a capacitive current is distorted by itself
		return false
	}

	for _, t := range s.currents.live() {
		peak := t.Peak(e.Peak.Window)
		isGreat := peak > part*e.Peak.Value && peak > great*math.Sqrt2*max(s.rated, s.load())
		if isGreat && distortionOf(t.Over(e.Current.Window, s.frequency)) > distorted {
			return true
		}
	}
	return false
}

// distortionOf leaves out the higher harmonics, which a network's own ringing has too.
func distortionOf(spectrum phasor.Spectrum) float64 {
	return math.Hypot(spectrum.Share(2), orZero(spectrum.Share(3)))
}
