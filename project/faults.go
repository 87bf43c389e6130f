package project

import (
	"slices"
	"strings"

	"probe101/engine/record"
	"probe101/project/chart"
	"probe101/project/internal/fault"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/store/document"
	"probe101/storage"
)

// What a disturbance record shows, and what it is measured with.
type (
	// Analysis is what one bay of a record shows.
	Analysis = fault.Analysis
	// Figure is one of its results.
	Figure = fault.Figure
	// FaultChoice is what the user has said about a record.
	FaultChoice = fault.Choice
	// LineData is what the distance to a fault is worked out from.
	LineData = fault.Line
	// Meter measures a record at any time.
	Meter = fault.Meter
	// Phasor is a fundamental.
	Phasor = fault.Phasor
	// ThreePhase is a bay's currents or voltages.
	ThreePhase = fault.ThreePhase
	// Bay is the channels of one feeder.
	Bay = bay.Bay
	// Conductor is L1, L2, L3 or the neutral.
	Conductor = bay.Phase
	// SignalRole is what a digital channel says about a fault.
	SignalRole = bay.Role
)

// The constants of an Analysis.
const (
	Faulted      = fault.Faulted
	EarthUnknown = fault.EarthUnknown
	ToEarth      = fault.ToEarth
	NoChannel    = bay.None

	StartSignal   = bay.Start
	TripSignal    = bay.Trip
	BreakerSignal = bay.Breaker
)

// Analyse says what a record shows.
func Analyse(w *record.Waveform, c FaultChoice) *Analysis { return fault.Analyse(w, c.Bay) }

// HeaderStart is the first lines of a record's HDR, where relays put their own verdict. Pages of settings may follow.
func HeaderStart(w *record.Waveform) string {
	const mostLines, mostLetters = 40, 2000

	lines := strings.FieldsFunc(w.Header, func(r rune) bool { return r == '\n' })
	letters := []rune(strings.Join(lines[:min(len(lines), mostLines)], "\n"))
	if len(lines) > mostLines || len(letters) > mostLetters {
		return string(letters[:min(len(letters), mostLetters)]) + " …"
	}
	return string(letters)
}

// ViewOf shows all of a record's time. Where its channels are many, it shows those that were analysed.
func ViewOf(w *record.Waveform, a *Analysis) chart.View {
	const few = 8

	v := chart.Whole(w)
	isCrowded := len(a.Bays) > 1 || len(w.Analog) > few
	if isCrowded && (a.Bay.Currents.HasPhases() || a.Bay.Voltages.HasPhases()) {
		for channel := range v.Analog {
			v.Analog[channel] = a.Bay.Holds(channel)
		}
	}

	changing := slices.DeleteFunc(slices.Clone(v.Digital), func(shown bool) bool { return !shown })
	if len(changing) > few && slices.Max(a.Bay.Signals[:]) != bay.None {
		for channel := range v.Digital {
			v.Digital[channel] = slices.Contains(a.Bay.Signals[:], channel)
		}
	}
	return v
}

// FaultChoice returns what was kept for a record, wherever its file lies.
func (p *Project) FaultChoice(w *record.Waveform) FaultChoice {
	fingerprint := fault.Fingerprint(w)
	kept, _ := document.Load[FaultChoice](p.store, 0, storage.Channels) // the record is then analysed as at first
	for _, c := range kept {
		if c.Number == fingerprint {
			return c.Value
		}
	}
	return FaultChoice{}
}

// KeepFaultChoice stores it.
func (p *Project) KeepFaultChoice(w *record.Waveform, c FaultChoice) error {
	return p.store.Put(document.New(0, storage.Channels, fault.Fingerprint(w), c))
}
