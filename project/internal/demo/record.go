package demo

import (
	"math"
	"slices"
	"time"

	"probe101/engine/record"
)

// The course of the recorded fault, in samples, one a millisecond.
const (
	samples   = 300
	inception = 100
	trip      = 160
	cleared   = 220
	dropOff   = 230
)

// earthFault is a fault of L1 to earth that the breaker clears after 120 ms.
func earthFault(trigger time.Time, variant int) *record.Waveform {
	w := &record.Waveform{Start: trigger.Add(-inception * time.Millisecond)}
	for _, name := range []string{"IL1", "IL2", "IL3", "IN"} {
		w.Analog = append(w.Analog, record.Channel{Name: name, A: 32.0 / 32768, Primary: 400, Secondary: 1})
	}
	for _, name := range []string{"VL1E", "VL2E", "VL3E"} {
		w.Analog = append(w.Analog, record.Channel{Name: name, A: 256.0 / 32768, Primary: 11547, Secondary: 57.735})
	}
	w.Digital = []record.Status{
		onFrom("General start", inception),
		onFrom("Start L1", inception),
		onFrom("Start N", inception),
		onFrom("General trip", trip),
	}

	faultCurrent := 5.6 + 0.4*float64(variant%4)
	for i := range samples {
		w.Times = append(w.Times, float64(i)/1000)
		currents, voltages := secondaries(i, faultCurrent)
		for n, v := range slices.Concat(currents[:], voltages[:]) {
			c := &w.Analog[n]
			c.Counts = append(c.Counts, math.Round(v/c.A))
		}
	}
	return w
}

func onFrom(name string, first int) record.Status {
	s := record.Status{Name: name, On: make([]bool, samples)}
	for i := first; i < dropOff; i++ {
		s.On[i] = true
	}
	return s
}

// secondaries returns what the relay sees at sample i.
func secondaries(i int, faultCurrent float64) (currents [4]float64, voltages [3]float64) {
	const lag, decay = 72, 22 // degrees, and milliseconds
	wave := func(rms, degrees float64) float64 {
		return math.Sqrt2 * rms * math.Sin(2*math.Pi*50*float64(i)/1000+degrees*math.Pi/180)
	}
	load := [4]float64{wave(0.31, -18), wave(0.31, -138), wave(0.31, 102), 0}
	healthy := [3]float64{wave(59.2, 0), wave(59.2, -120), wave(59.2, 120)}
	switch {
	case i < inception:
		return load, healthy
	case i >= cleared:
		return [4]float64{}, healthy
	}

	offset := math.Sqrt2 * faultCurrent * math.Sin(lag*math.Pi/180) * math.Exp(-float64(i-inception)/decay)
	earth := wave(faultCurrent, -lag) + offset
	currents = [4]float64{load[0] + earth, load[1], load[2], earth}
	voltages = [3]float64{wave(21, -4), wave(66, -128), wave(66, 128)}
	return currents, voltages
}
