package fault

import (
	"math"
	"slices"

	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// study is the work on one bay.
type study struct {
	*Analysis
	tracks             *tracks
	frequency          phasor.Hertz
	period             float64
	currents, voltages traces
	first              int     // the first step that was measured
	rated              float64 // the current transformer's primary current; 0 if it is not given

	signals    []bay.Signal
	standing   bay.Standing
	inUse      bool
	isStarless bool // its voltages come from those between the phases

	before, during state
	spell          spell   // of the event
	later          []spell // the rises of current after a fault
}

func newStudy(t *tracks, c bay.Candidate) *study {
	b := c.Bay
	s := &study{
		Analysis:  &Analysis{Meter: t.meter, Bay: b, Load: unmeasured, Voltage: unmeasured},
		tracks:    t,
		frequency: t.meter.Frequency,
		period:    t.meter.Frequency.Period(),
		signals:   c.All,
		standing:  c.Standing,
	}
	for phase := range b.Currents {
		if b.Currents[phase] != bay.None {
			s.currents[phase] = t.trace(b.Currents[phase])
		}
		if b.Voltages[phase] != bay.None {
			s.voltages[phase] = t.trace(b.Voltages[phase])
		}
	}
	if b.HasBetween && len(b.Voltages.Missing()) > 1 {
		s.takeBetween()
	}
	s.inUse = s.isInUse()
	return s
}

// copy returns a study that can go on without changing this one.
func (s *study) copy() *study {
	copied := *s
	copied.Analysis = new(*s.Analysis)
	copied.doubts = slices.Clone(s.doubts)
	return &copied
}

func (s *study) run() {
	all := slices.Concat(s.currents.all(), s.voltages.live())
	if len(all) == 0 {
		s.obstacle = "no current or voltage is recognised in it"
		if s.Bay.Currents.HasPhases() || s.Bay.Voltages.HasPhases() {
			s.obstacle = "it has too few samples in a cycle"
		}
		return
	}

	for _, t := range all {
		s.first = max(s.first, slices.IndexFunc(t.sizes, known))
	}
	s.dropDeadPhase()
	s.rated = s.ratedCurrent()
	s.setBefore(s.tracks.Time(s.first))

	s.Verdict = Steady
	s.findEvent()
	switch {
	case s.Verdict == Faulted:
		s.followFaults()
		s.showSignals()
	case s.hasEvent:
		s.readSignals(&s.Event, math.NaN())
	}
	s.mentionTrip()
	s.listDoubts()
	s.demandEvidence()
}

// dropDeadPhase finds a channel without a transformer: it never carries anything, though the two others begin with a like load.
func (s *study) dropDeadPhase() {
	const nothing, alike = 0.03, 0.7
	if len(s.currents.missing()) > 0 {
		return
	}
	for _, phase := range bay.Phases {
		one := s.currents[(phase+1)%3].sizes[s.first]
		other := s.currents[(phase+2)%3].sizes[s.first]
		if min(one, other) > alike*max(one, other) && peakOf(s.currents[phase].sizes) < nothing*one && s.isLoad(phase) {
			s.currents[phase] = nil
			return
		}
	}
}

// isLoad reports that the two phases other than one are a third of a turn apart. In a fault between them, they are opposed.
func (s *study) isLoad(without bay.Phase) bool {
	const within = 15 // degrees
	t := s.tracks.Time(s.first)
	apart := phasor.Degrees(s.currents[(without+1)%3].Before(t, s.frequency), s.currents[(without+2)%3].Before(t, s.frequency))
	return math.Abs(math.Abs(apart)-120) < within
}

// ratedCurrent believes a ratio only where it reads as one of a transformer, such as 400 to 1.
// A recorder that gives a voltage's ratio as a factor, such as 1100 to 1, does so for currents too.
func (s *study) ratedCurrent() float64 {
	isFactor := func(t *trace) bool { return t.channel.Secondary == 1 && t.channel.Primary > 1 }
	live := s.currents.live()
	if len(live) == 0 || slices.ContainsFunc(s.voltages.live(), isFactor) {
		return 0
	}
	return ratingOf(live[0].channel)
}

func ratingOf(c record.Channel) float64 {
	if c.Primary > c.Secondary && (c.Secondary == 1 || c.Secondary == 5) && known(c.Primary) {
		return c.Primary
	}
	return 0
}

// findEvent looks for the most telling thing first.
func (s *study) findEvent() {
	s.findOpeningFault()
	if s.Verdict == Faulted {
		return
	}
	s.findRise()
	if s.Verdict == Faulted {
		s.outlastTransient()
	}
	if s.Verdict <= Switching {
		s.findDip()
	}
	followsDrop := s.Verdict == Dip && s.Load.Value < greatest(s.watched(), s.first)-s.leastChange()
	if s.Verdict == Steady || followsDrop {
		s.findDrop()
	}
	if s.Verdict != Faulted && s.Verdict != Inrush && s.Verdict != Swing {
		s.findResidual()
	}
}

// series gives, at each step, the highest of something that each trace has.
func (s *study) series(some []*trace, of func(t *trace, step int) float64) []float64 {
	values := make([]float64, s.tracks.Steps())
	for step := range values {
		values[step] = highest(some, func(t *trace) float64 { return of(t, step) })
	}
	return values
}

// watched are the currents whose rise may be a fault. The neutral stands in for phases that are missing.
func (s *study) watched() []*trace {
	if len(s.currents.live()) == len(bay.Phases) {
		return s.currents.live()
	}
	return s.currents.all()
}

// leastChange is the smallest change of current that is taken for one.
func (s *study) leastChange() float64 {
	const (
		ofLoad  = 0.25
		ofRated = 0.03
		ofNoise = 1.5
	)

	cycle := s.frequency.CycleBefore(s.tracks.Time(s.first))
	noise := highest(s.watched(), func(t *trace) float64 { return t.Peak(cycle) - math.Sqrt2*t.sizes[s.first] })
	return max(ofLoad*greatest(s.watched(), s.first), ofRated*s.rated, ofNoise*noise)
}

// findRise takes the first fault, or else the first rise of current that is not slight beside the greatest.
func (s *study) findRise() {
	rise := s.series(s.watched(), func(t *trace, step int) float64 { return t.sizes[step] - t.sizes[s.first] })
	great := s.risesIn(rise)
	if len(great) == 0 {
		return
	}

	before := max(0, great[0].first-phasor.StepsPerCycle)
	slight := s.risesIn(rise[:before])
	if len(slight) > 0 && slight[0].ended {
		s.takeRise(slices.Concat(slight, great))
	}
	// A fault may follow an inrush or a switching.
	for i := 0; i < min(len(great), mostFaults) && s.Verdict != Faulted && s.Verdict != Swing; i++ {
		s.takeRiseIfWorse(great[i:], i == 0)
	}
}

func (s *study) risesIn(rise []float64) []spell {
	const slight = 0.2 // of the greatest
	return spellsOf(rise, max(s.leastChange(), slight*peakOf(rise)))
}

func (s *study) takeRiseIfWorse(spells []spell, isFirst bool) {
	before := *s
	analysis := *s.Analysis
	s.takeRise(spells)
	if !isFirst && s.Verdict != Faulted {
		*s = before
		*s.Analysis = analysis
	}
}

func (s *study) takeRise(spells []spell) {
	const swings = 4

	s.doubts = nil // those of a rise that was tried before
	s.reason = ""
	s.describe(spells[0], s.watched())
	s.Verdict = s.judgeRise()
	if len(spells) >= swings && !s.isUnbalanced(s.change(), s.neutralChange()) && !s.trippedInEvent() {
		s.Verdict = Swing
	}
	if s.Verdict == Faulted {
		s.classify()
		s.later = spells[1:]
	}
	// A missing transformer makes a motor's start look unbalanced.
	if s.Verdict == Faulted && s.Event.defiesVoltages && !known(s.Event.End) && !s.trippedInEvent() {
		s.Verdict = Unclear
	}
}

// findDip looks for a phase that loses voltage, which in an unearthed network may be all that a fault shows.
func (s *study) findDip() {
	const dip = 0.12 // of the voltage before

	voltages := s.voltages.live()
	if !s.hasVoltage() {
		return
	}
	fall := s.series(voltages, func(t *trace, step int) float64 { return t.sizes[s.first] - t.sizes[step] })
	spells := spellsOf(fall, dip*greatest(voltages, s.first))
	if len(spells) == 0 {
		return
	}

	switching := *s.Analysis
	s.describe(spells[0], voltages)
	s.Verdict = s.judgeDip()
	isItsDoing := switching.Verdict == Switching && math.Abs(s.Event.Start-switching.Event.Start) < s.period
	if s.Verdict == Dip && isItsDoing { // this bay's own current pulled the voltage down
		*s.Analysis = switching
	}
}

// hasVoltage is false for a dead line, whose noise would dip all the time.
func (s *study) hasVoltage() bool {
	const mostCrest = 2 // that of a sine is 1.41

	voltages := s.voltages.live()
	cycle := s.frequency.CycleBefore(s.tracks.Time(s.first))
	peak := highest(voltages, func(t *trace) float64 { return t.Peak(cycle) })
	return peak < mostCrest*greatest(voltages, s.first)
}

// findDrop looks for a load that is switched off.
func (s *study) findDrop() {
	drop := s.series(s.watched(), func(t *trace, step int) float64 { return t.sizes[s.first] - t.sizes[step] })
	spells := spellsOf(drop, s.leastChange())
	if len(spells) > 0 {
		s.describe(spells[0], s.watched())
		s.Verdict = Switching
	}
}

// findOpeningFault describes a fault that is there from the first cycle, with nothing before it to compare with.
func (s *study) findOpeningFault() {
	const remaining = 0.3 // of the fault current, once it has ended

	level := s.series(s.watched(), func(t *trace, step int) float64 { return t.sizes[step] })
	opening := level[s.first]
	spells := spellsOf(level, remaining*opening)
	if len(spells) == 0 || opening < remaining*peakOf(level) || !s.firstCycleIsFaulted(spells[0].ended) {
		return
	}

	s.before = state{}
	s.Load = unmeasured
	s.Voltage = unmeasured
	s.Event = Event{Start: math.NaN(), End: s.endOf(spells[0], s.watched()), Load: unmeasured}
	s.measure(s.tracks.Time(s.first)-s.period, spells[0])
	s.Verdict = Faulted
	s.classify()
	s.later = spells[1:]
}
