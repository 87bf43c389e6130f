package fault

import (
	"math"
	"math/cmplx"
	"slices"

	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// state is a bay's phasors in one window. One that is missing is NaN.
type state struct {
	currents, voltages phasor.Set
	neutral            complex128
}

func (s *study) stateOf(measure func(*trace) complex128) state {
	of := func(t *trace) complex128 {
		if t == nil {
			return cmplx.NaN()
		}
		return measure(t)
	}

	result := state{neutral: of(s.currents[bay.Neutral])}
	for _, phase := range bay.Phases {
		result.currents[phase] = of(s.currents[phase])
		result.voltages[phase] = of(s.voltages[phase])
	}
	return result
}

// largest is the greatest size among the phasors that are known, or NaN.
func largest(phasors ...complex128) float64 {
	result := math.NaN()
	for _, p := range phasors {
		if size := cmplx.Abs(p); size > result || math.IsNaN(result) {
			result = size
		}
	}
	return result
}

// setBefore measures the cycle before a time as the state that an event is compared with.
func (s *study) setBefore(t float64) {
	cycle := s.frequency.CycleBefore(t)
	s.before = s.stateOf(func(one *trace) complex128 { return one.Before(t, s.frequency) })
	s.Load = Measured{Value: largest(s.before.currents[:]...), Window: cycle}
	s.Voltage = Measured{Value: largest(s.before.voltages[:]...), Window: cycle}
}

// describe makes the event of a spell that some traces show.
func (s *study) describe(sp spell, shownBy []*trace) {
	s.Event = Event{
		Start:    s.startOf(sp, shownBy),
		End:      s.endOf(sp, shownBy),
		Reclosed: math.NaN(),
		Returned: math.NaN(),
	}
	if s.Event.End < s.Event.Start {
		s.Event.End = s.Event.Start
	}

	margin := s.period / 4 // a fault may begin too gently to be seen at once
	s.setBefore(max(s.Event.Start-margin, s.tracks.Time(s.first)))
	s.Event.Load = s.Load
	s.measure(s.Event.Start, sp)
}

// edgeWindow is where a change lies that a track shows at a step: the track lags by up to a cycle.
func (s *study) edgeWindow(step int) phasor.Window {
	t := s.tracks.Time(step)
	return phasor.Window{From: t - 1.25*s.period, To: t + s.period/4}
}

// startOf finds the sample at which a spell begins. Where a change creeps in, it is the middle of the track's cycle.
func (s *study) startOf(sp spell, shownBy []*trace) float64 {
	window := s.edgeWindow(sp.first)
	earliest := -highest(shownBy, func(t *trace) float64 { return -t.Begins(window, math.Sqrt2*sp.peak, s.frequency) })
	if known(earliest) {
		return earliest
	}
	return s.tracks.Time(sp.first) - s.period/2
}

func (s *study) endOf(sp spell, shownBy []*trace) float64 {
	if !sp.ended {
		return math.NaN()
	}

	window := s.edgeWindow(sp.after)
	hasCycleAfter := window.To+s.period <= s.Meter.w.Duration()
	latest := highest(shownBy, func(t *trace) float64 { return t.Ends(window, math.Sqrt2*sp.peak, s.frequency) })
	if hasCycleAfter && known(latest) {
		return latest
	}
	return s.tracks.Time(sp.after) - 0.75*s.period
}

// settled is the window in which an event is measured: its third and fourth cycles, or else as late and as long as it allows.
func (s *study) settled(whole phasor.Window) phasor.Window {
	const poles = 0.6 // cycles: each pole breaks at a zero of its own current

	to := whole.To - poles*s.period
	to = min(to, whole.From+4*s.period)
	to = max(to, min(whole.To, whole.From+1.3*s.period), whole.From+s.period)
	return phasor.Window{From: max(whole.From, to-2*s.period), To: to}
}

// measure takes the event's values. Those of one that is shorter than a cycle only tell its phases.
func (s *study) measure(from float64, sp spell) {
	s.hasEvent = true
	s.spell = sp
	e := &s.Event
	whole := phasor.Window{From: from, To: e.End}
	if !sp.ended {
		whole.To = s.tracks.Time(sp.after - 1)
	}
	e.Peak = Measured{
		Value:  highest(s.watched(), func(t *trace) float64 { return t.Peak(whole) }),
		Window: whole,
	}
	e.Current = unmeasured
	e.Voltage = unmeasured

	if whole.Length() < s.period {
		end := min(from+s.period, s.Meter.w.Duration())
		s.during = s.stateOf(func(t *trace) complex128 { return t.Before(end, s.frequency) })
		e.window = s.frequency.CycleBefore(end)
		return
	}

	s.measureIn(s.settled(whole))
	e.Voltage = s.lowestVoltage(whole)
	s.measureBeforeFall()
}

// measureBeforeFall goes back to the first cycles, where one phase's current has stopped or fallen by the third.
func (s *study) measureBeforeFall() {
	const fallen = 0.55
	e := s.Event
	early := s.frequency.CycleBefore(min(e.Peak.Window.From+1.1*s.period, e.Peak.Window.To))
	first := highest(s.currents.live(), func(t *trace) float64 { return cmplx.Abs(t.Over(early, s.frequency).Fundamental()) })
	if e.Current.Value < fallen*first && first > s.load()+s.leastChange() {
		s.measureIn(early)
	}
}

// measureStrongest moves on to where a trace is greatest, for an event that creeps in.
func (s *study) measureStrongest(t *trace) {
	const settled = 0.7
	whole := s.Event.Peak.Window
	last := s.tracks.Steps() - 1
	from := min(s.tracks.StepAt(whole.From+s.period), last)
	to := min(s.tracks.StepAt(whole.To-s.period), last)
	if from >= to {
		return
	}

	peak := peakOf(t.sizes[from:to])
	at := slices.Index(t.sizes[from:to], peak)
	if at >= 0 && cmplx.Abs(t.Over(s.Event.window, s.frequency).Fundamental()) < settled*peak {
		s.measureIn(s.frequency.CycleBefore(s.tracks.Time(from + at)))
	}
}

func (s *study) measureIn(window phasor.Window) {
	e := &s.Event
	e.window = window
	s.during = s.stateOf(func(t *trace) complex128 { return t.Over(window, s.frequency).Fundamental() })
	e.currents = s.during.currents
	e.voltages = s.during.voltages
	e.residual = s.residual()
	e.Current = Measured{Value: largest(s.during.currents[:]...), Window: window}
	for _, t := range s.watched() {
		e.Clipped = e.Clipped || t.IsClipped(window, s.frequency)
	}
}

// lowestVoltage leaves out the event's last half cycle, in which a line may already be dead.
func (s *study) lowestVoltage(whole phasor.Window) Measured {
	if !s.hasVoltage() {
		return unmeasured
	}

	last := s.tracks.Steps() - 1
	from := min(s.tracks.StepAt(whole.From+s.period)+1, last)
	to := min(max(from, s.tracks.StepAt(whole.To-s.period/2)), last)

	lowest := unmeasured
	for _, t := range s.voltages.live() {
		for step := from; step <= to; step++ {
			if t.sizes[step] < lowest.Value || !lowest.Known() {
				lowest = Measured{Value: t.sizes[step], Window: s.frequency.CycleBefore(s.tracks.Time(step))}
			}
		}
	}
	return lowest
}

// residual is the sum of the phases' currents, or else the neutral's, turned so as to flow with the greatest phase.
func (s *study) residual() complex128 {
	currents := s.during.currents
	if currents.Known() {
		return currents.Residual()
	}
	if real(s.during.neutral/currents[ranked(currents)[0]]) < 0 {
		return -s.during.neutral
	}
	return s.during.neutral
}
