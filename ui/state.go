package ui

import (
	"context"
	"errors"

	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/manual"
	"probe101/ui/internal/say"
)

// state is the open project, its connection and the session on screen. It implements host.Host.
type state struct {
	window  *Window
	project *project.Project
	live    *project.Live
	gateway *project.Gateway // if live is the upper line to one
	session *project.Session
	viewing context.Context
	leave   context.CancelFunc
}

func (s *state) Project() *project.Project { return s.project }
func (s *state) Live() *project.Live       { return s.live }
func (s *state) Gateway() *project.Gateway { return s.gateway }
func (s *state) Session() *project.Session { return s.session }
func (s *state) Viewing() context.Context  { return s.viewing }
func (s *state) GoTo(id host.ID)           { s.window.nav.goTo(id) }

func (s *state) ShowManual(topic manual.Topic) { s.window.showManual(topic) }

// show puts a session on all screens.
func (s *state) show(session *project.Session) {
	s.leave()
	s.viewing, s.leave = context.WithCancel(context.Background())
	s.session = session
	s.window.nav.attach()
	s.window.traffic.Attach()
}

// ShowStored opens a stored session and analyses it in the background. With none, the point list is shown alone.
func (s *state) ShowStored(info project.SessionInfo) {
	switch {
	case info.ID == 0:
		s.show(s.project.Blank())
		return
	case s.live != nil && s.live.Info.ID == info.ID:
		s.show(s.live.Session)
		return
	case s.gateway != nil && s.gateway.Field.Info.ID == info.ID:
		s.show(s.gateway.Field.Session)
		return
	}

	window := s.window.main
	session, err := s.project.OpenSession(info)
	if window.Fail(err) {
		return
	}
	s.show(session)
	ctx := s.viewing
	window.Go(func() {
		err := session.Replay(ctx, nil)
		if err != nil && ctx.Err() == nil {
			window.Post(func() { window.Fail(err) })
		}
	})
}

// showAgain reads the stored session on screen anew, after the points or types have changed.
func (s *state) showAgain() {
	sessions, _ := s.project.Sessions() // then none is shown
	var shown project.SessionInfo
	for _, info := range sessions {
		if info.ID == s.session.Info.ID {
			shown = info
		}
	}
	s.ShowStored(shown)
}

func (s *state) ShowFrame(index int) {
	if s.window.nav.current.Tall {
		s.GoTo(host.Events)
	}
	s.window.foldTraffic(false)
	s.window.traffic.ShowFrame(index)
}

// Connect opens the port in the background, since a serial server may take seconds to refuse.
func (s *state) Connect() {
	p := s.project
	if p.Settings().Port == "" || p.Settings().CheckNetwork() != nil {
		connection.EditSettings(s.window.env, true)
		return
	}
	if p.Settings().MayDisplace() {
		connection.AskToStart(s.window.env, s.Connect)
		return
	}
	s.ConnectTwin(nil, func(*project.Live) {})
}

func (s *state) ConnectTwin(points []point.Point, then func(*project.Live)) {
	p := s.project
	connect := func() (*project.Live, error) { return p.Connect(project.Hooks{Twin: points}) }
	connection.WithKey(s.window.env, func() { s.open(connect, then) })
}

func (s *state) ConnectGateway(setup project.GatewaySetup, then func()) {
	p := s.project
	var gateway *project.Gateway
	connect := func() (_ *project.Live, err error) {
		gateway, err = p.ConnectGateway(setup, nil)
		if err != nil {
			return nil, err
		}
		return gateway.Upper, nil
	}
	connected := func(*project.Live) {
		s.gateway = gateway
		then()
	}
	connection.WithKey(s.window.env, func() { s.open(connect, connected) })
}

func (s *state) open(connect func() (*project.Live, error), then func(*project.Live)) {
	p := s.project
	var live *project.Live
	job := func(ctx context.Context, _ kit.Reporter) (err error) {
		live, err = connect()
		if err == nil && ctx.Err() != nil {
			return errors.Join(ctx.Err(), live.Close())
		}
		return err
	}
	s.window.main.Work(say.Text("Connecting"), job, func() {
		if s.project == p {
			s.live = live
			s.show(live.Session)
			then(live)
			s.warnOfPlace()
			s.window.bar.banner.connected()
		}
	})
}

func (s *state) warnOfPlace() {
	if warning := say.Text(s.project.PlaceWarning()); warning != "" {
		s.window.main.Inform(say.Text("The project is at risk here"), warning)
	}
}

func (s *state) Disconnect() {
	live := s.live
	if live != nil {
		s.live = nil
		s.gateway = nil
		s.window.main.Fail(live.Close())
	}
}

func (s *state) toggleConnection() {
	if s.live == nil {
		s.Connect()
		return
	}
	s.window.env.UnlessBusy(say.Text("Disconnect"), s.Disconnect)
}

func (s *state) Apply(settings project.Settings, connect bool) error {
	old := s.project.Settings()
	if settings.Port != old.Port { // the user agreed for another station
		settings.StartAgreed = false
	}

	err := s.project.SetSettings(settings)
	if err != nil {
		return err
	}
	e := s.window.env
	e.Prefs.SetString("technician", settings.Technician)

	reconnect := func() {
		wasGateway := s.gateway != nil
		s.Disconnect()
		if !wasGateway {
			s.Connect()
		}
	}
	switch {
	case s.live == nil && !connect:
		s.showAgain()
	case connect || old.Reconnects(settings):
		e.Post(func() { e.UnlessBusy(say.Text("Reconnect"), reconnect) })
	}
	return nil
}
