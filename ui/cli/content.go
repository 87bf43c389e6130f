package cli

import (
	"fmt"
	"math"
	"strings"

	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
)

// waveformLine is a waveform in JSON.
type waveformLine struct {
	Station string        `json:"station"`
	Device  string        `json:"device"`
	Start   string        `json:"start"`
	Trigger string        `json:"trigger"`
	Samples int           `json:"samples"`
	Analog  []channelLine `json:"analog"`
	Digital []string      `json:"digital"`
	Notes   []string      `json:"notes,omitempty"`
}

type channelLine struct {
	Name string  `json:"name"`
	Unit string  `json:"unit,omitempty"`
	Peak float64 `json:"peak"`
}

func (a *app) showContent(content record.Content, list *point.List, side record.Side) {
	for _, event := range content.Events {
		if a.json {
			a.print(`{"asdu":%s}`, event.AppendJSON(nil))
		} else {
			a.print("%s", event.AppendDescription(nil, list))
		}
	}
	for _, w := range content.Waveforms {
		emit(a, waveformLineOf(w, side), "%s", waveformText(w, side))
	}
}

func waveformLineOf(w *record.Waveform, side record.Side) waveformLine {
	const layout = "2006-01-02T15:04:05.000000"
	l := waveformLine{
		Station: w.Station,
		Device:  w.Device,
		Start:   w.Start.Format(layout),
		Trigger: w.Trigger.Format(layout),
		Samples: len(w.Times),
		Notes:   w.Notes,
	}
	for _, c := range w.Analog {
		l.Analog = append(l.Analog, channelLine{Name: c.Name, Unit: c.Unit, Peak: peak(c, side)})
	}
	for _, s := range w.Digital {
		l.Digital = append(l.Digital, s.Name)
	}
	return l
}

func waveformText(w *record.Waveform, side record.Side) string {
	lines := []string{
		strings.TrimSpace(w.Station + " " + w.Device),
		fmt.Sprintf("%d samples in %.6g s, trigger at %s", len(w.Times), w.Duration(), w.Trigger.Format(trace.LogTime)),
	}
	for _, c := range w.Analog {
		lines = append(lines, fmt.Sprintf("  %-22s peak %.5g %s", c.Name, peak(c, side), c.Unit))
	}
	for _, s := range w.Digital {
		lines = append(lines, fmt.Sprintf("  %-22s %s", s.Name, statusText(w, s)))
	}
	lines = append(lines, w.Notes...)
	return strings.Join(lines, "\n")
}

// peak is the largest finite magnitude, since JSON can hold no other.
func peak(c record.Channel, side record.Side) float64 {
	var largest float64
	for i := range c.Counts {
		v := math.Abs(c.Value(i, side))
		if v > largest && !math.IsInf(v, 0) {
			largest = v
		}
	}
	return largest
}

// statusText gives a status channel's first state, and its first changes.
func statusText(w *record.Waveform, s record.Status) string {
	const most = 6
	parts := []string{onOrOff(s.On[0])}
	for i := 1; i < len(s.On) && len(parts) <= most; i++ {
		if s.On[i] == s.On[i-1] {
			continue
		}
		sinceTrigger := w.Times[i] - w.TriggerAt()
		ms := math.Round(1e4*sinceTrigger)/10 + 0 // adding 0 turns -0 into 0
		parts = append(parts, fmt.Sprintf("%s at %.1f ms", onOrOff(s.On[i]), ms))
	}
	return strings.Join(parts, ", ")
}

func onOrOff(on bool) string {
	if on {
		return "on"
	}
	return "off"
}
