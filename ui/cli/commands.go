package cli

import (
	"context"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"probe101/project"
	"probe101/ui/internal/say"
)

func init() {
	cobra.MousetrapHelpText = "" // a double click is a proper way to start
	cobra.EnableCommandSorting = false
}

// commands gives each the parts that it needs.
func commands(con *console) *cobra.Command {
	root := &cobra.Command{
		Use:           "probe101 [FILE.p101]",
		Short:         "Master, slave and monitor for IEC 60870-5-101, -103 and -104",
		Version:       project.Version,
		SilenceErrors: true,
		SilenceUsage:  true,
		Args:          cobra.MaximumNArgs(1),
		RunE:          con.openWindow,
	}
	root.SetFlagErrorFunc(pointToHelp)
	root.PersistentFlags().Var(languageFlag{&con.language}, "lang", fmt.Sprint("the `LANGUAGE` of the window and of a report: ", say.Tags()))
	ps := &projects{console: con}
	ps.flags = addFlags(root, ps)
	ls := &lines{projects: ps}

	root.AddCommand(
		demoCmd{masterCmd{ls}}.demoCommand(),
		portsCmd{con}.portsCommand(),
		masterCmd{ls}.masterCommand(),
		slaveCmd{ls}.slaveCommand(),
		listenCmd{ls}.listenCommand(),
		detectCmd{ps}.detectCommand(),
		checkCmd{ps}.checkCommand(),
		runCmd{ls}.runCommand(),
		gatewayCmd{ls}.gatewayCommand(),
		decodeCmd{ps}.decodeCommand(),
		pointsCmd{ps}.pointsCommand(),
		sessionsCmd{ps}.sessionsCommand(),
		compareCmd{con}.compareCommand(),
		exportCmd{ps}.exportCommand(),
		recordCmd{ps}.recordCommand(),
		exportCmd{ps}.reportCommand(),
		settingsCmd{ps}.settingsCommand(),
	)
	return root
}

func pointToHelp(c *cobra.Command, err error) error {
	return fmt.Errorf("%w: see %s --help", err, c.CommandPath())
}

// command makes a command from its usage line: each capital word is an argument, optional in brackets.
func (con *console) command(use, short string, run func(ctx context.Context, args []string) error) *cobra.Command {
	return &cobra.Command{
		Use:   use,
		Short: short,
		Args:  checkArgumentCount,
		RunE: func(_ *cobra.Command, args []string) error {
			ctx, stop := con.interruptible()
			defer stop()
			return run(ctx, args)
		},
	}
}

func checkArgumentCount(c *cobra.Command, args []string) error {
	most := len(strings.Fields(c.Use)) - 1
	least := most - strings.Count(c.Use, "[")
	repeats := strings.Contains(c.Use, "...")
	if len(args) < least || len(args) > most && !repeats {
		return fmt.Errorf("wrong number of arguments: write %s %s", c.Parent().CommandPath(), c.Use)
	}
	return nil
}

// group makes a command that only holds others.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{
		Use:   use,
		Short: short,
		RunE:  askForSubcommand,
	}
	c.AddCommand(commands...)
	return c
}

func askForSubcommand(c *cobra.Command, _ []string) error {
	var names []string
	for _, sub := range c.Commands() {
		names = append(names, sub.Name())
	}
	return fmt.Errorf("%s needs one of these commands: %s", c.Use, strings.Join(names, ", "))
}
