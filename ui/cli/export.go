package cli

import (
	"cmp"
	"context"
	"fmt"

	"github.com/spf13/cobra"

	"probe101/project"
	"probe101/project/export"
	"probe101/project/report"
	"probe101/ui/internal/say"
)

type exportCmd struct{ *projects }

func (cmd exportCmd) exportCommand() *cobra.Command {
	var path string
	var numbers []string
	r := export.Request{Progress: cmd.percent}
	c := cmd.command("export PROJECT", "Write a project's frames, events or results", func(ctx context.Context, args []string) error {
		return cmd.viewing(args[0], func(p *project.Project) error { return cmd.export(ctx, p, path, numbers, r) })
	})

	f := c.Flags()
	f.StringVar((*string)(&r.What), "what", string(export.Frames), fmt.Sprint("one of ", export.Kinds))
	f.StringSliceVar(&numbers, "session", nil, "only the sessions with these `NUMBERS`")
	f.StringVar(&r.Filter, "filter", "", "only rows that match all `TERMS`: "+project.FilterHelp)
	f.BoolVar(&r.Semicolons, "semicolons", false, "CSV with semicolons and decimal commas, for Excel in much of Europe")
	requireOutput(c, &path, ".csv, .xlsx, .jsonl, .log or .pcapng")
	return c
}

func (cmd exportCmd) export(ctx context.Context, p *project.Project, path string, numbers []string, r export.Request) error {
	sessions, err := chosen(p, numbers...)
	if err != nil {
		return err
	}
	r.Sessions = sessions

	rows, err := export.Write(ctx, p, path, r)
	if err != nil {
		return err
	}
	cmd.say("Wrote %s to %s", project.Counted(rows, "row"), path)
	return nil
}

func (cmd exportCmd) reportCommand() *cobra.Command {
	var path string
	var without []string
	c := cmd.command("report PROJECT", "Write the test report", func(ctx context.Context, args []string) error {
		return cmd.viewing(args[0], func(p *project.Project) error { return cmd.report(ctx, p, path, without) })
	})

	c.Flags().StringSliceVar(&without, "without", nil, fmt.Sprint("leave out `SECTIONS` of ", report.Sections))
	requireOutput(c, &path, ".pdf or .html")
	return c
}

func (cmd exportCmd) report(ctx context.Context, p *project.Project, path string, without []string) error {
	var leftOut []report.Section
	for _, name := range without {
		leftOut = append(leftOut, report.Section(name))
	}

	language, err := cmp.Or(cmd.language, say.English).Load()
	if err != nil {
		return err
	}
	warning, err := report.WriteIn(ctx, language, p, path, leftOut, cmd.percent)
	if warning != "" {
		cmd.say("Warning: %s", warning)
	}
	return err
}
