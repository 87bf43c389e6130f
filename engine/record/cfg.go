package record

import (
	"bytes"
	"cmp"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"

	"golang.org/x/text/encoding/unicode"
	"golang.org/x/text/transform"

	"probe101/engine/message"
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
	numbers []int // of the samples that were read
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

// textHead is the plain text of a file's first octets, by which its kind is told.
func textHead(b []byte, octets int) []byte { return plainText(b[:min(len(b), octets)]) }

func isCFG(b []byte) bool { return cfgHead.Match(textHead(b, 2048)) }

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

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
	if err != nil || !isFinite(skew) { // it is optional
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
		last := len(r.fields) - 1
		return Status{
			Name:       r.text(1),
			NormallyOn: last > 1 && r.text(last) == "1",
		}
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
	rates := r.count(0, maxRates)
	for range max(1, rates) { // with no rate, one line still gives the last sample
		r.next("a rate and its last sample", 2)
		c.samples = r.count(1, MaxValues)
		c.rates = append(c.rates, rate{hertz: r.number(0, 0), last: c.samples})
	}
}

// readTimes also learns from the start's digits whether the stamps count nanoseconds.
func (c *config) readTimes(r *cfgReader) {
	const microsecondDigits = 6

	start, startErr := r.time(c.is1991)
	_, fraction, _ := strings.Cut(r.text(1), ".")
	if len(fraction) > microsecondDigits {
		c.tick = 1e-9
	}
	trigger, triggerErr := r.time(c.is1991)

	c.Start = start
	c.Trigger = trigger
	switch {
	case startErr != nil && triggerErr == nil:
		c.Start = onDayOf(trigger, start)
	case triggerErr != nil:
		c.Trigger = onDayOf(start, trigger)
	}
	if err := cmp.Or(startErr, triggerErr); err != nil {
		c.AddNote(message.New("The record's date is not known: %s. %s stands in for it.", err, c.Start.Format(time.DateOnly)))
	}
}

func onDayOf(day, clock time.Time) time.Time {
	return time.Date(day.Year(), day.Month(), day.Day(), clock.Hour(), clock.Minute(), clock.Second(), clock.Nanosecond(), time.UTC)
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
