package asdu

import (
	"math"
	"math/bits"
	"strconv"
	"strings"
	"sync"

	"probe101/engine/element"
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

// The words are appended, since a long log has millions of them.
type (
	valueWords  func(b []byte, v float64) []byte
	objectWords func(b []byte, o *Object) []byte // may append nothing
)

func appendInt[N ~int | ~uint8 | ~uint16 | ~uint32](b []byte, n N) []byte {
	return strconv.AppendUint(b, uint64(n), 10)
}

// appendAfter appends a separator and an object's words, or neither if there are no words.
func appendAfter(b []byte, separator string, words objectWords, o *Object) []byte {
	before := len(b)
	b = words(append(b, separator...), o)
	if len(b) == before+len(separator) {
		return b[:before]
	}
	return b
}

// tabled works out the words for every octet, once they are first needed.
func tabled(text func(uint8) string) func(uint8) string {
	table := sync.OnceValue(func() (all []string) {
		for octet := range 256 {
			all = append(all, text(uint8(octet)))
		}
		return all
	})
	return func(octet uint8) string { return table()[octet] }
}

func wholeNumber(b []byte, v float64) []byte { return strconv.AppendInt(b, int64(v), 10) }

func milliseconds(b []byte, v float64) []byte { return append(wholeNumber(b, v), " ms"...) }

// shortNumber gives the digits of a float32, with an exponent only where they would be too many.
func shortNumber(b []byte, v float64) []byte {
	size := math.Abs(v)
	tiny := size > 0 && size < 1e-6
	huge := size >= 1e15
	if tiny || huge {
		return strconv.AppendFloat(b, v, 'g', -1, 32)
	}
	return strconv.AppendFloat(b, v, 'f', -1, 32)
}

// appendHex writes at least so many digits.
func appendHex(b []byte, v uint32, digits int) []byte {
	b = append(b, "0x"...)
	digits = max(digits, (bits.Len32(v)+3)/4)
	for shift := 4 * (digits - 1); shift >= 0; shift -= 4 {
		b = append(b, "0123456789ABCDEF"[v>>shift&0x0F])
	}
	return b
}

func hexNumber(digits int) valueWords {
	return func(b []byte, v float64) []byte { return appendHex(b, uint32(v), digits) }
}

func named(states ...string) valueWords {
	return func(b []byte, v float64) []byte {
		if v >= 0 && v < float64(len(states)) {
			return append(b, states[int(v)]...)
		}
		return shortNumber(b, v)
	}
}

func flagged(names ...string) valueWords {
	text := tabled(func(octet uint8) string {
		var set []string
		for i, name := range names {
			if octet&(1<<i) != 0 {
				set = append(set, name)
			}
		}
		if set == nil {
			return "none"
		}
		return strings.Join(set, "+")
	})
	return func(b []byte, v float64) []byte { return append(b, text(uint8(int(v)))...) }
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

var qualityWords = tabled(func(q uint8) string { return when(q != 0, element.Quality(q).String()) })

func qualityText(b []byte, o *Object) []byte { return append(b, qualityWords(uint8(o.Quality))...) }

var timeFlagWords = tabled(func(f uint8) string {
	return when(f != 0, " "+strings.Join(element.TimeFlags(f).Mnemonics(), " "))
})

func timeText(b []byte, o *Object) []byte {
	b, _ = o.Time.AppendText(append(b, "at "...)) // it cannot fail
	return append(b, timeFlagWords(uint8(o.Time.Flags()))...)
}

func selectText(b []byte, o *Object) []byte {
	if o.Select {
		return append(b, "select"...)
	}
	return append(b, "execute"...)
}

var pulseText = tabled(listed("", "short pulse", "long pulse", "persistent"))

func commandText(b []byte, o *Object) []byte {
	b = selectText(b, o)
	if o.Qualifier == 0 {
		return b
	}
	return appendTexts(b, ", ", pulseText(o.Qualifier))
}

func setPointText(b []byte, o *Object) []byte {
	b = selectText(b, o)
	if o.Qualifier == 0 {
		return b
	}
	return appendInt(append(b, ", qualifier "...), o.Qualifier)
}

func changedText(b []byte, o *Object) []byte {
	if o.Changed == 0 {
		return b
	}
	return appendHex(append(b, "changed "...), uint32(o.Changed), 4)
}

func counterText(b []byte, o *Object) []byte {
	b = appendInt(append(b, "sequence "...), o.Sequence)
	return appendAfter(b, ", ", qualityText, o)
}

func untilText(b []byte, o *Object) []byte {
	b, _ = o.Until.AppendText(append(b, "until "...)) // it cannot fail
	return b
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
