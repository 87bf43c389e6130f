// Package fault says what a disturbance record shows. It knows no window and no file.
//
// Times are in seconds from the record's start, and values in primary amperes and volts.
// What cannot be told is NaN. The formulas are those of package phasor.
package fault

import (
	"math"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/fault/phasor"
)

// Verdict is what a record shows.
type Verdict int

// The verdicts, from the least to the most telling.
const (
	Unreadable Verdict = iota // it cannot be analysed
	Steady                    // nothing changes
	Switching                 // the current changes, but not as in a fault
	Dip                       // the voltage falls, with no fault current
	Inrush                    // a transformer is energised
	Swing                     // the current keeps rising and falling in all phases
	Unclear                   // it cannot be told whether there was a fault
	Faulted
)

// Earth says whether current flowed to earth.
type Earth int

// The answers.
const (
	EarthUnknown Earth = iota
	NoEarth
	ToEarth
)

// Measured is a value, and the window in which it was measured.
type Measured struct {
	Value  float64
	Window phasor.Window
}

var unmeasured = Measured{Value: math.NaN()}

// Known reports whether there is a value.
func (m Measured) Known() bool { return known(m.Value) }

func known(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

// Event is a fault, or whatever else changed.
type Event struct {
	Phases     []bay.Phase
	Earth      Earth
	Start, End float64
	Current    Measured // the settled fundamental of the worst phase
	Peak       Measured
	Clipped    bool     // the current was greater than measured
	Voltage    Measured // the lowest of any phase to earth

	Direction Direction
	Load      Measured // before it, in the phase with the most

	TripSignal string     // the name of the one that gave the trip's time
	Signals    [4]float64 // the time of each bay.Role
	Reclosed   float64    // when current flowed again after a dead time
	Returned   float64    // when the fault came back

	currents, voltages phasor.Set // settled
	residual           complex128
	window             phasor.Window // in which they were measured
	channels           bay.Signals   // that gave the Signals

	tripped         bool // even where its time is not known
	saturated       bool
	defiesVoltages  bool // they point to other phases
	followsDeadTime bool
	mayHaveReturned bool // something followed it that could not be described
}

// Analysis is what one bay of a record shows.
type Analysis struct {
	Verdict Verdict
	Event   Event    // unless it is Unreadable or Steady
	Faults  []Event  // each by itself; the first is the Event
	Load    Measured // before the event, in the phase with the most
	Voltage Measured // likewise

	Meter *Meter
	Bay   bay.Bay   // the one that was analysed
	Bays  []bay.Bay // those that were recognised

	doubts   []message.Text
	obstacle message.Text // why it is Unreadable
	reason   message.Text // why it is Unclear, unless a rise of current is
	trip     message.Text // the sentence on one that belongs to no fault
	hasEvent bool
}

// Analyse looks at a chosen bay. Without one, it takes the bay that the relay measures, or of several that with the greatest fault.
func Analyse(w *record.Waveform, chosen *bay.Bay) *Analysis {
	candidates := bay.Candidates(w)
	bays := baysOf(candidates)
	if chosen != nil && chosen.Fits(w) {
		candidates = candidatesFor(*chosen, candidates)
	}

	meter := newMeter(w, baysOf(candidates))
	obstacle := obstacleOf(meter)
	if obstacle != "" {
		return &Analysis{Meter: meter, Bay: candidates[0].Bay, Bays: bays, obstacle: obstacle}
	}

	tracks := newTracks(meter)
	var studies []*study
	for _, c := range candidates {
		s := newStudy(tracks, c)
		s.run()
		studies = append(studies, s)
	}
	best := choose(studies).Analysis
	best.Bays = bays
	return best
}

func baysOf(candidates []bay.Candidate) []bay.Bay {
	var bays []bay.Bay
	for _, c := range candidates {
		bays = append(bays, c.Bay)
	}
	return bays
}

// obstacleOf says why no bay of a record can be analysed, or is empty.
func obstacleOf(m *Meter) message.Text {
	const mostCycles = 100_000

	if m.Frequency == 0 {
		return "it gives no frequency of an alternating grid"
	}
	cycles := (m.w.Duration() - m.w.Times[0]) * float64(m.Frequency)
	switch {
	case !(cycles >= 1):
		return "it is shorter than a cycle"
	case cycles > mostCycles:
		return "it is longer than 100,000 cycles"
	case cycles > float64(len(m.w.Times)):
		return "it has less than a sample in a cycle"
	}
	return ""
}
