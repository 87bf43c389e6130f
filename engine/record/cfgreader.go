package record

import (
	"bytes"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"probe101/engine/message"
)

// cfgReader reads lines of fields, and keeps the first error.
type cfgReader struct {
	rest   []byte
	line   int
	fields []string
	err    error
}

func (r *cfgReader) fail(format message.Text, args ...any) {
	if r.err == nil {
		r.err = message.Errorf("CFG line %d: %s", r.line, message.New(format, args...))
	}
}

// next moves to the next line that is not blank. It must have at least that many fields.
func (r *cfgReader) next(what message.Text, least int) {
	var line []byte
	for len(bytes.Trim(line, " \t\x1a")) == 0 && len(r.rest) > 0 {
		line, r.rest = cutLine(r.rest)
		r.line++
	}
	if len(line) > maxCFGLine {
		r.fail("it is longer than the limit of %d octets", maxCFGLine)
		line = nil
	}
	r.fields = strings.SplitN(string(line), ",", maxCFGFields)
	if len(r.fields) < least || len(line) == 0 {
		r.fail("expected %s", what)
	}
}

func (r *cfgReader) text(i int) string {
	if i >= len(r.fields) {
		return ""
	}
	text := strings.Trim(r.fields[i], " \t") // no other spaces: the encoding is not known yet
	return strings.Trim(text, "\"\x1a")
}

func (r *cfgReader) number(i int, absent float64) float64 {
	if r.text(i) == "" {
		return absent
	}
	v, err := strconv.ParseFloat(r.text(i), 64)
	if err != nil || !isFinite(v) {
		r.fail("%q is not a number", r.text(i))
	}
	return v
}

func (r *cfgReader) count(i, most int) int {
	v, err := strconv.ParseFloat(strings.TrimRight(r.text(i), "AaDd "), 64)
	inRange := v >= 0 && v <= float64(most)
	if err != nil || !inRange || v != math.Trunc(v) {
		r.fail("%q is not a count of at most %d", r.text(i), most)
		return 0
	}
	return int(v)
}

// time returns, with an error, the time of day on 1 January 1970. The samples are worth reading all the same.
func (r *cfgReader) time(monthFirst bool) (time.Time, error) {
	r.next("a date and a time", 2)
	layouts := []string{"2/1/2006", "2/1/06", "1/2/2006", "1/2/06", "2006-01-02", "2006/1/2", "2.1.2006", "2-1-2006"}
	if monthFirst {
		layouts = append([]string{"1/2/06", "1/2/2006"}, layouts...)
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout+" 15:4:5", r.text(0)+" "+r.text(1)); err == nil {
			return t, nil
		}
	}
	clock, _ := time.Parse("15:4:5", r.text(1)) // or else it is midnight
	return onDayOf(time.Unix(0, 0).UTC(), clock), message.Errorf("%.40q is no date and time", strings.Join(r.fields, ","))
}

// optional reads the next line if it has the form of one that may close a CFG.
func (r *cfgReader) optional(form *regexp.Regexp) bool {
	line, _ := cutLine(bytes.TrimLeft(r.rest, "\r\n"))
	if len(line) > maxCFGLine || !form.Match(line) {
		return false
	}
	r.next("", 0)
	return true
}
