// Package bay recognises which channels of a record belong together, and what each one measures.
package bay

import (
	"fmt"
	"slices"
	"strings"

	"probe101/engine/record"
)

// Phase is a conductor.
type Phase int

// The conductors.
const (
	L1 Phase = iota
	L2
	L3
	Neutral
	noPhase Phase = -1
)

// Phases are the three live conductors.
var Phases = []Phase{L1, L2, L3}

func (p Phase) String() string {
	if p == Neutral {
		return "N"
	}
	return fmt.Sprint("L", int(p)+1)
}

// None stands for a channel that the record lacks.
const None = -1

// Channels holds the position of the analogue channel of each Phase.
type Channels [4]int

var noChannels = Channels{None, None, None, None}

// HasPhases reports whether any live conductor is measured.
func (c Channels) HasPhases() bool { return len(c.Missing()) < len(Phases) }

// Missing lists the live conductors that are not measured.
func (c Channels) Missing() []Phase {
	return slices.DeleteFunc(slices.Clone(Phases), func(p Phase) bool { return c[p] != None })
}

// Bay is the channels of one feeder.
type Bay struct {
	Name     string   `json:"name"`
	Currents Channels `json:"currents"`
	Voltages Channels `json:"voltages"`
	Signals  Signals  `json:"signals"`
	// GuessedVoltages says that the record has several sets, and that no name ties one to this bay.
	GuessedVoltages bool `json:"guessed_voltages,omitempty"`
}

// Holds reports whether an analogue channel is one of the bay's.
func (b Bay) Holds(channel int) bool {
	return slices.Contains(b.Currents[:], channel) || slices.Contains(b.Voltages[:], channel)
}

// Fits reports whether a record has all of the bay's channels.
func (b Bay) Fits(w *record.Waveform) bool {
	analogue := slices.Concat(b.Currents[:], b.Voltages[:])
	lowest := min(slices.Min(analogue), slices.Min(b.Signals[:]))
	return lowest >= None && slices.Max(analogue) < len(w.Analog) && slices.Max(b.Signals[:]) < len(w.Digital)
}

// Find returns a bay for each set of currents, or else for each set of voltages. There is at least one.
func Find(w *record.Waveform) []Bay {
	currents, voltages := groupsOf(w)
	leading := currents
	if len(currents) == 0 {
		leading = voltages
	}
	if len(leading) == 0 {
		leading = []group{{channels: noChannels}}
	}

	signals := signalsOf(w, leading)
	var bays []Bay
	for i, g := range leading {
		b := Bay{
			Name:     g.title(w),
			Currents: noChannels,
			Voltages: g.channels,
			Signals:  signals[i],
		}
		if len(currents) > 0 {
			b.Currents = g.channels
			b.Voltages, b.GuessedVoltages = voltagesFor(g, voltages)
		}
		if slices.ContainsFunc(bays, func(other Bay) bool { return other.Name == b.Name }) {
			b.Name = fmt.Sprintf("%s (%d)", b.Name, i+1)
		}
		bays = append(bays, b)
	}
	return bays
}

// voltagesFor picks the set that is named most like the currents.
func voltagesFor(currents group, voltages []group) (chosen Channels, guessed bool) {
	if len(voltages) == 0 {
		return noChannels, false
	}

	best := voltages[0]
	for _, g := range voltages[1:] {
		if currents.kinship(g.label) > currents.kinship(best.label) {
			best = g
		}
	}
	return best.channels, len(voltages) > 1 && currents.kinship(best.label) < sameCircuit
}

// title names a bay by what its channels' names share, or else by its channels.
func (g group) title(w *record.Waveform) string {
	var names []string
	for _, channel := range g.channels {
		if channel != None {
			names = append(names, strings.TrimSpace(w.Analog[channel].Name))
		}
	}

	switch {
	case g.isUniform && hasLetter(g.stem):
		return g.stem
	case g.circuit != "":
		return g.circuit
	case len(names) == 0:
		return "No channels"
	}
	return strings.Join(names, ", ")
}
