package fault

import (
	"strings"
	"testing"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/testing/fixture"
)

// shifted is an earth fault of L1 in a network whose star point is free.
func shifted(from, amperes float64) stage {
	fault := usual.healthy(from)
	shift := fault.voltages[bay.L1]
	for phase := range fault.voltages {
		fault.voltages[phase] -= shift
	}
	fault.currents[bay.L1] += degrees(amperes, 0)
	return fault
}

func TestAnEarthFaultOutlastsItsChargingCurrent(t *testing.T) {
	a := Analyse(withoutOffset().record(usual.healthy(0), shifted(0.1, 600), shifted(0.125, 5)), nil)
	fixture.Contains(t, a.Summary(), "L1 to earth")
	fixture.Contains(t, a.Summary(), "for at least")
}

func TestAnEarthFaultBeforeAShortCircuitIsTold(t *testing.T) {
	spread := shifted(0.25, 0)
	spread.voltages[bay.L2] = 0
	spread.currents[bay.L1] += degrees(3000, -45)
	spread.currents[bay.L2] -= degrees(3000, -45)

	a := Analyse(withoutOffset().record(usual.healthy(0), shifted(0.1, 5), spread, opened(0.35)), nil)
	fixture.Equal(t, a.Event.Earth, ToEarth)
	fixture.Contains(t, strings.Join(message.Strings(a.doubts), " "), "It began as an earth fault")
}

func TestAGreatCurrentThatStaysIsNotCalledALoad(t *testing.T) {
	far := stage{from: 0.1, currents: balanced(degrees(1300, -60)), voltages: balanced(0.96 * phaseVolts)}
	w := withoutOffset().record(usual.healthy(0), far)
	for i := range 3 {
		w.Analog[i].Primary = 1000
	}
	fixture.Equal(t, Analyse(w, nil).Verdict.Answer(), "unclear")
}

func TestAHealthyPhaseIsNotNamedWhileAnotherHasCollapsed(t *testing.T) {
	two := usual.healthy(0.1)
	two.voltages[bay.L1] *= 0.6
	two.voltages[bay.L2] *= 0.05
	two.currents[bay.L1] += degrees(2500, -70)
	two.currents[bay.L3] += degrees(2000, 110)

	a := Analyse(withoutOffset().record(usual.healthy(0), two, opened(0.2)), nil)
	fixture.Equal(t, a.Verdict.Answer(), "fault")
	fixture.Equal(t, len(a.Event.Phases), 0)
}

func TestTheLoadThatReturnsWithAClosingBreakerIsNoFaultCurrent(t *testing.T) {
	closed := stage{from: 0.1, currents: balanced(degrees(140, -20)), voltages: balanced(phaseVolts)}
	closed.currents[bay.L2] += degrees(260, -125)
	w := withoutOffset().record(cleared(0), closed, opened(0.3))
	signal(w, "Trip", 0.25, 0.35)
	fixture.Contains(t, Analyse(w, nil).Summary(), "L2 to earth")
}

func TestClosingOntoAnEarthFaultOfAnUnearthedNetworkIsNoShortCircuit(t *testing.T) {
	w := withoutOffset().record(cleared(0), shifted(0.1, 5), opened(0.3))
	signal(w, "Trip", 0.25, 0.35)
	fixture.Contains(t, Analyse(w, nil).Summary(), "L1 to earth")
}

func TestAReclosureOntoAnEarthFaultIsNotCalledASuccess(t *testing.T) {
	rec := withoutOffset()
	rec.length = 1
	w := rec.record(usual.healthy(0), shifted(0.1, 5), cleared(0.3), shifted(0.6, 5), cleared(0.8))
	signal(w, "Trip", 0.25, 0.35)
	a := Analyse(w, nil)
	fixture.Equal(t, strings.Contains(a.Summary(), "did not come back"), false)
	fixture.Contains(t, strings.Join(message.Strings(a.doubts), " "), "an earth fault again")
}

// partlyShifted has the star point at some part of the way to L1.
func partlyShifted(from, part float64) stage {
	s := usual.healthy(from)
	shift := complex(part, 0) * s.voltages[bay.L1]
	for phase := range s.voltages {
		s.voltages[phase] -= shift
	}
	return s
}

func TestAVoltageThatComesBackSlowlyMakesTheLengthDoubtful(t *testing.T) {
	slow := Analyse(withoutOffset().record(usual.healthy(0), shifted(0.1, 5), partlyShifted(0.2, 0.4), partlyShifted(0.26, 0.2), usual.healthy(0.32)), nil)
	fixture.Contains(t, strings.Join(message.Strings(slow.doubts), " "), "ended earlier")

	sudden := Analyse(withoutOffset().record(usual.healthy(0), shifted(0.1, 5), usual.healthy(0.32)), nil)
	fixture.Equal(t, strings.Contains(strings.Join(message.Strings(sudden.doubts), " "), "ended earlier"), false)
}

func TestASlightShiftOfTheStarPointWithATripIsAnEarthFault(t *testing.T) {
	w := withoutOffset().record(usual.healthy(0), partlyShifted(0.1, 0.11), opened(0.3))
	signal(w, "Trip", 0.25, 0.35)
	fixture.Contains(t, Analyse(w, nil).Summary(), "to earth, current unknown")
}

func TestABlownFuseWithABalancedLoadIsNoFault(t *testing.T) {
	blown := usual.healthy(0.1)
	blown.voltages[bay.L1] = 0
	for phase := range blown.currents {
		blown.currents[phase] *= 1.4
	}
	w := withoutOffset().record(usual.healthy(0), blown, opened(0.3))
	signal(w, "Trip", 0.25, 0.35)
	fixture.Contains(t, Analyse(w, nil).Summary(), "transformer's fuse")
}
