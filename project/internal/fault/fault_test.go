package fault

import (
	"math"
	"slices"
	"strings"
	"testing"

	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
	"probe101/project/internal/testing/fixture"
)

// cleared ends a fault at once, where a test wants a round duration.
func cleared(from float64) stage { return stage{from: from, voltages: balanced(phaseVolts)} }

func withoutOffset() recorder {
	rec := plainRecorder
	rec.decay = 1e-9
	return rec
}

func earthFault() *record.Waveform {
	return withoutOffset().record(usual.healthy(0), usual.faulted(0.1, kinds[1]), cleared(0.22))
}

func limitsOf(w *record.Waveform) string { return strings.Join(Analyse(w, nil).Limits(Line{}), " ") }

func TestTheSummaryTellsTheFaultAndItsCourse(t *testing.T) {
	w := earthFault()
	signal(w, "General start", 0.11, 0.23)
	signal(w, "Trip blocked", 0.12, 0.3)
	signal(w, "General trip", 0.16, 0.23)
	signal(w, "CB closed", 0, 0.225)

	a := Analyse(w, nil)
	fixture.Equal(t, a.Summary(), "L2 to earth, 2.9 kA, for 120 ms. Protection tripped after 60 ms, and the current stopped 60 ms later.")
	fixture.Equal(t, a.Limits(usualLine), []string(nil))
	var figures []string
	for _, f := range a.Figures(usualLine) {
		figures = append(figures, f.Label+" "+f.Value)
	}
	fixture.Equal(t, strings.Join(figures, "; "), "Load 200 A; Start 100 ms; End 220 ms; Current 2.9 kA; Lowest voltage 39.7 kV (62 %); "+
		"Direction forward (usual polarity); Protection start 110 ms; Trip 160 ms (General trip); Breaker 225 ms; Distance about 20 km (estimate)")
}

func TestAReclosureIsToldWithItsOutcome(t *testing.T) {
	first := []stage{usual.healthy(0), usual.faulted(0.05, kinds[0]), cleared(0.15)}
	for want, then := range map[string][]stage{
		"The breaker reclosed after 300 ms, and the fault did not come back.": {usual.healthy(0.45)},
		"The breaker reclosed after 300 ms, and the fault came back.":         {usual.faulted(0.45, kinds[0]), cleared(0.53)},
		"The fault came back after 300 ms.":                                   {usual.healthy(0.1501), usual.faulted(0.45, kinds[0]), cleared(0.53)},
	} {
		fixture.Contains(t, Analyse(withoutOffset().record(slices.Concat(first, then)...), nil).Summary(), want)
	}
}

func TestAFaultThatOutlastsTheRecordHasNoEnd(t *testing.T) {
	w := plainRecorder.record(usual.healthy(0), usual.faulted(0.4, kinds[9]))
	fixture.Equal(t, known(Analyse(w, nil).Event.End), false)
	fixture.Contains(t, Analyse(w, nil).Summary(), "All three phases, 4.0 kA, for at least 19")
	fixture.Contains(t, limitsOf(w), "outlasts the record")
}

func TestAFaultFromTheFirstSampleHasNoStart(t *testing.T) {
	w := plainRecorder.record(usual.faulted(0, kinds[3]), opened(0.2))
	fixture.Equal(t, known(Analyse(w, nil).Event.Start), false)
	fixture.Contains(t, Analyse(w, nil).Summary(), "L2 to L3")
	fixture.Contains(t, limitsOf(w), "its start and the load before it cannot be told")
}

func TestAFaultShorterThanACycleHasOnlyAPeak(t *testing.T) {
	w := withoutOffset().record(usual.healthy(0), usual.faulted(0.1, kinds[2]), usual.healthy(0.11))
	fixture.Equal(t, Analyse(w, nil).Event.Current.Known(), false)
	fixture.Contains(t, Analyse(w, nil).Summary(), "L3 to earth, 4.1 kA peak, for 10 ms")
	fixture.Contains(t, limitsOf(w), "no settled current")
}

func TestAClippedCurrentIsALowerBound(t *testing.T) {
	w := earthFault()
	for i, v := range w.Analog[1].Counts {
		w.Analog[1].Counts[i] = max(-3500, min(3500, v))
	}
	fixture.Contains(t, Analyse(w, nil).Summary(), "L2 to earth, over 2.")
	fixture.Contains(t, limitsOf(w), "clipped")
	_, err := Analyse(w, nil).Distance(usualLine)
	fixture.Refused(t, err, "could not be measured")
}

func TestMissingChannelsAreNamedAndNotGuessedAt(t *testing.T) {
	for _, c := range []struct {
		keep          []int
		summary, lack string
	}{
		{[]int{0, 1, 3}, "L2 to earth, 2.9 kA", "lacks the current of L3; its part is inferred"},
		{[]int{0, 2, 3}, "L2 to earth, 2.8 kA", "The current is that of the neutral"},
		{[]int{0, 1}, "L2, perhaps to earth", "lacks the current of L3, so a fault there cannot be told"},
		{[]int{3}, "An unknown phase to earth", "lacks the current of L1, L2 and L3"},
		{[]int{3, 4, 5, 6}, "L2 to earth", "lacks the current of L1, L2 and L3"},
		{[]int{4, 5, 6}, "The voltage dipped to 62 % at 100 ms", "No current is recognised"},
		{[]int{0, 1, 2, 4}, "L2 to earth", "lacks the voltage of L2 and L3"},
	} {
		w := earthFault()
		all := w.Analog
		w.Analog = nil
		for _, channel := range c.keep {
			w.Analog = append(w.Analog, all[channel])
		}
		fixture.Contains(t, Analyse(w, nil).Summary(), c.summary)
		fixture.Contains(t, limitsOf(w), c.lack)
	}
}

func TestAScaleThatCannotBeRightIsDoubted(t *testing.T) {
	w := earthFault()
	for i := range w.Analog {
		w.Analog[i].A = 1024
	}
	fixture.Contains(t, limitsOf(w), "The scaling is in doubt")

	w = earthFault()
	w.Analog[0].Primary = 0
	fixture.Contains(t, limitsOf(w), "may be secondary")
}

func TestAnEarthFaultInAnUnearthedNetworkIsToldByTheVoltages(t *testing.T) {
	fault := usual.healthy(0.1)
	shift := fault.voltages[bay.L3]
	for phase := range fault.voltages {
		fault.voltages[phase] -= shift
	}
	w := plainRecorder.record(usual.healthy(0), fault, usual.healthy(0.3))
	fixture.Contains(t, Analyse(w, nil).Summary(), "L3 to earth, 200 A, for 200 ms")
	fixture.Contains(t, limitsOf(w), "may lie on another feeder")
}

func TestAnEndWithOnlyZeroSequenceTakesThePhaseFromTheVoltages(t *testing.T) {
	fault := usual.faulted(0.1, kinds[2])
	fault.currents = phasor.Set{900, 900, 900}
	w := plainRecorder.record(cleared(0), fault, opened(0.2))
	fixture.Contains(t, Analyse(w, nil).Summary(), "L3 to earth, 900 A")
}

func TestInrushWithAResidualCurrentIsNamedButNotCalledNoFault(t *testing.T) {
	w := plainRecorder.record(cleared(0))
	for i, at := range w.Times {
		if at > 0.1 {
			w.Analog[0].Counts[i] = 4000 * math.Exp(0.1-at) * max(0, -math.Cos(100*math.Pi*at)-0.3)
		}
	}
	a := Analyse(w, nil)
	fixture.Contains(t, a.Summary(), "looks like a transformer's inrush")
	fixture.Equal(t, a.Verdict.Answer(), "unclear")
}

func TestAPowerSwingIsNoFault(t *testing.T) {
	rec := plainRecorder
	rec.length = 3
	w := rec.record(usual.healthy(0))
	for _, c := range w.Analog[:3] {
		for i, at := range w.Times {
			c.Counts[i] *= 4 - 3*math.Cos(4*math.Pi*at)
		}
	}
	fixture.Equal(t, Analyse(w, nil).Short(), "Power swing")
}

func TestASlowSurgeIsNotCalledAFault(t *testing.T) {
	w := plainRecorder.record(cleared(0))
	signal(w, "Trip", 0.25, 0.4)
	for i, at := range w.Times {
		distance := (at - 0.3) / 0.05
		w.Analog[0].Counts[i] = 9000 * math.Exp(-distance*distance)
	}
	fixture.Equal(t, Analyse(w, nil).Verdict, Unclear)
}

func TestASlightFaultBeforeAGreatOneIsTheFirst(t *testing.T) {
	far := usual
	far.km = 150
	near := usual
	near.km = 1
	w := withoutOffset().record(usual.healthy(0), far.faulted(0.1, kinds[0]), usual.healthy(0.2), near.faulted(0.4, kinds[0]), cleared(0.5))
	fixture.Contains(t, Analyse(w, nil).Summary(), "618 A, for 101 ms. The fault came back after 200 ms")
}

func TestAFaultThatSpreadsIsSaidToHaveGrown(t *testing.T) {
	w := plainRecorder.record(usual.healthy(0), usual.faulted(0.1, kinds[0]), usual.faulted(0.25, kinds[9]), opened(0.35))
	fixture.Contains(t, Analyse(w, nil).Summary(), "L1 to earth")
	fixture.Contains(t, limitsOf(w), "may have spread")
}

func TestTheBayWithTheFaultIsTakenUnlessAnotherIsChosen(t *testing.T) {
	w := plainRecorder.record(usual.healthy(0))
	for _, c := range earthFault().Analog[:3] {
		c.Circuit = "Mill"
		w.Analog = append(w.Analog, c)
	}

	a := Analyse(w, nil)
	fixture.Equal(t, a.Bay.Name, "Mill")
	fixture.Equal(t, Analyse(w, &a.Bays[0]).Summary(), "No fault: the record shows a load of 200 A.")

	stale := a.Bays[0]
	stale.Currents[bay.L1] = 99
	fixture.Equal(t, Analyse(w, &stale).Bay.Name, "Mill")
}

func TestAFaultBehindTheBayHasNoDistance(t *testing.T) {
	w := earthFault()
	for i := range w.Analog[:4] {
		w.Analog[i].A = -1
	}
	fixture.Contains(t, strings.Join(Analyse(w, nil).Limits(usualLine), ""), "behind this bay")
}

func TestARecordThatAssumes50HzIsReadAt60(t *testing.T) {
	rec := plainRecorder
	rec.frequency = 60
	a := Analyse(rec.record(usual.healthy(0), usual.faulted(0.1, kinds[4]), opened(0.2)), nil)
	near(t, "the frequency", float64(a.Meter.Frequency), 60, 0.01)
	fixture.Contains(t, a.Summary(), "L1 to L3")
}

func TestAFingerprintHoldsThroughAnotherScaleButNotOtherSamples(t *testing.T) {
	w := earthFault()
	before := Fingerprint(w)
	w.Analog[0].A = 5
	w.Analog[0].Name = "another encoding"
	fixture.Equal(t, Fingerprint(w), before)
	w.Analog[2].Counts[7]++
	fixture.Equal(t, Fingerprint(w) == before, false)
}

func TestALoadThatAFaultDisplacesIsNoEarthCurrent(t *testing.T) {
	fault := usual.healthy(0.1)
	fault.currents[bay.L2] = 1500
	fault.currents[bay.L3] = -1500
	fixture.Contains(t, Analyse(plainRecorder.record(usual.healthy(0), fault, opened(0.2)), nil).Summary(), "L2 to L3, 1.5 kA")
}

func TestAReclosureAfterASecondStrikeIsNotPutBeforeIt(t *testing.T) {
	rec := withoutOffset()
	rec.length = 1.1
	w := rec.record(usual.healthy(0), usual.faulted(0.05, kinds[0]), usual.healthy(0.15), usual.faulted(0.45, kinds[0]), cleared(0.53), usual.healthy(0.9))
	fixture.Contains(t, Analyse(w, nil).Summary(), "ms. The fault came back after 300 ms.")
}

func TestADipThatTheBaysOwnLoadCausesIsASwitching(t *testing.T) {
	motor := stage{from: 0.1, currents: balanced(380), voltages: balanced(0.87 * phaseVolts)}
	fixture.Equal(t, Analyse(plainRecorder.record(usual.healthy(0), motor), nil).Verdict, Switching)
}

func TestAGuessOfTheVoltagesIsSaid(t *testing.T) {
	w := earthFault()
	b := bay.Find(w)[0]
	b.GuessedVoltages = true
	b.Voltages[bay.L1] = bay.None
	fixture.Contains(t, strings.Join(Analyse(w, &b).Limits(Line{}), " "), "voltages of UL2 belong to this bay is a guess")
}
