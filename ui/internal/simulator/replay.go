package simulator

import (
	"context"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// Player replays a session, and shows how far it is.
type Player struct {
	env     host.Env
	meter   *kit.Meter
	stop    *widget.Button
	content *fyne.Container
	playing *playing // the latest
}

// playing is one replay.
type playing struct {
	recording *project.Recording
	live      *project.Live
	cancel    context.CancelFunc
	sent      atomic.Int64
	ending    string // empty while it runs
}

// NewPlayer returns one that is idle.
func NewPlayer(e host.Env) *Player {
	p := &Player{env: e, meter: kit.NewMeter()}
	p.stop = widget.NewButtonWithIcon(say.Text("Stop the replay"), theme.MediaStopIcon(), func() { p.playing.cancel() })
	p.content = kit.Toolbar(p.meter, p.stop)
	p.content.Hide()
	return p
}

// IsPlaying reports a replay that has not ended.
func (p *Player) IsPlaying() bool {
	return p.playing != nil && p.playing.ending == "" && p.playing.live == p.env.Live()
}

// refresh reports whether it has come into sight or left it.
func (p *Player) refresh() bool {
	now := p.playing
	shown := now != nil && now.live == p.env.Live()
	if shown {
		sent := int(now.sent.Load())
		p.meter.Set(say.Text("%s %s: %d of %d events", now.state(), now.recording.TitleMessage(), sent, now.recording.Events), sent, now.recording.Events)
		kit.SetEnabled(now.ending == "", p.stop)
	}
	return kit.SetVisible(p.content, shown)
}

func (now *playing) state() string {
	switch {
	case now.ending != "":
		return now.ending
	case now.live.Status().LinksUp == 0:
		return say.Text("Waiting for a master, to replay")
	}
	return say.Text("Replaying")
}

// Ask offers the project's sessions for a replay, at first the one given.
func (p *Player) Ask(preset project.SessionInfo) {
	e := p.env
	sessions, err := e.Project().Sessions()
	s := e.Project().Settings()
	switch {
	case e.Fail(err):
		return
	case s.Role != project.Slave || s.Port == "":
		e.Inform(say.Text("A replay is a slave's job"), say.Text("At the top left, choose the role Slave and the port of the control centre. Then come back here."))
		return
	case len(sessions) == 0:
		e.Inform(say.Text("Nothing to replay"), say.Text("The project has no session yet. Record one, or import a log on the Sessions screen."))
		return
	}

	f := e.NewForm(say.Text("Replay a session"))
	names := kit.SessionNames(sessions)
	which := f.Choice("Session", names, names[kit.SessionIndex(sessions, preset.ID)], "")
	speed := f.Text("Speed", "1", say.Text("times as fast as it was recorded"))
	tags := f.Choice("Time tags", []string{say.Text("As they were"), say.Text("Moved to now")}, say.Text("As they were"), "")
	dress := f.Box("Settings", true, say.Text("change them to the recorded station's addresses and field sizes"))

	var pace project.Pace
	f.Check = func() (string, error) {
		pace.Speed, _ = point.ParseNumber(speed.Text) // what is no number is no speed
		pace.Now = tags.SelectedIndex() == 1
		return say.Text("Probe101 connects as the recorded station, and sends its events again. It sends no command."), kit.At("Speed", pace.Validate())
	}
	f.Show(say.Text("Replay"), func() error {
		f.Close()
		e.UnlessBusy(say.Text("Reconnect"), func() { p.read(sessions[which.SelectedIndex()], pace, dress.Checked) })
		return nil
	})
}

func (p *Player) read(info project.SessionInfo, pace project.Pace, dress bool) {
	e := p.env
	in := e.Project()
	var recording *project.Recording
	job := func(ctx context.Context, progress kit.Reporter) (err error) {
		recording, err = in.ReadRecording(ctx, info, progress.Counts)
		return err
	}
	e.Work(say.Text("Reading the session"), job, func() { e.Fail(p.connect(recording, pace, dress)) })
}

func (p *Player) connect(recording *project.Recording, pace project.Pace, dress bool) error {
	e := p.env
	s := e.Project().Settings()
	if dress {
		protocol := s.Protocol // which goes with the port
		s = recording.ApplyTo(s)
		if protocol.Descriptor().Network || s.Descriptor().Network {
			s.Protocol = protocol
		}
	}
	if err := recording.CheckStation(s); err != nil {
		return err
	}

	e.Disconnect()
	if err := e.Apply(s, false); err != nil {
		return err
	}
	e.ConnectTwin(recording.Points, func(live *project.Live) { p.play(recording, live, pace) })
	return nil
}

func (p *Player) play(recording *project.Recording, live *project.Live, pace project.Pace) {
	e := p.env
	ctx, cancel := context.WithCancel(context.Background())
	now := &playing{recording: recording, live: live, cancel: cancel}
	p.playing = now
	e.GoTo(host.Simulator)

	e.Go(func() {
		defer cancel()
		err := recording.Play(ctx, live, pace, func(done, _ int) { now.sent.Store(int64(done)) })
		e.Post(func() {
			now.ending = say.Text("Replayed")
			if err != nil {
				now.ending = say.Text("Stopped replaying")
			}
			if e.Live() == live {
				e.Fail(err)
			}
		})
	})
}
