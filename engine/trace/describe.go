package trace

import (
	"encoding/json"
	"strconv"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// Layouts of a time in logs, and in JSON and tables, where it carries its zone.
const (
	LogTime  = "2006-01-02 15:04:05.000"
	ZoneTime = "2006-01-02T15:04:05.000Z07:00"
)

// AppendDescription appends the entry as one line in plain words. labels may be nil.
func (f Format) AppendDescription(b []byte, e *Entry, labels asdu.Labels) []byte {
	b = appendConnection(b, e.Connection)
	switch {
	case e.Has(Echo):
		b = append(f.Language.Append(b, "(echo)"), ' ')
	case e.Has(Repeat):
		b = append(f.Language.Append(b, "(repeat)"), ' ')
	case e.Has(Doubtful):
		b = append(f.Language.Append(b, "(possible duplicate)"), ' ')
	}

	switch {
	case e.IsOfComputer():
		b = f.Language.Append(b, computerText(e))
	case e.Has(Cut):
		b = f.Language.Append(b, cutText)
	case e.ASDU != nil:
		b = e.ASDU.AppendDescriptionIn(f.Language, b, labels)
	default:
		b = f.Protocol.framing().appendWords(f, b, e)
	}
	if e.Err != nil {
		b = append(b, " ("...)
		b = f.appendError(b, e.Err)
		b = append(b, ')')
	}
	return b
}

func (f Format) appendError(b []byte, err error) []byte {
	if f.Language == nil {
		return append(b, err.Error()...)
	}
	return f.Language.Append(b, message.OfError(err))
}

// AppendHex appends octets as "10 49 01 4A 16".
func AppendHex(b, octets []byte) []byte {
	const digits = "0123456789ABCDEF"
	for i, o := range octets {
		if i > 0 {
			b = append(b, ' ')
		}
		b = append(b, digits[o>>4], digits[o&0x0F])
	}
	return b
}

// appendTime appends t in the layout LogTime, or its clock alone if its date is unknown.
func appendTime(b []byte, t time.Time) []byte {
	two := func(n int, after byte) { b = append(b, byte('0'+n/10%10), byte('0'+n%10), after) }

	year, month, day := t.Date()
	if year > undated {
		b = append(b, byte('0'+year/1000%10), byte('0'+year/100%10))
		two(year, '-')
		two(int(month), '-')
		two(day, ' ')
	}

	hour, minute, second := t.Clock()
	ms := t.Nanosecond() / 1e6
	two(hour, ':')
	two(minute, ':')
	two(second, '.')
	two(ms/10, byte('0'+ms%10))
	return b
}

// AppendPrefix appends the time and direction of a log line, where they are known.
func (e *Entry) AppendPrefix(b []byte) []byte {
	if IsTimed(e.Time) {
		b = appendTime(b, e.Time)
		b = append(b, ' ')
	}
	if e.directionObserved() {
		b = append(b, e.Direction.String()...)
		b = append(b, ' ')
	}
	return b
}

func (e *Entry) directionObserved() bool { return e.Direction != Unknown && !e.Has(Inferred) }

// AppendJSON appends the entry's keys and values, without the enclosing braces.
func (f Format) AppendJSON(b []byte, e *Entry, labels asdu.Labels) []byte {
	f.Language = nil
	if IsDated(e.Time) {
		b = append(b, `"time":"`...)
		b = e.Time.AppendFormat(b, ZoneTime)
		b = append(b, `",`...)
	}
	if e.directionObserved() {
		b = append(b, `"direction":"`...)
		b = append(b, e.Direction.String()...)
		b = append(b, `",`...)
	}

	b = f.Protocol.framing().appendJSON(f, b, e)
	if e.ASDU != nil {
		b = append(b, `,"asdu":`...)
		b = e.ASDU.AppendJSON(b)
	}
	b = e.appendMarksJSON(b)
	if e.Err != nil {
		b = append(b, `,"error":`...)
		b = strconv.AppendQuote(b, e.Err.Error())
	}

	text, _ := json.Marshal(string(f.AppendDescription(nil, e, labels))) // a string always marshals
	b = append(b, `,"text":`...)
	b = append(b, text...)
	b = append(b, `,"hex":"`...)
	b = AppendHex(b, e.Octets())
	return append(b, '"')
}

func (e *Entry) appendMarksJSON(b []byte) []byte {
	if e.Has(Repeat) {
		b = append(b, `,"repeat":true`...)
	}
	if e.Has(Echo) {
		b = append(b, `,"echo":true`...)
	}
	if e.Has(Cut) {
		b = append(b, `,"cut":true`...)
	}
	if e.Has(Doubtful) {
		b = append(b, `,"possible_duplicate":true`...)
	}
	return b
}
