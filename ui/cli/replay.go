package cli

import (
	"context"
	"errors"
	"sync"
	"time"

	"github.com/spf13/cobra"

	"probe101/project"
)

type replayFlags struct {
	path, session string
	pace          project.Pace
}

func (r *replayFlags) addTo(c *cobra.Command) {
	f := c.Flags()
	f.StringVar(&r.path, "replay", "", "be the station that this `PROJECT` recorded, and send its events again")
	f.StringVar(&r.session, "session", "", "replay: the session with this `NUMBER`; otherwise the last")
	f.Float64Var(&r.pace.Speed, "speed", 1, "replay: this many times as fast")
	f.BoolVar(&r.pace.Now, "now", false, "replay: move the time tags to now")
	c.MarkFlagsMutuallyExclusive("replay", "points")
}

func (r *replayFlags) isAsked() bool {
	return r.path != "" || r.session != "" || r.pace != project.Pace{Speed: 1}
}

func (cmd slaveCmd) replay(ctx context.Context, o *slaveFlags) error {
	r := o.replay
	if r.path == "" {
		return errors.New("--session, --speed and --now are for a replay: name its project with --replay")
	}
	if err := r.pace.Validate(); err != nil {
		return err
	}
	source, err := project.View(r.path)
	if err != nil {
		return err
	}
	defer func() { _ = source.Close() }() // it was only read

	info, err := oneSession(source, r.session)
	if err != nil {
		return err
	}
	recording, err := source.ReadRecording(ctx, info, cmd.percent)
	if err != nil {
		return err
	}
	s, err := cmd.replaySettings(recording)
	if err != nil {
		return err
	}

	return cmd.simulate(o, s, recording.Points, func(live *project.Live) error {
		cmd.say("Replaying %s, once a master has a link: %s in %s.",
			recording.Title(), project.Counted(recording.Events, "event"), project.SpanText(recording.Span.Round(time.Second)))
		return cmd.play(ctx, live, recording, o)
	})
}

// replaySettings lays the recorded station over those of --project, and the flags over that.
func (cmd slaveCmd) replaySettings(recording *project.Recording) (project.Settings, error) {
	s := project.DefaultSettings()
	old, err := cmd.peek()
	if err != nil {
		return s, err
	}
	if old != nil {
		s = old.Settings()
	}

	s, err = cmd.override(recording.ApplyTo(s), project.Slave)
	if err == nil {
		err = s.CheckNetwork()
	}
	if err == nil {
		err = recording.CheckStation(s)
	}
	return s, err
}

// play goes on being the station after the last event, for as long as any slave would.
func (cmd slaveCmd) play(ctx context.Context, live *project.Live, recording *project.Recording, o *slaveFlags) error {
	playing, stop := context.WithCancel(ctx)
	var sent int
	var err error
	var player sync.WaitGroup
	player.Go(func() {
		defer stop()
		err = recording.Play(playing, live, o.replay.pace, func(done, _ int) { sent = done })
		if err == nil {
			cmd.say("The replay has ended: all %d events were fetched.", sent)
			<-playing.Done()
		}
	})
	cmd.stay(playing, live, o.span)
	stop()
	player.Wait()

	if err == nil {
		return nil
	}
	if !errors.Is(err, context.Canceled) {
		return failed(err)
	}
	cmd.say("The replay was ended after a master had confirmed %d of %d events.", sent, recording.Events)
	return nil
}
