package fault

import (
	"fmt"
	"math"
	"math/cmplx"
	"slices"

	"probe101/project/internal/bay"
	"probe101/project/internal/phasor"
)

// In a network that is not solidly earthed, an earth fault shows in the voltages far longer than in the currents.

// isStarPointShifted reports, at a time, one phase near earth and the two others well above their usual voltage.
func (s *study) isStarPointShifted(t float64) bool {
	const fallen, risen = 0.3, 1.3

	step := s.tracks.StepAt(t)
	live := s.voltages.live()
	if len(live) < len(bay.Phases) || s.isStarless || !s.hasVoltage() || step >= s.tracks.Steps() {
		return false
	}

	normal := greatest(live, s.first)
	sizes := []float64{live[0].sizes[step], live[1].sizes[step], live[2].sizes[step]}
	slices.Sort(sizes)
	return sizes[0] < fallen*normal && sizes[1] > risen*normal
}

// outlastTransient describes the whole earth fault, where the rise of current was only the charging of the healthy phases.
func (s *study) outlastTransient() {
	const longest, later = 3, 3 // cycles
	e := s.Event
	isBrief := e.End-e.Start < longest*s.period
	if !isBrief || !s.isStarPointShifted(e.End+later*s.period) {
		return
	}

	whole := s.copy()
	whole.doubts = nil
	whole.findDip()
	switch {
	case whole.Verdict != Faulted || !known(whole.Event.Start):
		s.Event.End = math.NaN()
	case len(s.later) > 0 && !(s.tracks.Time(s.later[0].first) > whole.Event.End) && !s.areBrief(s.later):
		s.doubt("The first fault lasted until the next. Only its first cycle drew much current.")
	default:
		*s.Analysis = *whole.Analysis
		whole.Analysis = s.Analysis
		*s = *whole
	}
}

// areBrief reports rises that are no longer than a restriking arc's.
func (s *study) areBrief(spells []spell) bool {
	const longest = 3 * phasor.StepsPerCycle
	return !slices.ContainsFunc(spells, func(sp spell) bool { return sp.after-sp.first > longest })
}

// heedEarlierEarthFault tells of an earth fault that stood when the event began, since the change alone does not show that.
func (s *study) heedEarlierEarthFault() {
	e := &s.Event
	if !known(e.Start) || !s.isStarPointShifted(e.Start-s.period/4) {
		return
	}

	e.Earth = ToEarth
	began := s.residualVoltage()
	if began.trace != nil {
		s.doubt(fmt.Sprintf("It began as an earth fault of one phase at %s, and then spread. The figures are of the later stage.",
			s.sinceTrigger(s.startOf(began.spell, []*trace{began.trace}))))
	}
}

// omitsCollapsedPhase reports phases that cannot be right: one that is not among them has lost its voltage, and one of them has kept it.
func (s *study) omitsCollapsedPhase() bool {
	const collapsed, kept = 0.3, 0.9
	if !s.trustsVoltages() || s.isStarless || s.Bay.GuessedVoltages || s.Event.followsDeadTime {
		return false
	}

	var omits, namesHealthy bool
	for _, phase := range bay.Phases {
		share := cmplx.Abs(s.during.voltages[phase]) / cmplx.Abs(s.before.voltages[phase])
		isNamed := slices.Contains(s.Event.Phases, phase)
		omits = omits || (!isNamed && share < collapsed)
		namesHealthy = namesHealthy || (isNamed && share > kept)
	}
	return omits && namesHealthy && len(s.Event.Phases) == 2
}
