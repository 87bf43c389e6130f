package fault

import (
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

func (s *study) doubt(sentence message.Text) {
	if !slices.Contains(s.doubts, sentence) {
		s.doubts = append(slices.Clip(s.doubts), sentence)
	}
}

func (s *study) listDoubts() {
	if s.Meter.w.DataInDoubt {
		s.doubt("The samples come from a file with another time than the CFG, and may be another record's.")
	}
	if s.Meter.w.ScaleInDoubt {
		s.doubt("The full scale is implausible, so all currents and voltages may be far off.")
	}
	s.doubtChannels()
	s.doubtScale()
	s.doubtGaps()
	if s.Verdict == Faulted {
		s.doubtFault()
	}
}

func (t traces) missing() []bay.Phase {
	return slices.DeleteFunc(slices.Clone(bay.Phases), func(p bay.Phase) bool { return t[p] != nil })
}

func (s *study) doubtChannels() {
	currents := s.currents.missing()
	lacks := message.New("The record lacks the current of %s", phaseList(currents))
	switch {
	case len(s.currents.all()) == 0:
		s.doubt("No current is recognised, so a fault cannot be told for sure.")
	case len(currents) == 1 && s.currents[bay.Neutral] != nil:
		s.doubt(message.New("%s; its part is inferred from the neutral.", lacks))
	case len(currents) > 0:
		s.doubt(message.New("%s, so a fault there cannot be told.", lacks))
	}

	voltages := s.voltages.missing()
	switch {
	case s.isStarless:
		s.doubt("The voltages are worked out from those between the phases, so they show no earth.")
	case len(voltages) == len(bay.Phases):
		s.doubt("No voltage to earth is recognised.")
	case s.Verdict == Steady:
	case len(voltages) > 0:
		s.doubt(message.New("It lacks the voltage of %s.", phaseList(voltages)))
	}
	if live := s.voltages.live(); s.Bay.GuessedVoltages && s.Verdict > Steady && len(live) > 0 {
		s.doubt(message.New("That the voltages of %s belong to this bay is a guess.", strings.TrimSpace(live[0].channel.Name)))
	}
}

func (s *study) doubtScale() {
	const (
		mostCurrent    = 200e3 // A: beyond any switchgear
		mostOverRated  = 100   // no transformer is true so far
		leastSecondary = 10    // V: the usual ones are 57 to 127
		mostSecondary  = 500
	)

	currents := s.currents.all()
	if len(currents) == 0 {
		return
	}
	c := currents[0].channel
	hasRatio := c.Primary > 0 && c.Secondary > 0 && (c.IsPrimary || c.Primary != c.Secondary)
	if !hasRatio {
		s.doubt("The record gives no transformer ratio, so its amperes may be secondary ones.")
	}

	current := s.Event.Current.Value
	isAbsurd := current > mostCurrent || s.rated > 0 && (current > mostOverRated*s.rated || s.Load.Value > overRated*s.rated)
	if voltages := s.voltages.live(); len(voltages) > 0 && s.hasVoltage() {
		v := voltages[0].channel
		secondary := s.Voltage.Value * v.Secondary / v.Primary * bay.UnitOn(v, record.SecondarySide).Factor / bay.UnitOf(v).Factor
		isUsual := v.Secondary > leastSecondary && v.Secondary < mostSecondary && v.Primary > v.Secondary
		isAbsurd = isAbsurd || isUsual && (secondary < leastSecondary || secondary > mostSecondary)
	}
	if isAbsurd {
		s.doubt("The scaling is in doubt: the values do not suit the transformers' ratios.")
	}
}

// firstGap is the time from which a current could not be measured.
func (s *study) firstGap() (t float64, found bool) {
	for _, t := range s.watched() {
		last := len(t.sizes) - 1
		gap := slices.IndexFunc(t.sizes[min(s.first, last):last], func(v float64) bool { return !known(v) })
		if gap >= 0 {
			return s.tracks.Time(s.first + gap), true
		}
	}
	return 0, false
}

func (s *study) doubtGaps() {
	if t, found := s.firstGap(); found {
		s.doubt(message.New("Parts of the record have too few samples to be read, the first from %s.", s.sinceTrigger(t)))
	}
}

func (s *study) doubtFault() {
	const settling = 1.8 // cycles

	e := s.Event
	if !known(e.Start) {
		s.doubt("The fault is there in the first cycle, so its start and the load before it cannot be told.")
	}
	if !known(e.End) {
		s.doubt("The fault outlasts the record, so its end cannot be told.")
	}

	switch {
	case e.Peak.Window.Length() < s.period:
		s.doubt("Less than a cycle of the fault is recorded, so it has a peak but no settled current.")
	case e.Clipped:
		s.doubt("The current is clipped at the end of its range, so it was greater than given.")
	case e.Peak.Window.Length() < settling*s.period:
		s.doubt("Less than two cycles of the fault are recorded, so its current is rough.")
	case s.secondHarmonic() > inrush && !e.saturated && e.currents != phasor.Set{}:
		s.doubt("The current holds much second harmonic: it may be inrush, or a saturated transformer may give too little.")
	}

	if s.grew() {
		s.doubt("The current grew later on, so the fault may have spread; the figures are of its beginning.")
	}
}

// grew reports a phase whose current rises by much, later in the same fault.
func (s *study) grew() bool {
	const growth = 0.4 // of the settled current

	e := s.Event
	if !e.Current.Known() {
		return false
	}
	last := s.tracks.Steps() - 1
	settled := min(s.tracks.StepAt(e.Current.Window.To), last)
	end := min(s.tracks.StepAt(e.Peak.Window.To), last)
	return slices.ContainsFunc(s.watched(), func(t *trace) bool {
		return peakOf(t.sizes[settled:max(settled, end)]) > t.sizes[settled]+growth*e.Current.Value
	})
}
