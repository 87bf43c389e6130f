package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/diagnose"
	"probe101/engine/line"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/project/export"
	"probe101/project/pointlist"
)

// connected runs work on a live line, printing the frames that show accepts.
func (a *app) connected(p *project.Project, show func(*trace.Entry) bool, work func(*project.Live) error) error {
	s, list := p.Settings(), p.List()
	format := s.Format()
	zones := s.Analysis().Zone
	live, err := p.Connect(project.Hooks{
		Plain:  true,
		OnNews: func(text string) { a.stream(a.Err, []byte(text+"\n")) },
		OnEntry: func(e *trace.Entry, findings []diagnose.Finding) {
			switch {
			case !show(e):
			case s.Role == project.Master && !a.json && e.Sound() && e.ASDU.HasValues():
				a.stream(a.Out, appendValues(nil, e, zones(e.ASDU.CA), list))
			default:
				a.stream(a.Out, a.appendFrame(nil, format, e, list, findings))
			}
		},
	})
	if err != nil {
		return err
	}
	a.announce(p)
	err = work(live)
	if closeErr := live.Close(); closeErr != nil {
		return &status{exitFailed, closeErr}
	}
	return err
}

func (a *app) appendFrame(b []byte, f trace.Format, e *trace.Entry, list *point.List, findings []diagnose.Finding) []byte {
	if a.json {
		return append(export.AppendFrameJSON(append(b, '{'), f, e, list, findings, ""), "}\n"...)
	}
	b = append(f.AppendDescription(e.AppendPrefix(b), e, list), '\n')
	for _, finding := range findings {
		for _, part := range [...]string{"  ! ", finding.Text, " (", finding.Code, ", clause ", finding.Clause, ")\n"} {
			b = append(b, part...)
		}
	}
	return b
}

// appendValues gives each value a line of its own.
func appendValues(b []byte, e *trace.Entry, zone *time.Location, list *point.List) []byte {
	for i, o := range e.ASDU.Objects {
		r := project.ReadingOf(list, e, i)
		name := r.Point.Name
		if name == "" {
			name = e.ASDU.Title()
		}
		b = fmt.Appendf(b, "%s CA %d %6s  %-34s %-12s %s\n", e.Time.Format("15:04:05.000"), e.ASDU.CA, list.Address(o.IOA), name, r.Text(),
			strings.TrimSpace(fmt.Sprintf("%s, %s  %s", o.Quality, e.ASDU.Cause, r.DeviceTime(zone))))
	}
	return b
}

func received(e *trace.Entry) bool { return e.Direction == trace.RX && e.Fresh() }

// stay waits for the given time, or for ever with 0, and passes on the line's advice.
func (a *app) stay(ctx context.Context, live *project.Live, span time.Duration) {
	if span > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, span)
		defer cancel()
	}
	var said string
	for ticker := time.NewTicker(250 * time.Millisecond); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}
		advice := live.Hint().Text
		if err := live.Status().Store; err != nil {
			advice = fmt.Sprintf("Warning: %v. Nothing is confirmed until it can be written again: free some space, or stop with Ctrl+C.", err)
		}
		if advice != said && advice != "" {
			a.say("%s", advice)
		}
		said = advice
	}
}

func spanFlag(c *cobra.Command, span *time.Duration) *cobra.Command {
	c.Flags().DurationVar(span, "for", 0, "stop after this time, as in 10s; otherwise Ctrl+C stops")
	return c
}

func (a *app) listenCommand() *cobra.Command {
	var span time.Duration
	return spanFlag(a.command("listen", "Monitor a line, on --port and --port2; never transmits", func(ctx context.Context, _ []string) error {
		s, _, err := a.settings(project.Monitor)
		if err != nil {
			return err
		}
		return a.within(s, func(p *project.Project) error {
			return a.connected(p, func(*trace.Entry) bool { return true }, func(live *project.Live) error {
				a.stay(ctx, live, span)
				return nil
			})
		})
	}), &span)
}

func (a *app) slaveCommand() *cobra.Command {
	var span time.Duration
	var pointsFile string
	var offers []string
	var faults project.Faults
	list := &listFlags{}
	c := a.command("slave", "Simulate a station", func(ctx context.Context, _ []string) error {
		s, old, err := a.settings(project.Slave)
		if err != nil {
			return err
		}
		points, err := a.slavePoints(list, pointsFile, s, old)
		if err != nil {
			return err
		}
		files, err := loadOffers(offers, s)
		if err != nil {
			return err
		}
		return a.within(s, func(p *project.Project) error {
			if len(p.Points()) == 0 && a.project != "" { // so that its exports have names
				err = p.Import(points, true)
			}
			if p.Override(s, points); err != nil {
				return err
			}
			return a.connected(p, (*trace.Entry).Fresh, func(live *project.Live) error {
				for _, f := range files {
					err = errors.Join(err, live.Offer(f, false))
				}
				if err = errors.Join(err, live.SetFaults(faults)); err != nil {
					return err
				}
				if a.say("Simulating %d points on %s, %s.", len(points), s.Port, s.Summary()); faults != (project.Faults{}) {
					a.say("FAULTS ON: the station %s.", faults)
				}
				a.stay(ctx, live, span)
				return nil
			})
		})
	})
	f := c.Flags()
	f.StringVar(&pointsFile, "points", "", "the point list `FILE`; otherwise that of --project")
	f.StringArrayVar(&offers, "file", nil, "offer a transparent file, as `IOA=PATH`, or IOA:NOF=PATH for another kind")
	f.IntVar(&faults.Link.Drop, "drop", 0, "fault: drop every `N`th frame")
	f.IntVar(&faults.Link.Damage, "damage", 0, "fault: damage every `N`th frame")
	f.IntVar(&faults.Link.Repeat, "double", 0, "fault: send every `N`th frame twice")
	f.DurationVar(&faults.Link.Delay, "late", 0, "fault: delay every frame")
	f.BoolVar(&faults.Application.HoldDFC, "hold-dfc", false, "fault: say that the buffer is full")
	f.BoolVar(&faults.Application.RefuseCommands, "refuse", false, "fault: refuse all commands")
	f.BoolVar(&faults.Application.NoConfirmation, "no-confirmation", false, "fault: leave out confirmations")
	f.BoolVar(&faults.Application.NoTermination, "no-termination", false, "fault: leave out terminations")
	return list.add(spanFlag(c, &span))
}

func (a *app) slavePoints(flags *listFlags, path string, s project.Settings, old *project.Project) (points []point.Point, err error) {
	switch {
	case path != "":
		var list pointlist.Result
		list, err = a.readList(flags, path, s)
		points = list.Points
	case old != nil && len(old.Points()) > 0:
		points = old.Points()
	default:
		err = errors.New("a slave needs points: give --points FILE, or a --project that has some")
	}
	for _, p := range points {
		if profile := s.Format().ASDU; err == nil && (p.IOA > profile.MaxIOA() || p.CA >= profile.Global()) {
			return nil, fmt.Errorf("object %d at common address %d does not fit the field sizes: give a larger --ioa-size or --ca-size", p.IOA, p.CA)
		}
	}
	return points, err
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

func (a *app) portsCommand() *cobra.Command {
	return a.command("ports", "List the serial ports", func(context.Context, []string) error {
		ports, err := line.Ports()
		for _, p := range ports {
			emit(a, p, "%s", strings.TrimSpace(p.Name+"  "+p.Description))
		}
		if len(ports) == 0 && err == nil {
			a.say("No serial port was found. Plug in an adapter, or use tcp://host:port for a serial server.")
		}
		return err
	})
}
