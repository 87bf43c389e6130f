package bay

import (
	"regexp"
	"slices"
	"strings"

	"probe101/engine/record"
)

// label is what ties a channel to others.
type label struct{ stem, circuit string }

func newLabel(stem, circuit string) label {
	l := label{stem: stem, circuit: strings.TrimSpace(circuit)}
	_, isUnit := units[strings.ToUpper(l.circuit)]
	if isUnit || !hasLetter(l.circuit) { // a terminal's number, or a unit in the wrong field
		l.circuit = ""
	}
	return l
}

// The degrees of kinship. Below them, it is the number of characters that two names begin or end with.
const (
	sameCircuit = 1000
	sameStem    = 2000
)

func (l label) kinship(other label) int {
	kinship := max(sharedEnds(l.stem, other.stem), sharedEnds(l.circuit, other.stem))
	if l.circuit != "" && l.circuit == other.circuit {
		kinship += sameCircuit
	}
	if l.stem == other.stem && !l.clashes(other) {
		kinship += sameStem
	}
	if l.stem == other.stem && l.stem != "" {
		kinship += sameStem
	}
	return kinship
}

func (l label) clashes(other label) bool {
	return l.circuit != "" && other.circuit != "" && l.circuit != other.circuit
}

// sharedEnds counts the characters that two names begin with, or end with, whichever are more.
func sharedEnds(one, other string) int {
	a := []rune(one)
	b := []rune(other)
	shorter := min(len(a), len(b), sameCircuit-1)

	head := 0
	for head < shorter && a[head] == b[head] {
		head++
	}
	tail := 0
	for tail < shorter && a[len(a)-1-tail] == b[len(b)-1-tail] {
		tail++
	}
	return max(head, tail)
}

// group is the currents, or the voltages, of one place.
type group struct {
	label
	channels  Channels
	isUniform bool // its live conductors share the stem
	// isSequence marks channels 1 and 2 without a 3, beside a whole set: they are the positive and the negative sequence.
	isSequence bool
}

// mostGroups bounds the work on a record with a vast number of channels.
const mostGroups = 64

func groupsOf(w *record.Waveform) (currents, voltages []group) {
	names := make([]named, len(w.Analog))
	for i, c := range w.Analog {
		names[i] = named{phase: conductor(c), stem: readName(c.Name).stem}
	}
	readFamilies(w.Analog, names)

	for i, c := range w.Analog {
		if names[i].phase == noPhase {
			continue
		}
		l := newLabel(names[i].stem, c.Circuit)
		switch UnitOf(c).Quantity {
		case Current:
			currents = place(currents, l, names[i], i)
		case Voltage:
			voltages = place(voltages, l, names[i], i)
		}
	}
	return markSequences(w, withoutStrays(currents)), markSequences(w, withoutStrays(voltages))
}

var sequenceName = regexp.MustCompile(`(?i)[IUV][12](?:\D|$)`)

func markSequences(w *record.Waveform, groups []group) []group {
	if !slices.ContainsFunc(groups, func(g group) bool { return len(g.channels.Missing()) == 0 }) {
		return groups
	}
	for i, g := range groups {
		first := max(g.channels[L1], g.channels[L2])
		groups[i].isSequence = g.channels[L3] == None && first != None && sequenceName.MatchString(w.Analog[first].Name)
	}
	return groups
}

// place puts a channel with its kin, or else with the channel before it, or else into a group of its own.
func place(groups []group, l label, n named, channel int) []group {
	phase := n.phase
	home := None
	best := 0
	for i, g := range groups {
		kinship := g.kinship(l)
		if kinship < sameCircuit {
			kinship = 0
		}
		isNeighbour := i == len(groups)-1 && !g.clashes(l)
		if isNeighbour {
			kinship++
		}
		if g.channels[phase] == None && kinship > best {
			home = i
			best = kinship
		}
	}

	if home == None {
		if len(groups) == mostGroups {
			return groups
		}
		home = len(groups)
		groups = append(groups, group{label: l, channels: noChannels, isUniform: true})
	}

	g := &groups[home]
	g.channels[phase] = channel
	if phase != Neutral && (g.stem != l.stem || n.isSpliced) {
		g.isUniform = false
	}
	return groups
}

// withoutStrays leaves out the groups of one channel, unless there are no others.
func withoutStrays(groups []group) []group {
	isStray := func(g group) bool {
		present := slices.DeleteFunc(g.channels[:], func(channel int) bool { return channel == None })
		return len(present) == 1
	}
	kept := slices.DeleteFunc(slices.Clone(groups), isStray)
	if len(kept) == 0 {
		return groups
	}
	return kept
}
