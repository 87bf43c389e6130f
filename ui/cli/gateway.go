package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/project/sheet"
)

type gatewayCmd struct{ *lines }

type gatewayFlags struct {
	mapFile, pointsFile string
	output, junit       string
	commands, learn     bool
	within, lossWithin  time.Duration
	list                listFlags
	// field has the flags of the field line.
	field *projects
}

func (cmd gatewayCmd) gatewayCommand() *cobra.Command {
	var o gatewayFlags
	run := func(ctx context.Context, _ []string) error { return cmd.gateway(ctx, &o) }
	c := cmd.command("gateway", "Test a gateway: be its station on --field-port, and its master on --port", run)

	defaults := project.NewGatewaySetup()
	f := c.Flags()
	f.SortFlags = false
	f.StringVar(&o.mapFile, "map", "", "the map `FILE`; otherwise that of --project")
	f.BoolVar(&o.commands, "commands", false, "test the commands too")
	f.DurationVar(&o.within, "within", defaults.Within, "how long a change may take")
	f.DurationVar(&o.lossWithin, "loss-within", defaults.LossWithin, "how long the gateway may take to mark a lost station")
	f.StringVar(&o.junit, "junit", "", "write the results to this `FILE` as JUnit XML")
	addOutput(c, &o.output, "the results, or with --learn the map; .xlsx or .csv")
	f.BoolVar(&o.learn, "learn", false, "find the map, by moving each point of --points")
	f.StringVar(&o.pointsFile, "points", "", "with --learn: the station's point list `FILE`")
	o.field = &projects{console: cmd.console, flags: addSettings(c, f, "field-")}
	o.list.addTo(c)
	return c
}

// gateway checks all input, and asks the user, before a port is opened.
func (cmd gatewayCmd) gateway(ctx context.Context, o *gatewayFlags) error {
	upper, _, err := cmd.settings(project.Master)
	if err != nil {
		return err
	}
	if err := o.check(); err != nil {
		return err
	}
	setup, err := cmd.setupOf(o, upper)
	if err != nil {
		return err
	}
	if err := cmp.Or(o.checkPorts(upper, setup.Field), setup.Check(upper)); err != nil {
		return err
	}
	if err := cmd.confirmTest(upper, setup, o.commands); err != nil {
		return err
	}

	return cmd.within(upper, func(p *project.Project) error {
		if o.learn {
			return cmd.learnMap(ctx, p, setup, o.output)
		}
		return cmd.testGateway(ctx, p, setup, o)
	})
}

func (o *gatewayFlags) check() error {
	isTable := slices.Contains([]string{".csv", ".xlsx"}, strings.ToLower(filepath.Ext(o.output)))
	switch {
	case o.learn && (o.pointsFile == "" || o.output == ""):
		return errors.New("--learn needs the station's list in --points, and a file for the map in -o")
	case o.learn && (o.mapFile != "" || o.commands || o.junit != ""):
		return errors.New("--learn tests nothing and sends no command: leave out --map, --commands and --junit")
	case !o.learn && o.pointsFile != "":
		return errors.New("--points is for --learn: give a map with --map")
	case o.output != "" && !isTable:
		return fmt.Errorf("-o %s: end the name in .xlsx or .csv", o.output)
	}

	for _, path := range []string{o.output, o.junit} {
		if path == "" {
			continue
		}
		if isSameFile(path, o.mapFile) || isSameFile(path, o.pointsFile) {
			return fmt.Errorf("%s is the list that is read, and would be destroyed: choose another name", path)
		}
		if err := sheet.CheckTarget(path); err != nil {
			return err
		}
	}
	return nil
}

func isSameFile(a, b string) bool {
	first, firstErr := os.Stat(a)
	second, secondErr := os.Stat(b)
	return firstErr == nil && secondErr == nil && os.SameFile(first, second)
}

func (o *gatewayFlags) checkPorts(upper, field project.Settings) error {
	switch {
	case upper.Port == "":
		return project.ErrNoPort
	case field.Port == "":
		return errors.New("the field line has no port: give --field-port")
	case errors.Is(field.CheckNetwork(), project.ErrNoAllow):
		return errors.New("the field line listens beyond this computer: give --field-allow with the gateway's address")
	}
	return nil
}

// storedSetup is that of --project, or of the demo, or else a new one.
func (cmd gatewayCmd) storedSetup(upper project.Settings) (setup project.GatewaySetup, isNew bool) {
	setup = project.NewGatewaySetup()
	_ = cmd.viewing(cmd.project, func(p *project.Project) (err error) { // without a project it has none
		setup, err = p.GatewaySetup()
		return err
	})
	if setup.Field.Port == "" && upper.Simulated() {
		return project.DemoGatewaySetup(), false
	}
	return setup, setup.Field.Port == ""
}

func (cmd gatewayCmd) setupOf(o *gatewayFlags, upper project.Settings) (project.GatewaySetup, error) {
	setup, isNew := cmd.storedSetup(upper)
	var err error
	setup.Field, err = o.field.override(setup.Field, project.Slave)
	if err != nil {
		return setup, fmt.Errorf("the field line: %w", err)
	}
	if o.field.flags.FlagSet.Changed("within") {
		setup.Within = o.within
	}
	if o.field.flags.FlagSet.Changed("loss-within") {
		setup.LossWithin = o.lossWithin
	}

	setup, err = cmd.withMap(setup, o, upper)
	if err == nil && isNew && !o.field.flags.Changed("ca") {
		setup.Field = o.withUsualAddress(setup, upper)
	}
	return setup, err
}

func (cmd gatewayCmd) withMap(setup project.GatewaySetup, o *gatewayFlags, upper project.Settings) (project.GatewaySetup, error) {
	switch {
	case o.learn:
		list, err := cmd.readList(&o.list, o.pointsFile, setup.Field)
		if err == nil && len(setup.ToLearn(list.Points).Map) == 0 {
			err = fmt.Errorf("%s has no status point and no measurement", o.pointsFile)
		}
		return setup.ToLearn(list.Points), err
	case o.mapFile != "":
		list, err := cmd.readListWith(&o.list, o.mapFile, setup.MapOptions(upper))
		setup.Map = list.Mappings
		setup.Source = filepath.Base(o.mapFile)
		return setup, err
	case len(setup.Map) == 0:
		return setup, errors.New("there is no map: give --map FILE, or find it with --learn")
	}
	return setup, nil
}

// withUsualAddress gives the station the common address of the control centre's side. A relay has that of its link, or of its list.
func (o *gatewayFlags) withUsualAddress(setup project.GatewaySetup, upper project.Settings) project.Settings {
	field := setup.Field
	if !field.Descriptor().Relays {
		unstated := max(0, slices.IndexFunc(setup.Map, func(m pointlist.Mapping) bool { return m.Field.CA == 0 }))
		field.CA = cmp.Or(int(setup.Map[unstated].Field.CA), int(setup.Map[unstated].Upper.CA), upper.CA)
		return field
	}
	if o.field.flags.Changed("link-addr") {
		return field
	}

	var points []point.Point
	for _, m := range setup.Map {
		points = append(points, m.Field)
	}
	return asFirstListed(field, points)
}

func (cmd gatewayCmd) confirmTest(upper project.Settings, setup project.GatewaySetup, withCommands bool) error {
	what := fmt.Sprintf("The test sends made-up events on %s. A real control centre behind the gateway would show them.", setup.Field.Port)
	if withCommands {
		what += fmt.Sprintf(" It also sends commands on %s. Real plant on the gateway's other ports could move.", upper.Port)
	}
	if !cmd.yes && !cmd.Terminal {
		return fmt.Errorf("%s So it needs --yes; nothing was sent", what)
	}
	return cmd.confirmWith(what + "\nType yes to begin: ")
}

// onGateway runs work on both lines, and shows its progress.
func (cmd gatewayCmd) onGateway(p *project.Project, setup project.GatewaySetup, work func(*project.Gateway, project.GatewayJob) error) error {
	g, err := p.ConnectGateway(setup, func(isField bool, text string) {
		line := "Upper line: "
		if isField {
			line = "Field line: "
		}
		cmd.stream(cmd.Err, []byte(line+text+"\n"))
	})
	if err != nil {
		return err
	}
	cmd.announce(p)
	cmd.tellOfSleep(p)

	job := g.NewJob()
	done := make(chan error, 1)
	go func() { done <- work(g, job) }()
	for {
		select {
		case <-time.After(lookInterval):
			cmd.showProgress(job.Progress().Message().String())
		case err := <-done:
			g.Upper.Settle()
			return errors.Join(err, g.Upper.Close())
		}
	}
}

func (cmd gatewayCmd) testGateway(ctx context.Context, p *project.Project, setup project.GatewaySetup, o *gatewayFlags) error {
	const mostUnlisted = 200
	if err := p.SetGatewaySetup(setup); err != nil {
		return err
	}

	var result project.GatewayResult
	err := cmd.onGateway(p, setup, func(g *project.Gateway, job project.GatewayJob) (err error) {
		g.Upper.SetUnlocked(o.commands)
		result, err = job.Test(ctx, project.GatewayChoice{Commands: o.commands})
		return err
	})
	if result.Rows == nil {
		return err
	}

	for _, item := range result.Items() {
		cmd.showItem(item)
	}
	for _, remark := range []string{result.UnlistedMessage(mostUnlisted).String(), result.Warning.String(), "Gateway test: " + result.Summary().String()} {
		if remark != "" {
			cmd.say("%s", remark)
		}
	}
	if o.junit != "" {
		err = errors.Join(err, result.SaveJUnit(o.junit))
	}
	if o.output != "" {
		err = errors.Join(err, result.Save(o.output))
	}
	return cmp.Or(endingOf(project.Run{Ending: result.Ending}, err), o.list.done())
}

// rowLine is a row's result in JSON.
type rowLine struct {
	CA       asdu.CA       `json:"ca"`
	IOA      asdu.IOA      `json:"ioa"`
	Result   check.Verdict `json:"result"`
	Problems []string      `json:"problems"`
	Delay    *int64        `json:"delay_ms"`
	Evidence string        `json:"evidence"`
	Row      int           `json:"row"`
	Name     string        `json:"name"`
	// Uncertain marks a command that may have moved something real.
	Uncertain bool `json:"uncertain,omitempty"`
}

// caseLine is that of a case for the whole gateway.
type caseLine struct {
	ID       string        `json:"id"`
	Result   check.Verdict `json:"result"`
	Evidence string        `json:"evidence"`
}

func (cmd gatewayCmd) showItem(item project.GatewayItem) {
	word := strings.ToUpper(item.Word().String())
	evidence := item.Evidence.String()
	if item.Case != "" {
		emit(cmd.console, caseLine{ID: item.Case, Result: item.Verdict, Evidence: evidence}, "%-10s %s\n           %s", word, item.Title, evidence)
		return
	}

	m := item.Mapping
	line := rowLine{CA: m.Upper.CA, IOA: m.Upper.IOA, Result: item.Verdict, Problems: []string{}, Evidence: evidence, Row: m.Row, Name: m.Upper.Name, Uncertain: item.IsUnknown}
	for _, p := range item.Problems {
		line.Problems = append(line.Problems, string(p))
	}
	if item.Delay != nil {
		line.Delay = new(item.Delay.Milliseconds())
	}

	title := fmt.Sprintf("row %-4d CA %-3d %8s  %s", m.Row, m.Upper.CA, item.UpperAddress, m.Upper.Name)
	if len(item.Problems) > 0 {
		title += " (" + item.ProblemsMessage().String() + ")"
	}
	emit(cmd.console, line, "%-10s %s\n           %s", word, title, evidence)
}

// learnMap writes nothing of a search that ended early, since its map would look whole.
func (cmd gatewayCmd) learnMap(ctx context.Context, p *project.Project, setup project.GatewaySetup, path string) error {
	var lesson project.GatewayLesson
	err := cmd.onGateway(p, setup, func(_ *project.Gateway, job project.GatewayJob) (err error) {
		lesson, err = job.Learn(ctx)
		return err
	})
	if err != nil {
		return err
	}

	for _, note := range lesson.Notes {
		cmd.say("Note: %s", note)
	}
	if !lesson.IsWhole() || len(lesson.Map) == 0 {
		cmd.say("No map was written.")
		return cmp.Or(endingOf(project.Run{Ending: lesson.Ending}, nil), failed(nil))
	}
	if err := pointlist.SaveMap(path, lesson.Map, p.Settings().AddressFormat(), setup.Field.AddressFormat()); err != nil {
		return failed(err)
	}
	cmd.say("Wrote %s to %s. It shows what the gateway does, and not what it should do. It has no counters and no commands.", project.Counted(len(lesson.Map), "row"), path)
	return nil
}
