package bay

import (
	"regexp"
	"strings"
	"unicode"

	"probe101/engine/record"
)

// Quantity is what a channel measures.
type Quantity int

// The quantities.
const (
	Other Quantity = iota
	Current
	Voltage
)

// Unit is a quantity, and the factor to amperes or volts.
type Unit struct {
	Quantity Quantity
	Factor   float64
}

var units = map[string]Unit{
	"A": {Current, 1}, "AMP": {Current, 1}, "AMPS": {Current, 1}, "AMPERE": {Current, 1}, "AMPERES": {Current, 1},
	"KA": {Current, 1e3}, "MA": {Current, 1e-3}, "А": {Current, 1}, "КА": {Current, 1e3},
	"V": {Voltage, 1}, "VOLT": {Voltage, 1}, "VOLTS": {Voltage, 1},
	"KV": {Voltage, 1e3}, "MV": {Voltage, 1e-3}, "В": {Voltage, 1}, "КВ": {Voltage, 1e3},
}

// UnitOf reads a channel's unit field, or its name if that is empty. An unknown unit has the factor 1.
func UnitOf(c record.Channel) Unit {
	text := strings.ToUpper(strings.TrimSpace(c.Unit))
	if unit, known := units[text]; known {
		return unit
	}
	if text == "" {
		return Unit{Quantity: readName(c.Name).quantity, Factor: 1}
	}
	return Unit{Factor: 1}
}

// marks are the ways in which a conductor is written.
var marks = map[string]Phase{
	"A": L1, "R": L1, "L1": L1, "1": L1, "А": L1,
	"B": L2, "S": L2, "Y": L2, "L2": L2, "2": L2, "В": L2,
	"C": L3, "T": L3, "L3": L3, "3": L3, "С": L3,
	"N": Neutral, "E": Neutral, "G": Neutral, "0": Neutral, "O": Neutral, "О": Neutral,
}

func phaseOf(mark string) Phase {
	if phase, known := marks[strings.ToUpper(mark)]; known {
		return phase
	}
	return noPhase
}

const (
	edge       = `[^\p{Latin}\p{Cyrillic}\d]`
	letterMark = `[ABCRSTYАВС]`
	toEarth    = `(?:-?[NEG])?`
)

var (
	// symbol is as in IL1, Ua2, V_BN or 3I0. Two digits, as in U12, are a voltage between phases.
	symbol = regexp.MustCompile(`(?i)(?:^|` + edge + `)(3?([IUV])[ _]?(?:(L?[123])` + toEarth + `|(` + letterMark + `|[NEG0OО])` + toEarth + `))(\d*)(?:$|` + edge + `)`)
	// loneMark is as in "Current L1" or "Phase A".
	loneMark = regexp.MustCompile(`(?i)(?:^|` + edge + `)((L[123]|[ABCN])` + toEarth + `)(?:$|` + edge + `)`)
	// fieldMark is a phase field, as in A, L1-E or V1.
	fieldMark = regexp.MustCompile(`(?i)^[IUV]?(L?[123]|` + letterMark + `|[NEG])` + toEarth + `$`)
	// notAWave names what a relay worked out, and voltages between phases.
	notAWave = regexp.MustCompile(`(?i)(?:^|` + edge + `)(?:mag|magnitude|angle|rms|[UV]?_?(?:A-?[BC]|B-?C|C-?A|R-?[ST]|S-?T|T-?R|L[123]-?L?[123]))(?:$|` + edge + `)`)
)

// named is what a channel's name says.
type named struct {
	quantity Quantity
	phase    Phase
	stem     string // the rest of the name, which the channels of a bay share
}

func readName(name string) named {
	if at := symbol.FindStringSubmatchIndex(name); at != nil {
		part := func(n int) string { return name[max(0, at[2*n]):max(0, at[2*n+1])] }
		n := named{
			quantity: Voltage,
			phase:    phaseOf(part(3) + part(4)),
			stem:     stemOf(name, at[2], at[3]),
		}
		if strings.EqualFold(part(2), "I") {
			n.quantity = Current
		}
		hasTwoDigits := part(3) != "" && part(5) != ""
		if hasTwoDigits {
			n.phase = noPhase
		}
		return n
	}

	if at := loneMark.FindStringSubmatchIndex(name); at != nil {
		return named{phase: phaseOf(name[at[4]:at[5]]), stem: stemOf(name, at[2], at[3])}
	}
	return named{phase: noPhase, stem: strings.TrimSpace(name)}
}

func stemOf(name string, from, to int) string {
	const joints = " _-:."
	return strings.TrimSpace(strings.Trim(name[:from], joints) + " " + strings.Trim(name[to:], joints))
}

// conductor reads the phase field, and then the name. A bare number in the field comes last: makers put anything there.
func conductor(c record.Channel) Phase {
	const computed = "_" // what one maker puts on magnitudes and angles

	field := strings.TrimSpace(c.Phase)
	match := fieldMark.FindStringSubmatch(field)
	byName := readName(c.Name)
	switch {
	case match != nil && hasLetter(field):
		return phaseOf(match[1])
	case field == computed || notAWave.MatchString(field) || notAWave.MatchString(c.Name):
		return noPhase
	case match != nil && byName.phase == noPhase && byName.quantity == Other:
		return phaseOf(match[1])
	}
	return byName.phase
}

func hasLetter(s string) bool { return strings.ContainsFunc(s, unicode.IsLetter) }
