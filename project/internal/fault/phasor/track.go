package phasor

import (
	"math"
	"math/cmplx"
)

// StepsPerCycle is how often a Tracker measures.
const StepsPerCycle = 8

// Tracker follows the fundamental of signals that share their times, by the one-cycle
// Fourier filter. It is quick, and rough where there is an offset.
type Tracker struct {
	frequency Hertz
	times     []float64
	turns     []complex128 // e^(-jωt) at each sample
}

// NewTracker prepares for signals with some times.
func NewTracker(times []float64, f Hertz) *Tracker {
	turns := make([]complex128, len(times))
	for i, t := range times {
		turns[i] = cmplx.Rect(1, -f.angular()*t)
	}
	return &Tracker{frequency: f, times: times, turns: turns}
}

// Steps is the length of a track.
func (tr *Tracker) Steps() int { return tr.StepAt(tr.times[len(tr.times)-1]) + 1 }

// Time is that of a step.
func (tr *Tracker) Time(step int) float64 {
	return tr.times[0] + float64(step)*tr.frequency.Period()/StepsPerCycle
}

// StepAt is the last step at or before a time.
func (tr *Tracker) StepAt(t float64) int {
	return int(math.Floor((t - tr.times[0]) * float64(tr.frequency) * StepsPerCycle))
}

// Track gives the RMS of the fundamental over the cycle before each step.
func (tr *Tracker) Track(s Signal) []float64 {
	integrals, gaps := tr.integrate(s)
	scale := math.Sqrt2 * float64(tr.frequency)
	track := make([]float64, tr.Steps())
	for step := range track {
		earlier := step - StepsPerCycle
		if earlier < 0 || step >= len(integrals) || gaps[step] != gaps[earlier] {
			track[step] = math.NaN()
			continue
		}
		track[step] = scale * cmplx.Abs(integrals[step]-integrals[earlier])
	}
	return track
}

// integrate gives, up to each step, the integral of the turned signal, and a count that grows in every gap.
func (tr *Tracker) integrate(s Signal) (integrals []complex128, gaps []int) {
	integrals = make([]complex128, 0, tr.Steps())
	gaps = make([]int, 0, tr.Steps())
	widest := tr.frequency.Period() / leastPerCycle
	var sum, before complex128
	var gapCount int
	since := math.Inf(-1)
	next := tr.Time(0)
	for i, t := range tr.times {
		value := s.Value(i)
		if !isNumber(value) {
			continue
		}

		now := times(tr.turns[i], value)
		interval := t - since
		isGap := interval > widest
		var slice complex128
		if !isGap {
			slice = times(before+now, interval/2)
		}
		for next <= t {
			part := slice
			if isGap {
				gapCount++
			} else if interval > 0 {
				part = times(slice, (next-since)/interval)
			}
			integrals = append(integrals, sum+part)
			gaps = append(gaps, gapCount)
			next = tr.Time(len(integrals))
		}

		if isGap && !math.IsInf(since, 0) { // so that no cycle begins inside it
			gapCount++
		}
		sum += slice
		before = now
		since = t
	}
	return integrals, gaps
}

func times(c complex128, factor float64) complex128 { return complex(real(c)*factor, imag(c)*factor) }
