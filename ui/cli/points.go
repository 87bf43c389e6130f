package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
)

type pointsCmd struct{ *projects }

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

func (l *listFlags) options(options pointlist.Options) (pointlist.Options, error) {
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

func (ps *projects) readList(l *listFlags, path string, s project.Settings) (pointlist.Result, error) {
	return ps.readListWith(l, path, s.ListOptions())
}

func (ps *projects) readListWith(l *listFlags, path string, base pointlist.Options) (pointlist.Result, error) {
	options, err := l.options(base)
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
		ps.say("Note: %s", note)
	}
	ps.sayProblems("Warning", result.Warnings)
	ps.sayProblems("Error", result.Bad)

	l.skipped = len(result.Bad)
	if l.skipped > 0 && !l.skipBad {
		return pointlist.Result{}, fmt.Errorf("%s has bad rows (%d), so nothing was taken: correct them, or leave them out with --skip-bad", path, l.skipped)
	}
	return result, nil
}

func (con *console) saySummary(list pointlist.Result) {
	for _, line := range list.Summary {
		con.say("%s", line)
	}
}

func (con *console) sayProblems(kind string, problems []pointlist.Problem) {
	var texts []string
	for _, p := range problems {
		texts = append(texts, problemText(p))
	}
	con.sayAll(kind, texts)
}

func (cmd pointsCmd) pointsCommand() *cobra.Command {
	return group("points", "Show, import, export and learn point lists",
		cmd.showPointsCommand(), cmd.importPointsCommand(), cmd.exportPointsCommand(), learnCmd(cmd).learnCommand())
}

func (cmd pointsCmd) showPointsCommand() *cobra.Command {
	var l listFlags
	run := func(_ context.Context, args []string) error { return cmd.showPoints(&l, args[0]) }
	c := cmd.command("show FILE", "Print a CSV, TSV, XLSX or SCL point list as it is understood", run)
	l.addTo(c)
	return c
}

func (cmd pointsCmd) showPoints(l *listFlags, path string) error {
	s, _, err := cmd.settings(project.Imported)
	if err != nil {
		return err
	}
	list, err := cmd.readList(l, path, s)
	if err != nil {
		return err
	}

	format := s.AddressFormat()
	for _, p := range list.Points {
		p.CA = cmp.Or(p.CA, asdu.CA(s.CA))
		if p.Name == "" && p.IOA.IsOfRelay() {
			p.Name = s.List(nil).Describe(p.CA, p.IOA, p.Type).Name
		}
		name := p.Name
		if p.ShownUnit() != "" {
			name += " [" + p.ShownUnit() + "]"
		}
		if p.IOA.IsOfRelay() {
			emit(cmd.console, relayPointLineOf(p), "CA %-3d %9d  %-9s  %s", p.CA, p.IOA, p.Type.Mnemonic(), name)
			continue
		}
		emit(cmd.console, p, "CA %-3d %8s  %-9s  %s", p.CA, format.Text(p.IOA), p.Type.Mnemonic(), name)
	}
	cmd.saySummary(list)
	return l.done()
}

// relayPointLine is a relay's point in JSON, with the columns of its list.
type relayPointLine struct {
	point.Point
	Address     asdu.IOA `json:"point"`
	Type        uint8    `json:"type"`
	Function    uint8    `json:"fun"`
	Information uint8    `json:"inf"`
	Element     uint8    `json:"element,omitempty"`
}

func relayPointLineOf(p point.Point) relayPointLine {
	l := relayPointLine{Point: p, Address: p.IOA, Type: uint8(p.Type)}
	l.Function, l.Information, l.Element = p.IOA.RelayParts()
	return l
}

func (cmd pointsCmd) importPointsCommand() *cobra.Command {
	var l listFlags
	var replace bool
	run := func(_ context.Context, args []string) error { return cmd.importPoints(&l, args[0], replace) }
	c := cmd.command("import FILE", "Merge a point list into --project", run)
	l.addTo(c)
	c.Flags().BoolVar(&replace, "replace", false, "make it the whole list; checkout results are kept")
	return c
}

func (cmd pointsCmd) importPoints(l *listFlags, path string, replace bool) error {
	if cmd.project == "" {
		return errors.New("name the project with --project FILE")
	}
	s, old, err := cmd.settings(project.Imported)
	if err != nil {
		return err
	}
	list, err := cmd.readList(l, path, s)
	if err != nil {
		return err
	}
	if len(list.Points) == 0 {
		return errors.New("every row is bad, so nothing was imported")
	}

	if suited := s.SuitedTo(list.Points); old == nil && suited.Descriptor().Relays && !cmd.flags.Changed("ca") {
		s.CA = s.LinkAddr
	}
	if old != nil && old.Settings().CA != s.CA { // --ca is for the new points, not for those in the project
		for i, p := range list.Points {
			list.Points[i].CA = cmp.Or(p.CA, asdu.CA(s.CA))
		}
		s.CA = old.Settings().CA
	}

	return cmd.within(s, func(p *project.Project) error {
		if err := storeList(p, list, replace); err != nil {
			return err
		}
		if now := p.Settings(); now.Protocol != s.Protocol {
			cmd.say("Note: this list is one of %s, which is now the project's protocol.", now.Descriptor().Name())
		}
		cmd.say("Imported %s; the project has %d.", project.Counted(len(list.Points), "point"), len(p.Points()))
		cmd.saySummary(list)
		return l.done()
	})
}

func storeList(p *project.Project, list pointlist.Result, replace bool) error {
	if replace {
		return p.Replace(list)
	}
	return p.Merge(list)
}

func (cmd pointsCmd) exportPointsCommand() *cobra.Command {
	var path string
	save := func(p *project.Project) error { return pointlist.Save(path, p.Points(), p.List().Format()) }
	run := func(context.Context, []string) error { return cmd.viewing(cmd.project, save) }
	c := cmd.command("export", "Write the point list of --project", run)
	requireOutput(c, &path, ".csv or .xlsx")
	return c
}
