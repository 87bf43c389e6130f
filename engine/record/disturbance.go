package record

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"math"
	"slices"
	"time"
)

// The ASDUs of IEC 60870-5-103 that a disturbance file holds (7.4.11.2.4).
const (
	typeRecord  = 26
	typeChannel = 27
	typeTags    = 29
	typeSamples = 30
	header103   = 6
)

// userChannel is the number that some relays give to every channel that the user defines.
const userChannel = 255

var le = binary.LittleEndian

var (
	channelNames = [...]struct{ name, phase, unit string }{
		{"IL1", "A", "A"}, {"IL2", "B", "A"}, {"IL3", "C", "A"}, {"IN", "N", "A"},
		{"VL1E", "A", "V"}, {"VL2E", "B", "V"}, {"VL3E", "C", "V"}, {"VEN", "N", "V"},
	}
	functionNames = map[byte]string{128: "distance protection", 160: "overcurrent protection", 176: "transformer differential", 192: "line differential"}
	tagNames      = map[byte]string{
		64: "Start L1", 65: "Start L2", 66: "Start L3", 67: "Start N", 68: "General trip", 69: "Trip L1", 70: "Trip L2", 71: "Trip L3",
		74: "Fault forward", 75: "Fault reverse", 78: "Zone 1", 79: "Zone 2", 80: "Zone 3", 81: "Zone 4", 82: "Zone 5", 83: "Zone 6",
		84: "General start", 85: "Breaker failure", 90: "Trip I>", 91: "Trip I>>", 92: "Trip IN>", 93: "Trip IN>>",
		128: "Closed by auto-reclose", 130: "Auto-reclose blocked",
	}
)

// disturbance collects a record as its ASDUs are read.
type disturbance struct {
	Waveform
	options  Options
	channels []byte // ACC of each analogue channel
	tags     [][2]byte
	changes  []tagChange
	ofDay    time.Duration // the first sample's time of day
}

type tagChange struct {
	tag, sample int
	on          bool
}

// length103 is the length of the ASDU at the head of b, or 0 for an unknown type.
// It may exceed len(b).
func length103(b []byte) int {
	count := func(at int) int {
		if header103+at >= len(b) {
			return 0
		}
		return int(b[header103+at])
	}
	switch b[0] {
	case typeRecord:
		return header103 + 15
	case typeChannel:
		return header103 + 17
	case typeTags:
		return header103 + 5 + 3*count(2)
	case typeSamples:
		return header103 + 8 + 2*count(5)
	}
	return 0
}

func readDisturbance(sections [][]byte, data []byte, o Options) (*Waveform, error) {
	d := &disturbance{options: o}
	var err error
	for at := 0; at < len(data) && err == nil; {
		n, reason := length103(data[at:]), ""
		switch {
		case n == 0:
			reason = fmt.Sprintf("type %d is no part of a disturbance record", data[at])
		case at+n > len(data):
			reason = fmt.Sprintf("the file ends inside an ASDU of type %d", data[at])
		case (data[at] == typeRecord) != (at == 0):
			reason = "the record's parameters (type 26) must come first, and once"
		default:
			reason = d.take(data[at], data[at+4], data[at+header103:at+n])
		}
		if reason != "" {
			err = errorAt(sections, at, "%s", reason)
		}
		at += n
	}
	if d.Times == nil {
		if err == nil {
			err = errorAt(sections, 0, "the file is empty")
		}
		return nil, err
	}
	return d.finish(), err
}

// take returns the reason if the ASDU makes no sense.
func (d *disturbance) take(typ, function byte, b []byte) string {
	switch typ {
	case typeRecord:
		samples, interval := int(le.Uint16(b[7:])), le.Uint16(b[9:])
		if samples == 0 || interval == 0 {
			return "the record has no samples or no sampling interval"
		}
		d.Times, d.Frequency = evenTimes(samples, float64(interval)/1e6), 50
		d.Device = fmt.Sprintf("Fault %d %s", le.Uint16(b[2:]), functionNames[function])
		d.ofDay = time.Duration(le.Uint16(b[11:]))*time.Millisecond + time.Duration(b[13]&0x3F)*time.Minute + time.Duration(b[14]&0x1F)*time.Hour
	case typeTags:
		for t := range slices.Chunk(b[5:], 3) {
			i := slices.Index(d.tags, [2]byte(t))
			if i < 0 {
				i, d.tags = len(d.tags), append(d.tags, [2]byte(t))
			}
			d.changes = append(d.changes, tagChange{i, int(le.Uint16(b[3:])), t[2]&3 == 2})
		}
		if len(d.tags) > 256 {
			return "the record has more than 256 tags"
		}
		if len(d.changes) > maxEvents {
			return fmt.Sprintf("the record has more than %d changes of tags", maxEvents)
		}
	case typeChannel:
		return d.addChannel(b)
	case typeSamples:
		i := d.latest(b[4])
		first := int(le.Uint16(b[6:]))
		if i < 0 {
			return fmt.Sprintf("samples of channel %d come before its parameters", b[4])
		}
		if first+int(b[5]) > len(d.Times) {
			return fmt.Sprintf("sample %d lies beyond the %d of the record", first+int(b[5]), len(d.Times))
		}
		for n := range int(b[5]) {
			d.Analog[i].Counts[first+n] = float64(int16(le.Uint16(b[8+2*n:])))
		}
	}
	return ""
}

func (d *disturbance) addChannel(b []byte) string {
	float := func(at int) float64 { return float64(math.Float32frombits(le.Uint32(b[at:]))) }
	acc, rfa := b[4], float(13)
	sum := rfa + float(5) + float(9)
	switch {
	case rfa == 0 || math.IsNaN(sum) || math.IsInf(sum, 0):
		return fmt.Sprintf("channel %d has no usable scaling", acc)
	case acc != userChannel && d.latest(acc) >= 0:
		return fmt.Sprintf("channel %d comes twice", acc)
	case len(d.channels) >= maxChannels || (len(d.channels)+1)*len(d.Times) > MaxValues:
		return errTooLarge.Error()
	}
	c := Channel{Name: fmt.Sprint("Channel ", acc), Counts: missing(len(d.Times)), A: 1 / rfa / 32768, Primary: float(5), Secondary: float(9)}
	if d.options.MultiplyRFA {
		c.A = rfa / 32768
	}
	if acc >= 1 && int(acc) <= len(channelNames) {
		n := channelNames[acc-1]
		c.Name, c.Phase, c.Unit = n.name, n.phase, n.unit
	}
	if earlier := bytes.Count(d.channels, []byte{acc}); earlier > 0 {
		c.Name = fmt.Sprintf("%s (%d)", c.Name, earlier+1)
	}
	d.channels = append(d.channels, acc)
	d.Analog = append(d.Analog, c)
	return ""
}

// latest returns the position of the last channel with a number, or -1.
func (d *disturbance) latest(acc byte) int { return bytes.LastIndexByte(d.channels, acc) }

func (d *disturbance) finish() *Waveform {
	slices.SortStableFunc(d.changes, func(a, b tagChange) int { return a.sample - b.sample })
	firstChange := 0
	d.changes = slices.Grow(d.changes, 1) // for the end that each tag is given
	for i, tag := range d.tags {
		s := Status{Name: tagNames[tag[1]], On: make([]bool, len(d.Times))}
		if s.Name == "" || functionNames[tag[0]] == "" {
			s.Name = fmt.Sprintf("FUN %d INF %d", tag[0], tag[1])
		}
		on, from := false, 0
		for _, c := range append(d.changes, tagChange{i, len(s.On), false}) {
			for ; c.tag == i && from < min(c.sample, len(s.On)); from++ {
				s.On[from] = on
			}
			if c.tag == i {
				on = c.on
			}
			if firstChange == 0 && c.sample < len(s.On) {
				firstChange = c.sample
			}
		}
		d.Digital = append(d.Digital, s)
	}
	d.date(firstChange)
	d.noteMissingTrigger()
	note := "Values are count / 32768 / RFA. Some relays mean × RFA: check against a known current."
	if d.options.MultiplyRFA {
		note = "Values are count / 32768 × RFA. Some relays mean / RFA: check against a known current."
	}
	d.Notes = append(d.Notes, note)
	for _, c := range d.Analog {
		if slices.ContainsFunc(c.Counts, math.IsNaN) {
			d.Notes = append(d.Notes, c.Name+" lacks samples.")
		}
	}
	return &d.Waveform
}

// date joins the record's time of day with the directory's date.
func (d *disturbance) date(firstChange int) {
	midnight := func(t time.Time) time.Time { return time.Date(t.Year(), t.Month(), t.Day(), 0, 0, 0, 0, time.UTC) }
	if t := d.options.Trigger; !t.IsZero() {
		d.Trigger = time.Date(t.Year(), t.Month(), t.Day(), t.Hour(), t.Minute(), t.Second(), t.Nanosecond(), time.UTC)
		if d.Start = midnight(t).Add(d.ofDay); d.Start.After(d.Trigger) {
			d.Start = d.Start.AddDate(0, 0, -1)
		}
		return
	}
	d.Start = midnight(d.options.Day).Add(d.ofDay)
	d.Trigger = d.Start.Add(time.Duration(math.Round(d.Times[firstChange] * 1e9)))
	d.Notes = append(d.Notes, "The record holds no date or trigger time: the date is the file's, and the trigger is put at the first change of a tag.")
}

// Sections lays a waveform out as a disturbance file, for simulated relays.
// Channels and tags must bear the names that Decode gives, and counts fit 16 bits.
func (w *Waveform) Sections(fault uint16) [][]byte {
	const overcurrent, instantaneous, perASDU = 160, 1, 25
	begin := func(typ byte) []byte { return []byte{typ, 0x81, 31, 1, overcurrent, 0} }
	head := func(typ byte) []byte { return le.AppendUint16(append(begin(typ), 0, instantaneous), fault) }
	b := append(le.AppendUint16(head(typeRecord), fault), byte(len(w.Analog)))
	b = le.AppendUint16(le.AppendUint16(b, uint16(len(w.Times))), uint16(math.Round(w.Times[1]*1e6)))
	b = append(le.AppendUint16(b, uint16(w.Start.Second()*1000+w.Start.Nanosecond()/1e6)), byte(w.Start.Minute()), byte(w.Start.Hour()))
	sections := [][]byte{b, nil}
	for i := range w.Times {
		var tags []byte
		for _, s := range w.Digital {
			for inf, name := range tagNames {
				if name == s.Name && (i == 0 || s.On[i] != s.On[i-1]) {
					tags = append(tags, overcurrent, inf, map[bool]byte{false: 1, true: 2}[s.On[i]])
				}
			}
		}
		if tags != nil {
			sections[1] = slices.Concat(sections[1], le.AppendUint16(append(le.AppendUint16(begin(typeTags), fault), byte(len(tags)/3)), uint16(i)), tags)
		}
	}
	for _, c := range w.Analog {
		acc := byte(1 + slices.IndexFunc(channelNames[:], func(n struct{ name, phase, unit string }) bool { return n.name == c.Name }))
		parameters, samples := append(head(typeChannel), acc), []byte(nil)
		for _, v := range []float64{c.Primary, c.Secondary, 1 / c.A / 32768} {
			parameters = le.AppendUint32(parameters, math.Float32bits(float32(v)))
		}
		for first := 0; first < len(c.Counts); first += perASDU {
			counts := c.Counts[first:min(len(c.Counts), first+perASDU)]
			samples = le.AppendUint16(append(append(samples, head(typeSamples)...), acc, byte(len(counts))), uint16(first))
			for _, v := range counts {
				samples = le.AppendUint16(samples, uint16(int16(v)))
			}
		}
		sections = append(sections, parameters, samples)
	}
	return sections
}
