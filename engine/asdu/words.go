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

func shortNumber(v float64) string {
	if size := math.Abs(v); size != 0 && (size < 1e-6 || size >= 1e15) {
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
	return func(q uint8) string {
		if int(q) < len(names) && names[q] != "" {
			return names[q]
		}
		return "qualifier " + itoa(q)
	}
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
	return join(selectText(o), when(o.Qualifier != 0, pulseText(o.Qualifier)))
}

func coiText(q uint8) string {
	return join(listed("power on", "manual reset", "remote reset")(q&0x7F), when(q&0x80 != 0, "parameters changed"))
}

func qoiText(q uint8) string {
	switch c := Cause(q); {
	case c == Interrogated:
		return "whole station"
	case c.IsInterrogated():
		return "group " + itoa(c-Interrogated)
	}
	return "qualifier " + itoa(q)
}

func qccText(q uint8) string {
	action := [...]string{"read", "freeze", "freeze and reset", "reset"}[q>>6]
	return join(action, listed("", "group 1", "group 2", "group 3", "group 4", "all counters")(q&0x3F))
}

func readyText(q uint8) string {
	if q&0x80 != 0 {
		return "not ready"
	}
	return "ready"
}

// FileFault gives in words the fault in the high half of an SCQ or AFQ (7.2.6.30).
func FileFault(q uint8) string {
	return when(q>>4 != 0, listed("", "no memory space", "checksum failed", "unexpected service",
		"unexpected name of file", "unexpected name of section")(q>>4))
}

func withFileFault(low func(uint8) string) func(uint8) string {
	return func(q uint8) string { return join(low(q&0x0F), FileFault(q)) }
}

func sofText(q uint8) string {
	kind := "file"
	if q&0x40 != 0 {
		kind = "subdirectory"
	}
	return join(join(kind, when(q&0x80 != 0, "in transfer")), when(q&0x20 != 0, "last entry"))
}
