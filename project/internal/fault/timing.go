package fault

import (
	"math"
	"sort"

	"probe101/project/internal/bay"
	"probe101/project/internal/phasor"
)

// signalTime is when a role's signal first comes from about the event's start on, or NaN.
func (s *study) signalTime(role bay.Role) float64 {
	channel := s.Bay.Signals[role]
	if channel == bay.None {
		return math.NaN()
	}

	w := s.Meter.w
	var from int
	switch {
	case role == bay.Reclose: // before the end, it says only that one is being prepared
		from = sort.SearchFloat64s(w.Times, s.Event.End)
	case known(s.Event.Start):
		from = sort.SearchFloat64s(w.Times, s.Event.Start-s.period/2)
	}
	edge := role.Edge(w.Digital[channel], from)
	if edge == bay.None {
		return math.NaN()
	}
	return w.Times[edge]
}

func (s *study) readSignals() {
	for _, role := range bay.Roles {
		s.Event.Signals[role] = s.signalTime(role)
	}
}

// trippedInEvent allows for a relay that trips just as a fault goes out by itself.
func (s *study) trippedInEvent() bool {
	trip := s.signalTime(bay.Trip)
	return known(trip) && !(trip > s.Event.End+2*s.period)
}

// findReclosure looks at what follows the first spell of a fault.
func (s *study) findReclosure(spells []spell) {
	e := &s.Event
	e.Reclosed = math.NaN()
	e.Returned = math.NaN()
	if !spells[0].ended {
		return
	}
	for _, later := range spells[1:] {
		if start := s.startOf(later, s.watched()); start > e.End {
			e.Returned = start
			break
		}
	}

	var own traces
	for _, phase := range e.Phases {
		own[phase] = s.currents[phase]
	}
	faulted := own.all()
	flowing := s.flowAfterDeadTime(faulted, spells[0])
	if len(flowing) == 0 {
		return
	}

	deadTime := s.tracks.Time(flowing[0].first) - 3*s.period
	if e.Returned < deadTime { // that reclosure follows a later fault
		return
	}

	// A track shows a small current long before it has risen, so its first cycles give the size of the step.
	back := flowing[0]
	back.peak = greatest(faulted, min(back.first+phasor.StepsPerCycle, back.after-1))
	e.Reclosed = s.startOf(back, faulted)
	if e.Returned < e.Reclosed+s.period/2 {
		e.Reclosed = e.Returned
	}
}

// flowAfterDeadTime gives the spells of current that follow a fault, if the breaker had cut it off.
func (s *study) flowAfterDeadTime(faulted []*trace, fault spell) []spell {
	const (
		ofLoad    = 0.3
		ofFault   = 0.01
		deadSteps = 3 * phasor.StepsPerCycle
	)

	level := s.series(faulted, func(t *trace, step int) float64 { return t.sizes[step] })
	threshold := max(ofFault*fault.peak, ofLoad*s.load())

	var dead int
	for step := fault.after; step < len(level); step++ {
		switch { // a step that was not measured is neither
		case level[step] >= threshold:
			dead = 0
		case level[step] < threshold:
			dead++
		}
		if dead == deadSteps {
			clear(level[:step])
			return spellsOf(level, threshold)
		}
	}
	return nil
}
