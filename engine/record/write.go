package record

import (
	"bytes"
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"unicode"
)

// Edition says how a COMTRADE record is written. The zero value is 1999 ASCII.
type Edition struct {
	Year2013, Binary bool
}

// COMTRADE returns the waveform as a CFG and a DAT file.
func (w *Waveform) COMTRADE(e Edition) (cfg, dat []byte) {
	cfg, dat, _ = w.write(e)
	return cfg, dat
}

// CFF returns the waveform as one file of the 2013 edition.
func (w *Waveform) CFF(binary bool) []byte {
	cfg, dat, format := w.write(Edition{true, binary})
	if binary {
		format += ": " + strconv.Itoa(len(dat))
	}
	part := func(name string) []byte { return []byte("--- file type: " + name + " ---\r\n") }
	return bytes.Join([][]byte{part("CFG"), cfg, part("INF"), part("HDR"), part("DAT " + format), dat}, nil)
}

// Loses says what of a waveform the edition has no place for, or nothing.
func (e Edition) Loses(w *Waveform) string {
	if e.Year2013 || w.Clock == (Clock{}) {
		return ""
	}
	return "The 1999 edition has no place for the record's time zone and time quality; the 2013 edition keeps them."
}

// orUnknown fills a clock's gaps with the codes for no local zone, a clock not to be trusted, and no word on leap seconds.
func (c Clock) orUnknown() Clock {
	return Clock{
		TimeCode:  cmp.Or(c.TimeCode, "0"),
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
	return strings.TrimSpace(strings.Map(func(r rune) rune {
		if r == ',' || unicode.IsControl(r) {
			return ' '
		}
		return r
	}, strings.ReplaceAll(text, "---", "-")))
}

// fits reports whether all counts are whole numbers within ±limit.
func (c Channel) fits(limit float64) bool {
	return !slices.ContainsFunc(c.Counts, func(v float64) bool {
		return !math.IsNaN(v) && (v != math.Trunc(v) || math.Abs(v) > limit || v == 99999)
	})
}

// within rescales a channel whose counts the format cannot hold.
func (c Channel) within(limit float64) Channel {
	if c.fits(limit) {
		return c
	}
	peak := math.SmallestNonzeroFloat32
	for _, v := range c.Counts {
		if math.Abs(v) > peak {
			peak = math.Abs(v)
		}
	}
	c.A, c.Counts = c.A*(peak/limit), slices.Clone(c.Counts)
	for i, v := range c.Counts {
		if c.Counts[i] = math.Round(v / peak * limit); c.Counts[i] == 99999 { // it would read as missing
			c.Counts[i]--
		}
	}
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

func (w *Waveform) write(e Edition) (cfg, dat []byte, format string) {
	year, limit := 1999, 99998.0
	switch format = formatASCII; {
	case e.Binary && e.Year2013 && slices.ContainsFunc(w.Analog, func(c Channel) bool { return !c.fits(math.MaxInt16) }):
		format, limit = formatBinary32, math.MaxInt32
	case e.Binary:
		format, limit = formatBinary, math.MaxInt16
	case e.Year2013:
		limit = math.MaxInt32
	}
	if e.Year2013 {
		year = 2013
	}
	line := func(layout string, args ...any) { cfg = append(fmt.Appendf(cfg, layout, args...), "\r\n"...) }
	line("%s,%s,%d", cmp.Or(field(w.Station), "Station"), cmp.Or(field(w.Device), "Device"), year)
	line("%d,%dA,%dD", len(w.Analog)+len(w.Digital), len(w.Analog), len(w.Digital))
	channels := make([]Channel, len(w.Analog))
	for i, c := range w.Analog {
		c = c.within(limit)
		channels[i] = c
		line("%d,%s,%s,%s,%s,%.12g,%.12g,%.10g,%.0f,%.0f,%.7g,%.7g,%s", i+1, field(c.Name), field(c.Phase), field(c.Circuit), cmp.Or(field(c.Unit), "NONE"),
			c.A, c.B, c.Skew, -limit, limit, c.Primary, c.Secondary, c.sideLetter())
	}
	for i, s := range w.Digital {
		line("%d,%s,%s,%s,%d", i+1, field(s.Name), field(s.Phase), field(s.Circuit), bit(s.NormallyOn))
	}
	rate, multiplier := w.rate(), max(1, math.Ceil(w.Duration()*1e6/(math.MaxUint32-1)))
	const stamp = "02/01/2006,15:04:05.000000"
	line("%g\r\n%.0f\r\n%.10g,%d", w.Frequency, math.Ceil(min(rate, 1)), rate, len(w.Times))
	line("%s\r\n%s\r\n%s\r\n%.0f", w.Start.Format(stamp), w.Trigger.Format(stamp), format, multiplier)
	if e.Year2013 {
		c := w.Clock.orUnknown()
		line("%s,%s\r\n%s,%s", field(c.TimeCode), field(c.LocalCode), field(c.Quality), field(c.Leap))
	}
	for i, t := range w.Times {
		dat = w.appendRow(dat, channels, i, uint32(math.Round(t*1e6/multiplier)), format, e)
	}
	return cfg, dat, format
}

func (w *Waveform) appendRow(b []byte, channels []Channel, i int, stamp uint32, format string, e Edition) []byte {
	if e.Binary {
		b = le.AppendUint32(le.AppendUint32(b, uint32(i+1)), stamp)
		size := valueSize(format)
		for _, c := range channels {
			v := uint32(1) << (8*size - 1)
			if !math.IsNaN(c.Counts[i]) {
				v = uint32(int32(c.Counts[i]))
			}
			b = le.AppendUint32(b, v)[:len(b)+size]
		}
		states := len(b)
		b = append(b, make([]byte, 2*((len(w.Digital)+15)/16))...)
		for n, s := range w.Digital {
			if s.On[i] {
				b[states+n/8] |= 1 << (n % 8)
			}
		}
		return b
	}
	b = fmt.Appendf(b, "%d,%d", i+1, stamp)
	for _, c := range channels {
		if b = append(b, ','); !math.IsNaN(c.Counts[i]) {
			b = strconv.AppendInt(b, int64(c.Counts[i]), 10)
		} else if !e.Year2013 {
			b = append(b, "99999"...)
		}
	}
	for _, s := range w.Digital {
		b = append(b, ',', '0'+bit(s.On[i]))
	}
	return append(b, "\r\n"...)
}
