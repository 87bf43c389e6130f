// Package element holds the information elements of IEC 60870-5-4: quality
// bits, time tags, and the notation in which private elements are declared.
package element

import "strings"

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

var qualityNames = [8]struct{ short, long string }{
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
func (q Quality) String() string {
	if q == 0 {
		return "good"
	}
	var names []string
	for i := len(qualityNames) - 1; i >= 0; i-- { // the gravest first
		if q&(1<<i) != 0 {
			names = append(names, qualityNames[i].long)
		}
	}
	return strings.Join(names, ", ")
}
