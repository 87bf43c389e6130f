package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/point"
	"probe101/project"
	"probe101/project/export"
)

type compareCmd struct{ *console }

type compareFlags struct {
	sessions, tolerance, output string
	keep                        bool
}

func (cmd compareCmd) compareCommand() *cobra.Command {
	var o compareFlags
	c := cmd.command("compare BEFORE AFTER", "Say what has changed between a session of each project; it may be the same one", func(ctx context.Context, args []string) error {
		return cmd.compare(ctx, args[0], args[1], o)
	})

	f := c.Flags()
	f.StringVar(&o.sessions, "sessions", "", "the sessions' numbers, as `N,M`; otherwise the last of each")
	f.StringVar(&o.tolerance, "tolerance", "", "measurements and counters differ too, if they moved by more than `X` in their unit")
	f.BoolVar(&o.keep, "report", false, "put the result in the report of AFTER")
	addOutput(c, &o.output, ".csv or .xlsx")
	return c
}

func (o compareFlags) options() (options project.CompareOptions, err error) {
	if o.tolerance == "" {
		return options, nil
	}
	tolerance, isNumber := point.ParseNumber(o.tolerance)
	if !isNumber || tolerance < 0 {
		return options, fmt.Errorf("--tolerance: %q is no number of 0 or more", o.tolerance)
	}
	options.Tolerance = &tolerance
	return options, nil
}

func (cmd compareCmd) compare(ctx context.Context, before, after string, o compareFlags) error {
	c, err := cmd.comparison(ctx, before, after, o)
	if err != nil {
		return err
	}

	cmd.say("Before: %s\nAfter:  %s", c.Before, c.After)
	for _, d := range c.Differences {
		subject := strings.TrimSpace(d.Place() + " " + d.Name)
		emit(cmd.console, d, "%-8s %s: %s → %s", d.Change, subject, cmp.Or(d.Before, "none"), cmp.Or(d.After, "none"))
	}
	cmd.sayAll("Note", c.Notes)
	cmd.say("%s %s", c.Summary(), c.Scope)

	if o.output != "" {
		err = export.Comparison(o.output, c)
	}
	if err == nil && o.keep {
		err = keepComparison(after, c)
	}
	if err == nil && (len(c.Differences) > 0 || c.Inconclusive) {
		return &status{code: exitFailed}
	}
	return err
}

func (cmd compareCmd) comparison(ctx context.Context, beforePath, afterPath string, o compareFlags) (c project.Comparison, err error) {
	options, err := o.options()
	if err != nil {
		return c, err
	}
	options.Progress = cmd.percent
	first, second, _ := strings.Cut(o.sessions, ",")
	if o.sessions != "" && (first == "" || second == "") {
		return c, errors.New("--sessions needs two numbers, as in 1,2")
	}

	err = visiting(beforePath, first, func(before project.Visit) error {
		return visiting(afterPath, second, func(after project.Visit) (err error) {
			c, err = project.Compare(ctx, before, after, options)
			return err
		})
	})
	return c, err
}

// visiting runs work on a session of a project that is only read.
func visiting(path, number string, work func(project.Visit) error) error {
	p, err := project.View(path)
	if err != nil {
		return err
	}
	info, err := oneSession(p, number)
	if err == nil {
		err = work(p.Visit(info))
	}
	return errors.Join(err, p.Close())
}

func keepComparison(path string, c project.Comparison) error {
	p, err := project.Open(path)
	if err != nil {
		return err
	}
	err = p.KeepComparison(c)
	return errors.Join(err, p.Close())
}
