package cli

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project"
)

// lines is how a command connects.
type lines struct {
	*projects
	isBrief         bool // the line is open for a single request
	hidesMeasurands bool
}

// lookInterval is how often a waiting command looks at its connection.
const lookInterval = 250 * time.Millisecond

// connected runs work on a live line, printing the frames that show accepts.
func (ls *lines) connected(p *project.Project, show func(*trace.Entry) bool, work func(*project.Live) error) error {
	return ls.connectedWith(p, project.Hooks{OnEntry: ls.framePrinter(p, show)}, work)
}

// connectedWith runs work on a live line that does nothing by itself, and tells its news.
func (ls *lines) connectedWith(p *project.Project, hooks project.Hooks, work func(*project.Live) error) error {
	hooks.Plain = true
	hooks.OnNews = func(text string) { ls.stream(ls.Err, []byte(text+"\n")) }
	live, err := p.Connect(hooks)
	if err != nil {
		return err
	}
	ls.announce(p)
	if warning := p.PlaceWarning().String(); warning != "" {
		ls.say("Warning: %s", warning)
	}

	ls.tellOfSleep(p)

	err = work(live)
	if closeErr := live.Close(); closeErr != nil {
		return failed(closeErr)
	}
	return err
}

// tellOfSleep is silent for a single request, which is over before a laptop dozes off.
func (ls *lines) tellOfSleep(p *project.Project) {
	note, failed := p.SleepNote()
	switch {
	case note == "" || ls.isBrief:
	case failed:
		ls.say("Warning: %s", note)
	default:
		ls.say("Note: %s", note)
	}
}

// stay waits for the given time, or for ever with 0, and passes on the line's advice.
func (ls *lines) stay(ctx context.Context, live *project.Live, span time.Duration) {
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
			ls.say("%s", advice)
		}
		said = advice
	}
}

type listenCmd struct{ *lines }

func (cmd listenCmd) listenCommand() *cobra.Command {
	var span time.Duration
	run := func(ctx context.Context, _ []string) error { return cmd.listen(ctx, span) }
	c := cmd.command("listen", "Monitor a line on --port and --port2, or a network on capture://INTERFACE; never transmits", run)
	addSpan(c, &span)
	return c
}

func (cmd listenCmd) listen(ctx context.Context, span time.Duration) error {
	s, _, err := cmd.settings(project.Monitor)
	if err != nil {
		return err
	}

	everyFrame := func(*trace.Entry) bool { return true }
	stay := func(live *project.Live) error {
		cmd.stay(ctx, live, span)
		return nil
	}
	return cmd.within(s, func(p *project.Project) error { return cmd.connected(p, everyFrame, stay) })
}

// pointsOf returns the points of a file, if one is named, or else of the project.
func (ls *lines) pointsOf(l *listFlags, path string, s project.Settings, old *project.Project) ([]point.Point, error) {
	switch {
	case path != "":
		list, err := ls.readList(l, path, s)
		return list.Points, err
	case old != nil && len(old.Points()) > 0:
		return old.Points(), nil
	}
	return nil, errors.New("a slave needs points: give --points FILE, or a --project that has some")
}

// usePoints saves them only in a named project that has none, so that its exports have names.
func (ls *lines) usePoints(p *project.Project, s project.Settings, points []point.Point) error {
	var err error
	if len(p.Points()) == 0 && len(points) > 0 && ls.project != "" {
		err = p.Import(points, true)
	}
	p.Override(s, points)
	return err
}
