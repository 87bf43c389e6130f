package framestore

import (
	"bytes"
	"math"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/storage"
)

// FilterHelp lists the terms of a filter.
const FilterHelp = "words, ioa:4001, type:13, cause:3, ca:1, link:1, fault:7, dir:tx, from:09:26, to:2026-03-14T10:00, from:yesterday, errors, busy"

// Filter chooses frames or events. The zero Filter takes all.
type Filter struct {
	direction  trace.Direction
	link       *uint16
	ca         *asdu.CA
	ioa        *asdu.IOA
	typ        *asdu.Type
	cause      *asdu.Cause
	fault      *uint16
	from, to   time.Time
	words      [][]byte
	ErrorsOnly bool
	HideIdle   bool
	// Language is the one in which its words are looked for. nil is English.
	Language *message.Language
}

// ParseFilter reads the terms of FilterHelp, all of which must hold. A time
// without a date lies on the day of the session's start.
func (a *Store) ParseFilter(text string) (Filter, error) {
	var f Filter
	for term := range strings.FieldsSeq(strings.ToLower(text)) {
		if !a.addTerm(&f, term) {
			return Filter{}, message.Errorf("%q is no filter term: write %s", term, message.Text(FilterHelp))
		}
	}
	return f, nil
}

// addTerm reports whether the term could be read.
func (a *Store) addTerm(f *Filter, term string) bool {
	const causes = 64
	key, value, _ := strings.Cut(term, ":")
	n, isNumber := point.ParseWhole(value)
	var err error
	switch key {
	case "errors":
		f.ErrorsOnly = true
	case "busy":
		f.HideIdle = true
	case "dir":
		f.direction = parseDirection(value)
		return f.direction != trace.Unknown
	case "link":
		f.link = new(uint16(n))
		return isNumber && n <= math.MaxUint16
	case "ca":
		f.ca = new(asdu.CA(n))
		return isNumber && n <= math.MaxUint16
	case "cause":
		f.cause = new(asdu.Cause(n))
		if a.points().Format().IsOfRelay() {
			f.cause = new(asdu.RelayCause(uint8(n)))
			return isNumber && n <= math.MaxUint8
		}
		return isNumber && n < causes
	case "fault":
		f.fault = new(uint16(n))
		if value == "" { // the word
			f.fault = nil
			f.words = append(f.words, []byte(term))
		}
		return value == "" || (isNumber && n <= math.MaxUint16)
	case "type":
		t, isType := a.points().Format().ParseType(value)
		f.typ = &t
		return isType
	case "ioa":
		f.ioa = new(asdu.IOA)
		*f.ioa, err = a.points().Format().Parse(value)
	case "from":
		f.from, _, err = a.ParseTime(value)
	case "to":
		_, f.to, err = a.ParseTime(value)
	default:
		f.words = append(f.words, []byte(term))
	}
	return err == nil
}

func parseDirection(word string) trace.Direction {
	switch word {
	case "tx":
		return trace.TX
	case "rx":
		return trace.RX
	}
	return trace.Unknown
}

// ParseTime reads a local time as exact as the user likes, and returns the span that it names.
func (a *Store) ParseTime(text string) (from, to time.Time, err error) {
	text = strings.ToUpper(strings.Replace(strings.TrimSpace(text), " ", "T", 1))
	switch text {
	case "TODAY":
		text = time.Now().Format(time.DateOnly)
	case "YESTERDAY":
		text = time.Now().AddDate(0, 0, -1).Format(time.DateOnly)
	}
	if day, err := time.ParseInLocation(time.DateOnly, text, time.Local); err == nil {
		return day, day.AddDate(0, 0, 1), nil
	}

	if !strings.Contains(text, "T") {
		text = a.cfg.Session.Started.Format("2006-01-02T") + text
	}
	if minute, err := time.ParseInLocation("2006-01-02T15:04", text, time.Local); err == nil {
		return minute, minute.Add(time.Minute), nil
	}
	if second, err := time.ParseInLocation("2006-01-02T15:04:05", text, time.Local); err == nil {
		return second, second.Add(time.Second), nil
	}
	return from, to, message.Errorf("write a time as 09:26, 09:26:53.5, 2026-03-14 or 2026-03-14 09:26")
}

func (f Filter) needsASDU() bool {
	return f.ca != nil || f.ioa != nil || f.typ != nil || f.cause != nil || f.fault != nil
}

func (f Filter) takesAll() bool {
	anyTime := f.from.IsZero() && f.to.IsZero()
	anyFrame := f.link == nil && f.direction == trace.Unknown && !f.ErrorsOnly && !f.HideIdle
	return anyTime && anyFrame && !f.needsASDU() && f.words == nil
}

// topic narrows the search to some blocks of frames.
func (f Filter) topic(events bool) (storage.Topic, bool) {
	switch {
	case f.ioa != nil:
		return storage.AddressTopic(*f.ioa), true
	case f.typ != nil:
		return storage.TypeTopic(*f.typ), true
	case f.ErrorsOnly:
		return storage.Faults, true
	case events:
		return storage.Events, true
	}
	return storage.Busy, f.HideIdle || f.needsASDU()
}

func is[T comparable](wanted *T, got T) bool { return wanted == nil || *wanted == got }

// Spans reports whether a time lies between the filter's from and to.
func (f Filter) Spans(t time.Time) bool {
	return !t.Before(f.from) && (f.to.IsZero() || t.Before(f.to))
}

// passes checks all but the words.
func (f Filter) passes(e *trace.Entry) bool {
	switch {
	case f.HideIdle && (e.Has(trace.Idle) || (isRelaysRoutine(e) && !f.needsASDU())):
		return false
	case f.ErrorsOnly && !isError(e):
		return false
	case f.direction != trace.Unknown && e.Direction != f.direction:
		return false
	case f.link != nil && (!e.Frame.HasControl() || uint16(e.Frame.Address) != *f.link):
		return false
	}
	return f.Spans(e.Time) && (!f.needsASDU() || f.passesASDU(e.ASDU))
}

// isRelaysRoutine reports the measurands with which a relay answers each poll that would otherwise be idle.
func isRelaysRoutine(e *trace.Entry) bool {
	return e.ASDU != nil && e.ASDU.Type.IsOfRelay() && e.ASDU.Cause == asdu.Cyclic && !e.Has(trace.Faulty)
}

func isError(e *trace.Entry) bool { return e.Has(trace.Faulty) || e.ASDU != nil && e.ASDU.Refused() }

func (f Filter) passesASDU(a *asdu.ASDU) bool {
	if a == nil {
		return false
	}
	typ, cause := a.OnWire()
	if !is(f.ca, a.CA) || !is(f.typ, typ) || !is(f.cause, cause) {
		return false
	}
	if f.fault != nil && (typ != asdu.FaultEvent && typ != asdu.FaultLocation || a.First().NOF != *f.fault) {
		return false
	}
	return f.ioa == nil || slices.ContainsFunc(a.Objects, func(o asdu.Object) bool { return o.IOA == *f.ioa })
}

// Mentions reports whether a text holds all the filter's words.
func (f Filter) Mentions(text func() []byte) bool {
	if f.words == nil {
		return true
	}
	lower := bytes.ToLower(text())
	for _, word := range f.words {
		if !bytes.Contains(lower, word) {
			return false
		}
	}
	return true
}

// Concerns reports whether an address and a type pass the filter.
func (f Filter) Concerns(ca asdu.CA, ioa asdu.IOA, t asdu.Type) bool {
	return is(f.ca, ca) && is(f.ioa, ioa) && is(f.typ, t)
}
