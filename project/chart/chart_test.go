package chart

import (
	"math"
	"testing"
	"time"

	"probe101/engine/record"
)

func sines(channels, samples int) *record.Waveform {
	w := &record.Waveform{Frequency: 50, Trigger: time.Time{}.Add(time.Second), Times: make([]float64, samples)}
	for n := range channels {
		c := record.Channel{Name: "I", Phase: "ABCN"[n%4:][:1], Unit: []string{"A", "V"}[n/4%2], A: 1, Counts: make([]float64, samples)}
		for i := range samples {
			w.Times[i], c.Counts[i] = float64(i)/1e4, math.Sin(float64(i)*math.Pi/100+float64(n))
		}
		w.Analog = append(w.Analog, c)
	}
	return w
}

func TestNoPeakIsHidden(t *testing.T) {
	for _, sample := range []int{0, 1, 31337, 99999} {
		w := sines(1, 100000)
		w.Analog[0].Counts[sample] = 50
		picture, tall := Draw(w, Whole(w), 600, 400), 0
		for x := left; x < 600; x++ {
			if picture.RGBAAt(x, 100) == light.traces[0] { // far above the sine
				tall++
			}
		}
		if tall < 1 || tall > 2 {
			t.Errorf("a peak at sample %d shows in %d columns", sample, tall)
		}
	}
}

func TestOddInputIsDrawn(t *testing.T) {
	for _, v := range []float64{0, math.NaN(), math.MaxFloat64, math.Inf(1), 1e-300} {
		w := sines(2, 3)
		w.Analog[0].Counts, w.Analog[1].Counts = []float64{v, v, v}, []float64{-v, v, 0}
		w.Digital = []record.Status{{Name: "a very long name of a status channel", On: []bool{true, false, true}}}
		for _, size := range []int{0, 50, 150, 500} {
			if got := Draw(w, Whole(w), size, size).Bounds().Dx(); got != max(size, 1) {
				t.Errorf("%g at %d: width %d", v, size, got)
			}
		}
	}
}

func BenchmarkRedraw32ChannelsOf100000(b *testing.B) {
	w := sines(32, 100000)
	for b.Loop() {
		Draw(w, Whole(w), 1100, 600)
	}
}
