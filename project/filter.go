package project

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/storage"
)

// FilterHelp lists the terms of a filter.
const FilterHelp = "words, ioa:4001, type:13, cause:3, ca:1, link:1, dir:tx, from:09:26, to:2026-03-14T10:00, from:yesterday, errors, busy"

// Filter chooses frames or events. The zero Filter takes all.
type Filter struct {
	direction  trace.Direction
	link       *ft12.Address
	ca         *asdu.CA
	ioa        *asdu.IOA
	typ        *asdu.Type
	cause      *asdu.Cause
	from, to   time.Time
	words      [][]byte
	ErrorsOnly bool
	HideIdle   bool
}

// ParseFilter reads the terms of FilterHelp, all of which must hold. A time
// without a date lies on the day of the session's start.
func (s *Session) ParseFilter(text string) (f Filter, err error) {
	for _, term := range strings.Fields(strings.ToLower(text)) {
		key, value, _ := strings.Cut(term, ":")
		n, isNumber := point.ParseWhole(value)
		ok := true
		switch key {
		case "errors":
			f.ErrorsOnly = true
		case "busy":
			f.HideIdle = true
		case "dir":
			f.direction, ok = map[string]trace.Direction{"tx": trace.TX, "rx": trace.RX}[value]
		case "link":
			f.link, ok = new(ft12.Address(n)), isNumber && n <= 0xFFFF
		case "ca":
			f.ca, ok = new(asdu.CA(n)), isNumber && n <= 0xFFFF
		case "cause":
			f.cause, ok = new(asdu.Cause(n)), isNumber && n < 64
		case "type":
			f.typ = new(asdu.Type)
			*f.typ, ok = asdu.ParseType(value)
		case "ioa":
			f.ioa = new(asdu.IOA)
			*f.ioa, err = s.Points().Format().Parse(value)
		case "from":
			f.from, _, err = s.ParseTime(value)
		case "to":
			_, f.to, err = s.ParseTime(value)
		default:
			f.words = append(f.words, []byte(term))
		}
		if !ok || err != nil {
			return Filter{}, fmt.Errorf("%q is no filter term: write %s", term, FilterHelp)
		}
	}
	return f, nil
}

// ParseTime reads a local time as exact as the user likes, and returns the span that it names.
func (s *Session) ParseTime(text string) (from, to time.Time, err error) {
	text = strings.ToUpper(strings.Replace(strings.TrimSpace(text), " ", "T", 1))
	if days, named := map[string]int{"TODAY": 0, "YESTERDAY": -1}[text]; named {
		text = time.Now().AddDate(0, 0, days).Format(time.DateOnly)
	}
	for layout, span := range map[string]time.Duration{time.DateOnly: 0, "2006-01-02T15:04": time.Minute, "2006-01-02T15:04:05": time.Second} {
		for _, dated := range []string{text, s.Info.Started.Format("2006-01-02T") + text} {
			if t, err := time.ParseInLocation(layout, dated, time.Local); err == nil && span == 0 {
				return t, t.AddDate(0, 0, 1), nil
			} else if err == nil {
				return t, t.Add(span), nil
			}
		}
	}
	return from, to, errors.New("write a time as 09:26, 09:26:53.5, 2026-03-14 or 2026-03-14 09:26")
}

func (f Filter) needsASDU() bool {
	return f.ca != nil || f.ioa != nil || f.typ != nil || f.cause != nil
}

func (f Filter) takesAll() bool {
	return !f.needsASDU() && f.link == nil && f.direction == trace.Unknown && f.from.IsZero() && f.to.IsZero() && f.words == nil && !f.ErrorsOnly && !f.HideIdle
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
	case f.HideIdle && e.Has(trace.Idle), f.ErrorsOnly && !e.Has(trace.Faulty) && (e.ASDU == nil || !e.ASDU.Refused()),
		f.direction != trace.Unknown && e.Direction != f.direction, !f.Spans(e.Time),
		f.link != nil && (!e.Frame.HasControl() || e.Frame.Address != *f.link):
		return false
	case !f.needsASDU():
		return true
	}
	a := e.ASDU
	return a != nil && is(f.ca, a.CA) && is(f.typ, a.Type) && is(f.cause, a.Cause) &&
		(f.ioa == nil || slices.ContainsFunc(a.Objects, func(o asdu.Object) bool { return o.IOA == *f.ioa }))
}

// Mentions reports whether a text holds all the filter's words.
func (f Filter) Mentions(text func() []byte) bool {
	if f.words == nil {
		return true
	}
	lower := bytes.ToLower(text())
	return !slices.ContainsFunc(f.words, func(word []byte) bool { return !bytes.Contains(lower, word) })
}

// Concerns reports whether an address and a type pass the filter.
func (f Filter) Concerns(ca asdu.CA, ioa asdu.IOA, t asdu.Type) bool {
	return is(f.ca, ca) && is(f.ioa, ioa) && is(f.typ, t)
}

// TakesFrame reports whether a frame passes the filter.
func (s *Session) TakesFrame(f Filter, e *trace.Entry) bool {
	return f.passes(e) && f.Mentions(func() []byte {
		b := trace.AppendHex(append(s.Format.AppendDescription(nil, e, s.Points()), ' '), e.Frame.Raw)
		return append(append(b, ' '), s.Note(e.Index)...)
	})
}

// Reading returns object i of a stored frame.
func (s *Session) Reading(e *trace.Entry, i int) Reading {
	r := ReadingOf(s.Points(), e, i)
	r.Announced = s.announcedBefore(e)
	return r
}

// EachEvent calls take for each event of the frame that passes the filter, with its position in the ASDU.
func (s *Session) EachEvent(f Filter, e *trace.Entry, take func(i int, r Reading)) {
	if !e.Has(trace.Event) || e.ASDU == nil || !f.passes(e) {
		return
	}
	for i, o := range e.ASDU.Objects {
		if !is(f.ioa, o.IOA) {
			continue
		}
		r := s.Reading(e, i)
		if f.Mentions(func() []byte {
			return fmt.Append(nil, s.Points().Address(o.IOA), " ", r.Point.Name, " ", r.Text(), " ", o.Quality, " ", r.Cause, " ", r.Point.Bay)
		}) {
			take(i, r)
		}
	}
}
