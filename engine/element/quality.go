// Package element holds the information elements of IEC 60870-5-4: quality
// bits, time tags, and the notation in which private elements are declared.
package element

import (
	"strings"
	"sync"

	"probe101/engine/message"
)

// Quality is the union of the quality bits of 7.2.6.3, 7.2.6.4 and 7.2.6.9.
// All but Carry and Adjusted keep their position on the wire.
type Quality uint8

// The quality bits.
const (
	Overflow Quality = 1 << iota
	Carry
	Adjusted
	ElapsedInvalid
	Blocked
	Substituted
	NotTopical
	Invalid
)

var qualityNames = [8]struct {
	short string
	long  message.Text
}{
	{"OV", "overflow"},
	{"CY", "carry"},
	{"CA", "adjusted"},
	{"EI", "elapsed time invalid"},
	{"BL", "blocked"},
	{"SB", "substituted"},
	{"NT", "not topical"},
	{"IV", "invalid"},
}

// Bits returns each set bit on its own, lowest first.
func (q Quality) Bits() []Quality {
	var bits []Quality
	for i := range qualityNames {
		if q&(1<<i) != 0 {
			bits = append(bits, 1<<i)
		}
	}
	return bits
}

// Mnemonics returns the standard's abbreviations of the set bits.
func (q Quality) Mnemonics() []string {
	var names []string
	for i, n := range qualityNames {
		if q&(1<<i) != 0 {
			names = append(names, n.short)
		}
	}
	return names
}

// String gives the quality in plain words.
func (q Quality) String() string { return englishQualities()[q] }

// englishQualities are worked out once, since an export has millions.
var englishQualities = sync.OnceValue(func() (all [256]string) {
	for q := range all {
		all[q] = Quality(q).Message().String()
	}
	return all
})

// Message implements message.Source.
func (q Quality) Message() message.Text {
	if q == 0 {
		return "good"
	}
	var names []message.Text
	for i := len(qualityNames) - 1; i >= 0; i-- { // the gravest first
		if q&(1<<i) != 0 {
			names = append(names, qualityNames[i].long)
		}
	}
	return message.Join(", ", names...)
}

// ParseQuality reads "good", or some bits by their mnemonics or words: "IV,NT" or "invalid, not topical".
func ParseQuality(text string) (Quality, error) {
	rest := strings.ToLower(text)
	rest = strings.NewReplacer("elapsed time invalid", "ei", "not topical", "nt", "not-topical", "nt").Replace(rest)
	isSeparator := func(r rune) bool { return strings.ContainsRune(" ,+|", r) }
	words := strings.FieldsFunc(rest, isSeparator)
	if len(words) == 1 && words[0] == "good" {
		return 0, nil
	}

	var q Quality
	for _, word := range words {
		bit := bitNamed(word)
		if bit == 0 {
			return 0, message.Errorf("%q is no quality: write good, or some of IV, NT, SB, BL, OV, EI, CA and CY, with commas between them", text)
		}
		q |= bit
	}
	return q, nil
}

func bitNamed(word string) Quality {
	for i, name := range qualityNames {
		if strings.EqualFold(word, name.short) || word == name.long.String() {
			return 1 << i
		}
	}
	return 0
}
