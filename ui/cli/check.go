package cli

import (
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/check"
	"probe101/project"
)

type checkCmd struct{ *projects }

func (cmd checkCmd) checkCommand() *cobra.Command {
	var unlock project.Unlock
	run := func(ctx context.Context, _ []string) error { return cmd.check(ctx, unlock) }
	c := cmd.command("check", "Run the station check; changes nothing unless cases are unlocked", run)

	f := c.Flags()
	f.StringVar(&unlock.Command, "command", "", "unlock the command cases on a listed point, as `IOA=VALUE`; it is operated once")
	f.BoolVar(&unlock.Clock, "clock", false, "unlock the case that sets the clock")
	f.BoolVar(&unlock.Freeze, "freeze", false, "unlock the case that freezes the counters")
	f.StringVar(&unlock.File, "download", "", "unlock the download of a file, as `IOA` or IOA:NOF")
	return c
}

func (cmd checkCmd) check(ctx context.Context, unlock project.Unlock) error {
	s, old, err := cmd.settings(project.Master)
	if err != nil {
		return err
	}
	unlocked, actions, err := unlock.Resolve(s, listOf(s, old))
	if err == nil && actions != nil {
		err = cmd.confirm("The check will " + strings.Join(actions, ", "))
	}
	if err != nil {
		return err
	}

	if s.Descriptor().Network {
		cmd.say("The check opens several connections, sends wrong numbers, and waits for the station's timers. It takes about a minute.")
	} else {
		cmd.say("The check resets the link, sends damaged frames and takes the station's waiting events, which it records.")
	}
	verdicts := map[check.Verdict]int{}
	show := func(r check.Result, _, _ int) {
		verdicts[r.Verdict]++
		emit(cmd.console, r, "%s", caseText(r))
	}
	err = cmd.within(s, func(p *project.Project) error {
		cmd.announce(p)
		return p.Check(ctx, unlocked, show)
	})

	if len(verdicts) > 0 {
		cmd.say("Cases: %d pass, %d fail, %d skip.", verdicts[check.Pass], verdicts[check.Fail], verdicts[check.Skip])
	}
	if err == nil && verdicts[check.Fail] > 0 {
		return failed(errors.New("the station failed the check"))
	}
	return err
}

func caseText(r check.Result) string {
	lines := []string{fmt.Sprintf("%s  %s  %s (%s)", strings.ToUpper(string(r.Verdict)), r.ID, r.Title, r.Clause)}
	if r.Verdict != check.Pass || r.Measured {
		lines = append(lines, r.Evidence)
	}
	if r.Verdict == check.Fail {
		lines = append(lines, r.Frames...)
	}
	return strings.Join(lines, "\n           ")
}
