package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/project"
	"probe101/project/pointlist"
)

// listFlags settle what a point list leaves open.
type listFlags struct {
	encoding, sheet string
	columns, types  []string
	skipBad         bool
	skipped         int
}

func (l *listFlags) add(c *cobra.Command) *cobra.Command {
	f := c.Flags()
	f.StringVar(&l.encoding, "encoding", "", "the text's encoding, if it is detected wrongly: "+strings.Join(pointlist.Encodings, ", "))
	f.StringVar(&l.sheet, "sheet", "", "read only the sheet of this `NAME`")
	f.StringArrayVar(&l.columns, "column", nil, "what a column means, by title or letter, as in `ASDU=type`")
	f.StringArrayVar(&l.types, "type", nil, "what a form with several meanings means in all its rows, as in `DI=1`")
	f.BoolVar(&l.skipBad, "skip-bad", false, "leave bad rows out, and take the rest")
	return c
}

// done turns skipped rows into the exit status.
func (l *listFlags) done() error {
	if l.skipped > 0 {
		return fmt.Errorf("bad rows that were left out: %d", l.skipped)
	}
	return nil
}

func (l *listFlags) options(s project.Settings) (pointlist.Options, error) {
	options := s.ListOptions()
	options.Sheet = l.sheet
	var errs []error
	for _, choice := range l.columns {
		errs = append(errs, options.Choices.ParseChoice(choice))
	}
	for _, choice := range l.types {
		errs = append(errs, options.Types.ParseChoice(choice))
	}
	return options, errors.Join(errs...)
}

func (a *app) readList(l *listFlags, path string, s project.Settings) (pointlist.Result, error) {
	options, err := l.options(s)
	if err != nil {
		return pointlist.Result{}, err
	}
	table, err := pointlist.Load(path, l.encoding)
	if err != nil {
		return pointlist.Result{}, err
	}
	result, err := table.Parse(options)
	if err != nil {
		return pointlist.Result{}, fmt.Errorf("%s: %w", path, err)
	}

	for i, note := range result.Notes {
		if i == 0 && table.Guessed {
			note += " --encoding names one."
		}
		a.say("Note: %s", note)
	}
	a.sayProblems("Warning", result.Warnings)
	a.sayProblems("Error", result.Bad)

	l.skipped = len(result.Bad)
	if l.skipped > 0 && !l.skipBad {
		return pointlist.Result{}, fmt.Errorf("%s has bad rows (%d), so nothing was taken: correct them, or leave them out with --skip-bad", path, l.skipped)
	}
	return result, nil
}

func (a *app) sayProblems(kind string, problems []pointlist.Problem) {
	const mostShown = 50
	for _, p := range problems[:min(len(problems), mostShown)] {
		a.say("%s: %s", kind, problemText(p))
	}
	if len(problems) > mostShown {
		a.say("… and %d more.", len(problems)-mostShown)
	}
}

func (a *app) pointsCommand() *cobra.Command {
	var replace bool
	var path string
	l := &listFlags{}
	show := l.add(a.command("show FILE", "Print a CSV, TSV or XLSX point list as it is understood", func(_ context.Context, args []string) error {
		s, _, err := a.settings(project.Imported)
		if err != nil {
			return err
		}
		list, err := a.readList(l, args[0], s)
		for _, p := range list.Points {
			p.CA = cmp.Or(p.CA, asdu.CA(s.CA))
			emit(a, p, "CA %-3d %8s  %-9s  %s", p.CA, s.AddressFormat().Text(p.IOA), p.Type.Mnemonic(), strings.TrimSuffix(p.Name+"  ["+p.Unit+"]", "  []"))
		}
		return cmp.Or(err, l.done())
	}))
	imports := l.add(a.command("import FILE", "Merge a point list into --project", func(_ context.Context, args []string) error {
		s, old, err := a.settings(project.Imported)
		if a.project == "" {
			err = errors.New("name the project with --project FILE")
		}
		if err != nil {
			return err
		}
		list, err := a.readList(l, args[0], s)
		if err != nil {
			return err
		}
		points := list.Points
		if len(points) == 0 {
			return errors.New("every row is bad, so nothing was imported")
		}
		if old != nil && old.Settings().CA != s.CA { // --ca is for the new points, not for those in the project
			for i := range points {
				points[i].CA = cmp.Or(points[i].CA, asdu.CA(s.CA))
			}
			s.CA = old.Settings().CA
		}
		return a.within(s, func(p *project.Project) error {
			if replace {
				err = p.Import(points, true)
			} else {
				err = p.Merge(list)
			}
			if err != nil {
				return err
			}
			a.say("Imported %d points; the project has %d.", len(points), len(p.Points()))
			return l.done()
		})
	}))
	imports.Flags().BoolVar(&replace, "replace", false, "make it the whole list; checkout results are kept")
	exports := output(a.command("export", "Write the point list of --project", func(context.Context, []string) error {
		return a.viewing(a.project, func(p *project.Project) error { return pointlist.Save(path, p.Points(), p.List().Format()) })
	}), &path, true, ": .csv or .xlsx")
	return group("points", "Show, import and export point lists", show, imports, exports)
}
