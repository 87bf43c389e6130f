package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
)

type masterCmd struct{ *lines }

func (cmd masterCmd) masterCommand() *cobra.Command {
	var commands []*cobra.Command
	for _, form := range project.RequestForms {
		commands = append(commands, cmd.requestCommand(form))
	}
	commands = slices.Insert(commands, 1, cmd.watchCommand())
	return group("master", "Act as the controlling station; does only what is named", commands...)
}

// requestCommand makes the command for one verb.
func (cmd masterCmd) requestCommand(form project.RequestForm) *cobra.Command {
	r := project.NewRequest(form.Verb)
	c := cmd.command(form.Usage(), form.Purpose, func(ctx context.Context, args []string) error {
		r.Args = args
		return cmd.request(ctx, r)
	})
	form.AddFlags(c.Flags(), &r.Options)
	if form.Verb == project.GetVerb {
		_ = c.MarkFlagRequired("output") // the flag exists
	}
	return c
}

// request checks all input, and asks the user, before the port is opened.
func (cmd masterCmd) request(ctx context.Context, words project.Request) error {
	cmd.isBrief = true
	cmd.hidesMeasurands = words.Verb != project.InterrogateVerb
	s, old, err := cmd.settings(project.Master)
	if err != nil {
		return err
	}
	if words.Verb == project.GetVerb && words.Output == cmd.project {
		return fmt.Errorf("%s is the project, and would be destroyed: choose another name", words.Output)
	}

	list := listOf(s, old)
	r, err := words.Resolve(project.NewTarget(s, list, asdu.CA(s.CA)))
	if command, isCommand := r.(master.Command); err == nil && isCommand {
		err = checkNoNamesake(command, words.Args[1], list)
	}
	if err == nil && r.ChangesStation() {
		err = cmd.confirm(question(r, s))
	}
	if err != nil {
		return err
	}

	return cmd.asMaster(ctx, s, func(live *project.Live) error {
		report := cmd.perform(ctx, live, live.WithStore(r, words.Output))
		if err := live.Close(); err != nil { // no frame may be printed after the outcome
			cmd.say("Warning: %v", err)
		}
		if words.Verb == project.FilesVerb && !cmd.json {
			cmd.printDirectory(report.Entries, list, words.NOF != 0)
		}
		if !cmd.json && len(report.Generic) > 1 { // a single entry is in the outcome
			for _, entry := range report.Generic {
				cmd.print("%s", entry.Message())
			}
		}
		cmd.warnOfRecord(live)
		if s.Stations != "" && !words.Broadcast {
			cmd.say("Only the station with common address %d was asked. To ask another, give its --ca.", s.CA)
		}
		return cmd.conclude(report)
	})
}

// checkNoNamesake refuses an address that is not listed, and is the name of a command that is.
func checkNoNamesake(c master.Command, word string, list *point.List) error {
	if _, listed := list.Find(c.Point.Key()); listed {
		return nil
	}

	for _, p := range list.All() {
		if p.Type.IsCommand() && p.CA == c.Point.CA && strings.EqualFold(p.Name, word) {
			return fmt.Errorf("%s has two meanings: write %s for the point of that name, or 0x%X for the address, which is not listed",
				word, list.Address(p.IOA), uint32(c.Point.IOA))
		}
	}
	return nil
}

// question says what a request does, and where it goes.
func question(r master.Request, s project.Settings) string {
	ports := s.Port
	if s.HasStandby() {
		ports += " or " + s.Port2
	}

	if command, isCommand := r.(master.Command); isCommand {
		return fmt.Sprintf("%s, which %s on %s", master.Title(r), command.OnWire(s.AddressFormat()), ports)
	}
	return fmt.Sprintf("%s, at common address %d on %s", master.Title(r), s.CA, ports)
}

// warnOfRecord passes on what is doubtful in a relay's record that has just been written.
func (cmd masterCmd) warnOfRecord(live *project.Live) {
	for _, f := range live.Findings() {
		if f.Code == "full-scale-implausible" {
			cmd.say("Warning: %s The relay may mean RFA in another way: try --multiply-rfa or --whole-counts, against a known current.", f.Text)
		}
	}
}

// printDirectory knows the kind of a subdirectory's files only if the user named it.
func (cmd masterCmd) printDirectory(entries []transfer.Entry, list *point.List, kindIsKnown bool) {
	for _, e := range entries {
		if e.Kind == transfer.FaultRecord {
			when := append([]string{e.Time.String()}, e.Time.Flags().Mnemonics()...)
			cmd.print("fault %-5d %s", e.NOF, strings.TrimSpace(strings.Join(when, " ")+"  "+e.Status.Marks()))
			continue
		}

		kind := e.Kind.String()
		switch {
		case e.IsDirectory():
			kind = "subdirectory"
		case e.Parent != 0 && !kindIsKnown:
			kind = "file"
		}
		remarks := strings.TrimSpace(e.Time.String() + "  " + e.Status.Marks())
		cmd.print("%8s  name %-5d %-19s %8d octets  %s", list.Address(e.IOA), e.NOF, kind, e.Length, remarks)
	}
}

// asMaster runs work once the link is up.
func (cmd masterCmd) asMaster(ctx context.Context, s project.Settings, work func(*project.Live) error) error {
	show := func(e *trace.Entry) bool { return received(e) && (cmd.json || !cmd.isRoutine(e.ASDU)) }
	whenUp := func(live *project.Live) error {
		if err := live.AwaitLink(ctx); err != nil {
			return &status{code: exitNoAnswer, error: err}
		}
		return work(live)
	}
	err := cmd.within(s, func(p *project.Project) error { return cmd.connected(p, show, whenUp) })

	neverReached := err != nil && exitStatus(err) == exitNoAnswer && !isSaid(err)
	if cmd.json && neverReached {
		emit(cmd.console, outcome{Outcome: master.NotSent, Detail: err.Error()}, "")
	}
	return err
}

// isRoutine reports the parts of a transfer, and the measurands with which a relay answers every poll during a single request.
func (cmd masterCmd) isRoutine(a *asdu.ASDU) bool {
	return a.Type.IsFile() || (cmd.hidesMeasurands && a.Type.IsOfRelay() && a.Cause == asdu.Cyclic)
}

func (cmd masterCmd) perform(ctx context.Context, live *project.Live, r master.Request) master.Report {
	live.SetUnlocked(r.ChangesStation())
	o := live.Start(live.Stations()[0], r)
	cmd.followTransfer(ctx, o)
	report := o.Wait(ctx)

	hint := live.Hint()
	if hint.Text != "" && !report.Outcome.Succeeded() {
		cmd.say("%s", hint.Text)
	}
	live.Settle()
	return report
}

// followTransfer shows progress, if the operation is a transfer, until it or ctx ends.
func (cmd masterCmd) followTransfer(ctx context.Context, o *project.Operation) {
	ticker := time.NewTicker(lookInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-o.Done():
			return
		case <-ticker.C:
		}

		report := o.Report()
		if report.Type == asdu.FileCall {
			cmd.showProgress(project.TransferText(report, time.Now()))
		}
	}
}

func (cmd masterCmd) watchCommand() *cobra.Command {
	var span, switchEvery time.Duration
	run := func(ctx context.Context, _ []string) error { return cmd.watch(ctx, span, switchEvery) }
	c := cmd.command("watch", "Poll, and print what arrives", run)
	addSpan(c, &span)
	c.Flags().DurationVar(&switchEvery, "switch-every", 0, "IEC 104: switch between --port and --port2 at this interval")
	return c
}

func (cmd masterCmd) watch(ctx context.Context, span, switchEvery time.Duration) error {
	s, _, err := cmd.settings(project.Master)
	if err != nil {
		return err
	}

	if switchEvery > 0 && !s.HasStandby() {
		return errors.New("--switch-every needs --protocol 104, and a standby address in --port2")
	}

	started := time.Now()
	return cmd.asMaster(ctx, s, func(live *project.Live) error {
		if span > 0 { // the wait for the link counts
			span = max(time.Millisecond, span-time.Since(started))
		}
		watching, end := context.WithCancel(ctx)
		var switcher sync.WaitGroup
		switcher.Go(func() { cmd.keepSwitching(watching, live, switchEvery) })
		cmd.stay(ctx, live, span)
		end()
		switcher.Wait()
		return cmd.conclude(endWatch(live))
	})
}

// keepSwitching does nothing with an interval of 0. It sees each switch through, so that none is cut off at the end.
func (cmd masterCmd) keepSwitching(ctx context.Context, live *project.Live, every time.Duration) {
	for {
		select {
		case <-ctx.Done():
			return
		case <-time.Tick(every):
		}
		if err := live.Switch(); err != nil {
			cmd.say("Warning: %v", err)
		}
		time.Sleep(lookInterval)
	}
}

// endWatch disconnects, and says how the watch went.
func endWatch(live *project.Live) master.Report {
	report := master.Report{Title: "Watch", Outcome: master.Done}
	status := live.Status()
	stoppedAsAsked := live.Info.Settings.NoStart && status.Stopped()
	if status.LinksUp == 0 && !stoppedAsAsked {
		report.Outcome = master.Unknown
		report.Detail = "the link was down at the end"
	}
	if err := live.Close(); err != nil {
		report.Outcome = master.Failed
		report.Detail = err.Error()
	}
	return report
}
