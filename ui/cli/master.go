package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
)

// target is what a master command knows before the port is opened.
type target struct {
	project.Settings
	list *point.List
	args []string
	// download, if set, makes the request once there is a project to store into.
	download func(*project.Live) master.Request
	after    func(master.Report)
}

func (t *target) address(i int) (asdu.IOA, error) {
	ioa, err := t.AddressFormat().Parse(t.args[i])
	if most := t.Format().ASDU.MaxIOA(); err == nil && ioa > most {
		err = fmt.Errorf("object address %d is above %d: give a larger --ioa-size", ioa, most)
	}
	return ioa, err
}

// point reads TYPE and IOA from the first two arguments.
func (t *target) point(fits func(asdu.Type) bool, allowed string) (point.Point, error) {
	typ, _ := asdu.ParseType(t.args[0])
	if !fits(typ) {
		return point.Point{}, fmt.Errorf("%q is not one of the types %s", t.args[0], allowed)
	}
	if t.CA == int(t.Format().ASDU.Global()) {
		return point.Point{}, errors.New("this cannot go to the global address: give the station's own with --ca")
	}
	ioa, err := t.address(1)
	return t.list.Describe(asdu.CA(t.CA), ioa, typ), err
}

// request makes a master command from the function that builds its request.
// All input is checked, and the user asked, before the port is opened.
func (a *app) request(use, short string, build func(*target) (master.Request, error)) *cobra.Command {
	return a.command(use, short, func(ctx context.Context, args []string) error {
		s, old, err := a.settings(project.Master)
		if err != nil {
			return err
		}
		t := &target{Settings: s, args: args, list: s.List(nil)}
		if old != nil {
			t.list = s.List(old.Points())
		}
		r, err := build(t)
		if err == nil && r.ChangesStation() {
			err = a.confirm(fmt.Sprintf("%s, at common address %d", master.Title(r), s.CA))
		}
		if err != nil {
			return err
		}
		return a.asMaster(ctx, s, func(live *project.Live) error {
			if t.download != nil {
				r = t.download(live)
			}
			report := a.perform(ctx, live, r)
			if err := live.Close(); err != nil { // no frame may be printed after the outcome
				a.say("Warning: %v", err)
			}
			if t.after != nil {
				t.after(report)
			}
			return a.conclude(report)
		})
	})
}

func (a *app) asMaster(ctx context.Context, s project.Settings, work func(*project.Live) error) error {
	show := func(e *trace.Entry) bool { return received(e) && (a.json || !e.ASDU.Type.IsFile()) }
	err := a.within(s, func(p *project.Project) error {
		return a.connected(p, show, func(live *project.Live) error {
			if err := live.AwaitLink(ctx); err != nil {
				return &status{exitNoAnswer, err}
			}
			return work(live)
		})
	})
	if said, ok := errors.AsType[*status](err); a.json && err != nil && exitStatus(err) == exitNoAnswer && (!ok || said.error != nil) {
		emit(a, outcome{Outcome: master.NotSent, Detail: err.Error()}, "")
	}
	return err
}

func (a *app) perform(ctx context.Context, live *project.Live, r master.Request) master.Report {
	live.SetUnlocked(r.ChangesStation())
	o := live.Start(live.Stations()[0], r)
	for ticker := time.NewTicker(250 * time.Millisecond); ; {
		select {
		case <-ticker.C:
			if report := o.Report(); report.Type == asdu.FileCall {
				a.showProgress(project.TransferText(report, time.Now()))
			}
			continue
		case <-ctx.Done():
		case <-o.Done():
		}
		report := o.Wait(ctx)
		if hint := live.Hint(); hint.Text != "" && !report.Outcome.Succeeded() {
			a.say("%s", hint.Text)
		}
		live.Settle()
		return report
	}
}

// outcome is the last JSON line of a master command.
type outcome struct {
	Outcome  master.Outcome `json:"outcome"`
	Request  string         `json:"request,omitempty"`
	Detail   string         `json:"detail,omitempty"`
	Steps    []master.Step  `json:"steps,omitempty"`
	Points   int            `json:"points,omitempty"`
	Missing  []asdu.IOA     `json:"missing,omitempty"`
	Unlisted []asdu.IOA     `json:"unlisted,omitempty"`
	OffsetMS *int64         `json:"offset_ms,omitempty"`
	DelayMS  *int64         `json:"delay_ms,omitempty"`
}

func (a *app) conclude(r master.Report) error {
	o := outcome{Outcome: r.Outcome, Request: r.Title, Detail: r.Detail, Steps: r.Steps}
	for _, s := range r.Summaries {
		o.Points += s.Points
		for _, k := range s.Missing {
			o.Missing = append(o.Missing, k.IOA)
		}
		for _, k := range s.Unlisted {
			o.Unlisted = append(o.Unlisted, k.IOA)
		}
	}
	if r.Offset != nil {
		o.OffsetMS = new(r.Offset.Milliseconds())
	}
	if r.Delay != nil {
		o.DelayMS = new(r.Delay.Milliseconds())
	}
	if a.json || r.Outcome.Succeeded() {
		emit(a, o, "%s. %s", r.Title, r.Result())
	}
	if r.Outcome.Succeeded() {
		return nil
	}
	a.say("%s. %s", r.Title, r.Result())
	if r.Outcome == master.Unknown || r.Outcome == master.NotSent {
		return &status{code: exitNoAnswer}
	}
	return &status{code: exitFailed}
}

func fixed(r master.Request) func(*target) (master.Request, error) {
	return func(*target) (master.Request, error) { return r, nil }
}

func (a *app) masterCommand() *cobra.Command {
	return group("master", "Act as the controlling station; does only what is named",
		a.interrogateCommand(), a.watchCommand(), a.commandCommand(), a.clockCommand(), a.countersCommand(),
		a.request("delay", "Measure the line's delay and load it", fixed(master.Delay{})),
		a.request("read IOA", "Read one object", func(t *target) (master.Request, error) {
			ioa, err := t.address(0)
			return master.Read{IOA: ioa}, err
		}),
		a.request("test [link]", "Send the test command, or test the link", func(t *target) (master.Request, error) {
			if len(t.args) == 0 {
				return master.Test{}, nil
			}
			_, err := choose(t.args[0], "link")
			return master.LinkService{Function: ft12.TestLink}, err
		}),
		a.parameterCommand(),
		a.request("reset [process|events|link|user]", "Restart the station, clear its events, or reset its link or user process", func(t *target) (master.Request, error) {
			i, err := choose(append(t.args, "process")[0], "process", "events", "link", "user")
			return []master.Request{master.Reset{}, master.Reset{Events: true}, master.LinkService{Function: ft12.ResetLink}, master.LinkService{Function: ft12.ResetProcess}}[i], err
		}),
		a.sendCommand(), a.privateCommand(), a.filesCommand(), a.getCommand(), a.putCommand(), a.deleteCommand())
}

func groupFlag(c *cobra.Command, group *uint8, usage string) *cobra.Command {
	c.Flags().Uint8Var(group, "group", 0, usage)
	return c
}

func (a *app) interrogateCommand() *cobra.Command {
	var group uint8
	return groupFlag(a.request("interrogate", "Interrogate the station or a group", func(*target) (master.Request, error) {
		if group > 16 {
			return nil, errors.New("--group must be 1 to 16")
		}
		return master.Interrogation{Group: group}, nil
	}), &group, "only group `N`, 1 to 16")
}

func (a *app) watchCommand() *cobra.Command {
	var span time.Duration
	return spanFlag(a.command("watch", "Poll, and print what arrives", func(ctx context.Context, _ []string) error {
		s, _, err := a.settings(project.Master)
		if err != nil {
			return err
		}
		started := time.Now()
		return a.asMaster(ctx, s, func(live *project.Live) error {
			if span > 0 {
				span = max(time.Millisecond, span-time.Since(started))
			}
			a.stay(ctx, live, span)
			report := master.Report{Title: "Watch", Outcome: master.Done}
			if live.Status().LinksUp == 0 {
				report.Outcome, report.Detail = master.Unknown, "the link was down at the end"
			}
			if err := live.Close(); err != nil {
				report.Outcome, report.Detail = master.Failed, err.Error()
			}
			return a.conclude(report)
		})
	}), &span)
}

func (a *app) commandCommand() *cobra.Command {
	var selects bool
	var command master.Command
	c := a.request("command TYPE IOA VALUE", "Send a command or set point, types 45 to 51", func(t *target) (_ master.Request, err error) {
		if command.Point, err = t.point(asdu.Type.IsCommand, "45 to 51"); err == nil {
			command.Value, err = command.Point.ParseValue(t.args[2])
		}
		if selects {
			command.Mode = master.SelectExecute
		}
		if err == nil {
			err = command.Validate()
		}
		return command, err
	})
	c.Flags().BoolVar(&selects, "select", false, "select, then execute")
	c.Flags().Uint8Var(&command.Qualifier, "qualifier", 0, "1 short pulse, 2 long pulse, 3 persistent; for a set point, QL")
	c.Flags().BoolVar(&command.Test, "test", false, "set the test bit")
	return c
}

func (a *app) clockCommand() *cobra.Command {
	var clock master.Clock
	var utc bool
	var typed string
	c := a.request("clock", "Set the station's clock", func(t *target) (_ master.Request, err error) {
		if clock.Zone = t.StationZone(); utc {
			clock.Zone = time.UTC
		}
		if typed != "" {
			clock.Time, err = project.ParseClock(typed, clock.Zone)
		}
		return clock, err
	})
	f := c.Flags()
	f.BoolVar(&clock.Delay, "delay", false, "measure and load the line's delay first")
	f.BoolVar(&utc, "utc", false, "send UTC, not local time")
	f.StringVar(&typed, "time", "", "send this time, as in 2026-03-14T09:26:53")
	f.BoolVar(&clock.Broadcast, "broadcast", false, "to all stations on the line")
	f.BoolVar(&clock.Weekday, "weekday", false, "fill in the day of the week")
	f.BoolVar(&clock.SummerTime, "summer-time", false, "set the summer-time bit in summer")
	return c
}

func (a *app) countersCommand() *cobra.Command {
	var group uint8
	return groupFlag(a.request("counters read|freeze|freeze-reset|reset", "Read, freeze or reset the counters", func(t *target) (master.Request, error) {
		action, err := choose(t.args[0], "read", "freeze", "freeze-reset", "reset")
		if group > 4 {
			err = errors.New("--group must be 1 to 4")
		}
		return master.Counters{Action: master.CounterAction(action), Group: group}, err
	}), &group, "only counter group `N`, 1 to 4")
}

func (a *app) parameterCommand() *cobra.Command {
	var kind string
	c := a.request("parameter TYPE IOA VALUE", "Load a parameter (110 to 112), or turn cyclic transmission on or off (113)", func(t *target) (master.Request, error) {
		p, err := t.point(func(t asdu.Type) bool { return t.IsParameter() || t == asdu.ParameterActivate }, "110 to 113")
		if err != nil {
			return nil, err
		}
		if p.Type == asdu.ParameterActivate {
			on, err := choose(t.args[2], "off", "on")
			return master.Activate{IOA: p.IOA, On: on == 1}, err
		}
		k, kindErr := choose(kind, "threshold", "smoothing", "low", "high")
		value, err := p.ParseValue(t.args[2])
		return master.Parameter{Point: p, Kind: master.Threshold + master.ParameterKind(k), Value: value}, errors.Join(kindErr, err)
	})
	c.Flags().StringVar(&kind, "kind", "threshold", "threshold, smoothing, low or high")
	return c
}

func (a *app) sendCommand() *cobra.Command {
	var asFrame bool
	c := a.request("send HEX...", "Send an ASDU, or a whole frame, as it stands", func(t *target) (master.Request, error) {
		return t.Raw(strings.ReplaceAll(strings.Join(t.args, " "), "−", ""), asFrame)
	})
	c.Flags().BoolVar(&asFrame, "frame", false, "send the octets unwrapped even if they are no sound frame")
	return c
}

func (a *app) privateCommand() *cobra.Command {
	return a.request("private TYPE IOA FIELDS", "Send a private type of --types as an activation; FIELDS as in \"Level=-0.5, ER=1\"", func(t *target) (master.Request, error) {
		p, err := t.point(asdu.Type.IsPrivate, "128 to 255")
		if err != nil {
			return nil, err
		}
		octets, err := t.PrivateASDU(p, asdu.Activation, t.args[2])
		return master.Raw{Octets: octets}, err
	})
}
