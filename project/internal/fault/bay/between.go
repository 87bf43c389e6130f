package bay

import (
	"regexp"
	"strings"

	"probe101/engine/record"
)

// pairName is a voltage between two phases, as in Uab, U12, UL1-L2 or V_CA.
var pairName = regexp.MustCompile(`(?i)(?:^|` + edge + `)[UV]?[ _]?L?([ABCАВСRST123])[-_]?L?([ABCАВСRST123])(?:$|` + edge + `)`)

// pairOf returns the phase that leads a pair: L1 for L1 to L2. Those that are turned round, such as L2 to L1, are not used.
func pairOf(c record.Channel) Phase {
	if UnitOf(c).Quantity != Voltage || magnitude.MatchString(c.Name) {
		return noPhase
	}
	for _, text := range []string{strings.TrimSpace(c.Phase), c.Name} {
		m := pairName.FindStringSubmatch(text)
		if m == nil || m[0] == m[1]+m[2] && !hasLetter(m[0]) && text == c.Name {
			continue
		}
		if from := phaseOf(m[1]); phaseOf(m[2]) == (from+1)%3 {
			return from
		}
	}
	return noPhase
}

// betweenOf returns the first voltages between phases, if there are two or three.
func betweenOf(w *record.Waveform) (between Channels, found bool) {
	between = noChannels
	for i, c := range w.Analog {
		if phase := pairOf(c); phase != noPhase && between[phase] == None {
			between[phase] = i
		}
	}
	if len(between.Missing()) > 1 {
		return Channels{}, false
	}
	return between, true
}
