package cli

import (
	"context"
	"errors"
	"fmt"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/chart"
	"probe101/project/export"
)

type recordCmd struct{ *projects }

type recordFlags struct {
	output, trigger, kind string
	encoding              string
	edition               record.Edition
	year, number          int
	secondary             bool

	bay   int
	at    float64 // ms from the trigger
	hasAt bool
	line  project.LineData
}

func (cmd recordCmd) recordCommand() *cobra.Command {
	var r recordFlags
	var c *cobra.Command
	c = cmd.command("record FILE", "Say what a disturbance record or COMTRADE file shows, or convert it", func(_ context.Context, args []string) error {
		r.hasAt = c.Flags().Changed("at")
		if err := r.checkLine(c.Flags().Changed); err != nil {
			return err
		}
		return cmd.record(args[0], r)
	})

	f := c.Flags()
	f.StringVar(&r.trigger, "trigger", "", "the trigger `TIME` from the directory, as in 2026-03-14T09:26:53")
	f.StringVar(&r.kind, "kind", "auto", "auto, disturbance, events or analogue")
	f.StringVar(&r.encoding, "encoding", "", "that of the names, if it is detected wrongly: "+strings.Join(trace.Encodings, ", "))
	addCount(f, &r.year, "edition", 1999, "of COMTRADE: 1999 or 2013; a .cff is always 2013")
	f.BoolVar(&r.edition.Binary, "binary", false, "write COMTRADE with binary data")
	f.BoolVar(&r.secondary, "secondary", false, "show secondary values, also in CSV and PNG")
	addCount(f, &r.number, "record", 1, "which record to convert, where the file holds several")
	f.Float64Var(&r.at, "at", 0, "add the phasors of the cycle before this time, in `MS` from the trigger")
	addCount(f, &r.bay, "bay", 0, "analyse the bay of this `NUMBER`, not the one that was picked")
	f.Float64Var(&r.line.Reactance, "reactance", 0, "the line's reactance in primary `OHMS` per km, for an estimate of the distance")
	f.Float64Var(&r.line.EarthFactor, "earth-factor", 0, "the size of its earth `FACTOR`, (Z0 - Z1) / 3 Z1")
	f.Float64Var(&r.line.EarthAngle, "earth-angle", 0, "that factor's angle in `DEGREES`")
	addOutput(c, &r.output, ".cfg (with its .dat), .cff, .csv or .png")
	return c
}

func (r recordFlags) checkLine(given func(flag string) bool) error {
	switch {
	case given("reactance") && given("earth-factor"):
		return r.line.Validate()
	case given("reactance") || given("earth-factor") || given("earth-angle"):
		return errors.New("a distance needs both --reactance and --earth-factor")
	}
	return nil
}

func (r recordFlags) side() record.Side { return record.Side(!r.secondary) }

func (cmd recordCmd) record(path string, r recordFlags) error {
	s, p, settingsErr := cmd.settings(project.Imported)
	kind, kindErr := choose(r.kind, "auto", "disturbance", "events", "analogue") // in the order of NOF, from transparent
	_, yearErr := choose(strconv.Itoa(r.year), "1999", "2013")
	err := errors.Join(settingsErr, kindErr, yearErr)
	if err != nil {
		return err
	}
	r.edition.Year2013 = r.year == 2013

	options := s.RecordOptions()
	options.Encoding = r.encoding
	if r.trigger != "" {
		options.Trigger, err = project.ParseClock(r.trigger, time.UTC)
		if err != nil {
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
		return cmd.showContent(content, listOf(s, p), r)
	}
	if r.number < 1 || r.number > len(content.Waveforms) {
		return fmt.Errorf("%s holds %d waveforms, so there is no number %d to convert", path, len(content.Waveforms), r.number)
	}
	return cmd.convert(content.Waveforms[r.number-1], r)
}

func (cmd recordCmd) convert(w *record.Waveform, r recordFlags) error {
	w.Rename(cmd.keptChoice(w).Names)
	for _, note := range w.Notes {
		cmd.say("Note: %s", note)
	}
	lost := r.edition.Loses(w)
	if lost != "" && strings.EqualFold(filepath.Ext(r.output), ".cfg") {
		cmd.say("Note: %s Give --edition 2013.", lost)
	}

	view := chart.Whole(w)
	view.Side = r.side()
	return export.Record(r.output, w, r.edition, view)
}
