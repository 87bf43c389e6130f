package fault

import (
	"math"
	"math/cmplx"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// The limits of judgement. docs/faults.md gives them in words.
const (
	unbalanced  = 0.25 // negative or zero sequence, as a part of the positive
	deepDip     = 0.15 // of the voltage before: a load does not pull it so far
	slightDip   = 0.05
	overRated   = 2    // times the transformer's rated current, which no load reaches
	aboveRating = 1.2  // times the rated current, which is not called a load
	overLoad    = 3    // times the load before
	overInrush  = 12   // times the rated current, which no inrush reaches
	inrush      = 0.15 // the second harmonic's part, as differential relays restrain on it
)

// change is what the event added to each phase: the superimposed current, which the load does not disturb.
func (s *study) change() phasor.Set {
	var change phasor.Set
	for _, phase := range bay.Phases {
		change[phase] = s.during.currents[phase] - s.before.currents[phase]
	}
	return change
}

// load is 0 where it is not known.
func (s *study) load() float64 {
	if !s.Load.Known() {
		return 0
	}
	return s.Load.Value
}

func (s *study) neutralChange() complex128 { return s.during.neutral - s.before.neutral }

func (s *study) largestChange() float64 {
	change := s.change()
	if change.Known() {
		return largest(change[:]...)
	}
	return largest(change[0], change[1], change[2], s.neutralChange())
}

// isUnbalanced is false also where too few channels are there to tell.
func (s *study) isUnbalanced(currents phasor.Set, neutral complex128) bool {
	most := largest(currents[:]...)
	if currents.Known() {
		return currents.Unbalance() > unbalanced || cmplx.Abs(currents.Residual()) > 2*unbalanced*most
	}

	for _, current := range currents {
		if cmplx.Abs(current) < most/2 {
			return true
		}
	}
	return phasor.Known(neutral) && !(cmplx.Abs(neutral) < unbalanced*most)
}

// dip is the deepest fall of any phase's voltage, as a part of the voltage before, or NaN.
func (s *study) dip() float64 {
	if !s.hasVoltage() {
		return math.NaN()
	}
	deepest := math.NaN()
	for _, phase := range bay.Phases {
		fall := (cmplx.Abs(s.before.voltages[phase]) - cmplx.Abs(s.during.voltages[phase])) / s.Voltage.Value
		if fall > deepest || math.IsNaN(deepest) {
			deepest = fall
		}
	}
	return deepest
}

// judgeRise tells a fault from a load.
func (s *study) judgeRise() Verdict {
	const ofRated = 0.2

	change := s.largestChange()
	current := max(change, largest(s.during.currents[:]...))
	load := s.load()
	isStrong := change >= load && change >= ofRated*s.rated
	isUnbalanced := s.isUnbalanced(s.change(), s.neutralChange())
	hasEnded := known(s.Event.End)
	dip := s.dip()

	switch {
	case !known(change):
		return Unclear
	case !s.isWave(current):
		s.doubt("The current is no wave of the grid's frequency.")
		return Unclear
	case s.secondHarmonic() > inrush && !(dip > 2*deepDip) && !(s.rated > 0 && current > overInrush*s.rated):
		return s.judgeInrush()
	case !isUnbalanced && s.looksLikeFuse():
		return s.judgeFuse()
	case s.trippedInEvent() && (isStrong || isUnbalanced || dip > slightDip):
		return Faulted
	case len(s.currents.live()) == 0 && s.rated == 0 && ratingOf(s.currents[bay.Neutral].channel) == 0 && !(dip > deepDip):
		return Unclear // a neutral alone, of unknown scale, shows any unbalance
	case dip > deepDip && dip < 2*deepDip && !isUnbalanced && !hasEnded:
		return Unclear // a motor's start on a weak network looks the same
	case dip > deepDip:
		return Faulted
	case s.pulsesOn() && !s.poleScatter():
		return Unclear
	case isUnbalanced && isStrong && !s.poleScatter():
		return Faulted
	case isUnbalanced && s.Event.Peak.Window.Length() > 2*s.period:
		return Unclear
	case isStrong && hasEnded && load > s.leastChange():
		return s.judgeSurge()
	case isStrong && !hasEnded && s.mayBeFarFault(current):
		return Unclear // a far fault on a stiff busbar hardly lowers the voltage, and its trip may come after the record
	case !isStrong || dip < slightDip && !hasEnded:
		return Switching
	case s.rated > 0 && current > overRated*s.rated:
		return Faulted
	case s.rated > 0 && current < s.rated:
		return Switching
	case hasEnded && current > overLoad*load && load > 0:
		return Faulted
	case current < overLoad*load:
		return Switching
	}
	return Unclear
}

// mayBeFarFault reports a great rise that is no usual load: it is above the rating, or lags its voltage as a line's current does.
func (s *study) mayBeFarFault(current float64) bool {
	const ofLoads = 45 // degrees

	lag := -phasor.Degrees(s.during.currents[bay.L1], s.during.voltages[bay.L1])
	isInductive := lag > ofLoads && lag < 180-ofLoads && !(current < s.rated/2)
	isOverRated := s.rated > 0 && current > s.rated
	return current > overLoad*s.load() && (isInductive || isOverRated)
}

// judgeSurge takes a balanced rise on top of a load, which goes again. A motor takes far longer to start than a fault to be cleared.
func (s *study) judgeSurge() Verdict {
	const longestFault = 0.5 // seconds
	current := largest(s.during.currents[:]...)
	isGreat := current > overLoad*s.load() && !(current < s.rated/2)
	if isGreat && s.Event.End-s.Event.Start < longestFault {
		return Faulted
	}
	return Unclear
}

// judgeInrush wants to see it die away by itself.
func (s *study) judgeInrush() Verdict {
	if s.trippedInEvent() || s.wasCutOff() {
		s.reason = message.New("The current of %s from %s holds much second harmonic. It may be a transformer's inrush, or a fault.",
			s.Event.size(), s.sinceTrigger(s.Event.Start))
		return Unclear
	}
	return Inrush
}

// wasCutOff reports an event that lost much of its size at once, as a breaker ends it.
func (s *study) wasCutOff() bool {
	const much = 0.4
	if !known(s.Event.End) {
		return false
	}
	last := s.tracks.Steps() - 1
	before := min(max(s.first, s.tracks.StepAt(s.Event.End-s.period/2)), last)
	after := min(before+2*phasor.StepsPerCycle, last)
	return highest(s.watched(), func(t *trace) float64 { return t.sizes[before] - t.sizes[after] }) > much*s.spell.peak
}

// pulsesOn reports a pulse that comes again in the next cycle, as an inrush does that adds little to the fundamental.
func (s *study) pulsesOn() bool {
	e := s.Event
	next := phasor.Window{From: e.End + s.period/4, To: e.End + 1.25*s.period}
	if e.Current.Known() || !(next.To < s.Meter.w.Duration()) {
		return false
	}
	again := highest(s.watched(), func(t *trace) float64 { return t.Peak(next) - t.Peak(s.Load.Window) })
	return again > highest(s.watched(), s.addedPeak)/2
}

// isWave is false for a current whose fundamental is slight beside its samples.
func (s *study) isWave(fundamental float64) bool {
	const least = 0.12 // a fully offset wave has 0.35

	if !s.Event.Current.Known() {
		return true
	}
	peak := highest(s.watched(), func(t *trace) float64 { return t.Peak(s.Event.Current.Window) })
	return fundamental >= least*peak
}

// poleScatter reports a brief surge that leaves a load behind where there was none, as closing a breaker does.
func (s *study) poleScatter() bool {
	after := s.tracks.StepAt(s.Event.End + 2*s.period)
	if s.Event.Current.Known() || !known(s.Event.End) || after >= s.tracks.Steps() {
		return false
	}
	return greatest(s.watched(), after) > greatest(s.watched(), s.first)+s.leastChange()
}

// judgeDip tells an earth fault in an unearthed or compensated network: one phase falls and the two others rise.
func (s *study) judgeDip() Verdict {
	const (
		fallen = 0.7
		risen  = 1.15
		dead   = 0.1
	)

	var low, high []bay.Phase
	for _, phase := range bay.Phases {
		share := cmplx.Abs(s.during.voltages[phase]) / cmplx.Abs(s.before.voltages[phase])
		if share < fallen {
			low = append(low, phase)
		}
		if share > risen {
			high = append(high, phase)
		}
	}

	isDead := largest(s.during.voltages[:]...) < dead*s.Voltage.Value
	switch {
	case len(low) == 1 && len(high) == 2 && !s.isStarless:
		s.Event.Phases = low
		s.Event.Earth = ToEarth
		if s.Event.Current.Known() {
			s.Event.Current.Value = cmplx.Abs(s.during.currents[low[0]])
		}
		s.Event.currents = phasor.Set{} // they tell no distance
		s.doubt("The voltages show this fault, as in an unearthed or compensated network. It may lie on another feeder.")
		s.doubtSlowReturn(low[0])
		return Faulted
	case isDead && !known(s.Event.End) && !(largest(s.during.currents[:]...) > s.leastChange()):
		return Switching
	}
	return s.judgeTrippedDip()
}

// judgeTrippedDip finds a fault at an end that feeds next to nothing into it.
func (s *study) judgeTrippedDip() Verdict {
	byVoltages, isClear := s.kindByVoltages()
	isUnbalanced := len(byVoltages.Phases) < len(bay.Phases)
	if s.hidesRise() {
		s.reason = "The current rises within the first cycle, so there is nothing to compare it with. That may be a fault."
		return Unclear
	}
	if s.looksLikeFuse() && s.largestChange() >= s.leastChange() && !s.isUnbalanced(s.change(), s.neutralChange()) {
		return s.judgeFuse()
	}
	if !isClear || !isUnbalanced || !s.trippedInEvent() || s.largestChange() < s.leastChange() {
		return Dip
	}

	s.Event.Phases = byVoltages.Phases
	s.Event.Earth = byVoltages.Earth
	s.doubt("The voltages show this fault. This end fed little current into it, or none.")
	return Faulted
}

// firstCycleIsFaulted asks for more than a rise needs, since a wrong scale can make any load look great.
func (s *study) firstCycleIsFaulted(ends bool) bool {
	const sagging = 0.7

	isOverRated := s.rated > 0 && s.Load.Value > overRated*s.rated
	isUnbalanced := s.isUnbalanced(s.before.currents, s.before.neutral) && s.Load.Value > s.leastChange()
	sags := false
	for _, voltage := range s.before.voltages {
		sags = sags || s.hasVoltage() && cmplx.Abs(voltage) < sagging*s.Voltage.Value
	}

	if isUnbalanced {
		return isOverRated || sags && s.Load.Value > s.rated
	}
	return isOverRated && ends
}
