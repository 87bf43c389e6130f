// Package cli is the command line. docs/command-line.md is its contract.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"strings"
	"syscall"

	"github.com/spf13/cobra"
	"golang.org/x/term"

	"probe101/project"
	"probe101/ui/internal/say"
)

// Window opens the window on a project file, the demo or neither, and returns when it is closed.
// With both, the file is a demo's project.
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
	enableEscapeCodes()
	return Environment{
		In:       os.Stdin,
		Out:      os.Stdout,
		Err:      os.Stderr,
		Terminal: term.IsTerminal(int(os.Stdin.Fd())) && term.IsTerminal(int(os.Stderr.Fd())),
		Window:   window,
	}
}

// Run runs a command line and returns its exit status.
func Run(args []string, env Environment) int {
	defer project.FlushLog()
	con := &console{Environment: env}

	root := commands(con)
	c, _, _ := root.Find(args) // Execute reports it
	root.SetArgs(project.ShieldNegatives(args, c.Flag))
	root.SetOut(env.Out)
	root.SetErr(env.Err)

	err := root.Execute()
	if err == nil && con.unwritten != nil {
		err = failed(fmt.Errorf("the output could not be written: %w", con.unwritten))
	}
	if err == nil {
		return 0
	}

	switch {
	case errors.Is(err, context.Canceled):
		con.say("Cancelled.")
	case !isSaid(err):
		con.say("probe101: %s", withAdvice(err))
	}
	return exitStatus(err)
}

// interruptible returns a context that ends at the first Ctrl+C. A second one ends the program.
func (con *console) interruptible() (context.Context, context.CancelFunc) {
	if con.Context != nil {
		return context.WithCancel(con.Context)
	}
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	context.AfterFunc(ctx, stop)
	return ctx, stop
}

func (con *console) openWindow(c *cobra.Command, args []string) error {
	var path string
	if len(args) > 0 {
		path = args[0]
		_, err := os.Stat(path)
		if err != nil && !strings.HasSuffix(path, project.Extension) {
			return fmt.Errorf("%q is neither a command nor a project file: see %s --help", path, c.CommandPath())
		}
	}

	if err := con.showWindow(path, false); err != nil {
		return fmt.Errorf("%w. The command line works without a window: see probe101 --help", err)
	}
	return nil
}

func (con *console) showWindow(path string, demo bool) error {
	say.Asked = con.language
	return con.Window(path, demo)
}
