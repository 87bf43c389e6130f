package fault

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"probe101/project/internal/bay"
	"probe101/project/internal/phasor"
)

// leastEarthCurrent is the residual above which neither a transformer's error nor a load that the fault upsets explains it.
func (s *study) leastEarthCurrent() float64 {
	const (
		ofError = 0.1 // of the greatest change
		ofLoad  = 1.3
		always  = 0.3 // of the greatest change
	)

	most := s.largestChange()
	return max(ofError*most, min(ofLoad*s.load(), always*most))
}

// classify finds the phases and the earth of a fault.
func (s *study) classify() {
	change := s.change()
	if !change.Known() {
		change = s.completed(change)
	}

	switch {
	case change.Known():
		s.selectPhases(change)
	case len(s.currents.live()) == 0:
		s.Event.Phases = s.saggingPhases()
		s.Event.Earth = ToEarth
	default:
		s.selectAmongKnown(change)
	}

	e := &s.Event
	worst := largest(s.during.currents[:]...)
	lacksWorst := !(worst >= 0.5*s.largestChange())
	if e.Current.Window.Length() > 0 && lacksWorst {
		e.Current.Value = cmplx.Abs(s.during.neutral)
		s.doubt("The current is that of the neutral.")
	}
}

// completed works out the one phase that is missing from the neutral, whose polarity is taken as that which gives the less.
func (s *study) completed(change phasor.Set) phasor.Set {
	missing := slices.DeleteFunc(slices.Clone(bay.Phases), func(p bay.Phase) bool { return phasor.Known(change[p]) })
	if len(missing) != 1 {
		return change
	}

	change[missing[0]] = 0
	others := change.Residual()
	same := s.neutralChange() - others
	opposed := -s.neutralChange() - others
	change[missing[0]] = same
	if cmplx.Abs(opposed) < cmplx.Abs(same) {
		change[missing[0]] = opposed
	}
	return change
}

// selectPhases compares the changes between phases, in which the zero sequence cancels (Ziegler, on phase selection).
// That between the two healthy phases of a one-phase fault is nil, however the earth current divides.
func (s *study) selectPhases(change phasor.Set) {
	const (
		// The least change between phases, as a part of the greatest. It is 0.5 or so in a fault of two phases.
		onePhase  = 0.33
		closeCall = 0.08

		onlyZero = 0.4
		alike    = 0.6
	)

	var across phasor.Set // between the two phases other than each
	for _, phase := range bay.Phases {
		across[phase] = change[(phase+1)%3] - change[(phase+2)%3]
	}
	byChange := ranked(change)
	byAcross := ranked(across)
	most := cmplx.Abs(change[byChange[0]])
	mostAcross := cmplx.Abs(across[byAcross[0]])
	leastAcross := cmplx.Abs(across[byAcross[2]]) / mostAcross
	residual := cmplx.Abs(change.Residual())

	e := &s.Event
	e.Earth = NoEarth
	if residual > s.leastEarthCurrent() {
		e.Earth = ToEarth
	}

	switch {
	case mostAcross < onlyZero*most: // only zero sequence flows: this end has an earthed transformer, and no source
		e.Phases = s.saggingPhases()
	case leastAcross < onePhase:
		e.Phases = byAcross[2:]
		s.checkLonePhase()
	case cmplx.Abs(change[byChange[2]]) > alike*most && change.Unbalance() < unbalanced:
		e.Phases = slices.Clone(bay.Phases)
		if residual < 2*unbalanced*most {
			e.Earth = NoEarth
		}
	default:
		e.Phases = byChange[:2]
	}
	slices.Sort(e.Phases)

	if mostAcross >= onlyZero*most && math.Abs(leastAcross-onePhase) < closeCall {
		s.doubt("Whether it is of one phase or of two is a close call: look at the curves.")
	}
}

// checkLonePhase deals with a current that returns through the two other phases.
func (s *study) checkLonePhase() {
	const displaced = 0.3 // the residual voltage, as a part of the voltage before

	if s.Event.Earth == ToEarth {
		return
	}
	displacement := cmplx.Abs(s.during.voltages.Residual() - s.before.voltages.Residual())
	if displacement > displaced*s.Voltage.Value {
		s.Event.Earth = ToEarth
		s.doubt("No earth current flows in this bay; the voltages show the earth.")
		return
	}
	s.Event.Earth = EarthUnknown
	s.doubt("The current returns through the two other phases, as when the fault lies beyond a star-delta transformer. Its phases there differ.")
}

// selectAmongKnown names the phases that are seen to carry the fault.
func (s *study) selectAmongKnown(change phasor.Set) {
	const involved = 0.4

	most := s.largestChange()
	for _, phase := range bay.Phases {
		if cmplx.Abs(change[phase]) > involved*most {
			s.Event.Phases = append(s.Event.Phases, phase)
		}
	}

	switch neutral := cmplx.Abs(s.neutralChange()); {
	case neutral > s.leastEarthCurrent():
		s.Event.Earth = ToEarth
	case known(neutral):
		s.Event.Earth = NoEarth
	}
}

// saggingPhases are those whose voltage fell by at least half as much as any.
func (s *study) saggingPhases() []bay.Phase {
	deepest := s.dip()
	if !(deepest > slightDip) {
		return nil
	}
	return slices.DeleteFunc(slices.Clone(bay.Phases), func(p bay.Phase) bool {
		fall := cmplx.Abs(s.before.voltages[p]) - cmplx.Abs(s.during.voltages[p])
		return !(fall > deepest*s.Voltage.Value/2)
	})
}

// ranked orders the phases from the largest phasor to the smallest.
func ranked(set phasor.Set) []bay.Phase {
	order := slices.Clone(bay.Phases)
	slices.SortFunc(order, func(a, b bay.Phase) int { return cmp.Compare(cmplx.Abs(set[b]), cmplx.Abs(set[a])) })
	return order
}
