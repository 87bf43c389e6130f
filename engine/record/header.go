package record

import (
	"cmp"
	"fmt"
	"strings"
	"time"
	"unicode"

	"probe101/engine/internal/charset"
)

// maxHeader is how many octets of an HDR are kept.
const maxHeader = 256 << 10

// SetHeader takes the content of a record's HDR file.
func (w *Waveform) SetHeader(file []byte) {
	file = plainText(file[:min(len(file), maxHeader)])
	text, err := charset.Decode(file, charset.Detect(file))
	if err != nil {
		return
	}

	text = strings.NewReplacer("\r\n", "\n", "\r", "\n").Replace(text)
	w.Header = strings.TrimSpace(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) && r != '\n' && r != '\t' {
			return -1
		}
		return r
	}, text))
}

// headerPart is the HDR of a CFF, in which no line may look like the title of another part.
func (w *Waveform) headerPart() []byte {
	if w.Header == "" {
		return nil
	}
	text := cffPart.ReplaceAllStringFunc(w.Header+"\n", func(title string) string { return strings.ReplaceAll(title, "-", "=") })
	return []byte(strings.ReplaceAll(text, "\n", "\r\n"))
}

// setZone notes the offset of a station's clock, unless the record has its own.
func (w *Waveform) setZone(zone *time.Location) {
	if zone == nil || w.Clock.TimeCode != "" {
		return
	}
	t := w.Start
	_, seconds := time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), 0, zone).Zone()
	w.Clock.TimeCode = timeCode(seconds / 60)
	w.Clock.LocalCode = cmp.Or(w.Clock.LocalCode, w.Clock.TimeCode)
}

// timeCode writes minutes east of Greenwich as in +5h30 or -4.
func timeCode(minutes int) string {
	sign := "+"
	if minutes < 0 {
		sign = "-"
		minutes = -minutes
	}
	switch {
	case minutes == 0:
		return "0"
	case minutes%60 == 0:
		return fmt.Sprint(sign, minutes/60)
	}
	return fmt.Sprintf("%s%dh%02d", sign, minutes/60, minutes%60)
}
