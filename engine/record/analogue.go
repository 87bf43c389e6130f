package record

import (
	"fmt"
	"math"
	"slices"
	"time"

	"probe101/engine/element"
	"probe101/engine/message"
)

// Offsets in a section of recorded values. It starts with the record's identifier.
const (
	elementCountAt = 2
	factorAt       = 4
	timeBaseAt     = 5
	startTimeAt    = 6
	analogueHeader = startTimeAt + element.CP56
)

// A record's identifier holds the kind of its elements above its address.
const (
	recordAddressBits = 14
	recordAddressMask = 1<<recordAddressBits - 1
	normalizedRecord  = 1
	counterRecord     = 2
)

// The sizes of an element. In the larger two, the last octet holds IV.
const (
	bareValueSize = 2
	valueWithQDS  = 3
	counterSize   = 5
)

// fullScale is the count that stands for a normalized value of 1.
const fullScale = 32768

// timeBases are the units of the interval in seconds (7.4.11.4.1).
var timeBases = [...]float64{0, 0.001, 0.01, 0.1, 1, 60, 3600}

// series is one section of recorded values.
type series struct {
	start   time.Time
	times   []float64
	channel Channel
}

// readAnalogue reads recorded values. Sections with the same times share a waveform.
func readAnalogue(sections [][]byte) (all []*Waveform, err error) {
	var w *Waveform
	for i, b := range sections {
		s, err := readSeries(i+1, b)
		if err != nil {
			return all, err
		}

		if w == nil || !s.hasTimesOf(w) {
			w = s.emptyWaveform()
			all = append(all, w)
		}
		w.Analog = append(w.Analog, s.channel)
	}
	return all, nil
}

func (s series) hasTimesOf(w *Waveform) bool {
	return w.Start.Equal(s.start) && slices.Equal(w.Times, s.times)
}

func (s series) emptyWaveform() *Waveform {
	return &Waveform{
		Device:       "Recorded values",
		Start:        s.start,
		Trigger:      s.start,
		Times:        s.times,
		Notes:        []string{assumedLayout.String()},
		NoteMessages: []message.Text{assumedLayout},
	}
}

// readSeries decodes a section only if its length agrees exactly, since the order of its header is assumed.
func readSeries(section int, b []byte) (series, error) {
	if len(b) <= analogueHeader {
		return series{}, seriesError(section, 0, "the section is too short for a record")
	}

	id := le.Uint16(b)
	count := int(le.Uint16(b[elementCountAt:]))
	body := b[analogueHeader:]
	size := len(body) / max(1, count)
	if size*count != len(body) || !isElementSize(id, size) {
		return series{}, seriesError(section, elementCountAt, message.New("%d elements do not fill %d octets", count, len(body)))
	}

	factor := b[factorAt]
	base := int(b[timeBaseAt])
	if factor == 0 || base == 0 || base >= len(timeBases) {
		return series{}, seriesError(section, factorAt, "the interval is not defined")
	}

	tag := element.ParseTime(b[startTimeAt:analogueHeader])
	start, dated := tag.Instant(time.UTC, time.Time{})
	if !dated {
		return series{}, seriesError(section, startTimeAt, "the time is impossible")
	}

	return series{
		start:   start,
		times:   evenTimes(count, float64(factor)*timeBases[base]),
		channel: recordedChannel(id, body, size),
	}, nil
}

func seriesError(section, offset int, reason message.Text) error {
	whole := message.New("%s; the layout of this kind of file is assumed, so see the raw section", reason)
	return &DecodeError{
		Section: section,
		Octet:   offset + 1,
		Reason:  whole.String(),
		reason:  whole,
	}
}

func isElementSize(id uint16, size int) bool {
	switch id >> recordAddressBits {
	case normalizedRecord:
		return size == bareValueSize || size == valueWithQDS
	case counterRecord:
		return size == counterSize
	}
	return false
}

func recordedChannel(id uint16, body []byte, size int) Channel {
	c := Channel{
		Name:      fmt.Sprint("Record ", id&recordAddressMask),
		A:         1.0 / fullScale,
		IsPrimary: true,
	}
	if size == counterSize {
		c.A = 1
	}
	for e := range slices.Chunk(body, size) {
		c.Counts = append(c.Counts, recordedCount(e))
	}
	return c
}

func recordedCount(e []byte) float64 {
	last := element.Quality(e[len(e)-1])
	switch {
	case len(e) > bareValueSize && last&element.Invalid != 0:
		return math.NaN()
	case len(e) == counterSize:
		return float64(int32(le.Uint32(e)))
	}
	return float64(int16(le.Uint16(e)))
}

const assumedLayout message.Text = "The layout of analogue files is assumed. Invalid values are left out."
