package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/project"
)

func (a *app) demoCommand() *cobra.Command {
	var text bool
	c := &cobra.Command{Use: "demo", Short: "Open the built-in, simulated substation", Args: cobra.NoArgs, RunE: func(*cobra.Command, []string) error {
		if !text {
			err := a.Window("", true)
			if !errors.Is(err, errors.ErrUnsupported) {
				return err
			}
			a.say("No window can open here, so this is the tour in text.")
		}
		ctx, stop := a.interruptible()
		defer stop()
		p, err := project.CreateDemo()
		if err != nil {
			return err
		}
		show := func(e *trace.Entry) bool { return received(e) && e.ASDU.HasValues() && e.ASDU.Cause != asdu.Cyclic }
		return a.unhindered(func() error {
			err := a.connected(p, show, func(live *project.Live) error { return a.tour(ctx, p, live) })
			return errors.Join(err, p.Close())
		})
	}}
	c.Flags().BoolVar(&text, "text", false, "a short tour in the terminal")
	return c
}

func (a *app) tour(ctx context.Context, p *project.Project, live *project.Live) error {
	const feeder2Control, earthingControl, on = 6003, 6005, 2
	heading := func(text string) {
		if !a.json {
			a.print("\n%s", text)
		}
	}
	command := func(ioa asdu.IOA) master.Request {
		pt, _ := p.List().Find(point.KeyOf(1, ioa, asdu.DoubleCommand))
		return master.Command{Point: pt, Value: on, Mode: master.SelectExecute}
	}
	heading("Probe101 demo: a SIMULATED 110/20 kV substation on a virtual 9600 bit/s line. No port is used.")
	if err := live.AwaitLink(ctx); err != nil {
		return err
	}
	live.SetUnlocked(true)
	station := live.Stations()[0]
	for _, stop := range []struct {
		heading  string
		requests []master.Request
	}{
		{"1. Interrogate the station", []master.Request{master.Interrogation{}}},
		{"2. Close the breaker of feeder 2, by select and execute", []master.Request{command(feeder2Control)}},
		{"3. Try to earth the live feeder 1; the interlock refuses", []master.Request{command(earthingControl)}},
		{"4. Set the clock; freeze and read the counters", []master.Request{master.Clock{}, master.Counters{Action: master.FreezeCounters}, master.Counters{}}},
	} {
		heading(stop.heading)
		for _, r := range stop.requests {
			report := live.Start(station, r).Wait(ctx)
			emit(a, outcome{Outcome: report.Outcome, Request: report.Title, Detail: report.Detail}, "%s. %s", report.Title, report.Result())
		}
	}
	heading("5. Simulate a fault on feeder 1, and download its disturbance record")
	if err := errors.Join(ctx.Err(), p.SimulateFault()); err != nil {
		return err
	}
	if err := a.lastFault(ctx, p, live, station); err != nil {
		return err
	}
	heading(fmt.Sprintf("All of this was recorded. Try: probe101 export %q -o traffic.csv", p.Path()))
	return nil
}

func (a *app) lastFault(ctx context.Context, p *project.Project, live *project.Live, station master.Station) error {
	report := live.ReadDirectory(ctx, station)
	if entries := live.NewFiles(); report.Outcome.Succeeded() {
		newest := entries[0]
		for _, e := range entries {
			if e.NOF > newest.NOF {
				newest = e
			}
		}
		report = a.perform(ctx, live, live.Download(newest, nil))
	}
	if err := a.conclude(report); err != nil {
		return err
	}
	files, err := p.Files()
	if err != nil {
		return err
	}
	content, err := p.Decode(files[0], p.Settings().RecordOptions())
	a.showContent(content, p.List(), record.PrimarySide)
	return err
}
