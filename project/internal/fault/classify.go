package fault

import (
	"cmp"
	"math"
	"math/cmplx"
	"slices"

	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// The residual current from which earth is involved, and below which it is not, as parts of the greatest change.
// Between them, a transformer's error may explain it.
const (
	surelyEarth = 0.1
	surelyNone  = 0.06
)

func (s *study) earthOf(residual float64) Earth {
	switch most := s.largestChange(); {
	case residual > surelyEarth*most:
		return ToEarth
	case residual < surelyNone*most:
		return NoEarth
	}
	return EarthUnknown
}

// classify finds the phases and the earth of a fault.
func (s *study) classify() {
	change := s.withoutReturningLoad(s.change())
	if !change.Known() {
		change = s.completed(change)
	}

	var isCloseCall bool
	switch {
	case change.Known():
		isCloseCall = s.selectPhases(change)
	case len(s.currents.live()) == 0:
		s.Event.Phases = s.saggingPhases()
		s.Event.Earth = ToEarth
	default:
		s.selectAmongKnown(change)
	}

	if len(s.currents.live()) > 0 {
		s.consultVoltages(isCloseCall)
	}
	if earthed, isEarthed := s.earthedPhase(); isEarthed && len(s.Event.Phases) != 1 {
		s.Event.Phases = []bay.Phase{earthed}
		s.Event.Earth = ToEarth
		s.Event.currents = phasor.Set{} // they tell no distance
		s.doubt("The voltages show this fault, as in an unearthed or compensated network. The current may be mostly load.")
		return
	}
	if s.omitsCollapsedPhase() {
		s.Event.Phases = nil
		s.doubt("The currents and the voltages point to different phases, as with two faults at once. Look at the curves.")
		return
	}
	s.doubtDistortedResidual()
	s.heedEarlierEarthFault()
	s.findDirection()

	e := &s.Event
	worst := largest(s.during.currents[:]...)
	lacksWorst := !(worst >= 0.5*s.largestChange())
	if e.Current.Window.Length() > 0 && lacksWorst {
		e.Current.Value = cmplx.Abs(s.during.neutral)
		s.doubt("The current is that of the neutral.")
	}
}

// withoutReturningLoad takes the load out of the change, where a breaker has closed onto a fault of one phase.
// The two healthy phases then carry alike currents, a third of a turn apart.
func (s *study) withoutReturningLoad(change phasor.Set) phasor.Set {
	const alike, greater, within = 0.75, 1.4, 20 // the last in degrees

	order := ranked(change)
	one := change[order[1]]
	other := change[order[2]]
	wasDead := !(s.load() > cmplx.Abs(other)/2)
	isLoad := cmplx.Abs(other) > alike*cmplx.Abs(one) && math.Abs(math.Abs(phasor.Degrees(one, other))-120) < within
	if !change.Known() || !wasDead || !isLoad || cmplx.Abs(change[order[0]]) < greater*cmplx.Abs(one) {
		return change
	}

	var ofFault phasor.Set
	ofFault[order[0]] = change.Residual()
	if cmplx.Abs(ofFault[order[0]]) < unbalanced*cmplx.Abs(change[order[0]]) { // nothing returns through earth
		return change
	}
	return ofFault
}

// doubtDistortedResidual withdraws the earth of a fault between two phases, where a saturating transformer may have made the residual.
func (s *study) doubtDistortedResidual() {
	const distorted = 0.25

	e := &s.Event
	sum := s.tracks.sum(s.currents)
	byVoltages, _ := s.kindByVoltages()
	if len(e.Phases) != 2 || e.Earth != ToEarth || sum == nil || !e.Current.Known() || byVoltages.Earth == ToEarth {
		return
	}
	if distortionOf(sum.Over(e.Current.Window, s.frequency)) > distorted {
		e.Earth = EarthUnknown
		s.doubt("The residual current is far from a sine, so a saturated current transformer may have caused it.")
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

// phasesOf compares the changes between phases, in which the zero sequence cancels.
// That between the two healthy phases of a one-phase fault is nil, however the earth current divides.
// It returns none where there is little but zero sequence.
func phasesOf(change phasor.Set) (phases []bay.Phase, isClear bool) {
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

	switch {
	case !(mostAcross >= onlyZero*most):
		return nil, false
	case leastAcross < onePhase:
		phases = byAcross[2:]
	case cmplx.Abs(change[byChange[2]]) > alike*most && change.Unbalance() < unbalanced:
		phases = slices.Clone(bay.Phases)
	default: // the healthy phase may carry more zero sequence than they do, so its size says nothing
		phases = slices.DeleteFunc(slices.Clone(bay.Phases), func(p bay.Phase) bool { return p == byAcross[0] })
	}
	return phases, math.Abs(leastAcross-onePhase) >= closeCall
}

func (s *study) selectPhases(change phasor.Set) (isCloseCall bool) {
	e := &s.Event
	residual := cmplx.Abs(change.Residual())
	phases, isClear := phasesOf(change)
	e.Phases = phases
	e.Earth = s.earthOf(residual)

	switch len(phases) {
	case 0: // this end has an earthed transformer, and no source
		e.Phases = s.saggingPhases()
		return false
	case 1:
		s.checkLonePhase()
	case 2:
		// A test set puts opposite currents in place of two phases' load, which leaves the third's as a residual.
		pair := s.during.currents[phases[0]] + s.during.currents[phases[1]]
		if cmplx.Abs(pair) < surelyNone/3*s.largestChange() {
			e.Earth = NoEarth
		}
	default:
		if residual < 2*unbalanced*s.largestChange() {
			e.Earth = NoEarth
		}
	}
	return !isClear
}

// checkLonePhase deals with a current that returns through the two other phases.
func (s *study) checkLonePhase() {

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

	s.Event.Earth = s.earthOf(cmplx.Abs(s.neutralChange()))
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
