package cli

import (
	"fmt"
	"math"
	"strings"

	"probe101/engine/record"
	"probe101/project"
)

// faultLine is a fault in JSON. What cannot be told is left out.
type faultLine struct {
	Phases    []string `json:"phases"`
	Earth     *bool    `json:"earth,omitempty"`
	Start     *float64 `json:"start_ms,omitempty"`
	End       *float64 `json:"end_ms,omitempty"`
	Current   *float64 `json:"current,omitempty"`
	Clipped   bool     `json:"clipped,omitempty"`
	Load      *float64 `json:"load,omitempty"`
	Voltage   *float64 `json:"lowest_voltage,omitempty"`
	Started   *float64 `json:"protection_start_ms,omitempty"`
	Trip      *float64 `json:"trip_ms,omitempty"`
	Signal    string   `json:"trip_signal,omitempty"`
	Direction string   `json:"direction,omitempty"`
	Breaker   *float64 `json:"breaker_ms,omitempty"`
	Reclosed  *float64 `json:"reclosed_ms,omitempty"`
	Returned  *float64 `json:"returned_ms,omitempty"`
	Distance  *float64 `json:"estimated_km,omitempty"`
}

type phasorLine struct {
	Name  string   `json:"name"`
	RMS   *float64 `json:"rms,omitempty"`
	Angle *float64 `json:"angle,omitempty"`
}

// diagnosis is a record's analysis, with what the flags add to it.
type diagnosis struct {
	*project.Analysis
	w       *record.Waveform
	line    project.LineData
	phasors []phasorLine
}

// diagnose starts from the choice that the project keeps, if there is one.
func (r recordFlags) diagnose(w *record.Waveform, kept project.FaultChoice) (diagnosis, error) {
	w.Rename(kept.Names)
	d := diagnosis{Analysis: project.Analyse(w, kept), w: w, line: kept.Line}
	if r.line.Reactance != 0 {
		d.line = r.line
	}

	if r.bay < 0 || r.bay > len(d.Bays) {
		return d, fmt.Errorf("the record has no bay %d: give --bay from 1 to %d", r.bay, len(d.Bays))
	}
	if r.bay > 0 {
		d.Analysis = project.Analyse(w, project.FaultChoice{Bay: &d.Bays[r.bay-1]})
	}

	var err error
	if r.hasAt {
		err = d.measureAt(r.at, r.side())
	}
	return d, err
}

func (d *diagnosis) measureAt(ms float64, side record.Side) error {
	trigger := d.w.TriggerAt()
	measured := false
	for channel, c := range d.w.Analog {
		p := d.Meter.Phasor(channel, trigger+ms/1000, side)
		measured = measured || !math.IsNaN(p.RMS)
		d.phasors = append(d.phasors, phasorLine{Name: c.Name, RMS: rounded(p.RMS, 6), Angle: rounded(p.Angle, 2)})
	}
	if !measured {
		first := 1000 * (d.w.Times[0] - trigger)
		last := 1000 * (d.w.Duration() - trigger)
		return fmt.Errorf("the record has no whole cycle before %g ms: give --at a cycle or more after %.1f, and at most %.1f", ms, first, last)
	}
	return nil
}

// rounded is nil for what JSON cannot hold.
func rounded(v float64, decimals int) *float64 {
	scale := math.Pow10(decimals)
	v = math.Round(v*scale)/scale + 0 // adding 0 turns -0 into 0
	if math.IsNaN(v) || math.IsInf(v, 0) {
		return nil
	}
	return &v
}

func (d diagnosis) faultLines() []*faultLine {
	var lines []*faultLine
	for i := range d.Faults {
		lines = append(lines, d.faultLine(i))
	}
	return lines
}

func (d diagnosis) faultLine(i int) *faultLine {
	e := d.Faults[i]
	ms := func(t float64) *float64 { return rounded(1000*(t-d.w.TriggerAt()), 1) }
	distance, _ := e.Distance(d.line) // it is then left out, and the doubts say why
	l := &faultLine{
		Phases:    []string{},
		Start:     ms(e.Start),
		End:       ms(e.End),
		Current:   rounded(e.Current.Value, 2),
		Clipped:   e.Clipped,
		Load:      rounded(e.Load.Value, 2),
		Signal:    e.TripSignal,
		Direction: string(e.Direction),
		Voltage:   rounded(e.Voltage.Value, 2),
		Started:   ms(e.Signals[project.StartSignal]),
		Trip:      ms(e.Signals[project.TripSignal]),
		Breaker:   ms(e.Signals[project.BreakerSignal]),
		Reclosed:  ms(e.Reclosed),
		Returned:  ms(e.Returned),
		Distance:  rounded(distance.Value, 2),
	}
	for _, phase := range e.Phases {
		l.Phases = append(l.Phases, phase.String())
	}
	if e.Earth != project.EarthUnknown {
		l.Earth = new(e.Earth == project.ToEarth)
	}
	return l
}

func (d diagnosis) text() []string {
	lines := []string{d.Summary()}
	for _, f := range d.Figures(d.line) {
		lines = append(lines, fmt.Sprintf("  %-22s %s", f.Label, f.Value))
	}
	lines = append(lines, d.Limits(d.line)...)
	if len(d.Bays) > 1 {
		lines = append(lines, d.bayList())
	}

	if d.w.Header != "" {
		lines = append(lines, "The record's header begins:", indented(project.HeaderStart(d.w)))
	}
	if d.phasors != nil {
		lines = append(lines, "Phasors:")
	}
	for channel, p := range d.phasors {
		lines = append(lines, phasorText(p, d.w.Analog[channel].Unit))
	}
	return lines
}

func indented(text string) string { return "  " + strings.ReplaceAll(text, "\n", "\n  ") }

func (d diagnosis) bayList() string {
	var names []string
	for i, b := range d.Bays {
		names = append(names, fmt.Sprintf("%d %s", i+1, b.Name))
	}
	return "This is of " + d.Bay.Name + ". --bay picks another: " + strings.Join(names, "; ") + "."
}

func phasorText(p phasorLine, unit string) string {
	text := fmt.Sprintf("  %-22s", p.Name)
	if p.RMS == nil {
		return text + " not measured"
	}
	text += fmt.Sprintf(" %.5g %s", *p.RMS, unit)
	if p.Angle != nil {
		text += fmt.Sprintf(" at %.1f°", *p.Angle)
	}
	return text
}
