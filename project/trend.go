package project

import (
	"math"
	"slices"
	"time"

	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
)

// mostTrendValues bounds a trend; beyond it the oldest half is dropped.
const mostTrendValues = 500_000

// Trend follows some points through a session, by arrival time. It belongs to one goroutine.
type Trend struct {
	session *Session
	keys    []point.Key
	scanned []int
	values  []trendValue
	losses  []loss
}

type trendValue struct {
	at      time.Time
	channel int
	wire    float64
}

// Trend returns the trend of the given points, still empty.
func (s *Session) Trend(keys []point.Key) *Trend {
	return &Trend{session: s, keys: keys, scanned: make([]int, len(keys))}
}

// Advance reads one more block for each point. It reports whether values came, and whether there may be more.
func (t *Trend) Advance() (grew, more bool, err error) {
	before := len(t.values)
	for channel := 0; channel < len(t.keys) && err == nil; channel++ {
		k := t.keys[channel]
		t.scanned[channel], err = t.session.scan(Filter{ioa: &k.IOA}, false, t.scanned[channel], func(e *trace.Entry) {
			for i := 0; e.Sound() && e.ASDU.HasValues() && i < len(e.ASDU.Objects); i++ {
				if o := e.ASDU.Objects[i]; point.KeyOf(e.ASDU.CA, o.IOA, e.ASDU.Type) == k {
					if o.Quality&element.Invalid != 0 || math.IsInf(o.Value, 0) {
						o.Value = math.NaN()
					}
					t.values = append(t.values, trendValue{e.Time, channel, o.Value})
				}
			}
		})
		more = more || t.scanned[channel] < t.session.End()
	}
	losses := t.session.losses()
	grew = len(t.values) > before || len(losses) != len(t.losses)
	t.losses = losses
	if len(t.values) > mostTrendValues {
		t.values = slices.Delete(t.values, 0, mostTrendValues/2)
	}
	return grew, more && err == nil, err
}

// withGaps returns the values in order of time, with a gap from each moment at which one became old.
func (t *Trend) withGaps() []trendValue {
	byTime := func(a, b trendValue) int { return a.at.Compare(b.at) }
	slices.SortStableFunc(t.values, byTime)
	all := slices.Clone(t.values)
	for _, l := range t.losses {
		for channel, k := range t.keys {
			if k.CA == l.ca && !l.since.Before(t.values[0].at) {
				all = append(all, trendValue{at: l.since, channel: channel, wire: math.NaN()})
			}
		}
	}
	slices.SortStableFunc(all, byTime)
	return all
}

// Waveform returns the values so far, or nil if there are none. Each is held until the next, or until it became old.
func (t *Trend) Waveform() *record.Waveform {
	if len(t.values) == 0 {
		return nil
	}
	values := t.withGaps()
	first := values[0].at
	_, offset := first.Zone()
	start := first.UTC().Add(time.Duration(offset) * time.Second)
	w, held := &record.Waveform{Start: start, Trigger: start}, make([]float64, len(t.keys))
	for i, k := range t.keys {
		p := t.session.Points().Describe(k.CA, k.IOA, k.Family)
		w.Analog = append(w.Analog, record.Channel{Name: p.Title(), Unit: p.Unit, A: p.Engineering(1) - p.Engineering(0), B: p.Engineering(0), IsPrimary: true})
		held[i] = math.NaN()
	}
	for _, v := range values {
		for range 2 { // before and after the step
			w.Times = append(w.Times, v.at.Sub(first).Seconds())
			for i := range w.Analog {
				w.Analog[i].Counts = append(w.Analog[i].Counts, held[i])
			}
			held[v.channel] = v.wire
		}
	}
	return w
}
