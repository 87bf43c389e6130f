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
	empty           string
	columns, types  []string
	stations        []string
	skipBad         bool
	skipped         int
}

func (l *listFlags) addTo(c *cobra.Command) {
	f := c.Flags()
	f.StringVar(&l.encoding, "encoding", "", "the text's encoding, if it is detected wrongly: "+strings.Join(pointlist.Encodings, ", "))
	f.StringVar(&l.sheet, "sheet", "", "read only the sheet of this `NAME`")
	f.StringArrayVar(&l.columns, "column", nil, "what a column means, by title or letter, as in `ASDU=type`")
	f.StringArrayVar(&l.types, "type", nil, "the type of a form with several meanings, or of a sheet, as in `DI=1`")
	f.StringArrayVar(&l.stations, "ca-of", nil, "the common address of a sheet or of a title row, as in `\"RTU 12=12\"`")
	f.StringVar(&l.empty, "empty-cells", "", "what an empty common address or higher octet means: `above` or default")
	f.BoolVar(&l.skipBad, "skip-bad", false, "leave bad rows out, and take the rest")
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
	for _, choice := range l.stations {
		errs = append(errs, options.Stations.ParseChoice(choice))
	}
	options.Empty = pointlist.EmptyCells(l.empty)
	if l.empty != "" && options.Empty != pointlist.AsAbove && options.Empty != pointlist.AsDefault {
		errs = append(errs, fmt.Errorf("--empty-cells is %q: write above or default", l.empty))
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

func (a *app) saySummary(list pointlist.Result) {
	for _, line := range list.Summary {
		a.say("%s", line)
	}
}

func (a *app) sayProblems(kind string, problems []pointlist.Problem) {
	var texts []string
	for _, p := range problems {
		texts = append(texts, problemText(p))
	}
	a.sayAll(kind, texts)
}

func (a *app) pointsCommand() *cobra.Command {
	return group("points", "Show, import, export and learn point lists",
		a.showPointsCommand(), a.importPointsCommand(), a.exportPointsCommand(), a.learnCommand())
}

func (a *app) showPointsCommand() *cobra.Command {
	var l listFlags
	run := func(_ context.Context, args []string) error { return a.showPoints(&l, args[0]) }
	c := a.command("show FILE", "Print a CSV, TSV, XLSX or SCL point list as it is understood", run)
	l.addTo(c)
	return c
}

func (a *app) showPoints(l *listFlags, path string) error {
	s, _, err := a.settings(project.Imported)
	if err != nil {
		return err
	}
	list, err := a.readList(l, path, s)
	if err != nil {
		return err
	}

	format := s.AddressFormat()
	for _, p := range list.Points {
		p.CA = cmp.Or(p.CA, asdu.CA(s.CA))
		name := p.Name
		if p.Unit != "" {
			name += "  [" + p.Unit + "]"
		}
		emit(a, p, "CA %-3d %8s  %-9s  %s", p.CA, format.Text(p.IOA), p.Type.Mnemonic(), name)
	}
	a.saySummary(list)
	return l.done()
}

func (a *app) importPointsCommand() *cobra.Command {
	var l listFlags
	var replace bool
	run := func(_ context.Context, args []string) error { return a.importPoints(&l, args[0], replace) }
	c := a.command("import FILE", "Merge a point list into --project", run)
	l.addTo(c)
	c.Flags().BoolVar(&replace, "replace", false, "make it the whole list; checkout results are kept")
	return c
}

func (a *app) importPoints(l *listFlags, path string, replace bool) error {
	if a.project == "" {
		return errors.New("name the project with --project FILE")
	}
	s, old, err := a.settings(project.Imported)
	if err != nil {
		return err
	}
	list, err := a.readList(l, path, s)
	if err != nil {
		return err
	}
	if len(list.Points) == 0 {
		return errors.New("every row is bad, so nothing was imported")
	}

	if old != nil && old.Settings().CA != s.CA { // --ca is for the new points, not for those in the project
		for i, p := range list.Points {
			list.Points[i].CA = cmp.Or(p.CA, asdu.CA(s.CA))
		}
		s.CA = old.Settings().CA
	}

	return a.within(s, func(p *project.Project) error {
		if err := storeList(p, list, replace); err != nil {
			return err
		}
		a.say("Imported %s; the project has %d.", project.Counted(len(list.Points), "point"), len(p.Points()))
		a.saySummary(list)
		return l.done()
	})
}

func storeList(p *project.Project, list pointlist.Result, replace bool) error {
	if replace {
		return p.Replace(list)
	}
	return p.Merge(list)
}

func (a *app) exportPointsCommand() *cobra.Command {
	var path string
	save := func(p *project.Project) error { return pointlist.Save(path, p.Points(), p.List().Format()) }
	run := func(context.Context, []string) error { return a.viewing(a.project, save) }
	c := a.command("export", "Write the point list of --project", run)
	requireOutput(c, &path, ".csv or .xlsx")
	return c
}
