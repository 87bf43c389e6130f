// Package cli is the command line. docs/command-line.md is its contract.
package cli

import (
	"bufio"
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"strings"
	"sync"
	"syscall"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"probe101/engine/line"
	"probe101/project"
)

// Exit statuses.
const (
	exitFailed   = 1 // refused, failed or not conclusive
	exitUsage    = 2
	exitNoAnswer = 3
)

// Window opens the window on a project file, the demo or neither, and returns when it is closed.
// It returns an error that wraps errors.ErrUnsupported where there can be no window.
type Window func(path string, demo bool) error

// Environment is the world around a command.
type Environment struct {
	Context  context.Context // ends when the user interrupts
	In       io.Reader
	Out, Err io.Writer
	Terminal bool // someone reads Err and can answer on In
	Window   Window
}

// System returns the environment of this process, and starts its log.
func System(window Window) Environment {
	project.StartLog()
	return Environment{In: os.Stdin, Out: os.Stdout, Err: os.Stderr, Window: window,
		Terminal: term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stderr.Fd()))}
}

// app is one run of the command line.
type app struct {
	Environment
	flags   *flags
	json    bool
	yes     bool
	project string
	types   string

	mu        sync.Mutex     // the line's goroutine prints too
	progress  time.Time      // when the last progress was shown
	pending   bool           // it has no line end yet
	spool     *project.Spool // while a line is open
	unwritten error          // why some output was lost
}

// status is an error with its own exit status. With no error, all has been said.
type status struct {
	code int
	error
}

func exitStatus(err error) int {
	if s, ok := errors.AsType[*status](err); ok {
		return s.code
	}
	switch {
	case errors.As(err, new(*line.PortError)), errors.As(err, new(*project.NoAnswer)):
		return exitNoAnswer
	case errors.Is(err, context.Canceled):
		return exitFailed
	}
	return exitUsage
}

// Run runs a command line and returns its exit status.
func Run(args []string, env Environment) int {
	defer project.FlushLog()
	a := &app{Environment: env}
	root := a.commands()
	c, _, _ := root.Find(args) // Execute reports it
	root.SetArgs(project.ShieldNegatives(args, c.Flag))
	root.SetOut(env.Out)
	root.SetErr(env.Err)
	err := root.Execute()
	if err == nil && a.unwritten != nil {
		err = &status{exitFailed, fmt.Errorf("the output could not be written: %w", a.unwritten)}
	}
	if err == nil {
		return 0
	}
	if s, ok := errors.AsType[*status](err); errors.Is(err, context.Canceled) {
		a.say("Cancelled.")
	} else if !ok || s.error != nil {
		a.say("probe101: %s", withAdvice(err))
	}
	return exitStatus(err)
}

// interruptible returns a context that ends at the first Ctrl+C. A second one ends the program.
func (a *app) interruptible() (context.Context, context.CancelFunc) {
	if a.Context != nil {
		return context.WithCancel(a.Context)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func (a *app) commands() *cobra.Command {
	cobra.MousetrapHelpText, cobra.EnableCommandSorting = "", false // a double click is a proper way to start
	root := &cobra.Command{
		Use: "probe101 [FILE.p101]", Short: "Master, slave and monitor for IEC 60870-5-101", Version: project.Version,
		SilenceErrors: true, SilenceUsage: true, Args: cobra.MaximumNArgs(1), RunE: a.openWindow,
	}
	root.SetFlagErrorFunc(func(c *cobra.Command, err error) error { return fmt.Errorf("%w: see %s --help", err, c.CommandPath()) })
	a.flags = addFlags(root, a)
	root.AddCommand(a.demoCommand(), a.portsCommand(), a.masterCommand(), a.slaveCommand(), a.listenCommand(), a.detectCommand(), a.checkCommand(),
		a.decodeCommand(), a.pointsCommand(), a.sessionsCommand(), a.exportCommand(), a.recordCommand(), a.reportCommand(), a.settingsCommand())
	return root
}

// command makes a command from its usage line: each capital word is an argument, optional in brackets.
func (a *app) command(use, short string, run func(ctx context.Context, args []string) error) *cobra.Command {
	words := strings.Fields(use)[1:]
	return &cobra.Command{
		Use: use, Short: short,
		Args: func(c *cobra.Command, args []string) error {
			if len(args) < len(words)-strings.Count(use, "[") || len(args) > len(words) && !strings.Contains(use, "...") {
				return fmt.Errorf("wrong number of arguments: write %s %s", c.Parent().CommandPath(), use)
			}
			return nil
		},
		RunE: func(_ *cobra.Command, args []string) error {
			ctx, stop := a.interruptible()
			defer stop()
			return run(ctx, args)
		},
	}
}

// group makes a command that only holds others.
func group(use, short string, commands ...*cobra.Command) *cobra.Command {
	c := &cobra.Command{Use: use, Short: short, RunE: func(c *cobra.Command, _ []string) error {
		var names []string
		for _, sub := range c.Commands() {
			names = append(names, sub.Name())
		}
		return fmt.Errorf("%s needs one of these commands: %s", use, strings.Join(names, ", "))
	}}
	c.AddCommand(commands...)
	return c
}

func (a *app) openWindow(c *cobra.Command, args []string) error {
	var path string
	if len(args) > 0 {
		if _, err := os.Stat(args[0]); err != nil && !strings.HasSuffix(args[0], project.Extension) {
			return fmt.Errorf("%q is neither a command nor a project file: see %s --help", args[0], c.CommandPath())
		}
		path = args[0]
	}
	if err := a.Window(path, false); err != nil {
		return fmt.Errorf("%w. The command line works without a window: see probe101 --help", err)
	}
	return nil
}

// confirm is the command line's lock: --yes, or a yes typed on a terminal.
func (a *app) confirm(what string) error {
	if a.yes {
		return nil
	}
	if !a.Terminal {
		return fmt.Errorf("%q changes the station, so it needs --yes; nothing was sent", what)
	}
	a.write(a.Err, []byte(what+"\nThis changes the station. Type yes to send it: "))
	if answer, _ := bufio.NewReader(a.In).ReadString('\n'); !slices.Contains([]string{"yes", "y"}, strings.ToLower(strings.TrimSpace(answer))) {
		return errors.New("not confirmed; nothing was sent")
	}
	return nil
}
