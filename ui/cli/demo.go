package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"slices"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
)

type demoCmd struct{ masterCmd }

func (cmd demoCmd) demoCommand() *cobra.Command {
	var text bool
	c := &cobra.Command{
		Use:   "demo",
		Short: "Open the built-in, simulated substation",
		Args:  cobra.NoArgs,
		RunE:  func(*cobra.Command, []string) error { return cmd.demo(text) },
	}
	c.Flags().BoolVar(&text, "text", false, "a short tour in the terminal")
	return c
}

func (cmd demoCmd) demo(inText bool) error {
	s, err := cmd.override(project.DefaultSettings(), project.Master)
	if err != nil {
		return err
	}
	if !inText {
		err := cmd.demoWindow(s)
		if !errors.Is(err, errors.ErrUnsupported) {
			return err
		}
		cmd.say("No window can open here, so this is the tour in text.")
	}

	ctx, stop := cmd.interruptible()
	defer stop()
	p, err := project.CreateDemoOver(s.Protocol)
	if err != nil {
		return err
	}

	tour := func(live *project.Live) error { return cmd.tour(ctx, p, live) }
	return cmd.unhindered(func() error {
		err := cmd.connected(p, isWorthTouring, tour)
		return errors.Join(err, p.Close())
	})
}

func (cmd demoCmd) demoWindow(s project.Settings) error {
	if s.ProtocolInUse() == project.DefaultSettings().Protocol {
		return cmd.showWindow("", true)
	}
	p, err := project.CreateDemoOver(s.Protocol)
	if err != nil {
		return err
	}
	if err := p.Close(); err != nil {
		return err
	}

	err = cmd.showWindow(p.Path(), true)
	if errors.Is(err, errors.ErrUnsupported) {
		_ = os.Remove(p.Path()) // nothing was recorded, and the tour makes its own
	}
	return err
}

func isWorthTouring(e *trace.Entry) bool {
	return received(e) && e.ASDU.HasValues() && e.ASDU.Cause != asdu.Cyclic
}

func (cmd demoCmd) tour(ctx context.Context, p *project.Project, live *project.Live) error {
	const feeder2Control, earthingControl = 6003, 6005
	if p.Settings().Descriptor().Relays {
		return cmd.relayTour(ctx, p, live)
	}

	medium := "9600 bit/s line"
	if protocol := p.Settings().Descriptor(); protocol.Network {
		medium = "network, over " + protocol.Name()
	}
	cmd.heading("Probe101 demo: a SIMULATED 110/20 kV substation on a virtual " + medium + ". No port is used.")
	if err := live.AwaitLink(ctx); err != nil {
		return err
	}
	live.SetUnlocked(true)

	cmd.heading("1. Interrogate the station")
	cmd.demonstrate(ctx, live, master.Interrogation{})

	cmd.heading("2. Close the breaker of feeder 2, by select and execute")
	cmd.demonstrate(ctx, live, closing(p, feeder2Control))

	cmd.heading("3. Try to earth the live feeder 1; the interlock refuses")
	cmd.demonstrate(ctx, live, closing(p, earthingControl))

	cmd.heading("4. Set the clock; freeze and read the counters")
	cmd.demonstrate(ctx, live, master.Clock{})
	cmd.demonstrate(ctx, live, master.Counters{Action: master.FreezeCounters})
	cmd.demonstrate(ctx, live, master.Counters{})

	return cmd.endTour(ctx, p, live)
}

func (cmd demoCmd) relayTour(ctx context.Context, p *project.Project, live *project.Live) error {
	const overcurrent, recloser, protection, off = 160, 16, 18, 1
	turnOff := func(information uint8) master.Request {
		return master.Command{Point: p.List().Describe(1, asdu.RelayAddress(overcurrent, information, 0), asdu.GeneralCommand), Value: off}
	}
	cmd.heading("Probe101 demo: a SIMULATED protection relay on a virtual 9600 bit/s line, over " + p.Settings().Descriptor().Name() + ". No port is used.")
	if err := live.AwaitLink(ctx); err != nil {
		return err
	}
	live.SetUnlocked(true)

	cmd.heading("1. Identify and interrogate the relay")
	cmd.demonstrate(ctx, live, master.Identify{})
	cmd.demonstrate(ctx, live, master.Interrogation{})

	cmd.heading("2. Turn its auto-recloser off")
	cmd.demonstrate(ctx, live, turnOff(recloser))

	cmd.heading("3. Try to turn its protection off; it refuses")
	cmd.demonstrate(ctx, live, turnOff(protection))

	cmd.heading("4. Set the clock; read a generic entry")
	cmd.demonstrate(ctx, live, master.Clock{})
	cmd.demonstrate(ctx, live, master.GenericRead{Group: 2, Entry: new(uint8(1))})
	return cmd.endTour(ctx, p, live)
}

func (cmd demoCmd) endTour(ctx context.Context, p *project.Project, live *project.Live) error {
	cmd.heading("5. Simulate a fault on feeder 1, and download its disturbance record")
	if err := errors.Join(ctx.Err(), p.SimulateFault()); err != nil {
		return err
	}
	if err := cmd.lastFault(ctx, p, live); err != nil {
		return err
	}

	cmd.heading(fmt.Sprintf("All of this was recorded. Try: probe101 export %q -o traffic.csv", p.Path()))
	return nil
}

func (cmd demoCmd) heading(text string) {
	if !cmd.json {
		cmd.print("\n%s", text)
	}
}

func (cmd demoCmd) demonstrate(ctx context.Context, live *project.Live, r master.Request) {
	report := live.Start(live.Stations()[0], r).Wait(ctx)
	o := outcome{
		Outcome: report.Outcome,
		Request: report.Title,
		Detail:  report.Detail,
	}
	emit(cmd.console, o, "%s. %s", report.Title, report.Result())
}

// closing is the command that closes one of the demo's switches.
func closing(p *project.Project, ioa asdu.IOA) master.Request {
	const on = 2
	control, _ := p.List().Find(point.KeyOf(1, ioa, asdu.DoubleCommand)) // the demo lists it
	return master.Command{
		Point: control,
		Value: on,
		Mode:  master.SelectExecute,
	}
}

func (cmd demoCmd) lastFault(ctx context.Context, p *project.Project, live *project.Live) error {
	report := live.ReadDirectory(ctx, live.Stations()[0])
	if report.Outcome.Succeeded() {
		byNumber := func(a, b transfer.Entry) int { return cmp.Compare(a.NOF, b.NOF) }
		newest := slices.MaxFunc(live.NewFiles(), byNumber)
		report = cmd.perform(ctx, live, live.Download(newest, nil))
	}
	if err := cmd.conclude(report); err != nil {
		return err
	}

	files, err := p.Files()
	if err != nil {
		return err
	}
	content, err := p.Decode(files[0], p.Settings().RecordOptions())
	return errors.Join(err, cmd.showContent(content, p.List(), recordFlags{}))
}
