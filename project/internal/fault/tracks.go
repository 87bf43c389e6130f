package fault

import (
	"math"
	"slices"

	"probe101/engine/record"
	"probe101/project/internal/fault/phasor"
)

// tracks follows each channel of a record once, however many bays share it.
type tracks struct {
	*phasor.Tracker
	meter *Meter
	made  []*trace // by channel
	sums  map[traces]*trace
}

// trace is a channel, and the size of its fundamental at each step.
type trace struct {
	phasor.Signal
	channel record.Channel
	sizes   []float64
	step    float64 // the value of one count, or 0 where counts are not whole
}

func newTracks(m *Meter) *tracks {
	return &tracks{
		Tracker: phasor.NewTracker(m.w.Times, m.Frequency),
		meter:   m,
		made:    make([]*trace, len(m.w.Analog)),
		sums:    map[traces]*trace{},
	}
}

// trace is nil for a channel that has no whole cycle.
func (t *tracks) trace(channel int) *trace {
	if t.made[channel] == nil {
		s := t.meter.plain(channel, record.PrimarySide)
		t.made[channel] = &trace{Signal: s, channel: t.meter.w.Analog[channel], sizes: t.Track(s), step: stepOf(s)}
	}
	if !slices.ContainsFunc(t.made[channel].sizes, known) {
		return nil
	}
	return t.made[channel]
}

func stepOf(s phasor.Signal) float64 {
	if slices.ContainsFunc(s.Counts, func(count float64) bool { return known(count) && count != math.Trunc(count) }) {
		return 0
	}
	return math.Abs(s.A)
}

// term is a trace, and what it is multiplied by.
type term struct {
	*trace
	factor float64
}

// combine adds some traces. The result has the first one's ratio.
func (t *tracks) combine(terms ...term) *trace {
	values := make([]float64, len(t.meter.w.Times))
	for _, one := range terms {
		for i := range values {
			values[i] += one.factor * one.Value(i)
		}
	}
	s := phasor.Signal{Times: t.meter.w.Times, Counts: values, A: 1}
	return &trace{Signal: s, channel: terms[0].channel, sizes: t.Track(s), step: 3 * terms[0].step}
}

// sum is the residual of three phases, or nil if one is missing.
func (t *tracks) sum(set traces) *trace {
	if len(set.missing()) > 0 {
		return nil
	}
	if t.sums[set] == nil {
		t.sums[set] = t.combine(term{set[0], 1}, term{set[1], 1}, term{set[2], 1})
	}
	return t.sums[set]
}

// traces are those of a bay's currents or voltages, by bay.Phase. One that is missing is nil.
type traces [4]*trace

// all lists those that are there.
func (t traces) all() []*trace {
	return slices.DeleteFunc(t[:], func(one *trace) bool { return one == nil })
}

// live lists those of the live conductors that are there.
func (t traces) live() []*trace { return traces{t[0], t[1], t[2]}.all() }

// greatest is the largest size at a step, or NaN.
func greatest(some []*trace, step int) float64 {
	return highest(some, func(t *trace) float64 { return t.sizes[step] })
}

// highest is the largest of something that each trace has. It is NaN if none has it.
func highest(some []*trace, of func(*trace) float64) float64 {
	result := math.NaN()
	for _, t := range some {
		if v := of(t); v > result || math.IsNaN(result) {
			result = v
		}
	}
	return result
}

// spell is a run of steps in which something holds.
type spell struct {
	first int
	after int  // the first step in which it holds no longer, or the first that was not measured
	ended bool // it was seen to end
	peak  float64
}

// spellsOf finds where a series lies above a threshold. A lull of less than a cycle does not end a spell.
func spellsOf(series []float64, threshold float64) []spell {
	const release = 0.8 // of the threshold

	var spells []spell
	isOpen := false
	for step, v := range series {
		holds := v > threshold || isOpen && v > release*threshold
		switch {
		case holds && !isOpen && !followsClosely(spells, step):
			spells = append(spells, spell{first: step})
		case math.IsNaN(v) || !holds && !isOpen:
			continue
		}

		isOpen = holds
		last := &spells[len(spells)-1]
		last.ended = !holds
		last.peak = max(last.peak, v)
		if holds {
			last.after = step + 1
		}
	}
	return spells
}

func followsClosely(spells []spell, step int) bool {
	return len(spells) > 0 && step-spells[len(spells)-1].after < phasor.StepsPerCycle
}

// peakOf is the largest value of a series, and at least 0.
func peakOf(series []float64) float64 {
	var peak float64
	for _, v := range series {
		if v > peak {
			peak = v
		}
	}
	return peak
}
