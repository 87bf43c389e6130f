package echo

import (
	"testing"

	"probe101/engine/asdu"
)

func TestWhatCountsAsRounding(t *testing.T) {
	for _, c := range []struct {
		t            asdu.Type
		sent, echoed float64
		want         Likeness
	}{
		{50, 20.5, 20.499998, Exact},
		{50, 20.5, 20.4995, Rounded},
		{50, 20.567, 20.6, Rounded},
		{50, 20.567, 20.56, Rounded},
		{50, 20.5, 20.6, Different},
		{50, 20.5, 21, Different},
		{50, 1000, 1000.5, Different},
		{50, 0, 0.001, Different},
		{48, 16391.0 / 32768, 16384.0 / 32768, Rounded},
		{48, 16391.0 / 32768, 16387.0 / 32768, Different},
		{48, 16420.0 / 32768, 16384.0 / 32768, Different},
		{49, 21, 20, Different},
	} {
		if got := OfValue(c.t, c.sent, float64(float32(c.echoed))); got != c.want {
			t.Errorf("type %d, %g for %g: %d, want %d", c.t, c.echoed, c.sent, got, c.want)
		}
	}
}
