package pause

import (
	"testing"
	"time"
)

func TestAPauseIsToldFromAStepOfTheClock(t *testing.T) {
	const s = time.Second
	start := time.Date(2026, 3, 14, 9, 0, 0, 0, time.UTC)

	for name, c := range map[string]struct{ wall, running, sinceBoot, pause, step time.Duration }{
		"a beat":                         {beat, beat, beat, 0, 0},
		"a busy moment":                  {s, s, s, 0, 0},
		"a stopped process":              {9 * s, 9 * s, 9 * s, 9 * s, 0},
		"sleep that stops the counter":   {3600 * s, 0, 3600 * s, 3600 * s, 0},
		"a clock that is set forward":    {61 * s, s, s, 0, 60 * s},
		"a clock that is set back":       {-59 * s, s, s, 0, -60 * s},
		"sleep, and then the clock set":  {3605 * s, 0, 3600 * s, 3600 * s, 5 * s},
		"virtual time on a slow machine": {beat, beat, 9 * s, 0, 0},
	} {
		got := between(moment{Wall: start}, moment{Wall: start.Add(c.wall), Running: c.running, SinceBoot: c.sinceBoot})
		if got.Pause != c.pause || got.Step != c.step {
			t.Errorf("%s: a pause of %s and a step of %s", name, got.Pause, got.Step)
		}
	}
}

func TestTheClockThatCountsSleepRuns(t *testing.T) {
	before := sinceBoot()
	for sinceBoot() == before && before != 0 {
		time.Sleep(time.Millisecond)
	}
	if sinceBoot() <= before {
		t.Error("it stands at", before)
	}
}
