// Package relayrecord turns any disturbance record into one that a simulated relay can offer.
package relayrecord

import (
	"fmt"
	"math"
	"slices"
	"time"

	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/transfer"
	"probe101/project/internal/fault"
	"probe101/project/internal/fault/bay"
	"probe101/project/internal/store/filestore"
)

// What the ASDUs of a record can hold (103, 7.2.6).
const (
	mostSamples    = math.MaxUint16
	longestStep    = math.MaxUint16 * time.Microsecond
	fullScale      = math.MaxInt16 + 1
	firstPrivate   = 64
	mostChannels   = math.MaxUint8 - firstPrivate
	mostTags       = math.MaxUint8
	privateTagType = 5 // a FUN that the standard leaves to makers
)

// Load reads a record from disk, and returns it under a fault number. One that a relay has sent stays as it is.
func Load(path string, number uint16, o record.Options) (transfer.File, error) {
	f, content, err := filestore.ReadRecord(path, transfer.Transparent, o)
	if err == nil && len(content.Waveforms) == 0 {
		err = message.Errorf("it is neither a disturbance record nor COMTRADE")
	}
	if err != nil {
		return f, message.Errorf("%s cannot be offered: %w", path, err)
	}

	w := content.Waveforms[0]
	analysis := fault.Analyse(w, nil)
	if content.Kind != transfer.Disturbance {
		fitted, err := fit(w, analysis.Bay)
		if err != nil {
			return f, message.Errorf("%s cannot be offered: %w", path, err)
		}
		f.Sections = fitted.Sections(number)
	}

	f.Entry = transfer.RecordEntry(0, number)
	f.Time = element.NewTime(w.Trigger)
	if trip := analysis.Bay.Signals[bay.Trip]; trip != bay.None && slices.Contains(w.Digital[trip].On, true) {
		f.Status = transfer.Tripped
	}
	return f, nil
}

func fit(w *record.Waveform, b bay.Bay) (*record.Waveform, error) {
	switch {
	case len(w.Times) < 2 || len(w.Analog) == 0:
		return nil, message.Errorf("a relay's record has at least one analogue channel of two samples")
	case len(w.Analog) > mostChannels || len(w.Digital) > mostTags:
		return nil, message.Errorf("a relay's record has at most %d analogue and %d digital channels", mostChannels, mostTags)
	}

	step, sources := sampling(w)
	if step > longestStep {
		return nil, message.Errorf("a relay's record has at most %d samples, which are at most 65 ms apart", mostSamples)
	}

	fitted := &record.Waveform{Start: w.Start.Add(seconds(w.Times[0]))}
	for i := range sources {
		fitted.Times = append(fitted.Times, float64(i)*step.Seconds())
	}
	for i, c := range w.Analog {
		fitted.Analog = append(fitted.Analog, channel(c, channelName(i, b), sources))
	}
	for i, name := range tagNames(w, b) {
		tag := record.Status{Name: name}
		for _, at := range sources {
			tag.On = append(tag.On, w.Digital[i].On[int(at)])
		}
		fitted.Digital = append(fitted.Digital, tag)
	}
	return fitted, nil
}

func seconds(s float64) time.Duration { return time.Duration(math.Round(s * 1e9)) }

// sampling gives the even interval, and for each new sample its position among the old. Those are kept where they are nearly even.
func sampling(w *record.Waveform) (step time.Duration, sources []float64) {
	const tolerance = 0.002
	length := w.Duration() - w.Times[0]
	mean := length / float64(len(w.Times)-1)
	step = max(seconds(mean), seconds(length/(mostSamples-2))+time.Microsecond/2, time.Microsecond).Round(time.Microsecond)

	isKept := len(w.Times) <= mostSamples && math.Abs(step.Seconds()-mean) <= tolerance*mean
	for i, t := range w.Times {
		isKept = isKept && math.Abs(t-w.Times[0]-float64(i)*mean) <= mean/10
		sources = append(sources, float64(i))
	}
	if isKept {
		return step, sources
	}
	return step, positions(w.Times, step.Seconds())
}

func positions(times []float64, step float64) (sources []float64) {
	before := 0
	for i := range int((times[len(times)-1]-times[0])/step) + 1 {
		t := times[0] + float64(i)*step
		for before+2 < len(times) && times[before+1] <= t {
			before++
		}
		part := 0.0
		if gap := times[before+1] - times[before]; gap > 0 {
			part = min(1, (t-times[before])/gap)
		}
		sources = append(sources, float64(before)+part)
	}
	return sources
}

func channelName(channel int, b bay.Bay) string {
	if phase := slices.Index(b.Currents[:], channel); phase >= 0 {
		return [...]string{"IL1", "IL2", "IL3", "IN"}[phase]
	}
	if phase := slices.Index(b.Voltages[:], channel); phase >= 0 {
		return [...]string{"VL1E", "VL2E", "VL3E", "VEN"}[phase]
	}
	return fmt.Sprint("Channel ", firstPrivate+channel)
}

// channel has secondary values in amperes or volts, and the ratio that gives the same primary ones again.
func channel(c record.Channel, name string, sources []float64) record.Channel {
	primary := bay.UnitOn(c, record.PrimarySide).Factor
	secondary := bay.UnitOn(c, record.SecondarySide).Factor
	onPrimary, _ := c.Scale(record.PrimarySide)
	a, b := c.Scale(record.SecondarySide)
	ratio := math.Abs(onPrimary * primary / (a * secondary))
	if !(ratio > 0) || math.IsInf(ratio, 0) {
		ratio = 1
	}

	var values []float64
	peak := 0.0
	for _, at := range sources {
		values = append(values, (between(c.Counts, at)*a+b)*secondary)
		peak = max(peak, math.Abs(values[len(values)-1]))
	}

	fitted := record.Channel{Name: name, A: math.Abs(a) * secondary, Secondary: c.Secondary * secondary}
	if !(fitted.A > 0) || peak/fitted.A > math.MaxInt16 || !areWhole(c.Counts) {
		fitted.A = max(peak, math.SmallestNonzeroFloat32*1e20) / math.MaxInt16
	}
	for _, v := range values {
		fitted.Counts = append(fitted.Counts, math.Round(v/fitted.A))
	}
	if timesRated := fitted.A * fullScale / fitted.Secondary; !(timesRated >= 1 && timesRated <= 1000) { // the record has no true rating
		fitted.Secondary = fitted.A * fullScale / 10
	}
	fitted.Primary = fitted.Secondary * ratio
	return fitted
}

func areWhole(counts []float64) bool {
	return !slices.ContainsFunc(counts, func(v float64) bool { return v != math.Round(v) })
}

// between interpolates. A missing sample is 0, since a relay cannot say that it is missing.
func between(counts []float64, at float64) float64 {
	before, part := math.Modf(at)
	v := counts[int(before)]
	if part > 0 {
		v += part * (counts[int(before)+1] - v)
	}
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return 0
	}
	return v
}

// tagNames gives each digital channel a name that stands for a FUN and an INF of its own.
func tagNames(w *record.Waveform, b bay.Bay) []string {
	const overcurrent = 160
	names := make([]string, len(w.Digital))
	give := func(channel int, name string) {
		if channel != bay.None && names[channel] == "" && !slices.Contains(names, name) {
			names[channel] = name
		}
	}

	standard := point.StandardPoints(overcurrent)
	for i, s := range w.Digital {
		if slices.ContainsFunc(standard, func(p point.Point) bool { return p.Name == s.Name && p.Type.InInterrogation() }) {
			give(i, s.Name)
		}
	}
	give(b.Signals[bay.Start], "General start")
	give(b.Signals[bay.Trip], "General trip")
	for i := range names {
		give(i, fmt.Sprintf("FUN %d INF %d", privateTagType, i+1))
	}
	return names
}
