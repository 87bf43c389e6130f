// Package live is a running connection: it joins a line, a recording and the roles.
package live

import (
	"context"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/line/masterrole"
	"probe101/project/internal/line/monitorrole"
	"probe101/project/internal/line/network"
	"probe101/project/internal/line/serial"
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
	plan      settings.Plan
	stations  []settings.Station
	recorder  *recorder.Recorder
	state     *state
	twin      []point.Point

	// Each is there in every role, and is engaged only in its own, or for the reverse direction.
	master *masterrole.Master
	slave  *slaverole.Slave

	// A connection has serial lines, or a network. A master on that has a client.
	lines   []*line.Line
	network *line.Network
	client  *link.Client

	cancel  context.CancelFunc
	running sync.WaitGroup
	closing sync.Once
	onClose func()
}

// Control is what only the project may do to a connection.
type Control struct{ Live *Live }

// Connect opens the port and starts recording, in the role of the settings. Commands are locked.
// onClose is called when the connection has ended, before the line is free again.
func Connect(at *workspace.Workspace, hooks Hooks, onClose func()) (*Live, error) {
	err := at.TakeLine()
	if err != nil {
		return nil, err
	}

	l := &Live{workspace: at, plan: at.Plan(), twin: hooks.Twin, onClose: onClose}
	err = l.open()
	if err != nil {
		at.ReleaseLine()
		home.Log.WithError(err).Warn("not connected")
		return nil, err
	}
	home.Log.WithField("port", l.plan.Port).WithField("role", l.plan.Role).Info("connected, ", l.plan.Summary())

	l.prepare(hooks)
	l.run()
	return l, nil
}

func (l *Live) ports() []string {
	if l.plan.Role == settings.Monitor && l.plan.Port2 != "" && !l.plan.Simulated() {
		return []string{l.plan.Port, l.plan.Port2}
	}
	return []string{l.plan.Port}
}

// open opens the ports and the recording, or none of them.
func (l *Live) open() error {
	err := l.openPorts()
	if err == nil {
		l.recorder, err = l.workspace.Record("", l.plan.Settings, time.Now())
	}
	if err == nil {
		return nil
	}

	for _, opened := range l.lines {
		opened.Close()
	}
	if l.network != nil {
		l.network.Close()
	}
	return err
}

func (l *Live) openPorts() (err error) {
	if l.plan.Is104() {
		l.network, err = l.workspace.OpenNetwork(l.plan, func(text string) { l.state.news("%s", text) })
		return err
	}
	for _, port := range l.ports() {
		opened, err := l.workspace.OpenLine(l.plan, port)
		if err != nil {
			return err
		}
		l.lines = append(l.lines, opened)
	}
	return nil
}

// driver is the line on whose goroutine the roles run.
func (l *Live) driver() masterrole.Line {
	if l.network != nil {
		return l.network
	}
	return l.lines[0]
}

func (l *Live) prepare(hooks Hooks) {
	l.Session = l.recorder.Session()
	if l.twin != nil {
		l.SetPoints(l.plan.List(l.twin))
	}
	l.stations = l.plan.StationsWith(l.Points())
	l.state = newState(l.recorder.Feed, hooks.OnNews)
	l.state.onNetwork = l.plan.Is104()
	l.recorder.OnEntry = hooks.OnEntry
	l.recorder.OnPort = l.state.portChanged
	l.recorder.OnComputer = l.computerChanged

	l.master = masterrole.New(masterrole.Config{
		Plan:      l.plan,
		Stations:  l.stations,
		Line:      l.driver(),
		Recorder:  l.recorder,
		Files:     l.workspace.Files,
		Plain:     hooks.Plain,
		AutoFetch: func() bool { return l.workspace.Plan().AutoFetch },
		OnLink:    l.state.linkChanged,
	})
	l.slave = slaverole.New(slaverole.Config{
		Plan:     l.plan,
		Stations: l.stations,
		Line:     l.driver(),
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
		l.workspace.RecoverFiles(l.recorder)
		l.running.Go(func() { monitorrole.Listen(ctx, l.lines, l.recorder) })
	case settings.Slave:
		l.runControlled(ctx, l.asSlave())
		l.slave.OfferStored()
	default:
		l.runControlling(ctx, l.asMaster())
		l.running.Go(func() { l.master.FollowAnnouncements(ctx) })
	}
}

func (l *Live) runControlling(ctx context.Context, user link.User) {
	if l.network != nil {
		l.client = network.Client(l.plan, l.network, user)
		l.running.Go(func() { l.network.Run(ctx, l.client, l.recorder) })
		return
	}
	endpoint := serial.Controlling(l.plan, l.stations, user)
	l.running.Go(func() { l.lines[0].Run(ctx, endpoint, l.recorder) })
}

func (l *Live) runControlled(ctx context.Context, user link.User) {
	if l.network != nil {
		l.slave.Server = network.Server(l.plan, l.network, user)
		l.running.Go(func() { l.network.Run(ctx, l.slave.Server, l.recorder) })
		return
	}
	endpoint := serial.Controlled(l.plan, l.stations, user)
	l.slave.LinkFaults = &endpoint.Faults
	l.running.Go(func() { l.lines[0].Run(ctx, endpoint, l.recorder) })
}

func (l *Live) asMaster() link.User {
	var user link.User = l.master.Engage(l.stations)
	if l.plan.ReverseCA != 0 {
		l.recorder.Simulating = true
		user = serial.BothWays(l.plan, user, l.slave.Engage([]settings.Station{l.plan.Reverse()}))
	}
	return user
}

func (l *Live) asSlave() link.User {
	l.recorder.Simulating = true
	var user link.User = l.slave.Engage(l.stations)
	if l.plan.ReverseCA != 0 {
		user = serial.BothWays(l.plan, user, l.master.Engage([]settings.Station{l.plan.Reverse()}))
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
		l.onClose()
		l.workspace.ReleaseLine()
		home.Log.Info("disconnected")
	})
	return err
}

// FollowPoints gives the connection the project's points, and its way of writing addresses.
func (c Control) FollowPoints() {
	l := c.Live
	if l.twin != nil {
		return
	}
	list := l.plan.NamedAs(l.workspace.Plan()).List(l.workspace.Points.Points())
	l.SetPoints(list)
	l.master.SetPoints(list)
	l.slave.SetPoints(list)
}

// BetweenCommits runs work while nothing is being written.
func (c Control) BetweenCommits(work func() error) error { return c.Live.recorder.Between(work) }

// Follow shows each further entry to f, on the line's goroutine, until stop is called. It has room for one follower.
func (c Control) Follow(f func(traffic.Frame)) (stop func(), taken bool) {
	return c.Live.recorder.Follow(f)
}

// Replay has the simulated station take the values of a recorded ASDU, and send it again if it holds events.
func (c Control) Replay(a asdu.ASDU) error { return c.Live.slave.Replay(a) }

// Replayed says how far the masters have got with the events of Replay.
func (c Control) Replayed() slave.Progress { return c.Live.slave.Replayed() }
