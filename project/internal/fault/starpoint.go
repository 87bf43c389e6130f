package fault

import (
	"math"
	"math/cmplx"
	"slices"

	"probe101/engine/message"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// In a network that is not solidly earthed, an earth fault shows in the voltages far longer than in the currents.

// isStarPointShifted reports, at a time, one phase near earth and the two others well above their usual voltage.
func (s *study) isStarPointShifted(t float64) bool {
	const fallen, risen, alike = 0.3, 1.3, 0.8

	step := s.tracks.StepAt(t)
	live := s.voltages.live()
	if len(live) < len(bay.Phases) || s.isStarless || step >= s.tracks.Steps() {
		return false
	}

	normal := greatest(live, s.first)
	sizes := []float64{live[0].sizes[step], live[1].sizes[step], live[2].sizes[step]}
	slices.Sort(sizes)
	if step <= s.first+1 { // the record begins so, and has no usual voltage to compare with
		return sizes[0] < fallen*sizes[1] && sizes[1] > alike*sizes[2] && s.hasVoltage() && s.standingResidual()
	}
	return sizes[0] < fallen*normal && sizes[1] > risen*normal && s.hasVoltage()
}

// earthedPhase returns the phase that lies at earth during the event, if the voltages between the phases are whole.
// That is no short circuit, whatever the currents are. It needs no state before, so it also serves a line that was dead.
func (s *study) earthedPhase() (bay.Phase, bool) {
	const fallen, whole = 0.25, 0.85

	u := s.during.voltages
	if !u.Known() || s.isStarless || s.Bay.GuessedVoltages {
		return 0, false
	}
	between := []float64{cmplx.Abs(u[0] - u[1]), cmplx.Abs(u[1] - u[2]), cmplx.Abs(u[2] - u[0])}
	order := ranked(u)
	isWhole := slices.Min(between) > whole*slices.Max(between)
	return order[2], isWhole && cmplx.Abs(u[order[2]]) < fallen*cmplx.Abs(u[order[1]])
}

// looksLikeFuse reports one voltage that has gone while the two others are as they were.
func (s *study) looksLikeFuse() bool {
	const gone, same = 0.5, 0.05
	if !s.hasVoltage() || !s.change().Known() {
		return false
	}

	var fallen, kept int
	for _, phase := range bay.Phases {
		share := cmplx.Abs(s.during.voltages[phase]) / cmplx.Abs(s.before.voltages[phase])
		if share < gone {
			fallen++
		}
		if math.Abs(share-1) < same {
			kept++
		}
	}
	return fallen == 1 && kept == 2
}

func (s *study) judgeFuse() Verdict {
	s.reason = message.New("One voltage fell at %s, but the currents stayed balanced. That may be a voltage transformer's fuse.", s.sinceTrigger(s.Event.Start))
	return Unclear
}

// doubtSlowReturn tells of a star point that swings back over many cycles, as it does behind a coil after the arc has gone out.
func (s *study) doubtSlowReturn(phase bay.Phase) {
	const cycles, mostlyBack = 3, 0.5
	earlier := s.Event.End - cycles*s.period
	if !(earlier > s.Event.Start+s.period) {
		return
	}

	sizes := s.voltages[phase].sizes
	isDeep := cmplx.Abs(s.during.voltages[phase]) < mostlyBack/2*sizes[s.first]
	if isDeep && sizes[s.tracks.StepAt(earlier)] > mostlyBack*sizes[s.first] {
		s.doubt("The voltage came back slowly. That time is part of the length, so the fault itself ended earlier.")
	}
}

// doubtWhatFollows tells of signs of a further fault, after the last one that could be described.
func (s *study) doubtWhatFollows() {
	last := &s.Faults[len(s.Faults)-1]
	if !known(last.End) {
		return
	}

	if !s.Bay.GuessedVoltages {
		s.doubtLaterShifts(last)
	}
	if trips := s.edgesOf(bay.Trip, last.Reclosed, math.NaN()); known(last.Reclosed) && len(trips) > 0 {
		last.mayHaveReturned = true
		s.doubt(message.New("The protection tripped again at %s.", s.sinceTrigger(trips[0].time)))
	}
}

func (s *study) doubtLaterShifts(last *Event) {
	for step := s.tracks.StepAt(last.End + 2*s.period); step < s.tracks.Steps(); step++ {
		if s.isStarPointShifted(s.tracks.Time(step)) && !s.isStarPointShifted(s.tracks.Time(step-1)) {
			last.mayHaveReturned = true
			s.doubt(message.New("The voltages show an earth fault again at %s.", s.sinceTrigger(s.tracks.Time(step)-s.period)))
			break
		}
	}

	// After a trip, the voltages of the open line may swing as much.
	if strikes := s.furtherStrikes(*last); strikes > 1 && !last.tripped {
		s.doubt(message.New("The residual voltage rose %d more times, as in an intermittent earth fault.", strikes))
	}
}

func (s *study) furtherStrikes(e Event) (count int) {
	const weak = displaced / 2 // a strike of under a cycle shows only in part
	for _, t := range s.residualVoltages() {
		after := min(s.tracks.StepAt(e.End+2*s.period), len(t.sizes))
		count = max(count, len(spellsOf(t.sizes[after:], t.sizes[s.first]+weak*s.normalVoltage(t))))
	}
	return count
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
		s.doubt(message.New("It began as an earth fault of one phase at %s, and then spread. The figures are of the later stage.",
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
