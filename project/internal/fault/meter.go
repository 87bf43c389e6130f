package fault

import (
	"math"
	"math/cmplx"
	"slices"
	"strings"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// highestHarmonic is the last one that a Meter looks for.
const highestHarmonic = 25

// Meter measures a record at any time, in seconds from its start, and in each channel's own unit.
type Meter struct {
	// Frequency is the measured one. It is 0 where the record is not of an alternating grid.
	Frequency phasor.Hertz

	w         *record.Waveform
	reference int // the channel against which angles are given
}

// newMeter finds a record's frequency.
func newMeter(w *record.Waveform, bays []bay.Bay) *Meter {
	const lowest, highest = 10, 500 // Hz

	isVoltage := func(c record.Channel) bool { return bay.UnitOf(c).Quantity == bay.Voltage }
	m := &Meter{w: w, reference: max(0, slices.IndexFunc(w.Analog, isVoltage))}
	if w.Frequency >= lowest && w.Frequency <= highest && len(w.Times) > 0 {
		m.Frequency = phasor.Frequency(m.witnesses(bays), phasor.Hertz(w.Frequency))
	}
	return m
}

// witnesses are the signals that the frequency is taken from: voltages first, since they are the steadier.
func (m *Meter) witnesses(bays []bay.Bay) []phasor.Signal {
	const most = 6

	var voltages, currents []int
	for _, b := range bays {
		voltages = append(voltages, b.Voltages[bay.L1])
		currents = append(currents, b.Currents[:]...)
	}

	var signals []phasor.Signal
	for _, channel := range slices.Concat(slices.Compact(voltages), currents, []int{m.reference}) {
		if channel != bay.None && channel < len(m.w.Analog) && len(signals) < most {
			signals = append(signals, m.signal(channel, record.PrimarySide))
		}
	}
	return signals
}

func (m *Meter) signal(channel int, side record.Side) phasor.Signal {
	c := m.w.Analog[channel]
	a, b := c.Scale(side)
	return phasor.Signal{
		Times:  m.w.Times,
		Counts: c.Counts,
		A:      a,
		B:      b,
		Skew:   c.Skew / 1e6,
	}
}

// plain is a channel in amperes or volts.
func (m *Meter) plain(channel int, side record.Side) phasor.Signal {
	s := m.signal(channel, side)
	factor := bay.UnitOn(m.w.Analog[channel], side).Factor
	s.A *= factor
	s.B *= factor
	return s
}

// Phasor is a fundamental, with its angle in degrees against the first voltage. Either may be NaN.
type Phasor struct{ RMS, Angle float64 }

func against(p, reference complex128) Phasor {
	return Phasor{RMS: cmplx.Abs(p), Angle: phasor.Degrees(p, reference)}
}

func (m *Meter) before(s phasor.Signal, t float64) complex128 {
	if m.Frequency == 0 {
		return cmplx.NaN()
	}
	return s.Before(t, m.Frequency)
}

func (m *Meter) referenceAt(t float64) complex128 {
	return m.before(m.signal(m.reference, record.PrimarySide), t)
}

// Phasor measures a channel over the cycle before a time.
func (m *Meter) Phasor(channel int, t float64, side record.Side) Phasor {
	return against(m.before(m.signal(channel, side), t), m.referenceAt(t))
}

// Spectrum measures a channel's harmonics over the cycle before a time.
func (m *Meter) Spectrum(channel int, t float64) phasor.Spectrum {
	if m.Frequency == 0 {
		return nil
	}
	return m.signal(channel, record.PrimarySide).HarmonicsBefore(t, m.Frequency, highestHarmonic)
}

// ThreePhase is the currents or the voltages of a bay at one time, in amperes or volts.
type ThreePhase struct {
	Conductors               [4]Phasor // by bay.Phase
	Positive, Negative, Zero Phasor
}

// ThreePhase measures some channels over the cycle before a time.
func (m *Meter) ThreePhase(channels bay.Channels, t float64, side record.Side) ThreePhase {
	var result ThreePhase
	var all [4]complex128
	reference := cmplx.NaN()
	if len(m.w.Analog) > 0 {
		reference = m.referenceAt(t)
	}
	for phase, channel := range channels {
		all[phase] = cmplx.NaN()
		if channel != bay.None {
			all[phase] = m.before(m.plain(channel, side), t)
		}
		result.Conductors[phase] = against(all[phase], reference)
	}

	c := phasor.Set(all[:bay.Neutral]).Components()
	result.Positive = against(c.Positive, reference)
	result.Negative = against(c.Negative, reference)
	result.Zero = against(c.Zero, reference)
	return result
}

// Reference names the channel against which angles are given.
func (m *Meter) Reference() string { return m.ReferenceMessage().String() }

// ReferenceMessage is Reference as a message.
func (m *Meter) ReferenceMessage() message.Text {
	if len(m.w.Analog) == 0 {
		return ""
	}
	return message.Literal(strings.TrimSpace(m.w.Analog[m.reference].Name))
}

// RMS is the true RMS of a channel over the cycle before a time.
func (m *Meter) RMS(channel int, t float64, side record.Side) float64 {
	if m.Frequency == 0 {
		return math.NaN()
	}
	return m.signal(channel, side).RMSBefore(t, m.Frequency)
}

// RMSCurves returns the record with the true RMS of the last cycle in place of each sample.
func (m *Meter) RMSCurves() *record.Waveform {
	curves := *m.w
	curves.Analog = slices.Clone(m.w.Analog)
	for i := range curves.Analog {
		c := &curves.Analog[i]
		if m.Frequency == 0 {
			c.Counts = slices.Repeat([]float64{math.NaN()}, len(c.Counts))
			continue
		}
		c.Counts = m.signal(i, record.Side(c.IsPrimary)).RMSCurve(m.Frequency)
		c.A = 1
		c.B = 0
	}
	return &curves
}
