package record

import (
	"bytes"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"golang.org/x/text/encoding/charmap"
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
	if !utf8.Valid(line) {
		line, _ = charmap.Windows1252.NewDecoder().Bytes(line) // every octet has a character
	}
	if r.fields = strings.Split(string(line), ","); len(r.fields) < least || len(line) == 0 {
		r.fail("expected %s", what)
	}
}

func (r *cfgReader) text(i int) string {
	if i >= len(r.fields) {
		return ""
	}
	return strings.Trim(strings.TrimSpace(r.fields[i]), "\"\x1a")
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
	if line, _ := cutLine(bytes.TrimLeft(r.rest, "\r\n")); !form.Match(line) {
		return false
	}
	r.next("", 0)
	return true
}

var (
	multiplierLine = regexp.MustCompile(`^\s*[\d.eE+-]+[\s,\x1a]*$`)
	pairLine       = regexp.MustCompile(`^[\w +-]*,[\w +-]*\x1a?$`)
)

func readCFG(text []byte) (*config, error) {
	const mostChannels, mostRates = 9999, 999
	r, c := &cfgReader{rest: plainText(text)}, &config{tick: 1e-6}
	r.next("the station's name", 1)
	c.Station, c.Device, c.is1991 = r.text(0), r.text(1), r.text(2) == "" || r.text(2) == "1991"
	r.next("the numbers of channels, as in 8,4A,4D", 3)
	analog, digital := r.count(1, mostChannels), r.count(2, mostChannels)
	for i := 0; i < analog && r.err == nil; i++ {
		r.next("an analogue channel with at least 7 fields", 7)
		c.Analog = append(c.Analog, Channel{
			Name: r.text(1), Phase: r.text(2), Circuit: r.text(3), Unit: r.text(4), A: r.number(5, 1), B: r.number(6, 0),
			Primary: r.number(10, 1), Secondary: r.number(11, 1), IsPrimary: !strings.EqualFold(r.text(12), "S"),
		})
	}
	for i := 0; i < digital && r.err == nil; i++ {
		r.next("a status channel", 2)
		c.Digital = append(c.Digital, Status{Name: r.text(1)})
	}
	r.next("the line frequency", 1)
	c.Frequency = r.number(0, 0)
	r.next("the number of rates", 1)
	for range max(1, r.count(0, mostRates)) {
		r.next("a rate and its last sample", 2)
		c.samples = r.count(1, MaxValues)
		c.rates = append(c.rates, rate{r.number(0, 0), c.samples})
	}
	c.Start = r.time(c.is1991)
	if _, fraction, _ := strings.Cut(r.text(1), "."); len(fraction) > 6 {
		c.tick = 1e-9
	}
	c.Trigger = r.time(c.is1991)
	r.next("the data format", 1)
	if c.format = strings.ToUpper(r.text(0)); valueSize(c.format) == 0 && c.format != formatASCII {
		r.fail("%q is no data format: expected ASCII, BINARY, BINARY32 or FLOAT32", r.text(0))
	}
	if r.optional(multiplierLine) {
		if multiplier := r.number(0, 1); multiplier > 0 {
			c.tick *= multiplier
		}
		if r.optional(pairLine) { // time codes
			r.optional(pairLine) // time quality
		}
	}
	c.rest = r.rest
	return c, r.err
}

func valueSize(format string) int {
	return map[string]int{formatBinary: 2, formatBinary32: 4, formatFloat32: 4}[format]
}
