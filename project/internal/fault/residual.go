package fault

import (
	"math"
	"math/cmplx"
	"slices"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// rise is a spell in which a residual current or voltage stands above its level before. Its trace is nil where there is none.
type rise struct {
	*trace
	spell
}

// lasting returns the first spell that is longer than a breaker's poles take.
func lasting(t *trace, series []float64, threshold float64) rise {
	const leastSteps = 2 * phasor.StepsPerCycle
	for _, sp := range spellsOf(series, threshold) {
		if sp.after-sp.first >= leastSteps {
			return rise{trace: t, spell: sp}
		}
	}
	return rise{}
}

func (r rise) overlaps(other rise) bool {
	return r.trace != nil && other.trace != nil && r.first < other.after && other.first < r.after
}

// residualCurrent watches the neutral's own channel, which may be far more sensitive, and the sum of the phases.
func (s *study) residualCurrent() rise {
	const (
		// What the errors of three transformers leave, as parts of the greatest phase.
		inNeutral = 0.03
		inSum     = 0.12
	)
	found := s.currentRise(s.currents[bay.Neutral], inNeutral)
	if found.trace == nil {
		found = s.currentRise(s.tracks.sum(s.currents), inSum)
	}
	return found
}

func (s *study) currentRise(t *trace, ofPhases float64) rise {
	const ofRated, ofNoise = 0.02, 2
	if t == nil {
		return rise{}
	}
	live := s.currents.live()
	series := s.series([]*trace{t}, func(t *trace, step int) float64 {
		return t.sizes[step] - t.sizes[s.first] - ofPhases*orZero(greatest(live, step))
	})
	noise := t.Peak(s.frequency.CycleBefore(s.tracks.Time(s.first))) - math.Sqrt2*t.sizes[s.first]
	return lasting(t, series, max(ofRated*ratingOf(t.channel), ofNoise*noise, t.sizes[s.first], 2*t.step))
}

func orZero(v float64) float64 {
	if !known(v) {
		return 0
	}
	return v
}

// residualVoltages are the channel for it, and the sum of the phases.
func (s *study) residualVoltages() []*trace {
	all := traces{s.voltages[bay.Neutral]}
	if s.hasVoltage() && !s.isStarless {
		all[1] = s.tracks.sum(s.voltages)
	}
	return all.all()
}

// normalVoltage is what a residual voltage is measured against: that of a phase, or else its transformer's rating.
func (s *study) normalVoltage(t *trace) float64 {
	const usualSecondary = 100 // V
	c := t.channel
	switch {
	case s.hasVoltage():
		return greatest(s.voltages.live(), s.first)
	case c.Primary > c.Secondary && c.Secondary > 1:
		return c.Primary * bay.UnitOn(c, record.PrimarySide).Factor
	case c.Primary > c.Secondary && c.Secondary == 1:
		return usualSecondary * c.Primary
	}
	return usualSecondary
}

// displaced is the residual voltage, as a part of the normal one, from which a network has an earth fault.
const displaced = 0.25

func (s *study) residualVoltage() rise {
	for _, t := range s.residualVoltages() {
		series := s.series([]*trace{t}, func(t *trace, step int) float64 { return t.sizes[step] - t.sizes[s.first] })
		if found := lasting(t, series, displaced*s.normalVoltage(t)); found.trace != nil {
			return found
		}
	}
	return rise{}
}

// findResidual looks for an earth fault that draws too little current to show in the phases.
func (s *study) findResidual() {
	current := s.residualCurrent()
	voltage := s.residualVoltage()
	shown := current
	if current.trace == nil || current.overlaps(voltage) {
		shown = voltage
	}
	if shown.trace == nil {
		return
	}

	before := *s
	analysis := *s.Analysis
	s.describe(shown.spell, []*trace{shown.trace})
	s.measureStrongest(shown.trace)

	switch {
	case s.isEarthFault(current, voltage):
		s.doubts = nil
		s.Verdict = Faulted
		s.classifySlight(current)
	case analysis.Verdict > Switching:
		*s = before
		*s.Analysis = analysis
	case current.trace != nil:
		s.Verdict = Unclear
		s.reason = message.New("The residual current rose to %s at %s. That may be an earth fault through a high resistance, or an open pole.",
			amount(peakOf(current.sizes[current.first:current.after]), "A"), s.sinceTrigger(s.Event.Start))
	default:
		s.Verdict = Unclear
		s.reason = message.New("The residual voltage rose at %s. That may be an earth fault, or a voltage transformer's fuse.", s.sinceTrigger(s.Event.Start))
	}
}

// isEarthFault asks for two signs of one, and for no open pole that would explain them.
func (s *study) isEarthFault(current, voltage rise) bool {
	const open = 0.3
	for _, phase := range bay.Phases {
		wasLoaded := cmplx.Abs(s.before.currents[phase]) > s.leastChange()
		if wasLoaded && cmplx.Abs(s.during.currents[phase]) < open*cmplx.Abs(s.before.currents[phase]) {
			return false
		}
	}
	if s.Event.Current.Known() && !s.isWave(s.Event.Current.Value) {
		return false
	}
	switch {
	case s.hasOpenPole():
		return false
	case current.trace != nil:
		return current.overlaps(voltage) || s.trippedInEvent()
	case s.voltageChange().Known() && !s.isStarless: // a blown fuse can make a relay trip too
		return s.onlyStarPointMoved(displaced) || (s.trippedInEvent() && s.onlyStarPointMoved(displaced/3))
	}
	return s.trippedInEvent()
}

// hasOpenPole reports two phases that carry the first cycle's load, and a third that carries next to nothing.
func (s *study) hasOpenPole() bool {
	const alike, open = 0.7, 0.3
	currents := s.during.currents
	order := ranked(currents)
	most := cmplx.Abs(currents[order[0]])
	isLoad := most > s.leastChange() && alike*most < greatest(s.currents.live(), s.first)
	return isLoad && cmplx.Abs(currents[order[1]]) > alike*most && cmplx.Abs(currents[order[2]]) < open*most
}

// onlyStarPointMoved reports voltages between the phases that stay as they were. A blown fuse changes them.
// least is the star point's shift, as a part of a phase's voltage.
func (s *study) onlyStarPointMoved(least float64) bool {
	const slight = 0.15
	change := s.voltageChange()
	shift := change.Residual() / 3
	if !change.Known() || s.isStarless {
		return false
	}
	return largest(change[0]-shift, change[1]-shift, change[2]-shift) < slight*cmplx.Abs(shift) && cmplx.Abs(shift) > least*s.Voltage.Value
}

// classifySlight names the phase of an earth fault only where one stands out.
func (s *study) classifySlight(current rise) {
	const fallen, alone = 0.5, 0.3

	e := &s.Event
	e.Earth = ToEarth
	e.currents = phasor.Set{} // they tell no distance

	change := s.change()
	byChange := ranked(change)
	byVoltage := ranked(s.during.voltages)
	isSag := s.hasVoltage() && !s.isStarless && cmplx.Abs(s.during.voltages[byVoltage[2]]) < fallen*s.Voltage.Value
	isAlone := cmplx.Abs(change[byChange[1]]) < alone*cmplx.Abs(change[byChange[0]]) && cmplx.Abs(change[byChange[0]]) > s.leastChange()/2
	switch {
	case isSag && cmplx.Abs(s.during.voltages[byVoltage[1]]) > fallen*s.Voltage.Value:
		e.Phases = byVoltage[2:]
	case isAlone && change.Known():
		e.Phases = byChange[:1]
	}

	switch {
	case !e.Current.Known() && current.trace == nil:
	case current.trace != nil && !isAlone:
		e.Current = Measured{Value: cmplx.Abs(current.Over(e.window, s.frequency).Fundamental()), Window: e.window}
		s.doubt("The current is the residual one.")
	case len(e.Phases) == 1:
		e.Current.Value = cmplx.Abs(s.during.currents[e.Phases[0]])
	default:
		e.Current = unmeasured
	}
	if !e.Current.Known() && current.trace == nil {
		e.Peak.Value = math.NaN() // it is the load's
	}
	if !e.tripped && !s.trippedInEvent() {
		s.doubt("Little current flowed to earth, as in an unearthed or compensated network. The fault may lie on another feeder.")
	}
}

// standingResidual reports a residual that is there from the first cycle on, so that it never rises.
func (s *study) standingResidual() bool {
	const ofPhases = 0.5
	isDisplaced := slices.ContainsFunc(s.residualVoltages(), func(t *trace) bool { return t.sizes[s.first] > displaced*s.normalVoltage(t) })

	currents := s.stateOf(func(t *trace) complex128 { return t.Before(s.tracks.Time(s.first), s.frequency) }).currents
	most := largest(currents[:]...)
	return isDisplaced || most > s.leastChange() && cmplx.Abs(currents.Residual()) > ofPhases*most
}
