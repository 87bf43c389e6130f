package asdu

import (
	"fmt"
	"math"
	"strconv"
	"strings"
)

func itoa[N ~int | ~uint8 | ~uint16 | ~uint32](n N) string { return strconv.Itoa(int(n)) }

func when(cond bool, text string) string {
	if cond {
		return text
	}
	return ""
}

func join(a, b string) string {
	if a == "" || b == "" {
		return a + b
	}
	return a + ", " + b
}

func wholeNumber(v float64) string { return strconv.FormatInt(int64(v), 10) }

func milliseconds(v float64) string { return wholeNumber(v) + " ms" }

// shortNumber gives the digits of a float32, with an exponent only where they would be too many.
func shortNumber(v float64) string {
	size := math.Abs(v)
	tiny := size > 0 && size < 1e-6
	huge := size >= 1e15
	if tiny || huge {
		return strconv.FormatFloat(v, 'g', -1, 32)
	}
	return strconv.FormatFloat(v, 'f', -1, 32)
}

func hexNumber(digits int) func(float64) string {
	return func(v float64) string { return fmt.Sprintf("0x%0*X", digits, uint32(v)) }
}

func named(states ...string) func(float64) string {
	return func(v float64) string {
		if v >= 0 && v < float64(len(states)) {
			return states[int(v)]
		}
		return shortNumber(v)
	}
}

func flagged(bits ...string) func(float64) string {
	return func(v float64) string {
		var set []string
		for i, name := range bits {
			if int(v)&(1<<i) != 0 {
				set = append(set, name)
			}
		}
		if set == nil {
			return "none"
		}
		return strings.Join(set, "+")
	}
}

func numbered(prefix string) func(uint8) string {
	return func(n uint8) string { return prefix + itoa(n) }
}

func listed(names ...string) func(uint8) string {
	return func(q uint8) string { return nameOf(q, names) }
}

// nameOf gives a qualifier's name, or its number if it has none.
func nameOf(q uint8, names []string) string {
	if int(q) < len(names) && names[q] != "" {
		return names[q]
	}
	return "qualifier " + itoa(q)
}

func qualityText(o *Object) string {
	if o.Quality == 0 {
		return ""
	}
	return o.Quality.String()
}

func timeText(o *Object) string {
	text := "at " + o.Time.String()
	if flags := o.Time.Flags(); flags != 0 {
		text += " " + strings.Join(flags.Mnemonics(), " ")
	}
	return text
}

func selectText(o *Object) string {
	if o.Select {
		return "select"
	}
	return "execute"
}

var pulseText = listed("", "short pulse", "long pulse", "persistent")

func commandText(o *Object) string {
	if o.Qualifier == 0 {
		return selectText(o)
	}
	return join(selectText(o), pulseText(o.Qualifier))
}

func setPointText(o *Object) string {
	if o.Qualifier == 0 {
		return selectText(o)
	}
	return join(selectText(o), "qualifier "+itoa(o.Qualifier))
}

func changedText(o *Object) string {
	if o.Changed == 0 {
		return ""
	}
	return fmt.Sprintf("changed 0x%04X", o.Changed)
}

var restartNames = []string{"power on", "manual reset", "remote reset"}

func coiText(q uint8) string {
	const changedBit = 0x80
	restart := nameOf(q&^changedBit, restartNames)
	return join(restart, when(q&changedBit != 0, "parameters changed"))
}

func qoiText(q uint8) string {
	c := Cause(q) // QOI numbers the groups as the causes do
	switch {
	case c == Interrogated:
		return "whole station"
	case c.IsInterrogated():
		return "group " + itoa(c-Interrogated)
	}
	return "qualifier " + itoa(q)
}

var freezeNames = [...]string{"read", "freeze", "freeze and reset", "reset"}

func qccText(q uint8) string {
	const (
		requestMask = 0x3F
		freezeShift = 6
		allCounters = counterGroups + 1
	)

	action := freezeNames[q>>freezeShift]
	request := q & requestMask
	switch {
	case request == allCounters:
		return action + ", all counters"
	case request >= 1 && request <= counterGroups:
		return action + ", group " + itoa(request)
	}
	return action + ", qualifier " + itoa(request)
}

func readyText(q uint8) string {
	const notReadyBit = 0x80
	if q&notReadyBit != 0 {
		return "not ready"
	}
	return "ready"
}

var faultNames = []string{"", "no memory space", "checksum failed", "unexpected service", "unexpected name of file", "unexpected name of section"}

// FileFault gives in words the fault in the high half of an SCQ or AFQ (7.2.6.30).
func FileFault(q uint8) string {
	fault := q >> 4
	if fault == 0 {
		return ""
	}
	return nameOf(fault, faultNames)
}

func withFileFault(low func(uint8) string) func(uint8) string {
	return func(q uint8) string { return join(low(q&0x0F), FileFault(q)) }
}

func sofText(q uint8) string {
	const (
		lastBit      = 0x20 // LFD
		directoryBit = 0x40 // FOR
		activeBit    = 0x80 // FA
	)

	text := "file"
	if q&directoryBit != 0 {
		text = "subdirectory"
	}
	if q&activeBit != 0 {
		text = join(text, "in transfer")
	}
	if q&lastBit != 0 {
		text = join(text, "last entry")
	}
	return text
}
