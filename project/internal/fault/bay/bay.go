// Package bay recognises which channels of a record belong together, and what each one measures.
package bay

import (
	"fmt"
	"slices"
	"strings"

	"probe101/engine/message"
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
	// Between holds the voltage from each phase to the next, if HasBetween. They are used where there are none to earth.
	Between    Channels `json:"between,omitzero"`
	HasBetween bool     `json:"has_between,omitempty"`
}

// Candidate is a bay as it was recognised.
type Candidate struct {
	Bay
	Standing Standing
	// All are its signals, of which Signals has only the likeliest.
	All []Signal
}

func (b Bay) analogue() []int {
	if b.HasBetween {
		return slices.Concat(b.Currents[:], b.Voltages[:], b.Between[:])
	}
	return slices.Concat(b.Currents[:], b.Voltages[:])
}

// Holds reports whether an analogue channel is one of the bay's.
func (b Bay) Holds(channel int) bool {
	return slices.Contains(b.analogue(), channel)
}

// Fits reports whether a record has all of the bay's channels.
func (b Bay) Fits(w *record.Waveform) bool {
	analogue := b.analogue()
	lowest := min(slices.Min(analogue), slices.Min(b.Signals[:]))
	return lowest >= None && slices.Max(analogue) < len(w.Analog) && slices.Max(b.Signals[:]) < len(w.Digital)
}

// Find returns a bay for each set of currents, or else for each set of voltages. There is at least one.
func Find(w *record.Waveform) []Bay {
	var bays []Bay
	for _, c := range Candidates(w) {
		bays = append(bays, c.Bay)
	}
	return bays
}

// Candidates is Find, with what speaks for each bay.
func Candidates(w *record.Waveform) []Candidate {
	currents, voltages := groupsOf(w)
	voltages = measuredOf(voltages)
	leading := currents
	if len(currents) == 0 {
		leading = voltages
	}
	if len(leading) == 0 {
		leading = []group{{channels: noChannels}}
	}

	signals := signalsOf(w, leading)
	standings := standingsOf(leading)
	var bays []Candidate
	for i, g := range leading {
		b := Bay{
			Name:     g.title(w).String(),
			Currents: noChannels,
			Voltages: g.channels,
			Signals:  firstOf(w, signals[i]),
		}
		if len(currents) > 0 {
			b.Currents = g.channels
			b.Voltages, b.GuessedVoltages = voltagesFor(g, voltages)
		}
		if len(b.Voltages.Missing()) > 1 {
			b.Between, b.HasBetween = betweenOf(w)
		}
		if slices.ContainsFunc(bays, func(other Candidate) bool { return other.Name == b.Name }) {
			b.Name = fmt.Sprintf("%s (%d)", b.Name, i+1)
		}
		bays = append(bays, Candidate{Bay: b, Standing: standings[i], All: signals[i]})
	}
	return bays
}

// measuredOf leaves out computed voltages, and sets that lack a phase, where there are better ones.
func measuredOf(voltages []group) []group {
	kept := slices.DeleteFunc(slices.Clone(voltages), func(g group) bool { return g.isDerived() || len(g.channels.Missing()) > 0 })
	if len(kept) == 0 {
		return voltages
	}
	return kept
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
func (g group) title(w *record.Waveform) message.Text {
	var names []string
	for _, channel := range g.channels {
		if channel != None {
			names = append(names, strings.TrimSpace(w.Analog[channel].Name))
		}
	}

	switch {
	case g.isUniform && hasLetter(g.stem):
		return message.Literal(g.stem)
	case g.circuit != "":
		return message.Literal(g.circuit)
	case len(names) == 0:
		return "No channels"
	}
	return message.Literal(strings.Join(names, ", "))
}
