package framestore

import (
	"math"
	"slices"
	"time"

	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/project/internal/traffic/image"
)

// mostTrendValues bounds a trend; beyond it the oldest half is dropped.
const mostTrendValues = 500_000

// Trend follows some points through a session, by arrival time. It belongs to one goroutine.
type Trend struct {
	frames  *Store
	keys    []point.Key
	scanned []int
	values  []trendValue
	losses  []image.Loss
}

type trendValue struct {
	at      time.Time
	channel int
	wire    float64
}

// Trend returns the trend of the given points, still empty.
func (a *Store) Trend(keys []point.Key) *Trend {
	return &Trend{frames: a, keys: keys, scanned: make([]int, len(keys))}
}

// Advance reads one more block for each point. It reports whether values came, and whether there may be more.
func (t *Trend) Advance() (grew, more bool, err error) {
	before := len(t.values)
	for channel, k := range t.keys {
		take := func(e *trace.Entry) { t.take(channel, e) }
		t.scanned[channel], err = t.frames.scan(Filter{ioa: &k.IOA}, false, t.scanned[channel], take)
		if err != nil {
			break
		}
		more = more || t.scanned[channel] < t.frames.End()
	}

	losses := t.frames.cfg.Image.Losses()
	grew = len(t.values) > before || len(losses) != len(t.losses)
	t.losses = losses
	if len(t.values) > mostTrendValues {
		t.values = slices.Delete(t.values, 0, mostTrendValues/2)
	}
	return grew, more && err == nil, err
}

// take adds a channel's values in a frame. An invalid one is a gap.
func (t *Trend) take(channel int, e *trace.Entry) {
	if !e.Sound() || !e.ASDU.HasValues() || e.ASDU.Test || e.Has(trace.Rejected) {
		return
	}
	for _, o := range e.ASDU.Objects {
		if point.KeyOf(e.ASDU.CA, o.IOA, e.ASDU.Type) != t.keys[channel] {
			continue
		}
		v := trendValue{at: e.Time, channel: channel, wire: o.Value}
		if o.Quality&element.Invalid != 0 || math.IsInf(o.Value, 0) {
			v.wire = math.NaN()
		}
		t.values = append(t.values, v)
	}
}

// withGaps returns the values in order of time, with a gap from each moment at which one became old.
func (t *Trend) withGaps() []trendValue {
	byTime := func(a, b trendValue) int { return a.at.Compare(b.at) }
	slices.SortStableFunc(t.values, byTime)
	all := slices.Clone(t.values)
	for _, l := range t.losses {
		for channel, k := range t.keys {
			if k.CA == l.CA && !l.Since.Before(t.values[0].at) {
				all = append(all, trendValue{at: l.Since, channel: channel, wire: math.NaN()})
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
	w := &record.Waveform{Start: wallClock(first), Trigger: wallClock(first)}
	held := make([]float64, len(t.keys))
	for i, k := range t.keys {
		w.Analog = append(w.Analog, channelOf(t.pointOf(k)))
		held[i] = math.NaN()
	}

	sample := func(at time.Time) {
		w.Times = append(w.Times, at.Sub(first).Seconds())
		for i := range w.Analog {
			w.Analog[i].Counts = append(w.Analog[i].Counts, held[i])
		}
	}
	for _, v := range values {
		sample(v.at) // before the step
		held[v.channel] = v.wire
		sample(v.at)
	}
	return w
}

// wallClock returns a time as a waveform holds it: its own clock's reading, in UTC.
func wallClock(t time.Time) time.Time {
	_, offset := t.Zone()
	return t.UTC().Add(time.Duration(offset) * time.Second)
}

// pointOf takes the type from the image where it can, since a relay's measurands have a scaling of their own.
func (t *Trend) pointOf(k point.Key) point.Point {
	if row, found := t.frames.cfg.Image.View().Find(k); found && k.IOA.IsOfRelay() {
		return row.Point
	}
	return t.frames.points().Describe(k.CA, k.IOA, k.Family)
}

func channelOf(p point.Point) record.Channel {
	return record.Channel{
		Name:      p.Title(),
		Unit:      p.ShownUnit(),
		A:         p.Engineering(1) - p.Engineering(0),
		B:         p.Engineering(0),
		IsPrimary: true,
	}
}
