package bay

import (
	"regexp"
	"strings"
	"unicode"

	"probe101/engine/record"
)

// marks are the ways in which a conductor is written.
var marks = map[string]Phase{
	"A": L1, "R": L1, "L1": L1, "1": L1, "А": L1,
	"B": L2, "S": L2, "Y": L2, "L2": L2, "2": L2, "В": L2,
	"C": L3, "T": L3, "L3": L3, "3": L3, "С": L3,
	"RED": L1, "YELLOW": L2, "YEL": L2, "WHITE": L2, "BLUE": L3, "BLU": L3,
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
	symbol = regexp.MustCompile(`(?i)(?:^|` + edge + `)(3?([IUV])[ _]?(?:(L?[123])` + toEarth + `|L?(` + letterMark + `|[NEG0OО])` + toEarth + `))(\d*)(?:$|` + edge + `)`)
	// loneMark is as in "Current L1" or "Phase A".
	loneMark = regexp.MustCompile(`(?i)(?:^|` + edge + `)((L[123]|[ABCN])` + toEarth + `)(?:$|` + edge + `)`)
	// joinedSymbol is as in IaFeeder or FeederIa, where only the case shows the words.
	joinedSymbol = regexp.MustCompile(`(?:^|[^\p{Lu}])(([IUV])([abcn]))(?:\p{Lu}|$)`)
	// phaseWord is as in "fase R" or "ф.А".
	phaseWord = regexp.MustCompile(`(?i)(?:^|` + edge + `)((?:ph|phase|fase|leiter|ф|фаз[аы]?)[ ._]*(` + letterMark + `|[123]))(?:$|` + edge + `)`)
	// colourWord is as in "Red phase current", from the British colours red, yellow or white, and blue.
	colourWord   = regexp.MustCompile(`(?i)(?:^|` + edge + `)((red|yellow|yel|white|blue|blu)(?:[ _-]?ph(?:ase)?)?)(?:$|` + edge + `)`)
	neutralWords = words(`earth|ground|gnd|res|erde|terre|tierra|нп`, `neutr|residu|résidu|homopol|nullstr|nullspann|erdstr|verlagerung|нулев|零序|中性`)
	currentWords = words(`i|ток`, `current|strom|courant|corrient|corrent|intensi|电流|電流`)
	voltageWords = words(`u|v`, `volt|spannung|tensi[oó]n|tens[aã]o|напряж|电压|電壓`)
	// fieldMark is a phase field, as in A, L1-E or V1.
	fieldMark = regexp.MustCompile(`(?i)^[IUV]?(L?[123]|` + letterMark + `|[NEG])` + toEarth + `$`)
	magnitude = words(`mag|magnitude|angle|ang|rms|betrag|winkel`, `[IUV][ABCN]RMS|幅值|相角|有效值`)
	// notAWave names what a relay worked out, and voltages between phases.
	notAWave = regexp.MustCompile(`(?i)(?:^|` + edge + `)(?:mag|magnitude|angle|rms|[UV]?_?(?:A-?[BC]|B-?C|C-?A|R-?[ST]|S-?T|T-?R|L[123]-?L?[123]))(?:$|` + edge + `)`)
)

// named is what a channel's name says.
type named struct {
	quantity Quantity
	phase    Phase
	stem     string // the rest of the name, which the channels of a bay share
	// isSpliced marks a stem that is a word without one of its letters, and so is no name to show.
	isSpliced bool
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

	if at := joinedSymbol.FindStringSubmatchIndex(name); at != nil {
		n := named{quantity: Voltage, phase: phaseOf(name[at[6]:at[7]]), stem: stemOf(name, at[2], at[3])}
		if name[at[4]] == 'I' {
			n.quantity = Current
		}
		return n
	}

	n := named{quantity: quantityInWords(name), phase: noPhase, stem: strings.TrimSpace(name)}
	for _, mark := range []*regexp.Regexp{colourWord, phaseWord, loneMark} {
		if at := mark.FindStringSubmatchIndex(name); at != nil {
			n.phase = phaseOf(name[at[4]:at[5]])
			n.stem = stemOf(name, at[2], at[3])
			return n
		}
	}
	if neutralWords.MatchString(name) {
		n.phase = Neutral
	}
	return n
}

func quantityInWords(name string) Quantity {
	switch {
	case currentWords.MatchString(name):
		return Current
	case voltageWords.MatchString(name):
		return Voltage
	}
	return Other
}

// isNoWave reports what a relay worked out as a size or an angle, and a voltage between phases.
func isNoWave(c record.Channel) bool {
	const computed = "_" // what one maker puts on magnitudes and angles
	field := strings.TrimSpace(c.Phase)
	return field == computed || notAWave.MatchString(field) || notAWave.MatchString(c.Name) || magnitude.MatchString(c.Name)
}

func stemOf(name string, from, to int) string {
	const joints = " _-:."
	return strings.TrimSpace(strings.Trim(name[:from], joints) + " " + strings.Trim(name[to:], joints))
}

// conductor reads the phase field, and then the name. A bare number in the field comes last: makers put anything there.
func conductor(c record.Channel) Phase {
	field := strings.TrimSpace(c.Phase)
	match := fieldMark.FindStringSubmatch(field)
	byName := readName(c.Name)
	switch {
	case magnitude.MatchString(c.Name) && !strings.Contains(strings.ToLower(c.Name), "rms"), pairOf(c) != noPhase && byName.phase == noPhase:
		return noPhase
	case match != nil && hasLetter(field):
		return phaseOf(match[1])
	case isNoWave(c):
		return noPhase
	case match != nil && byName.phase == noPhase && !symbol.MatchString(c.Name):
		return phaseOf(match[1])
	}
	return byName.phase
}

func hasLetter(s string) bool { return strings.ContainsFunc(s, unicode.IsLetter) }
