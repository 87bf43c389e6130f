// Package live is a running connection: it joins a line, a recording and the roles.
package live

import (
	"context"
	"sync"
	"time"

	"probe101/engine/diagnose"
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/trace"
	"probe101/project/internal/home"
	"probe101/project/internal/monitor"
	"probe101/project/internal/operator"
	"probe101/project/internal/recorder"
	"probe101/project/internal/serial"
	"probe101/project/internal/session"
	"probe101/project/internal/settings"
	"probe101/project/internal/simulator"
	"probe101/project/internal/site"
)

// Hooks let the command line follow a connection. They run on the line's goroutine, and may be nil.
type Hooks struct {
	// Plain keeps a master from doing anything that it was not told to.
	Plain   bool
	OnEntry func(*trace.Entry, []diagnose.Finding)
	OnNews  func(text string) // links and ports that come and go
}

// Live is a running connection and its session. It is safe for concurrent use.
type Live struct {
	*session.Session
	site     *site.Site
	plan     settings.Plan
	stations []settings.Station
	recorder *recorder.Recorder
	state    *state

	// Each is there in every role, and is engaged only in its own, or for the reverse direction.
	master *operator.Operator
	slave  *simulator.Simulator

	cancel  context.CancelFunc
	running sync.WaitGroup
	closing sync.Once
	onClose func()
}

// Control is what only the project may do to a connection.
type Control struct{ Live *Live }

// Connect opens the port and starts recording, in the role of the settings. Commands are locked.
// onClose is called when the connection has ended, before the line is free again.
func Connect(at *site.Site, hooks Hooks, onClose func()) (*Live, error) {
	err := at.TakeLine()
	if err != nil {
		return nil, err
	}

	l := &Live{site: at, plan: at.Plan(), onClose: onClose}
	lines, err := l.open()
	if err != nil {
		at.ReleaseLine()
		home.Log.WithError(err).Warn("not connected")
		return nil, err
	}
	home.Log.WithField("port", l.plan.Port).WithField("role", l.plan.Role).Info("connected, ", l.plan.Summary())

	l.prepare(lines[0], hooks)
	l.run(lines)
	return l, nil
}

func (l *Live) ports() []string {
	if l.plan.Role == settings.Monitor && l.plan.Port2 != "" && !l.plan.Simulated() {
		return []string{l.plan.Port, l.plan.Port2}
	}
	return []string{l.plan.Port}
}

// open opens the ports and the recording, or none of them.
func (l *Live) open() (lines []*line.Line, err error) {
	defer func() {
		for i := 0; err != nil && i < len(lines); i++ {
			lines[i].Close()
		}
	}()
	for _, port := range l.ports() {
		opened, err := l.site.OpenLine(l.plan, port)
		if err != nil {
			return lines, err
		}
		lines = append(lines, opened)
	}
	l.recorder, err = l.site.Record("", l.plan.Settings, time.Now())
	return lines, err
}

func (l *Live) prepare(first *line.Line, hooks Hooks) {
	l.Session = l.recorder.Session()
	l.stations = l.plan.StationsWith(l.Points())
	l.state = newState(l.recorder.Feed, hooks.OnNews)
	l.recorder.OnEntry = hooks.OnEntry
	l.recorder.OnPort = l.state.portChanged

	l.master = operator.New(operator.Config{
		Plan:      l.plan,
		Stations:  l.stations,
		Line:      first,
		Recorder:  l.recorder,
		Cabinet:   l.site.Cabinet,
		Plain:     hooks.Plain,
		AutoFetch: func() bool { return l.site.Plan().AutoFetch },
		OnLink:    l.state.linkChanged,
	})
	l.slave = simulator.New(simulator.Config{
		Plan:     l.plan,
		Stations: l.stations,
		Line:     first,
		Feed:     l.recorder.Feed,
		Cabinet:  l.site.Cabinet,
		OnLink:   l.state.linkChanged,
	})
}

func (l *Live) run(lines []*line.Line) {
	ctx, cancel := context.WithCancel(context.Background())
	l.cancel = cancel
	l.running.Go(func() { l.recorder.KeepFlushed(ctx) })

	switch l.plan.Role {
	case settings.Monitor:
		l.site.RecoverFiles(l.recorder)
		l.running.Go(func() { monitor.Listen(ctx, lines, l.recorder) })
	case settings.Slave:
		endpoint := l.asSlave()
		l.running.Go(func() { lines[0].Run(ctx, endpoint, l.recorder) })
		l.slave.OfferStored()
	default:
		endpoint := l.asMaster()
		l.running.Go(func() { lines[0].Run(ctx, endpoint, l.recorder) })
		l.running.Go(func() { l.master.FollowAnnouncements(ctx) })
	}
}

func (l *Live) asMaster() link.Endpoint {
	var user link.User = l.master.Engage(l.stations)
	if l.plan.ReverseCA != 0 {
		l.recorder.Simulating = true
		user = serial.BothWays(l.plan, user, l.slave.Engage([]settings.Station{l.plan.Reverse()}))
	}
	return serial.Controlling(l.plan, l.stations, user)
}

func (l *Live) asSlave() link.Endpoint {
	l.recorder.Simulating = true
	var user link.User = l.slave.Engage(l.stations)
	if l.plan.ReverseCA != 0 {
		user = serial.BothWays(l.plan, user, l.master.Engage([]settings.Station{l.plan.Reverse()}))
	}
	endpoint := serial.Controlled(l.plan, l.stations, user)
	l.slave.LinkFaults = &endpoint.Faults
	return endpoint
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
		l.site.ReleaseLine()
		home.Log.Info("disconnected")
	})
	return err
}

// FollowPoints gives the connection the project's points, and its way of writing addresses.
func (c Control) FollowPoints() {
	l := c.Live
	list := l.plan.NamedAs(l.site.Plan()).List(l.site.Catalog.Points())
	l.SetPoints(list)
	l.master.SetPoints(list)
	l.slave.SetPoints(list)
}

// BetweenCommits runs work while nothing is being written.
func (c Control) BetweenCommits(work func() error) error { return c.Live.recorder.Between(work) }
