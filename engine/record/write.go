package record

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"

	"probe101/engine/message"
)

// missingCount is missingText as a number, which no sample may be written as.
const missingCount = 99999

// Edition says how a COMTRADE record is written. The zero value is 1999 ASCII.
type Edition struct {
	Year2013, Binary bool
}

// COMTRADE returns the waveform as a CFG and a DAT file.
func (w *Waveform) COMTRADE(e Edition) (cfg, dat []byte) {
	out := newWriter(w, e)
	return out.cfg(), out.dat()
}

// CFF returns the waveform as one file of the 2013 edition.
func (w *Waveform) CFF(binary bool) []byte {
	out := newWriter(w, Edition{Year2013: true, Binary: binary})
	dat := out.dat()
	datTitle := "DAT " + out.format
	if binary {
		datTitle += ": " + strconv.Itoa(len(dat))
	}
	return slices.Concat(cffTitle("CFG"), out.cfg(), cffTitle("INF"), cffTitle("HDR"), w.headerPart(), cffTitle(datTitle), dat)
}

func cffTitle(name string) []byte { return []byte("--- file type: " + name + " ---\r\n") }

func (e Edition) year() int {
	if e.Year2013 {
		return 2013
	}
	return 1999
}

// dataFormat chooses the format for a waveform, and gives the largest count that it holds.
func (e Edition) dataFormat(w *Waveform) (format string, limit float64) {
	switch {
	case e.Binary && e.Year2013 && !w.fits(math.MaxInt16):
		return formatBinary32, math.MaxInt32
	case e.Binary:
		return formatBinary, math.MaxInt16
	case e.Year2013:
		return formatASCII, math.MaxInt32
	}
	return formatASCII, missingCount - 1
}

// Loses says what of a waveform the edition has no place for, or nothing.
func (e Edition) Loses(w *Waveform) string { return e.LosesMessage(w).String() }

// LosesMessage is Loses as a message.
func (e Edition) LosesMessage(w *Waveform) message.Text {
	if e.Year2013 || w.Clock == (Clock{}) {
		return ""
	}
	return "The 1999 edition has no place for the record's time zone and time quality; the 2013 edition keeps them."
}

// orUnknown fills a clock's gaps with the codes for no known zone (0 would be UTC), a clock not to be trusted, and no word on leap seconds.
func (c Clock) orUnknown() Clock {
	return Clock{
		TimeCode:  cmp.Or(c.TimeCode, "x"),
		LocalCode: cmp.Or(c.LocalCode, "x"),
		Quality:   cmp.Or(c.Quality, "F"),
		Leap:      cmp.Or(c.Leap, "3"),
	}
}

func (c Channel) sideLetter() string {
	if c.IsPrimary {
		return "P"
	}
	return "S"
}

func bit(on bool) byte {
	if on {
		return 1
	}
	return 0
}

// field keeps a name from breaking out of its field or line.
func field(text string) string {
	text = strings.ReplaceAll(text, "---", "-") // it could pass for the title of a CFF's part
	text = strings.Map(blankSeparator, text)
	return strings.TrimSpace(text)
}

func blankSeparator(r rune) rune {
	if r == ',' || unicode.IsControl(r) {
		return ' '
	}
	return r
}

func (w *Waveform) fits(limit float64) bool {
	for _, c := range w.Analog {
		if !c.fits(limit) {
			return false
		}
	}
	return true
}

// fits reports whether all counts are whole numbers within ±limit.
func (c Channel) fits(limit float64) bool {
	for _, v := range c.Counts {
		if math.IsNaN(v) {
			continue
		}
		if v != math.Trunc(v) || math.Abs(v) > limit || v == missingCount {
			return false
		}
	}
	return true
}

// within rescales a channel whose counts the format cannot hold.
func (c Channel) within(limit float64) Channel {
	if c.fits(limit) {
		return c
	}

	peak := math.SmallestNonzeroFloat32
	for _, v := range c.Counts {
		if math.Abs(v) > peak { // not max, which would take a NaN
			peak = math.Abs(v)
		}
	}

	counts := make([]float64, len(c.Counts))
	for i, v := range c.Counts {
		counts[i] = math.Round(v / peak * limit)
		if counts[i] == missingCount {
			counts[i]--
		}
	}
	c.A *= peak / limit
	c.Counts = counts
	return c
}

// rate is the one sampling rate, or 0 if the samples are not evenly spaced.
func (w *Waveform) rate() float64 {
	interval := w.Duration() / float64(max(1, len(w.Times)-1))
	for i, t := range w.Times {
		if interval == 0 || math.Abs(t-float64(i)*interval) > interval/1e4 {
			return 0
		}
	}
	return 1 / interval
}

// writer writes one waveform in one edition.
type writer struct {
	w          *Waveform
	edition    Edition
	format     string
	limit      float64   // the largest count
	channels   []Channel // rescaled to the limit
	multiplier float64   // microseconds in a unit of the time stamps
}

func newWriter(w *Waveform, e Edition) *writer {
	const lastStamp = math.MaxUint32 - 1

	out := &writer{w: w, edition: e}
	out.format, out.limit = e.dataFormat(w)
	for _, c := range w.Analog {
		out.channels = append(out.channels, c.within(out.limit))
	}
	out.multiplier = max(1, math.Ceil(w.Duration()*1e6/lastStamp))
	return out
}

func appendLine(b []byte, layout string, args ...any) []byte {
	b = fmt.Appendf(b, layout, args...)
	return append(b, "\r\n"...)
}

func (out *writer) cfg() []byte {
	const stamp = "02/01/2006,15:04:05.000000"

	w := out.w
	station := cmp.Or(field(w.Station), "Station")
	device := cmp.Or(field(w.Device), "Device")
	for _, caveat := range w.caveats {
		device += " (" + caveat + ")"
	}
	b := appendLine(nil, "%s,%s,%d", station, device, out.edition.year())
	b = out.appendChannels(b)

	rate := w.rate()
	rates := math.Ceil(min(rate, 1)) // 1, or 0 if the stamps give the times
	b = appendLine(b, "%g", w.Frequency)
	b = appendLine(b, "%.0f", rates)
	b = appendLine(b, "%.10g,%d", rate, len(w.Times))

	b = appendLine(b, "%s", w.Start.Format(stamp))
	b = appendLine(b, "%s", w.Trigger.Format(stamp))
	b = appendLine(b, "%s", out.format)
	b = appendLine(b, "%.0f", out.multiplier)

	if out.edition.Year2013 {
		c := w.Clock.orUnknown()
		b = appendLine(b, "%s,%s", field(c.TimeCode), field(c.LocalCode))
		b = appendLine(b, "%s,%s", field(c.Quality), field(c.Leap))
	}
	return b
}

func (out *writer) appendChannels(b []byte) []byte {
	analog := len(out.channels)
	digital := len(out.w.Digital)
	b = appendLine(b, "%d,%dA,%dD", analog+digital, analog, digital)

	for i, c := range out.channels {
		unit := cmp.Or(field(c.Unit), "NONE")
		b = fmt.Appendf(b, "%d,%s,%s,%s,%s,", i+1, field(c.Name), field(c.Phase), field(c.Circuit), unit)
		b = fmt.Appendf(b, "%.12g,%.12g,%.10g,", c.A, c.B, c.Skew)
		b = fmt.Appendf(b, "%.0f,%.0f,", -out.limit, out.limit)
		b = appendLine(b, "%.7g,%.7g,%s", c.Primary, c.Secondary, c.sideLetter())
	}
	for i, s := range out.w.Digital {
		b = appendLine(b, "%d,%s,%s,%s,%d", i+1, field(s.Name), field(s.Phase), field(s.Circuit), bit(s.NormallyOn))
	}
	return b
}

func (out *writer) dat() (b []byte) {
	for i, t := range out.w.Times {
		stamp := uint32(math.Round(t * 1e6 / out.multiplier))
		if out.edition.Binary {
			b = out.appendBinaryRow(b, i, stamp)
		} else {
			b = out.appendTextRow(b, i, stamp)
		}
	}
	return b
}

func (out *writer) appendBinaryRow(b []byte, sample int, stamp uint32) []byte {
	b = le.AppendUint32(b, uint32(sample+1))
	b = le.AppendUint32(b, stamp)
	for _, c := range out.channels {
		b = appendBinaryValue(b, out.format, c.Counts[sample])
	}

	statesAt := len(b)
	b = append(b, make([]byte, statesSize(len(out.w.Digital)))...)
	for i, s := range out.w.Digital {
		b[statesAt+i/8] |= bit(s.On[sample]) << (i % 8)
	}
	return b
}

func appendBinaryValue(b []byte, format string, count float64) []byte {
	switch {
	case format == formatBinary && math.IsNaN(count):
		return le.AppendUint16(b, missing16)
	case format == formatBinary:
		return le.AppendUint16(b, uint16(int32(count)))
	case math.IsNaN(count):
		return le.AppendUint32(b, missing32)
	}
	return le.AppendUint32(b, uint32(int32(count)))
}

func (out *writer) appendTextRow(b []byte, sample int, stamp uint32) []byte {
	b = fmt.Appendf(b, "%d,%d", sample+1, stamp)
	for _, c := range out.channels {
		b = append(b, ',')
		count := c.Counts[sample]
		switch {
		case !math.IsNaN(count):
			b = strconv.AppendInt(b, int64(count), 10)
		case !out.edition.Year2013: // which leaves the field empty
			b = append(b, missingText...)
		}
	}
	for _, s := range out.w.Digital {
		b = append(b, ',', '0'+bit(s.On[sample]))
	}
	return append(b, "\r\n"...)
}
