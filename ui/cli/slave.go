package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
)

type slaveCmd struct{ *lines }

// slaveFlags say what a simulated station has and does.
type slaveFlags struct {
	span       time.Duration
	pointsFile string
	offers     []string
	records    []string
	faults     project.Faults
	list       listFlags
	replay     replayFlags
}

func (cmd slaveCmd) slaveCommand() *cobra.Command {
	var o slaveFlags
	c := cmd.command("slave", "Simulate a station", func(ctx context.Context, _ []string) error { return cmd.slave(ctx, &o) })

	f := c.Flags()
	f.StringVar(&o.pointsFile, "points", "", "the point list `FILE`; otherwise that of --project")
	f.StringArrayVar(&o.offers, "file", nil, "offer a transparent file, as `IOA=PATH`, or IOA:NOF=PATH for another kind")
	f.StringArrayVar(&o.records, "record", nil, "IEC 103: offer any disturbance record under a fault number, as `FAN=PATH`")
	addCount(f, &o.faults.Link.Drop, "drop", 0, "fault: drop every `N`th frame")
	addCount(f, &o.faults.Link.Damage, "damage", 0, "fault: damage every `N`th frame")
	addCount(f, &o.faults.Link.Repeat, "double", 0, "fault: send every `N`th frame twice")
	f.DurationVar(&o.faults.Link.Delay, "late", 0, "fault: delay every frame")
	f.BoolVar(&o.faults.Application.HoldDFC, "hold-dfc", false, "fault: say that the buffer is full")
	f.BoolVar(&o.faults.Application.RefuseCommands, "refuse", false, "fault: refuse all commands")
	f.BoolVar(&o.faults.Application.NoConfirmation, "no-confirmation", false, "fault: leave out confirmations")
	f.BoolVar(&o.faults.Application.NoTermination, "no-termination", false, "fault: leave out terminations")
	f.BoolVar(&o.faults.Application.LoseSamples, "lose-samples", false, "fault, IEC 103: leave some samples out of each channel")
	f.BoolVar(&o.faults.Application.AbortUploads, "abort-uploads", false, "fault, IEC 103: abort each upload after its first channel")
	f.BoolVar(&o.faults.Network.WithholdAcks, "withhold-acks", false, "fault, IEC 104: acknowledge nothing")
	f.BoolVar(&o.faults.Network.IgnoreTests, "ignore-tests", false, "fault, IEC 104: leave test frames unanswered")
	addCount(f, &o.faults.Network.WrongNumber, "wrong-number", 0, "fault, IEC 104: misnumber the `N`th I frame of each connection")
	addCount(f, &o.faults.Network.DropAfter, "drop-after", 0, "fault, IEC 104: drop each connection after `N` I frames")
	addSpan(c, &o.span)
	o.list.addTo(c)
	o.replay.addTo(c)
	return c
}

func (cmd slaveCmd) slave(ctx context.Context, o *slaveFlags) error {
	if o.replay.isAsked() {
		return cmd.replay(ctx, o)
	}
	s, old, err := cmd.settings(project.Slave)
	if err != nil {
		return err
	}
	points, err := cmd.pointsOf(&o.list, o.pointsFile, s, old)
	if err != nil {
		return err
	}
	if s.Descriptor().Relays && old == nil && !cmd.flags.Changed("ca") && !cmd.flags.Changed("link-addr") {
		s = asFirstListed(s, points)
	}

	stay := func(live *project.Live) error {
		cmd.stay(ctx, live, o.span)
		return nil
	}
	return cmd.simulate(o, s, points, stay)
}

// asFirstListed gives a relay the addresses of its list, where that has none with the default.
func asFirstListed(s project.Settings, points []point.Point) project.Settings {
	hasDefault := slices.ContainsFunc(points, func(p point.Point) bool { return p.CA == 0 || int(p.CA) == s.CA })
	if len(points) > 0 && !hasDefault && s.Stations == "" {
		s.CA = int(points[0].CA)
		s.LinkAddr = s.CA
	}
	return s
}

// simulate runs work while it is a station with some points.
func (cmd slaveCmd) simulate(o *slaveFlags, s project.Settings, points []point.Point, work func(*project.Live) error) error {
	if err := cmp.Or(checkProtocol(points, s), checkFit(points, s.Format().ASDU)); err != nil {
		return err
	}
	files, err := o.load(s)
	if err != nil {
		return err
	}

	equipped := func(live *project.Live) error {
		if err := equip(live, files, o.faults); err != nil {
			return err
		}
		cmd.saySimulating(len(points), s, o.faults)
		return work(live)
	}
	return cmd.within(s, func(p *project.Project) error {
		if err := cmd.usePoints(p, s, points); err != nil {
			return err
		}
		return cmd.connected(p, (*trace.Entry).Fresh, equipped)
	})
}

func checkProtocol(points []point.Point, s project.Settings) error {
	if suited := s.SuitedTo(points); suited.Protocol != s.Protocol {
		return fmt.Errorf("these points are of %s: give --protocol %s", suited.Descriptor().Name(), suited.Protocol)
	}
	return nil
}

func checkFit(points []point.Point, profile asdu.Profile) error {
	for _, p := range points {
		if p.IOA > profile.MaxIOA() || p.CA >= profile.Global() {
			return fmt.Errorf("object %d at common address %d does not fit the field sizes: give a larger --ioa-size or --ca-size", p.IOA, p.CA)
		}
	}
	return nil
}

func (o *slaveFlags) load(s project.Settings) ([]transfer.File, error) {
	switch {
	case s.Descriptor().Relays && len(o.offers) > 0:
		return nil, errors.New("a relay offers no files but its disturbance records: give --record FAN=PATH")
	case s.Descriptor().Relays:
		return loadRecords(o.records, s)
	case len(o.records) > 0:
		return nil, errors.New("--record is for a relay: give --protocol 103, or offer the file with --file")
	}
	return loadOffers(o.offers, s)
}

func loadRecords(records []string, s project.Settings) (files []transfer.File, err error) {
	for _, offer := range records {
		number, path, hasPath := strings.Cut(offer, "=")
		name, err := s.FileName(number)
		if err != nil || !hasPath {
			return nil, fmt.Errorf("--record %q: write FAN=PATH with a fault number up to 65535, as in 7=fault.cfg", offer)
		}
		if slices.ContainsFunc(files, func(f transfer.File) bool { return f.NOF == name.NOF }) {
			return nil, fmt.Errorf("--record: fault number %d is given twice", name.NOF)
		}
		f, err := project.LoadRelayRecord(path, name.NOF, s.RecordOptions())
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

func loadOffers(offers []string, s project.Settings) (files []transfer.File, err error) {
	for _, offer := range offers {
		address, path, hasPath := strings.Cut(offer, "=")
		name, err := s.FileName(address)
		if err != nil || !hasPath {
			return nil, errors.Join(fmt.Errorf("--file %q: write IOA=PATH, as in 30000=record.bin", offer), err)
		}
		f, err := project.LoadFile(path, name)
		if err != nil {
			return nil, err
		}
		files = append(files, f)
	}
	return files, nil
}

func equip(live *project.Live, files []transfer.File, faults project.Faults) error {
	var errs []error
	for _, f := range files {
		errs = append(errs, live.Offer(f, false))
	}
	errs = append(errs, live.SetFaults(faults))
	return errors.Join(errs...)
}

func (cmd slaveCmd) saySimulating(points int, s project.Settings, faults project.Faults) {
	cmd.say("Simulating %d points on %s, %s.", points, s.Port, s.Summary())
	if faults != (project.Faults{}) {
		cmd.say("FAULTS ON: the station %s.", faults)
	}
}
