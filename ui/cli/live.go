package cli

import (
	"context"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/trace"
	"probe101/project"
)

// lookInterval is how often a waiting command looks at its connection.
const lookInterval = 250 * time.Millisecond

// connected runs work on a live line, printing the frames that show accepts.
func (a *app) connected(p *project.Project, show func(*trace.Entry) bool, work func(*project.Live) error) error {
	return a.connectedWith(p, project.Hooks{OnEntry: a.framePrinter(p, show)}, work)
}

// connectedWith runs work on a live line that does nothing by itself, and tells its news.
func (a *app) connectedWith(p *project.Project, hooks project.Hooks, work func(*project.Live) error) error {
	hooks.Plain = true
	hooks.OnNews = func(text string) { a.stream(a.Err, []byte(text+"\n")) }
	live, err := p.Connect(hooks)
	if err != nil {
		return err
	}
	a.announce(p)
	if warning := p.PlaceWarning().String(); warning != "" {
		a.say("Warning: %s", warning)
	}

	a.tellOfSleep(p)

	err = work(live)
	if closeErr := live.Close(); closeErr != nil {
		return failed(closeErr)
	}
	return err
}

// tellOfSleep is silent for a single request, which is over before a laptop dozes off.
func (a *app) tellOfSleep(p *project.Project) {
	note, failed := p.SleepNote()
	switch {
	case note == "" || a.isBrief:
	case failed:
		a.say("Warning: %s", note)
	default:
		a.say("Note: %s", note)
	}
}

// stay waits for the given time, or for ever with 0, and passes on the line's advice.
func (a *app) stay(ctx context.Context, live *project.Live, span time.Duration) {
	if span > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithTimeout(ctx, span)
		defer cancel()
	}

	ticker := time.NewTicker(lookInterval)
	defer ticker.Stop()
	var said string
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
		}

		advice := live.Hint().Text
		if err := live.Status().Store; err != nil {
			advice = fmt.Sprintf("Warning: %v. Nothing is confirmed until it can be written again. If the disk is full, free some space. If the file was deleted or replaced, this recording is lost: stop with Ctrl+C, and start again.", err)
		}
		if advice != said && advice != "" {
			a.say("%s", advice)
		}
		said = advice
	}
}

func (a *app) listenCommand() *cobra.Command {
	var span time.Duration
	run := func(ctx context.Context, _ []string) error { return a.listen(ctx, span) }
	c := a.command("listen", "Monitor a line, on --port and --port2; never transmits", run)
	addSpan(c, &span)
	return c
}

func (a *app) listen(ctx context.Context, span time.Duration) error {
	s, _, err := a.settings(project.Monitor)
	if err != nil {
		return err
	}

	everyFrame := func(*trace.Entry) bool { return true }
	stay := func(live *project.Live) error {
		a.stay(ctx, live, span)
		return nil
	}
	return a.within(s, func(p *project.Project) error { return a.connected(p, everyFrame, stay) })
}
