package bay

import (
	"regexp"
	"slices"
	"strings"

	"probe101/engine/record"
)

// terminalWords are all that the name of a bare terminal holds, as in OUT101, BO 3 or "Digital channel 7".
var terminalWords = regexp.MustCompile(`(?i)^(?:out(?:put)?|b[oa]|do|[dkxyr]|rl|relay|contact|bin(?:ary)?|dig(?:ital)?|status|signal|ch(?:annel)?|` +
	`sv|vo|ausgang|kanal|sortie|voie|salida|canal|выход|вых|реле|канал|开出|开关量)$`)

// UnknownSignal is a digital channel that changes, and whose name is not recognised. It may be a trip.
type UnknownSignal struct {
	Name string
	Time float64
	// IsTerminal says that the name tells nothing of what is wired there.
	IsTerminal bool
}

// UnknownSignals returns them in the record's order.
func UnknownSignals(w *record.Waveform) []UnknownSignal {
	var unknown []UnknownSignal
	for _, s := range w.Digital {
		if len(s.On) == 0 {
			continue
		}
		edge := Trip.Edge(s, 0)
		if edge == None || isRecognised(s.Name) {
			continue
		}
		unknown = append(unknown, UnknownSignal{
			Name:       strings.TrimSpace(s.Name),
			Time:       w.Times[edge],
			IsTerminal: namesTerminal(s.Name),
		})
	}
	return unknown
}

func isRecognised(name string) bool {
	for _, r := range roleNames {
		if r.name.MatchString(name) {
			return true
		}
	}
	return false
}

func namesTerminal(name string) bool {
	saysMore := func(run string) bool { return !terminalWords.MatchString(run) }
	return !slices.ContainsFunc(letterRuns.FindAllString(name, -1), saysMore)
}
