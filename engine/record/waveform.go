package record

import (
	"math"
	"math/cmplx"
	"sort"
	"strings"
	"time"

	"probe101/engine/message"
)

// Waveform is sampled channels on one time axis. Its times are the device's
// wall clock, held in UTC for want of a zone.
type Waveform struct {
	Station, Device string
	Start, Trigger  time.Time
	Frequency       float64   // of the grid, in Hz; 0 if the signals are not alternating
	Times           []float64 // of each sample, in seconds from Start, never falling
	Analog          []Channel
	Digital         []Status
	Notes           []string // what was assumed or missing
	Header          string   // the text of its HDR
	Clock           Clock
	Encoding        string // of its names, where that is a guess or the user's choice
	Incomplete      bool   // its DAT ends early
	DataInDoubt     bool   // its DAT is a file of another time
	ScaleInDoubt    bool   // a relay's record has a full scale that is implausible

	// NoteMessages are the Notes as messages.
	NoteMessages []message.Text

	// caveats go into the device's name in COMTRADE, where every other viewer shows them.
	caveats []string
}

// Clock is what a record of the 2013 edition says about its times, as it wrote it. Otherwise it is empty.
type Clock struct {
	TimeCode, LocalCode string // the offsets from UTC of its times and of its site, as in +5h30
	Quality, Leap       string
}

// Channel is an analogue signal. A value is A × count + B.
type Channel struct {
	Name, Phase, Circuit, Unit string
	Counts                     []float64 // as recorded; NaN is a missing sample
	A, B                       float64
	Primary, Secondary         float64 // the transformer's ratio
	IsPrimary                  bool    // A and B give primary values
	Skew                       float64 // microseconds by which it is sampled late
}

// Status is a digital signal.
type Status struct {
	Name           string
	On             []bool
	Phase, Circuit string
	NormallyOn     bool
}

// Side is the side of the instrument transformers on which values are given.
type Side bool

// The sides.
const (
	SecondarySide Side = false
	PrimarySide   Side = true
)

// Scale returns a and b of value = a × count + b for one side.
func (c Channel) Scale(side Side) (a, b float64) {
	ratio := c.Primary / c.Secondary
	usable := ratio > 0 && isFinite(ratio)
	switch {
	case bool(side) == c.IsPrimary || !usable:
		ratio = 1
	case side == SecondarySide:
		ratio = 1 / ratio
	}
	return c.A * ratio, c.B * ratio
}

// Value is sample i on one side.
func (c Channel) Value(i int, side Side) float64 {
	a, b := c.Scale(side)
	return a*c.Counts[i] + b
}

// Duration is the time of the last sample, in seconds from Start.
func (w *Waveform) Duration() float64 { return w.Times[len(w.Times)-1] }

// TriggerAt is the trigger's time in seconds from Start, or 0 without a trigger.
func (w *Waveform) TriggerAt() float64 {
	if !w.HasTrigger() {
		return 0
	}
	return w.Trigger.Sub(w.Start).Seconds()
}

// HasTrigger is false where the stated trigger lies so far outside the samples that it was never set.
func (w *Waveform) HasTrigger() bool {
	const leastMargin = 10 // seconds
	if len(w.Times) == 0 {
		return true
	}
	at := w.Trigger.Sub(w.Start).Seconds()
	margin := max(leastMargin, w.Duration())
	return at >= -margin && at <= w.Duration()+margin
}

func (w *Waveform) noteMissingTrigger() {
	if !w.HasTrigger() {
		w.AddNote("The trigger time lies far outside the record, so times count from the first sample.")
	}
}

// Nearest returns the sample nearest to a time in seconds from Start.
func (w *Waveform) Nearest(t float64) int {
	i := min(sort.SearchFloat64s(w.Times, t), len(w.Times)-1)
	if i > 0 && t-w.Times[i-1] < w.Times[i]-t {
		return i - 1
	}
	return i
}

// Reading is a channel at a cursor.
type Reading struct {
	Value float64
	// RMS and Angle are of the cycle that ends at the cursor, or of the first
	// cycle. Angle is in degrees against the first voltage, or else the first
	// channel. Both are NaN where there is no whole cycle.
	RMS, Angle float64
}

// Read measures a channel at sample i.
func (w *Waveform) Read(channel, i int, side Side) Reading {
	c := w.Analog[channel]
	rms, phasor := w.cycle(c, i, side)
	_, base := w.cycle(w.reference(), i, side)

	angle := cmplx.Phase(phasor*cmplx.Conj(base)) * 180 / math.Pi
	if rms == 0 || base == 0 {
		angle = math.NaN()
	}
	return Reading{
		Value: c.Value(i, side),
		RMS:   rms,
		Angle: angle,
	}
}

// reference is the channel against which angles are given.
func (w *Waveform) reference() Channel {
	for _, c := range w.Analog {
		if strings.HasSuffix(strings.ToUpper(c.Unit), "V") {
			return c
		}
	}
	return w.Analog[0]
}

// cycle measures the cycle that ends at sample last, or the first whole one.
func (w *Waveform) cycle(c Channel, last int, side Side) (rms float64, phasor complex128) {
	const leastSamples = 4

	period := 1 / w.Frequency
	if w.Frequency <= 0 || w.Duration() < period {
		return math.NaN(), cmplx.NaN()
	}
	last = max(last, w.Nearest(period))
	first := w.Nearest(w.Times[last]-period) + 1
	samples := last - first + 1
	if samples < leastSamples {
		return math.NaN(), cmplx.NaN()
	}

	var squares float64
	for i := first; i <= last; i++ {
		v := c.Value(i, side)
		squares += v * v
		phasor += cmplx.Rect(v, -2*math.Pi*w.Frequency*w.Times[i])
	}
	return math.Sqrt(squares / float64(samples)), phasor
}

func evenTimes(n int, interval float64) []float64 {
	times := make([]float64, n)
	for i := range times {
		times[i] = float64(i) * interval
	}
	return times
}

func missing(n int) []float64 {
	counts := make([]float64, n)
	for i := range counts {
		counts[i] = math.NaN()
	}
	return counts
}

// AddNote adds one to Notes and NoteMessages.
func (w *Waveform) AddNote(note message.Text) {
	w.Notes = append(w.Notes, note.String())
	w.NoteMessages = append(w.NoteMessages, note)
}
