package record

import (
	"fmt"
	"math"
	"slices"

	"probe101/engine/point"
)

// Sections lays a waveform out as a disturbance file, for simulated relays.
// Channels and tags must bear the names that Decode gives, and counts fit 16 bits.
func (w *Waveform) Sections(fault uint16) [][]byte {
	sections := [][]byte{w.recordSection(fault), w.tagSection(fault)}
	for _, c := range w.Analog {
		sections = append(sections, c.parameterSection(fault), c.sampleSection(fault))
	}
	return sections
}

func appendHeader103(b []byte, typ byte) []byte {
	const (
		oneObject         = 0x81
		disturbanceCause  = 31
		commonAddress     = 1
		informationNumber = 0
	)
	return append(b, typ, oneObject, disturbanceCause, commonAddress, overcurrentFunction, informationNumber)
}

// appendHead starts any ASDU but one of tags.
func appendHead(b []byte, typ byte, fault uint16) []byte {
	const (
		unused        = 0
		instantaneous = 1 // the type of values
	)
	b = appendHeader103(b, typ)
	b = append(b, unused, instantaneous)
	return le.AppendUint16(b, fault)
}

func (w *Waveform) recordSection(fault uint16) []byte {
	microseconds := math.Round(w.Times[1] * 1e6)
	b := appendHead(nil, typeRecord, fault)
	b = le.AppendUint16(b, fault) // again, as the number of the grid fault
	b = append(b, byte(len(w.Analog)))
	b = le.AppendUint16(b, uint16(len(w.Times)))
	b = le.AppendUint16(b, uint16(microseconds))

	milliseconds := w.Start.Second()*1000 + w.Start.Nanosecond()/1e6
	b = le.AppendUint16(b, uint16(milliseconds))
	return append(b, byte(w.Start.Minute()), byte(w.Start.Hour()))
}

func (w *Waveform) tagSection(fault uint16) (b []byte) {
	const perASDU = 25
	var all []tag
	for _, s := range w.Digital {
		all = append(all, tagNamed(s.Name))
	}

	for sample := range w.Times {
		for tags := range slices.Chunk(w.changedTags(all, sample), perASDU*tagSize) {
			b = appendHeader103(b, typeTags)
			b = le.AppendUint16(b, fault)
			b = append(b, byte(len(tags)/tagSize))
			b = le.AppendUint16(b, uint16(sample))
			b = append(b, tags...)
		}
	}
	return b
}

// changedTags gives the tags that change at a sample, and all of them at the first.
func (w *Waveform) changedTags(all []tag, sample int) (tags []byte) {
	for i, s := range w.Digital {
		changes := sample == 0 || s.On[sample] != s.On[sample-1]
		if changes && all[i] != (tag{}) {
			tags = append(tags, all[i].function, all[i].information, tagState(s.On[sample]))
		}
	}
	return tags
}

// tagNamed undoes tag.name. It gives the zero tag for any other name.
func tagNamed(name string) (t tag) {
	for _, p := range point.StandardPoints(overcurrentFunction) {
		if p.Name == name && p.Type.InInterrogation() {
			t.function, t.information, _ = p.IOA.RelayParts()
			return t
		}
	}
	if _, err := fmt.Sscanf(name, numberedTag, &t.function, &t.information); err != nil {
		return tag{}
	}
	return t
}

func tagState(on bool) byte {
	if on {
		return tagOn
	}
	return tagOff
}

// acc is the number that goes with the channel's name, or 0.
func (c Channel) acc() byte {
	for i, known := range channelNames {
		if known.name == c.Name {
			return byte(i + 1)
		}
	}

	var number byte
	_, _ = fmt.Sscanf(c.Name, numberedChannel, &number) // then it stays 0
	return number
}

func (c Channel) parameterSection(fault uint16) []byte {
	rfa := 1 / c.A / fullScale
	b := appendHead(nil, typeChannel, fault)
	b = append(b, c.acc())
	b = appendFloat(b, c.Primary)
	b = appendFloat(b, c.Secondary)
	return appendFloat(b, rfa)
}

func appendFloat(b []byte, v float64) []byte { return le.AppendUint32(b, math.Float32bits(float32(v))) }

func (c Channel) sampleSection(fault uint16) (b []byte) {
	const perASDU = 25

	first := 0
	for counts := range slices.Chunk(c.Counts, perASDU) {
		b = appendHead(b, typeSamples, fault)
		b = append(b, c.acc(), byte(len(counts)))
		b = le.AppendUint16(b, uint16(first))
		for _, v := range counts {
			b = le.AppendUint16(b, uint16(int16(v)))
		}
		first += len(counts)
	}
	return b
}
