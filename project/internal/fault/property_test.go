package fault

import (
	"fmt"
	"math"
	"math/cmplx"
	"math/rand/v2"
	"slices"
	"testing"

	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
	"probe101/project/internal/testing/fixture"
)

func near(t testing.TB, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance) {
		t.Errorf("%s is %.5g, want %.5g ± %.2g", what, got, want, tolerance)
	}
}

// seeded runs a property on generated cases. A failure's name is its seed.
func seeded(t *testing.T, cases int, property func(*testing.T, int, *rand.Rand)) {
	for seed := range cases {
		t.Run(fmt.Sprint(seed), func(t *testing.T) { property(t, seed, rand.New(rand.NewPCG(uint64(seed), 18))) })
	}
}

// lastFlow is the last time at which any phase carries more than a current.
func lastFlow(w *record.Waveform, amperes float64) float64 {
	for i, t := range slices.Backward(w.Times) {
		for _, c := range w.Analog[:3] {
			if math.Abs(c.Counts[i]) > amperes {
				return t
			}
		}
	}
	return math.NaN()
}

func TestAllTenKindsOfFaultAreToldAtAnyAngleOfInception(t *testing.T) {
	seeded(t, 600, func(t *testing.T, seed int, r *rand.Rand) {
		k := kinds[seed%len(kinds)]
		rec := randomRecorder(r)
		n := randomNetwork(r)
		start := between(r, 0.04, 0.2)
		fault := n.faulted(start, k)
		w := rec.record(n.healthy(0), fault, opened(start+between(r, 0.04, 0.18)))
		if r.IntN(3) == 0 {
			w.Analog = w.Analog[:3]
		}

		a := Analyse(w, nil)
		e := a.Event
		if a.Verdict != Faulted || !slices.Equal(e.Phases, k.phases) || e.Earth != k.earth {
			t.Fatalf("%v, earth %v reads as %q", k.phases, k.earth == ToEarth, a.Summary())
		}
		current := largest(fault.currents[:]...)
		near(t, "the current", e.Current.Value, current, 0.05*current)
		near(t, "the start", e.Start, start, 0.005)
		near(t, "the end", e.End, lastFlow(w, 0.05*current), 1/rec.frequency)
		near(t, "the load", a.Load.Value, cmplx.Abs(n.load), 10)
		fixture.Equal(t, known(e.Returned) || known(e.Reclosed) || e.Clipped, false)
	})
}

func TestHealthyRecordsShowNoFault(t *testing.T) {
	seeded(t, 300, func(t *testing.T, seed int, r *rand.Rand) {
		rec := randomRecorder(r)
		n := randomNetwork(r)
		at := between(r, 0.05, 0.3)
		other := randomNetwork(r).healthy(at)
		w := [...]*record.Waveform{
			rec.record(n.healthy(0)),
			rec.record(n.healthy(0), other),
			rec.record(opened(0), other),
			rec.record(n.healthy(0), opened(at)),
			rec.record(opened(0), other, opened(at+0.1)),
		}[seed%5]
		if r.IntN(3) == 0 {
			w.Analog = w.Analog[:3]
		}

		a := Analyse(w, nil)
		if a.Verdict != Steady && (a.Verdict != Switching || seed%5 == 0) {
			t.Fatal(a.Summary())
		}
	})
}

func TestSteadyPhasorsAreWithinAPercentAndADegree(t *testing.T) {
	seeded(t, 200, func(t *testing.T, seed int, r *rand.Rand) {
		rec := randomRecorder(r)
		rec.noise /= 2
		n := randomNetwork(r)
		n.load = degrees(between(r, 300, 400), between(r, -180, 180))
		fault := n.faulted(0.15, kinds[seed%len(kinds)])
		w := rec.record(n.healthy(0), fault)
		meter := newMeter(w, bay.Find(w))
		unit := 1.0
		if rec.kilo {
			unit = 1000
		}

		for at, truth := range map[float64]stage{between(r, 0.03, 0.15): n.healthy(0), between(r, 0.2, 0.44): fault} {
			for _, phase := range bay.Phases {
				want := truth.currents[phase]
				got := meter.Phasor(int(phase), at, record.PrimarySide)
				near(t, "the RMS", got.RMS*unit, cmplx.Abs(want), 0.01*cmplx.Abs(want))
				if cmplx.Abs(truth.voltages[bay.L1]) > phaseVolts/3 { // the noise turns a smaller reference
					near(t, "the angle's error", math.Remainder(got.Angle-phasor.Degrees(want, truth.voltages[bay.L1]), 360), 0, 1)
				}
			}
		}
	})
}

func TestTheDistanceIsThatOfTheGeneratedFault(t *testing.T) {
	seeded(t, 100, func(t *testing.T, seed int, r *rand.Rand) {
		n := randomNetwork(r)
		n.resistance = 0
		w := randomRecorder(r).record(n.healthy(0), n.faulted(0.1, kinds[seed%len(kinds)]), opened(0.22))

		distance, err := Analyse(w, nil).Distance(usualLine)
		fixture.Must(t, err)
		near(t, "the distance", distance.Value, n.km, 0.03*n.km+0.2)
	})
}

// FuzzAnalyse bends a record's times, counts and factors.
func FuzzAnalyse(f *testing.F) {
	f.Add([]byte{}, 50.0, 1.0, 1.0)
	f.Add([]byte{3, 200, 255, 1, 7, 0, 0, 90, 254, 7, 100, 9}, 60.0, 0.2, 1e300)
	f.Add([]byte{8, 0, 30}, 16.7, 3.0, math.NaN())
	f.Add([]byte{9, 0, 1}, 500.0, 1e9, 0.0)
	rec := plainRecorder
	rec.rate = 1000
	rec.lateRate = 1000
	rec.length = 0.256

	f.Fuzz(func(t *testing.T, edits []byte, frequency, stretch, factor float64) {
		if !(stretch >= 0 && stretch < 1e12) {
			return // the readers give only times that are numbers and never fall
		}
		w := rec.record(usual.healthy(0), usual.faulted(0.05, kinds[0]), opened(0.12), usual.faulted(0.2, kinds[6]))
		signal(w, "Trip", 0.08, 0.12)
		w.Frequency = frequency
		w.Analog[0].A = factor
		for i := range w.Times {
			w.Times[i] *= stretch
		}
		for ; len(edits) >= 3; edits = edits[3:] {
			bend(w, int(edits[0]), int(edits[1])%len(w.Times), edits[2])
		}

		a := Analyse(w, nil)
		if a.Summary() == "" || a.Short() == "" {
			t.Error("no verdict")
		}
		for _, figure := range a.Figures(usualLine) {
			if !known(figure.Window.From + figure.Window.To) {
				t.Errorf("%s has no place", figure.Label)
			}
		}
		a.Limits(usualLine)
		a.Meter.RMSCurves()
		a.Meter.ThreePhase(a.Bay.Currents, w.Duration()/2, record.PrimarySide)
		a.Meter.Spectrum(0, w.Duration())
	})
}

// bend changes a run of one channel, holds the time still, or cuts the record.
func bend(w *record.Waveform, what, at int, how byte) {
	run := min(len(w.Times), at+1+int(how)%40)
	switch what %= 10; {
	case what == 7:
		copy(w.Times[at:run], slices.Repeat(w.Times[at:at+1], 40))
	case what == 8 && len(w.Analog) > 1:
		w.Analog = slices.Delete(w.Analog, at%len(w.Analog), at%len(w.Analog)+1)
	case what == 9:
		w.Times = w.Times[:run]
		w.Digital[0].On = w.Digital[0].On[:run]
		for i := range w.Analog {
			w.Analog[i].Counts = w.Analog[i].Counts[:run]
		}
	default:
		values := []float64{math.NaN(), math.Inf(1), 0, 1e5, -32768, 1e200}
		copy(w.Analog[what%len(w.Analog)].Counts[at:run], slices.Repeat([]float64{values[int(how)%len(values)]}, 40))
	}
}

// BenchmarkAnalyse has 32 channels of 100,000 samples, in bays that all carry a fault.
func BenchmarkAnalyse(b *testing.B) {
	for _, rate := range []float64{1000, 10_000, 100_000} {
		b.Run(fmt.Sprint(rate, " a second"), func(b *testing.B) {
			rec := plainRecorder
			rec.rate = rate
			rec.lateRate = rate
			rec.length = 100_000 / rate
			w := rec.record(usual.healthy(0), usual.faulted(0.3, kinds[1]), opened(0.42))
			for i := 0; len(w.Analog) < 32; i++ {
				c := w.Analog[i%7]
				c.Name = fmt.Sprint("Bay ", i/7+2, " ", c.Name)
				c.Counts = slices.Clone(c.Counts)
				w.Analog = append(w.Analog, c)
			}

			for b.Loop() {
				fixture.Contains(b, Analyse(w, nil).Summary(), "L2 to earth")
			}
		})
	}
}
