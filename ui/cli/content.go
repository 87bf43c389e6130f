package cli

import (
	"fmt"
	"math"
	"strings"

	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/project"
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

	Summary string       `json:"summary,omitempty"`
	Bay     string       `json:"bay,omitempty"`
	Verdict string       `json:"verdict,omitempty"`
	Faults  []*faultLine `json:"faults,omitempty"`
	Header  string       `json:"header,omitempty"`
	Limits  []string     `json:"limits,omitempty"`
	Fault   *faultLine   `json:"fault,omitempty"`
	Phasors []phasorLine `json:"phasors,omitempty"`
}

type channelLine struct {
	Name string  `json:"name"`
	Unit string  `json:"unit,omitempty"`
	Peak float64 `json:"peak"`
}

func (ps *projects) showContent(content record.Content, list *point.List, r recordFlags) error {
	for _, event := range content.Events {
		if ps.json {
			ps.print(`{"asdu":%s}`, event.AppendJSON(nil))
		} else {
			ps.print("%s", event.AppendDescription(nil, list))
		}
	}
	for _, w := range content.Waveforms {
		d, err := r.diagnose(w, ps.keptChoice(w))
		if err != nil {
			return err
		}
		emit(ps.console, waveformLineOf(d, r.side()), "%s", waveformText(d, r.side()))
	}
	return nil
}

// keptChoice is what was chosen for a record in the window, if --project names that project.
func (ps *projects) keptChoice(w *record.Waveform) project.FaultChoice {
	if ps.project == "" {
		return project.FaultChoice{}
	}
	p, err := project.View(ps.project)
	if err != nil { // it does not exist yet: any other trouble has been reported
		return project.FaultChoice{}
	}
	defer func() { _ = p.Close() }() // it was only read
	return p.FaultChoice(w)
}

func waveformLineOf(d diagnosis, side record.Side) waveformLine {
	const layout = "2006-01-02T15:04:05.000000"

	w := d.w
	l := waveformLine{
		Station: w.Station,
		Device:  w.Device,
		Start:   w.Start.Format(layout),
		Trigger: w.Trigger.Format(layout),
		Samples: len(w.Times),
		Notes:   w.Notes,
		Limits:  d.Limits(d.line),
		Verdict: d.Verdict.Answer(),
		Faults:  d.faultLines(),
		Header:  w.Header,
		Phasors: d.phasors,
	}
	if len(l.Faults) > 0 {
		l.Fault = l.Faults[0]
	}
	if w.Frequency != 0 {
		l.Summary = d.Summary()
	}
	if len(d.Bays) > 1 {
		l.Bay = d.Bay.Name
	}
	for _, c := range w.Analog {
		l.Analog = append(l.Analog, channelLine{Name: c.Name, Unit: c.Unit, Peak: peak(c, side)})
	}
	for _, s := range w.Digital {
		l.Digital = append(l.Digital, s.Name)
	}
	return l
}

func waveformText(d diagnosis, side record.Side) string {
	w := d.w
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
	if w.Frequency != 0 { // a trend has no fault to tell
		lines = append(lines, "")
		lines = append(lines, d.text()...)
	}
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
