// Package record reads the four kinds of file of 7.4.11, and reads and writes COMTRADE.
package record

import (
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/transfer"
)

// Size limits of a record: octets of input, also after unpacking, and values in all channels.
const (
	MaxOctets = 256 << 20
	MaxValues = 32 << 20
	maxEvents = 1 << 20 // also changes of tags
)

var errTooLarge = message.Errorf("the record is too large: the limits are %d MiB and %d million values", MaxOctets>>20, MaxValues>>20)

// Content is what a file turned out to hold. Plain text or octets leave it empty.
type Content struct {
	Kind      transfer.Kind
	Waveforms []*Waveform
	Events    []asdu.ASDU
}

// Options are what a file does not say about itself.
type Options struct {
	Profile asdu.Profile // of the line, for event files
	// Trigger is the wall clock of a disturbance's trigger, from its directory
	// entry. Without it, the record is dated Day.
	Trigger, Day time.Time
	// MultiplyRFA reads the reference factor as a multiplier, not a divisor.
	MultiplyRFA bool
	// WholeCounts reads a disturbance's samples as whole numbers, not as fractions of 32768.
	WholeCounts bool
	// Encoding is that of the names in a CFG. If it is empty, it is detected.
	Encoding string
	// Zone is that of the station's clock, or nil where it is not known.
	Zone *time.Location
}

// DecodeError says where a file stopped making sense. Both numbers count from 1.
type DecodeError struct {
	Section, Octet int
	Reason         string

	reason message.Text
}

func (e *DecodeError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *DecodeError) Message() message.Text {
	return message.New("section %d, octet %d: %s", e.Section, e.Octet, message.Or(e.reason, e.Reason))
}

// errorAt places an offset into the joined sections.
func errorAt(sections [][]byte, offset int, format message.Text, args ...any) error {
	reason := message.New(format, args...)
	i := 0
	for i < len(sections)-1 && offset >= len(sections[i]) {
		offset -= len(sections[i])
		i++
	}
	return &DecodeError{
		Section: i + 1,
		Octet:   offset + 1,
		Reason:  reason.String(),
		reason:  reason,
	}
}

// Decode reads a file by its content, or else by its kind. With an error, the
// Content holds what was read before it.
func Decode(f transfer.File, o Options) (Content, error) {
	data := f.Data()
	if len(data) > MaxOctets {
		return Content{}, errTooLarge
	}
	if at, ok := f.Time.Instant(time.UTC, time.Time{}); ok && o.Trigger.IsZero() {
		o.Trigger = at
	}

	var w *Waveform
	var err error
	c := Content{Kind: transfer.Transparent}
	switch {
	case isZip(data):
		c.Waveforms, err = o.comtradeReader().readZip(data)
	case isCFF(data):
		w, err = o.comtradeReader().readCFF(data)
	case isCFG(data):
		w, err = o.comtradeReader().readJoined(f.Sections, data)
	case f.Kind == transfer.Disturbance || startsAsDisturbance(data):
		c.Kind = transfer.Disturbance
		w, err = readDisturbance(f.Sections, data, o)
	case f.Kind == transfer.Events:
		c.Kind = f.Kind
		c.Events, err = readEvents(f.Sections, data, o.Profile)
	case f.Kind == transfer.Analogue:
		c.Kind = f.Kind
		c.Waveforms, err = readAnalogue(f.Sections)
	}
	if w != nil {
		c.Waveforms = append(c.Waveforms, w)
	}
	for _, w := range c.Waveforms {
		w.setZone(o.Zone)
	}
	return c, err
}

// readEvents reads whole ASDUs of types 30 to 40, back to back (7.4.11.3.1).
func readEvents(sections [][]byte, data []byte, p asdu.Profile) (events []asdu.ASDU, err error) {
	const longestASDU = 254

	objects := 0
	for at := 0; at < len(data); {
		if objects > maxEvents {
			return events, errorAt(sections, at, "the file holds more than the limit of %d events", maxEvents)
		}

		window := data[at:min(len(data), at+longestASDU)]
		t := asdu.Type(window[0])
		if !t.IsMonitor() || t.TimeSize() == 0 {
			return events, errorAt(sections, at, "type %d is no event with a time tag: check the field sizes", t)
		}
		a, err := p.Decode(window)
		if errors.Is(err, asdu.ErrShort) || len(a.Objects) < a.Count {
			return events, errorAt(sections, at, "the file ends inside an event")
		}

		at += len(window) - len(a.Rest)
		a.Rest = nil
		objects += max(1, len(a.Objects))
		events = append(events, a)
	}
	return events, nil
}
