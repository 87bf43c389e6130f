package cli

import (
	"context"
	"errors"
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/chart"
	"probe101/project/export"
)

type recordFlags struct {
	output, trigger, kind string
	encoding              string
	edition               record.Edition
	year, number          int
	secondary             bool
}

func (a *app) recordCommand() *cobra.Command {
	var r recordFlags
	c := a.command("record FILE", "Show or convert a disturbance record or COMTRADE file", func(_ context.Context, args []string) error {
		return a.record(args[0], r)
	})
	f := c.Flags()
	f.StringVar(&r.trigger, "trigger", "", "the trigger `TIME` from the directory, as in 2026-03-14T09:26:53")
	f.StringVar(&r.kind, "kind", "auto", "auto, disturbance, events or analogue")
	f.StringVar(&r.encoding, "encoding", "", "that of the names, if it is detected wrongly: "+strings.Join(trace.Encodings, ", "))
	f.IntVar(&r.year, "edition", 1999, "of COMTRADE: 1999 or 2013; a .cff is always 2013")
	f.BoolVar(&r.edition.Binary, "binary", false, "write COMTRADE with binary data")
	f.BoolVar(&r.secondary, "secondary", false, "show secondary values, also in CSV and PNG")
	f.IntVar(&r.number, "record", 1, "which record to convert, where the file holds several")
	return output(c, &r.output, false, ": .cfg (with its .dat), .cff, .csv or .png")
}

func (a *app) record(path string, r recordFlags) error {
	s, p, err := a.settings(project.Imported)
	kind, kindErr := choose(r.kind, "auto", "disturbance", "events", "analogue")
	_, yearErr := choose(fmt.Sprint(r.year), "1999", "2013")
	if err = errors.Join(err, kindErr, yearErr); err != nil {
		return err
	}
	options, list := s.RecordOptions(), s.List(nil)
	if r.edition.Year2013 = r.year == 2013; p != nil {
		list = s.List(p.Points())
	}
	options.Encoding = r.encoding
	if r.trigger != "" {
		if options.Trigger, err = project.ParseClock(r.trigger, time.UTC); err != nil {
			return err
		}
	}
	_, content, err := project.ReadRecord(path, transfer.Transparent+transfer.Kind(kind), options)
	if err == nil && content.Waveforms == nil && content.Events == nil {
		err = errors.New("it is neither a disturbance record nor COMTRADE: for a file of events or analogue values, give --kind")
	}
	if err != nil {
		return fmt.Errorf("%s cannot be decoded: %w", path, err)
	}
	if r.output == "" {
		a.showContent(content, list, record.Side(!r.secondary))
		return nil
	}
	if r.number < 1 || r.number > len(content.Waveforms) {
		return fmt.Errorf("%s holds %d waveforms, so there is no number %d to convert", path, len(content.Waveforms), r.number)
	}
	w := content.Waveforms[r.number-1]
	for _, note := range w.Notes {
		a.say("Note: %s", note)
	}
	if lost := r.edition.Loses(w); lost != "" && strings.EqualFold(filepath.Ext(r.output), ".cfg") {
		a.say("Note: %s Give --edition 2013.", lost)
	}
	view := chart.Whole(w)
	view.Side = record.Side(!r.secondary)
	return export.Record(r.output, w, r.edition, view)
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
		line := struct {
			Station string        `json:"station"`
			Device  string        `json:"device"`
			Start   string        `json:"start"`
			Trigger string        `json:"trigger"`
			Samples int           `json:"samples"`
			Analog  []channelLine `json:"analog"`
			Digital []string      `json:"digital"`
			Notes   []string      `json:"notes,omitempty"`
		}{Station: w.Station, Device: w.Device, Start: w.Start.Format("2006-01-02T15:04:05.000000"), Trigger: w.Trigger.Format("2006-01-02T15:04:05.000000"), Samples: len(w.Times), Notes: w.Notes}
		text := fmt.Sprintf("%s\n%d samples in %.6g s, trigger at %s", strings.TrimSpace(w.Station+" "+w.Device), len(w.Times), w.Duration(), w.Trigger.Format(trace.LogTime))
		for _, c := range w.Analog {
			channel := channelLine{Name: c.Name, Unit: c.Unit}
			for i := range c.Counts {
				if v := math.Abs(c.Value(i, side)); v > channel.Peak && !math.IsInf(v, 0) {
					channel.Peak = v
				}
			}
			line.Analog, text = append(line.Analog, channel), text+fmt.Sprintf("\n  %-22s peak %.5g %s", c.Name, channel.Peak, c.Unit)
		}
		for _, s := range w.Digital {
			line.Digital, text = append(line.Digital, s.Name), text+fmt.Sprintf("\n  %-22s %s", s.Name, statusText(w, s))
		}
		emit(a, line, "%s", strings.Join(append([]string{text}, w.Notes...), "\n"))
	}
}

func statusText(w *record.Waveform, s record.Status) string {
	const most = 6
	words := map[bool]string{false: "off", true: "on"}
	parts := []string{words[s.On[0]]}
	for i := 1; i < len(s.On) && len(parts) <= most; i++ {
		if s.On[i] != s.On[i-1] {
			parts = append(parts, fmt.Sprintf("%s at %.1f ms", words[s.On[i]], math.Round(1e4*(w.Times[i]-w.TriggerAt()))/10+0))
		}
	}
	return strings.Join(parts, ", ")
}
