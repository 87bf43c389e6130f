package record

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"
)

// The data formats of COMTRADE.
const (
	formatASCII    = "ASCII"
	formatBinary   = "BINARY"
	formatBinary32 = "BINARY32"
	formatFloat32  = "FLOAT32"
)

// Limits of a CFG.
const (
	maxCFGLine   = 4096 // octets
	maxCFGFields = 16
	maxChannels  = 9999 // of each kind
	maxRates     = 999
)

// config is a CFG file: a waveform without samples, and how to read them.
type config struct {
	Waveform
	rates   []rate
	samples int
	format  string
	tick    float64 // seconds in a unit of the time stamps
	is1991  bool
	rest    []byte // what follows the last line
}

type rate struct {
	hertz float64
	last  int
}

var cfgHead = regexp.MustCompile(`(?i)^\s*[^\r\n]*[\r\n]\s*"?\d+"?\s*,\s*"?\d+\s*A"?\s*,\s*"?\d+\s*D`)

// plainText turns UTF-16 into UTF-8 and drops a byte-order mark. Other octets stay as they are.
func plainText(b []byte) []byte {
	if rest, marked := bytes.CutPrefix(b, []byte("\xEF\xBB\xBF")); marked {
		return rest
	}
	if !bytes.HasPrefix(b, []byte{0xFF, 0xFE}) && !bytes.HasPrefix(b, []byte{0xFE, 0xFF}) {
		return b
	}
	text, _, _ := transform.Bytes(unicode.BOMOverride(transform.Nop), b) // bad characters are replaced
	return text
}

func isCFG(b []byte) bool { return cfgHead.Match(plainText(b[:min(len(b), 2048)])) }

// cutLine splits at the first LF, CR LF or CR.
func cutLine(b []byte) (line, rest []byte) {
	i := bytes.IndexAny(b, "\r\n")
	if i < 0 {
		return b, nil
	}
	if bytes.HasPrefix(b[i:], []byte("\r\n")) {
		return b[:i], b[i+2:]
	}
	return b[:i], b[i+1:]
}

// cfgReader reads lines of fields, and keeps the first error.
type cfgReader struct {
	rest   []byte
	line   int
	fields []string
	err    error
}

func (r *cfgReader) fail(format string, args ...any) {
	if r.err == nil {
		r.err = fmt.Errorf("CFG line %d: %s", r.line, fmt.Sprintf(format, args...))
	}
}

func (r *cfgReader) next(what string, least int) {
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
	return strings.Trim(strings.Trim(r.fields[i], " \t"), "\"\x1a") // the encoding is not known yet
}

func (r *cfgReader) number(i int, absent float64) float64 {
	if r.text(i) == "" {
		return absent
	}
	v, err := strconv.ParseFloat(r.text(i), 64)
	if err != nil || math.IsNaN(v) || math.IsInf(v, 0) {
		r.fail("%q is not a number", r.text(i))
	}
	return v
}

func (r *cfgReader) count(i, most int) int {
	v, err := strconv.ParseFloat(strings.TrimRight(r.text(i), "AaDd "), 64)
	if err != nil || !(v >= 0 && v <= float64(most)) || v != math.Trunc(v) {
		r.fail("%q is not a count of at most %d", r.text(i), most)
		return 0
	}
	return int(v)
}

func (r *cfgReader) time(monthFirst bool) time.Time {
	r.next("a date and a time", 2)
	layouts := []string{"2/1/2006", "2/1/06", "1/2/2006", "2006-01-02"}
	if monthFirst {
		layouts = append([]string{"1/2/06", "1/2/2006"}, layouts...)
	}
	for _, layout := range layouts {
		if t, err := time.Parse(layout+" 15:4:5", r.text(0)+" "+r.text(1)); err == nil {
			return t
		}
	}
	r.fail("%q is not a time of the form dd/mm/yyyy,hh:mm:ss.ssssss", strings.Join(r.fields, ","))
	return time.Time{}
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

var (
	multiplierLine = regexp.MustCompile(`^\s*[\d.eE+-]+[\s,\x1a]*$`)
	pairLine       = regexp.MustCompile(`^[\w +-]*,[\w +-]*\x1a?$`)
)

// readCFG detects the encoding of the names, if none is given.
func readCFG(text []byte, encoding string) (*config, error) {
	r := &cfgReader{rest: plainText(text)}
	c := &config{tick: 1e-6}

	r.next("the station's name", 1)
	c.Station = r.text(0)
	c.Device = r.text(1)
	c.is1991 = r.text(2) == "" || r.text(2) == "1991"

	c.readChannels(r)
	c.readRates(r)
	c.readTimes(r)
	c.readFormat(r)
	c.rest = r.rest
	if r.err != nil {
		return c, r.err
	}
	return c, c.decodeNames(encoding)
}

func (c *config) readChannels(r *cfgReader) {
	r.next("the numbers of channels, as in 8,4A,4D", 3)
	analog := r.count(1, maxChannels)
	digital := r.count(2, maxChannels)
	for i := 0; i < analog && r.err == nil; i++ {
		r.next("an analogue channel with at least 7 fields", 7)
		c.Analog = append(c.Analog, r.channel())
	}
	for i := 0; i < digital && r.err == nil; i++ {
		r.next("a status channel", 2)
		c.Digital = append(c.Digital, r.status())
	}
}

func (r *cfgReader) channel() Channel {
	skew, err := strconv.ParseFloat(r.text(7), 64)
	if err != nil || math.IsNaN(skew) || math.IsInf(skew, 0) { // it is optional
		skew = 0
	}
	return Channel{
		Name:      r.text(1),
		Phase:     r.text(2),
		Circuit:   r.text(3),
		Unit:      r.text(4),
		A:         r.number(5, 1),
		B:         r.number(6, 0),
		Skew:      skew,
		Primary:   r.number(10, 1),
		Secondary: r.number(11, 1),
		IsPrimary: !strings.EqualFold(r.text(12), "S"),
	}
}

func (r *cfgReader) status() Status {
	const fieldsSince1999 = 5
	if len(r.fields) < fieldsSince1999 {
		return Status{Name: r.text(1), NormallyOn: len(r.fields) > 2 && r.text(len(r.fields)-1) == "1"}
	}
	return Status{
		Name:       r.text(1),
		Phase:      r.text(2),
		Circuit:    r.text(3),
		NormallyOn: r.text(4) == "1",
	}
}

func (c *config) readRates(r *cfgReader) {
	r.next("the line frequency", 1)
	c.Frequency = r.number(0, 0)
	r.next("the number of rates", 1)
	for range max(1, r.count(0, maxRates)) {
		r.next("a rate and its last sample", 2)
		c.samples = r.count(1, MaxValues)
		c.rates = append(c.rates, rate{hertz: r.number(0, 0), last: c.samples})
	}
}

func (c *config) readTimes(r *cfgReader) {
	c.Start = r.time(c.is1991)
	if _, fraction, _ := strings.Cut(r.text(1), "."); len(fraction) > 6 {
		c.tick = 1e-9
	}
	c.Trigger = r.time(c.is1991)
}

// readFormat reads the data format, and the lines that later editions put behind it.
func (c *config) readFormat(r *cfgReader) {
	r.next("the data format", 1)
	c.format = strings.ToUpper(r.text(0))
	if valueSize(c.format) == 0 && c.format != formatASCII {
		r.fail("%q is no data format: expected ASCII, BINARY, BINARY32 or FLOAT32", r.text(0))
	}

	if !r.optional(multiplierLine) {
		return
	}
	if multiplier := r.number(0, 1); multiplier > 0 {
		c.tick *= multiplier
	}
	if !r.optional(pairLine) {
		return
	}
	c.Clock.TimeCode = r.text(0)
	c.Clock.LocalCode = r.text(1)
	if r.optional(pairLine) {
		c.Clock.Quality = r.text(0)
		c.Clock.Leap = r.text(1)
	}
}

// valueSize is the octets of an analogue value, or 0 for a format that is not binary.
func valueSize(format string) int {
	switch format {
	case formatBinary:
		return 2
	case formatBinary32, formatFloat32:
		return 4
	}
	return 0
}
