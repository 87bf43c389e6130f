package asdu

import (
	"cmp"
	"math"
	"math/bits"
	"strconv"
	"strings"
	"sync"

	"probe101/engine/element"
	"probe101/engine/message"
)

func itoa[N ~int | ~uint8 | ~uint16 | ~uint32](n N) string { return strconv.Itoa(int(n)) }

func when(cond bool, text message.Text) message.Text {
	if cond {
		return text
	}
	return ""
}

func join(a, b message.Text) message.Text {
	if a == "" || b == "" {
		return cmp.Or(a, b)
	}
	return message.Join(", ", a, b)
}

// The words are appended, since a long log has millions of them.
type (
	valueWords  func(b []byte, v float64) []byte
	objectWords func(b []byte, o *Object, l *message.Language) []byte // may append nothing
)

func appendInt[N ~int | ~uint8 | ~uint16 | ~uint32](b []byte, n N) []byte {
	return strconv.AppendUint(b, uint64(n), 10)
}

// appendCount appends a text that has one %d.
func appendCount[N ~int | ~uint8 | ~uint16 | ~uint32](b []byte, l *message.Language, text message.Text, n N) []byte {
	before, after, _ := strings.Cut(l.Word(text), "%d")
	return append(appendInt(append(b, before...), n), after...)
}

// appendTime appends a text that has one %s.
func appendTime(b []byte, l *message.Language, text message.Text, t element.Time) []byte {
	before, after, _ := strings.Cut(l.Word(text), "%s")
	b, _ = t.AppendText(append(b, before...)) // it cannot fail
	return append(b, after...)
}

// appendAfter appends a separator and an object's words, or neither if there are no words.
func appendAfter(b []byte, separator string, words objectWords, o *Object, l *message.Language) []byte {
	before := len(b)
	b = words(append(b, separator...), o, l)
	if len(b) == before+len(separator) {
		return b[:before]
	}
	return b
}

// octetWords says what an octet means.
type octetWords func(octet uint8) message.Text

func (text octetWords) ofEachOctet() (all []message.Text) {
	for octet := range 256 {
		all = append(all, text(uint8(octet)))
	}
	return all
}

// tabled works out the English words for every octet, once they are first needed.
func tabled(text octetWords) func(uint8, *message.Language) string {
	table := sync.OnceValue(func() []string { return message.Strings(text.ofEachOctet()) })
	return func(octet uint8, l *message.Language) string {
		if l != nil {
			return l.Word(text(octet))
		}
		return table()[octet]
	}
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

func named(states ...message.Text) valueWords {
	return func(b []byte, v float64) []byte {
		if v >= 0 && v < float64(len(states)) {
			return append(b, states[int(v)].String()...)
		}
		return shortNumber(b, v)
	}
}

func flagged(names ...message.Text) valueWords {
	text := tabled(func(octet uint8) message.Text {
		var set []message.Text
		for i, name := range names {
			if octet&(1<<i) != 0 {
				set = append(set, name)
			}
		}
		if set == nil {
			return "none"
		}
		return message.Join("+", set...)
	})
	return func(b []byte, v float64) []byte { return append(b, text(uint8(int(v)), nil)...) }
}

func numbered(text message.Text) octetWords {
	return func(n uint8) message.Text { return message.New(text, n) }
}

func listed(names ...message.Text) octetWords {
	return func(q uint8) message.Text { return nameOf(q, names) }
}

// nameOf gives a qualifier's name, or its number if it has none.
func nameOf(q uint8, names []message.Text) message.Text {
	if int(q) < len(names) && names[q] != "" {
		return names[q]
	}
	return message.New("qualifier %d", q)
}

var qualityWords = tabled(func(q uint8) message.Text { return when(q != 0, element.Quality(q).Message()) })

func qualityText(b []byte, o *Object, l *message.Language) []byte {
	return append(b, qualityWords(uint8(o.Quality), l)...)
}

var timeFlagWords = tabled(func(f uint8) message.Text {
	return when(f != 0, message.Literal(" "+strings.Join(element.TimeFlags(f).Mnemonics(), " ")))
})

func timeText(b []byte, o *Object, l *message.Language) []byte {
	b = appendTime(b, l, "at %s", o.Time)
	return append(b, timeFlagWords(uint8(o.Time.Flags()), nil)...)
}

func selectText(b []byte, o *Object, l *message.Language) []byte {
	if o.Select {
		return l.Append(b, "select")
	}
	return l.Append(b, "execute")
}

var pulseText = tabled(listed("", "short pulse", "long pulse", "persistent"))

func commandText(b []byte, o *Object, l *message.Language) []byte {
	b = selectText(b, o, l)
	if o.Qualifier == 0 {
		return b
	}
	return appendTexts(b, ", ", pulseText(o.Qualifier, l))
}

func setPointText(b []byte, o *Object, l *message.Language) []byte {
	b = selectText(b, o, l)
	if o.Qualifier == 0 {
		return b
	}
	return appendCount(append(b, ", "...), l, "qualifier %d", o.Qualifier)
}

func changedText(b []byte, o *Object, l *message.Language) []byte {
	if o.Changed == 0 {
		return b
	}
	b = append(l.Append(b, "changed"), ' ')
	return appendHex(b, uint32(o.Changed), 4)
}

func counterText(b []byte, o *Object, l *message.Language) []byte {
	b = appendCount(b, l, "sequence %d", o.Sequence)
	return appendAfter(b, ", ", qualityText, o, l)
}

func untilText(b []byte, o *Object, l *message.Language) []byte {
	return appendTime(b, l, "until %s", o.Until)
}

var restartNames = []message.Text{"power on", "manual reset", "remote reset"}

func coiText(q uint8) message.Text {
	const changedBit = 0x80
	restart := nameOf(q&^changedBit, restartNames)
	return join(restart, when(q&changedBit != 0, "parameters changed"))
}

func qoiText(q uint8) message.Text {
	c := Cause(q) // QOI numbers the groups as the causes do
	switch {
	case c == Interrogated:
		return "whole station"
	case c.IsInterrogated():
		return message.New("group %d", c-Interrogated)
	}
	return message.New("qualifier %d", q)
}

var freezeNames = [...]message.Text{"read", "freeze", "freeze and reset", "reset"}

func qccText(q uint8) message.Text {
	const (
		requestMask = 0x3F
		freezeShift = 6
		allCounters = counterGroups + 1
	)

	action := freezeNames[q>>freezeShift]
	request := q & requestMask
	switch {
	case request == allCounters:
		return join(action, "all counters")
	case request >= 1 && request <= counterGroups:
		return join(action, message.New("group %d", request))
	}
	return join(action, message.New("qualifier %d", request))
}

func readyText(q uint8) message.Text {
	const notReadyBit = 0x80
	if q&notReadyBit != 0 {
		return "not ready"
	}
	return "ready"
}

var faultNames = []message.Text{"", "no memory space", "checksum failed", "unexpected service", "unexpected name of file", "unexpected name of section"}

// FileFault gives in words the fault in the high half of an SCQ or AFQ (7.2.6.30).
func FileFault(q uint8) string { return FileFaultMessage(q).String() }

// FileFaultMessage is FileFault as a message.
func FileFaultMessage(q uint8) message.Text {
	fault := q >> 4
	if fault == 0 {
		return ""
	}
	return nameOf(fault, faultNames)
}

func withFileFault(low octetWords) octetWords {
	return func(q uint8) message.Text { return join(low(q&0x0F), FileFaultMessage(q)) }
}

func sofText(q uint8) message.Text {
	const (
		lastBit      = 0x20 // LFD
		directoryBit = 0x40 // FOR
		activeBit    = 0x80 // FA
	)

	text := message.Text("file")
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
