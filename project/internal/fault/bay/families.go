package bay

import (
	"regexp"
	"slices"
	"strings"

	"probe101/engine/record"
)

// sequences are the letters of three phases in their order. The Russian ones mix with Latin letters that look the same.
var sequences = [][3]string{{"aа", "bвб", "cс"}, {"r", "s", "t"}, {"r", "yw", "b"}, {"u", "v", "w"}}

// readFamilies names the phases of neighbouring channels whose names differ in one letter only, as IBURA1, IBURB1 and IBURC1.
func readFamilies(channels []record.Channel, names []named) {
	for first := 0; first+1 < len(channels); {
		taken := readFamily(channels[first:], names[first:], Phases)
		if taken == 0 {
			taken = readFamily(channels[first:], names[first:], []Phase{L1, L3}) // a bay with two transformers
		}
		first += max(1, taken)
	}
}

func readFamily(channels []record.Channel, names []named, phases []Phase) (taken int) {
	if len(channels) < len(phases) {
		return 0
	}
	var texts [][]rune
	for _, c := range channels[:len(phases)] {
		if UnitOf(c).Quantity != UnitOf(channels[0]).Quantity || isNoWave(c) {
			return 0
		}
		texts = append(texts, []rune(strings.TrimSpace(c.Name)))
	}

	at := soleDifference(texts)
	if at < 0 || !spellsPhases(texts, at, phases) {
		return 0
	}

	// What was read of each by itself stands, if it fits the family.
	family := names[:len(phases)]
	hasPhases := areDistinct(family) && !slices.ContainsFunc(family, func(n named) bool { return n.phase == noPhase })
	hasStem := family[0].stem == family[1].stem
	for i, phase := range phases {
		if !hasPhases {
			family[i].phase = phase
		}
		if !hasStem {
			family[i].stem = strings.Trim(string(texts[0][:at])+string(texts[0][at+1:]), " _-:.")
			family[i].isSpliced = true
		}
	}
	return len(phases)
}

func areDistinct(names []named) bool {
	for i, n := range names {
		if slices.ContainsFunc(names[:i], func(other named) bool { return other.phase == n.phase }) {
			return false
		}
	}
	return true
}

// soleDifference returns the one position at which some texts differ, or -1.
func soleDifference(texts [][]rune) int {
	at := -1
	for _, text := range texts[1:] {
		if len(text) != len(texts[0]) {
			return -1
		}
		for i := range text {
			if text[i] != texts[0][i] && at >= 0 && i != at {
				return -1
			}
			if text[i] != texts[0][i] {
				at = i
			}
		}
	}
	return at
}

func spellsPhases(texts [][]rune, at int, phases []Phase) bool {
	return slices.ContainsFunc(sequences, func(letters [3]string) bool {
		for i, phase := range phases {
			if !strings.Contains(letters[phase], strings.ToLower(string(texts[i][at]))) {
				return false
			}
		}
		return true
	})
}

// Standing is how surely a set of channels is what the recording relay measures.
type Standing int

// The standings, from the least likely up.
const (
	Derived Standing = iota // computed, or sent by the far end
	Variant                 // named as another set is, with a letter more
	Named                   // one of several inputs
	Plain                   // the first set, and with no name of its own
)

var derivedNames = words(
	`d|dif|diff|id|idif|idiff|ir|i?bias|calc|comp|mem|rem\d?|far|peer|opp|seq|d[iuv]z?|i?rest|i?stab|h[235]`,
	`δ|∆|differen|différen|diferenc|restrain|remot|distant|gegen|delta|harmon|диф|торм|расч|удал|против|приращ|差流|差动|制动|对侧|對側|计算`)

// isDerived goes by a set's words, and by a D for "delta" before its symbol.
func (g group) isDerived() bool {
	return derivedNames.MatchString(g.stem) || derivedNames.MatchString(g.circuit) || g.isSequence
}

var suffixed = regexp.MustCompile(`^[IUV]\pL{1,2}$`)

// standingsOf takes IAR beside IA for a variant of it: relays name the far end's currents so.
func standingsOf(groups []group) []Standing {
	isBare := func(g group) bool { return g.stem == "" && g.circuit == "" || g.stem == "" && sharesCircuit(groups) }
	standings := make([]Standing, len(groups))
	for i, g := range groups {
		switch {
		case g.isDerived():
			standings[i] = Derived
		case i == 0 && isBare(g):
			standings[i] = Plain
		case i > 0 && groups[0].stem == "" && !g.clashes(groups[0].label) && suffixed.MatchString(g.stem):
			standings[i] = Variant
		default:
			standings[i] = Named
		}
	}
	return standings
}

func sharesCircuit(groups []group) bool {
	return !slices.ContainsFunc(groups, func(g group) bool { return g.circuit != groups[0].circuit })
}
