package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/point"
	"probe101/project"
	"probe101/project/sheet"
)

type runCmd struct{ *lines }

type runFlags struct {
	role, junit, pointsFile string
	keepGoing               bool
	list                    listFlags
}

func (cmd runCmd) runCommand() *cobra.Command {
	var o runFlags
	c := cmd.command("run FILE", "Run a sequence: a .seq file, or one of --project by its name", func(ctx context.Context, args []string) error {
		return cmd.runSequence(ctx, args[0], &o)
	})

	f := c.Flags()
	f.StringVar(&o.role, "role", string(project.Master), "master or slave")
	f.BoolVar(&o.keepGoing, "keep-going", false, "go on after a failed step; never after an unknown outcome, a lost link or a no")
	f.StringVar(&o.junit, "junit", "", "write the results to this `FILE` as JUnit XML")
	f.StringVar(&o.pointsFile, "points", "", "the point list `FILE`; otherwise that of --project")
	o.list.addTo(c)
	return c
}

// job is a sequence with all that it needs, checked before the port is opened.
type job struct {
	sequence project.Sequence
	program  *project.Program
	settings project.Settings
	points   []point.Point
}

// needsYes also reports a file that would be written over, and any file that a project's sequence
// writes: the user has not seen its path, and the project may be a colleague's.
func (j job) needsYes() bool {
	isStored := j.sequence.ID != 0
	return j.program.Changes() || j.program.ReplacesFile() || (isStored && len(j.program.Effects()) > 0)
}

func (cmd runCmd) runSequence(ctx context.Context, name string, o *runFlags) error {
	j, err := cmd.prepareJob(name, o)
	if err == nil && j.needsYes() {
		err = cmd.confirmRun(j.program)
	}
	if err != nil {
		return err
	}

	var run project.Run
	err = cmd.within(j.settings, func(p *project.Project) (err error) {
		run, err = cmd.runIn(ctx, p, j, o.keepGoing)
		return err
	})
	if run.Results == nil {
		return err
	}

	cmd.say("Sequence %s.", run.Summary())
	if o.junit != "" {
		err = errors.Join(err, run.SaveJUnit(o.junit))
	}
	return endingOf(run, err)
}

func (cmd runCmd) prepareJob(name string, o *runFlags) (j job, err error) {
	_, err = choose(o.role, string(project.Master), string(project.Slave))
	if err != nil {
		return j, fmt.Errorf("--role: %w", err)
	}
	var old *project.Project
	j.settings, old, err = cmd.settings(project.Role(strings.ToLower(o.role)))
	if err == nil && o.junit != "" {
		err = sheet.CheckTarget(o.junit)
	}
	if err == nil {
		j.sequence, err = cmd.findSequence(name)
	}
	if err == nil {
		j.points, err = cmd.runPoints(o, j.settings, old)
	}
	if err == nil && old == nil && !cmd.flags.Changed("link-addr") {
		j.settings, err = cmd.withKnownRelay(j.settings, project.DefaultSettings(), j.points)
	}
	if err != nil {
		return j, err
	}

	j.program = project.Compile(j.sequence.Text, j.settings, j.settings.List(j.points))
	if err := j.program.Err(); err != nil {
		return j, fmt.Errorf("%s was not run, and nothing was sent:\n%w", name, err)
	}
	return j, nil
}

// findSequence prefers a file to a sequence of the project.
func (cmd runCmd) findSequence(name string) (project.Sequence, error) {
	if _, err := os.Stat(name); errors.Is(err, fs.ErrNotExist) {
		if kept, found := cmd.keptSequence(name); found {
			return kept, nil
		}
	}
	text, err := project.ReadSequence(name)
	base := filepath.Base(name)
	return project.Sequence{Name: cmp.Or(strings.TrimSpace(strings.TrimSuffix(base, filepath.Ext(base))), base), Text: text, FromFile: true}, err
}

func (cmd runCmd) keptSequence(name string) (project.Sequence, bool) {
	var all []project.Sequence
	_ = cmd.viewing(cmd.project, func(p *project.Project) (err error) { // without a project it has none
		all, err = p.Sequences()
		return err
	})
	i := slices.IndexFunc(all, func(s project.Sequence) bool { return strings.EqualFold(s.Name, name) })
	if i < 0 {
		return project.Sequence{}, false
	}
	return all[i], true
}

func (cmd runCmd) runPoints(o *runFlags, s project.Settings, old *project.Project) ([]point.Point, error) {
	hasOwn := o.pointsFile != "" || old != nil && len(old.Points()) > 0
	switch {
	case !hasOwn && s.Simulated():
		return project.DemoPointsFor(s), nil
	case !hasOwn && s.Role == project.Master:
		return nil, nil
	}

	points, err := cmd.pointsOf(&o.list, o.pointsFile, s, old)
	if err == nil {
		err = checkProtocol(points, s)
	}
	if err == nil && s.Role == project.Slave {
		err = checkFit(points, s.Format().ASDU)
	}
	return points, err
}

func (cmd runCmd) confirmRun(program *project.Program) error {
	effects := strings.Join(program.Effects(), "\n")
	does := "change the station"
	if !program.Changes() {
		does = "write files"
	}

	if !cmd.yes && !cmd.Terminal {
		return fmt.Errorf("these steps %s, so the sequence needs --yes; nothing was sent:\n%s", does, effects)
	}
	return cmd.confirmWith(fmt.Sprintf("%s\nThese steps %s. Type yes to run them: ", effects, does))
}

func (cmd runCmd) runIn(ctx context.Context, p *project.Project, j job, keepGoing bool) (run project.Run, err error) {
	err = cmd.usePoints(p, j.settings, j.points)
	if err == nil && j.sequence.FromFile {
		j.sequence, err = p.SaveSequence(j.sequence)
	}
	if err != nil {
		return run, err
	}

	runner := p.NewRunner(project.RunConfig{
		Name:      j.sequence.Name,
		Program:   j.program,
		KeepGoing: keepGoing,
		Ask:       cmd.askOperator,
		OnResult:  cmd.showResult,
	})
	runner.Feed()
	err = cmd.connectedWith(p, project.Hooks{}, func(live *project.Live) (err error) {
		if j.settings.Role == project.Slave {
			defer cmd.handOver(ctx, live)
		} else {
			defer live.Settle()
			cmd.awaitLinks(ctx, live, j.program)
			live.SetUnlocked(j.program.Changes())
		}
		run, err = runner.Run(ctx, live)
		return err
	})
	return run, err
}

// awaitLinks only says why there is none. The run then ends before its first step.
func (cmd runCmd) awaitLinks(ctx context.Context, live *project.Live, program *project.Program) {
	for _, ca := range program.Stations() {
		if err := live.AwaitStation(ctx, ca); err != nil {
			cmd.say("%s", withAdvice(err))
			return
		}
	}
}

// handOver gives a master time to fetch what the last steps have set.
func (cmd runCmd) handOver(ctx context.Context, live *project.Live) {
	const patience = 5 * time.Second
	limit := time.Now().Add(patience)
	waiting, _ := live.Buffered()
	for waiting > 0 && ctx.Err() == nil && time.Now().Before(limit) {
		time.Sleep(lookInterval)
		before := waiting
		waiting, _ = live.Buffered()
		if waiting < before {
			limit = time.Now().Add(patience)
		}
	}
	if waiting > 0 {
		cmd.say("Warning: no master fetched the last %s.", project.Counted(waiting, "event"))
	}
	cmd.stay(ctx, live, time.Second) // for the answers to its last request
}

func (cmd runCmd) askOperator(ctx context.Context, question string) bool {
	yes := cmd.askYes(ctx, question+"\nType yes to go on: ")
	if !cmd.Terminal {
		cmd.say("")
	}
	return yes
}

func (cmd runCmd) showResult(r project.StepResult) {
	emit(cmd.console, r, "%-7s line %-3d %s\n                 %s", strings.ToUpper(r.Word()), r.Line, r.Step, r.Evidence)
}

// endingOf turns a run's ending into the exit status.
func endingOf(run project.Run, err error) error {
	switch {
	case run.Ending == project.RunNoLink || run.Ending == project.RunUnknown:
		return &status{code: exitNoAnswer, error: err}
	case run.Ending != project.RunPassed || err != nil:
		return &status{code: exitFailed, error: err}
	}
	return nil
}
