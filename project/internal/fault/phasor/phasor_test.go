package phasor

import (
	"math"
	"math/cmplx"
	"testing"
)

func sampled(rate float64, wave func(angle float64) float64) Signal {
	s := Signal{A: 1}
	for i := range int(rate / 5) {
		t := float64(i) / rate
		s.Times = append(s.Times, t)
		s.Counts = append(s.Counts, math.Sqrt2*wave(100*math.Pi*t))
	}
	return s
}

func near(t *testing.T, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %g, want %g", what, got, want)
	}
}

func distorted(angle float64) float64 {
	return 100*math.Cos(angle+0.5) + 3*math.Cos(3*angle) + 4*math.Sin(11*angle)
}

func TestHarmonicsAndTHDAreThoseOfTheWave(t *testing.T) {
	spectrum := sampled(3333, distorted).HarmonicsBefore(0.1, 50, 25)
	near(t, "the fundamental's error", cmplx.Abs(spectrum.Fundamental()-cmplx.Rect(100, 0.5)), 0, 1e-6)
	near(t, "the third", spectrum.Share(3), 0.03, 1e-6)
	near(t, "the eleventh", spectrum.Share(11), 0.04, 1e-6)
	near(t, "THD", spectrum.THD(), 0.05, 1e-6)
}

func TestNoHarmonicIsGivenAboveHalfTheRate(t *testing.T) {
	spectrum := sampled(1000, math.Cos).HarmonicsBefore(0.1, 50, 25)
	near(t, "the highest order", float64(len(spectrum)), 9, 0)
}

func TestTheRMSCurveHoldsHarmonicsAndBeginsAfterACycle(t *testing.T) {
	curve := sampled(3333, distorted).RMSCurve(50)
	near(t, "the RMS", curve[400], math.Sqrt(100*100+3*3+4*4), 0.05)
	near(t, "the RMS at one time", sampled(3333, distorted).RMSBefore(400.0/3333, 50), curve[400], 1e-9)
	if !math.IsNaN(curve[60]) {
		t.Errorf("within the first cycle, the RMS is %g", curve[60])
	}
}

func TestNothingIsMeasuredWithoutAWholeCycle(t *testing.T) {
	s := sampled(1000, math.Cos)
	for i := 100; i < 106; i++ {
		s.Counts[i] = math.NaN()
	}
	for _, at := range []float64{0.01, 0.11, 0.25, math.NaN()} {
		if p := s.Before(at, 50); Known(p) {
			t.Errorf("at %g s, it is %v", at, p)
		}
	}
	if Known(sampled(200, math.Cos).Before(0.1, 50)) {
		t.Error("four samples in a cycle were taken for a wave")
	}
}

func TestASkewTurnsThePhasorBack(t *testing.T) {
	s := sampled(1000, func(angle float64) float64 { return math.Cos(angle + math.Pi/10) })
	s.Skew = 0.001
	near(t, "the angle", Degrees(s.Before(0.1, 50), 1), 0, 1e-6)
}

func TestTheComponentsOfOnePhaseAreAThirdEach(t *testing.T) {
	c := Set{0, 3, 0}.Components()
	near(t, "the zero sequence", cmplx.Abs(c.Zero-1), 0, 1e-9)
	near(t, "the positive sequence's angle", Degrees(c.Positive, 1), 120, 1e-9)
	near(t, "the negative sequence's angle", Degrees(c.Negative, 1), -120, 1e-9)
	near(t, "the positive sequence", cmplx.Abs(c.Positive), 1, 1e-9)
}
