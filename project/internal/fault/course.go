package fault

import (
	"math"
	"math/cmplx"
	"slices"

	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// mostFaults bounds those that are described, in a record of one that strikes again and again.
const mostFaults = 16

// followFaults describes each later fault by itself, and then what protection and breaker did after each.
func (s *study) followFaults() {
	s.Faults = []Event{s.Event}
	spells := []spell{s.spell}

	// The notes and the figures stay those of the first fault, so the later ones are studied on a copy.
	ofLater := s.copy()
	for _, later := range s.later {
		if len(s.Faults) < mostFaults && ofLater.takeLater(later, s.before) {
			s.Faults = append(s.Faults, ofLater.Event)
			ofLater.Faults = s.Faults
			spells = append(spells, later)
		}
	}

	for i := range s.Faults {
		s.followFault(i, spells[i])
	}
	s.doubtWhatFollows()
	s.Event = s.Faults[0]
}

// takeLater reports whether a later rise of current is a fault too.
func (s *study) takeLater(later spell, healthy state) bool {
	const dead = 0.7
	s.describe(later, s.watched())
	if !(s.Event.Start > s.Faults[len(s.Faults)-1].End) || !s.isSudden(later) {
		return false
	}

	// After a dead time, the voltages are compared with those before the first fault.
	normal := largest(healthy.voltages[:]...)
	if slices.ContainsFunc(s.before.voltages[:], func(v complex128) bool { return cmplx.Abs(v) < dead*normal }) {
		s.before.voltages = healthy.voltages
		s.Voltage.Value = normal
		s.Event.followsDeadTime = true
	}
	if s.judgeRise() != Faulted {
		return false
	}
	s.classify()
	return true
}

// isSudden is false for a current that creeps up, as the healthy phases' does while a pole is open.
func (s *study) isSudden(sp spell) bool {
	const share = 0.5
	from := max(s.first, sp.first-phasor.StepsPerCycle)
	to := min(sp.first+phasor.StepsPerCycle, s.tracks.Steps()-1)
	jump := highest(s.watched(), func(t *trace) float64 { return peakOf(t.sizes[sp.first:to+1]) - t.sizes[from] })
	return jump > share*sp.peak && jump > s.leastChange()
}

func (s *study) followFault(i int, sp spell) {
	e := &s.Faults[i]
	next := math.NaN()
	e.Reclosed = math.NaN()
	e.Returned = math.NaN()
	if i+1 < len(s.Faults) {
		next = s.Faults[i+1].Start
	}
	if known(next) && sharePhase(*e, s.Faults[i+1]) {
		e.Returned = next
	}

	s.readSignals(e, next)
	if sp.ended {
		s.findReclosure(e, sp, next)
	}
}

// sharePhase reports a later fault that may be the same again: none of its phases is new.
func sharePhase(first, later Event) bool {
	return !slices.ContainsFunc(later.Phases, func(p bay.Phase) bool { return !slices.Contains(first.Phases, p) })
}

// findReclosure follows the poles of the faulted phases. next is the start of the next fault.
func (s *study) findReclosure(e *Event, fault spell, next float64) {
	var own traces
	for _, phase := range e.Phases {
		own[phase] = s.currents[phase]
	}
	faulted := own.all()
	flowing := s.flowAfterDeadTime(e, faulted, fault)
	if len(flowing) == 0 {
		return
	}
	deadTime := s.tracks.Time(flowing[0].first) - 3*s.period
	if next < deadTime { // that reclosure follows a later fault
		return
	}

	// A track shows a small current long before it has risen, so its first cycles give the size of the step.
	back := flowing[0]
	back.peak = greatest(faulted, min(back.first+phasor.StepsPerCycle, back.after-1))
	e.Reclosed = s.startOf(back, faulted)
	if next < e.Reclosed+s.period/2 {
		e.Reclosed = next
		e.Returned = next
	}
}

// flowAfterDeadTime gives the spells of current that follow a fault, if the breaker had cut it off.
func (s *study) flowAfterDeadTime(e *Event, faulted []*trace, fault spell) []spell {
	const (
		ofLoad    = 0.3
		ofFault   = 0.01
		nothing   = 0.03                     // of the load
		atOnce    = 2 * phasor.StepsPerCycle // a breaker stops the load with the fault
		deadSteps = 3 * phasor.StepsPerCycle
	)

	level := s.series(faulted, func(t *trace, step int) float64 { return t.sizes[step] })
	threshold := max(ofFault*fault.peak, ofLoad*s.load())
	isSignalled := e.tripped || known(e.Signals[bay.Breaker])
	// Without a load, no current is no sign of an open breaker. With signals that stay quiet, it was another one.
	if !isSignalled && (!(s.load() > threshold) || bay.RecordsBreaker(s.Meter.w)) {
		return nil
	}

	var dead int
	for step := fault.after; step < len(level) && step-dead <= fault.after+atOnce; step++ {
		switch { // a step that was not measured is neither
		case level[step] >= threshold:
			dead = 0
		case level[step] < threshold:
			dead++
		}
		if dead == deadSteps && !isSignalled && level[step] > nothing*s.load() {
			return nil
		}
		if dead == deadSteps {
			clear(level[:step])
			return spellsOf(level, threshold)
		}
	}
	return nil
}
