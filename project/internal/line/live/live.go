// Package live is a running connection: it joins a line, a recording and the roles.
package live

import (
	"context"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/line/driver"
	"probe101/project/internal/line/masterrole"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/settings"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
	"probe101/project/internal/workspace"
)

// Hooks let the command line follow a connection. They run on the line's goroutine, and may be nil.
type Hooks struct {
	// Plain keeps a master from doing anything that it was not told to.
	Plain   bool
	OnEntry func(*trace.Entry, []diagnose.Finding)
	OnNews  func(text string) // links and ports that come and go
	// Twin, if set, are the connection's points, in place of the project's.
	Twin []point.Point
}

// Live is a running connection and its session. It is safe for concurrent use.
type Live struct {
	*session.Session
	workspace *workspace.Workspace
	taken     workspace.Line
	driver    driver.Line
	plan      settings.Plan
	stations  []settings.Station
	recorder  *recorder.Recorder
	state     *state
	twin      []point.Point

	// Each is there in every role, and is engaged only in its own, or for the reverse direction.
	master *masterrole.Master
	slave  *slaverole.Slave

	cancel     context.CancelFunc
	running    sync.WaitGroup
	closing    sync.Once
	onClose    func(*Live)
	afterClose func()
}

// Control is what only the project may do to a connection.
type Control struct{ Live *Live }

func (l *Live) openPort() error {
	opened, err := l.taken.Open(func(text string) { l.state.news("%s", text) })
	if err == nil {
		l.driver = opened
	}
	return err
}

func (l *Live) beginSession(name string) (err error) {
	l.recorder, err = l.workspace.Record(name, l.plan.Settings, time.Now())
	return err
}

// giveUp frees a line that has never run.
func (l *Live) giveUp() {
	if l.driver != nil {
		l.driver.Close()
	}
	l.taken.Release()
}

func (l *Live) prepare(hooks Hooks) {
	l.Session = l.recorder.Session()
	if l.twin != nil {
		l.SetPoints(l.plan.List(l.twin))
	}
	l.stations = l.plan.StationsWith(l.Points())
	l.state = newState(l.recorder.Feed, hooks.OnNews)
	l.state.onNetwork = l.plan.Descriptor().Network && !l.plan.Watches()
	l.recorder.OnEntry = hooks.OnEntry
	l.recorder.OnPort = l.state.portChanged
	l.recorder.OnComputer = l.computerChanged

	l.master = masterrole.New(masterrole.Config{
		Plan:      l.plan,
		Stations:  l.stations,
		Line:      l.driver,
		Recorder:  l.recorder,
		Files:     l.workspace.Files,
		Plain:     hooks.Plain,
		AutoFetch: func() bool { return l.workspace.Plan().AutoFetch },
		OnLink:    l.state.linkChanged,
	})
	l.slave = slaverole.New(slaverole.Config{
		Plan:     l.plan,
		Stations: l.stations,
		Line:     l.driver,
		Feed:     l.recorder.Feed,
		Files:    l.workspace.Files,
		OnLink:   l.state.linkChanged,
	})
}

func (l *Live) computerChanged(change trace.Change, f diagnose.Finding) {
	l.state.news("%s (%s)", f.Text, f.Code)
	if change == trace.Paused {
		l.master.Paused()
	}
}

func (l *Live) run() {
	ctx, cancel := context.WithCancel(context.Background())
	l.cancel = cancel
	l.running.Go(func() { l.recorder.KeepFlushed(ctx) })

	switch l.plan.Role {
	case settings.Monitor:
		l.recorder.Feed.OnFile(l.workspace.KeepRecovered)
		l.running.Go(func() { l.driver.Listen(ctx, l.recorder) })
	case settings.Slave:
		run := l.driver.Controlled(l.stations, l.asSlave())
		l.running.Go(func() { run(ctx, l.recorder) })
		l.slave.OfferStored()
	default:
		run := l.driver.Controlling(l.stations, l.asMaster())
		l.running.Go(func() { run(ctx, l.recorder) })
		l.running.Go(func() { l.master.FollowAnnouncements(ctx) })
	}
}

func (l *Live) asMaster() link.User {
	var user link.User = l.master.Engage(l.stations)
	if l.plan.ReverseCA != 0 {
		l.recorder.Simulating = true
		user = driver.BothWays(l.plan, user, l.slave.Engage([]settings.Station{l.plan.Reverse()}))
	}
	return user
}

func (l *Live) asSlave() link.User {
	l.recorder.Simulating = true
	var user link.User = l.slave.Engage(l.stations)
	if l.plan.ReverseCA != 0 {
		user = driver.BothWays(l.plan, user, l.master.Engage([]settings.Station{l.plan.Reverse()}))
	}
	return user
}

// Close disconnects. Its error says that the last frames could not be stored.
func (l *Live) Close() error {
	var err error
	l.closing.Do(func() {
		l.state.beginClosing()
		l.cancel()
		l.running.Wait()
		l.recorder.Feed.Disconnect()
		err = l.recorder.Flush()

		l.state.close()
		l.onClose(l)
		l.taken.Release()
		home.Log.Info("disconnected")
		if l.afterClose != nil {
			l.afterClose()
		}
	})
	return err
}

func (l *Live) followPoints() {
	if l.twin != nil {
		return
	}
	list := l.plan.NamedAs(l.workspace.Plan()).List(l.workspace.Points.Points())
	l.SetPoints(list)
	l.master.SetPoints(list)
	l.slave.SetPoints(list)
}

// Follow shows each further entry to f, on the line's goroutine, until stop is called. It has room for one follower.
func (c Control) Follow(f func(traffic.Frame)) (stop func(), taken bool) {
	return c.Live.recorder.Follow(f)
}

// Replay has the simulated station take the values of a recorded ASDU, and send it again if it holds events.
func (c Control) Replay(a asdu.ASDU) error { return c.Live.slave.Replay(a) }

// SetCut has nothing pass on the line, as a pulled cable does, or ends that.
func (c Control) SetCut(isCut bool) {
	c.Live.driver.Do(func(time.Time) { c.Live.driver.SetCut(isCut) })
}

// Replayed says how far the masters have got with the events of Replay.
func (c Control) Replayed() slave.Progress { return c.Live.slave.Replayed() }
