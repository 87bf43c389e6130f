package live

import (
	"context"
	"errors"
	"slices"
	"time"

	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/project/internal/line/advice"
)

var errNoClient = errors.New("there is no connection as master of IEC 104")

// SetStarted starts or stops the data transfer of IEC 104. The connections stay open.
func (l *Live) SetStarted(started bool) error {
	return l.atClient(func() error {
		l.client.SetStarted(started)
		return nil
	})
}

// Switch moves the data transfer of IEC 104 to the standby connection. Operations that are running end as unknown.
func (l *Live) Switch() error {
	return l.atClient(func() error { return l.client.Switch() })
}

func (l *Live) atClient(f func() error) error {
	err := errNoClient
	if l.client != nil {
		l.network.Do(func(time.Time) { err = f() })
	}
	return err
}

// DropConnections has a simulated station of IEC 104 close every connection.
func (l *Live) DropConnections() error { return l.slave.DropConnections() }

// addNetwork counts the link as up while any connection is started.
func (l *Live) addNetwork(s *Status) {
	s.Network = l.network.Status()
	s.LinksUp = min(s.LinksUp, 1)
	for i := range s.Stations {
		s.Stations[i].Up = s.LinksUp > 0
	}
}

// Stopped reports a connection of IEC 104 that is open, with no data transfer on any.
func (s Status) Stopped() bool { return s.LinksUp == 0 && len(s.Network.Connections) > 0 }

// Paused is Stopped, with no start under way.
func (s Status) Paused() bool {
	return s.Stopped() && !slices.ContainsFunc(s.Network.Connections, func(c line.Connection) bool { return c.State != link.Stopped })
}

// awaitNetwork gives up once each address has failed.
func (l *Live) awaitNetwork(ctx context.Context) error {
	p := l.plan.Parameters()
	ctx, cancel := context.WithTimeout(ctx, p.T0+p.T1+time.Second)
	defer cancel()
	for {
		s := l.Status()
		switch {
		case s.LinksUp > 0, l.plan.NoStart && s.Stopped():
			return nil
		case s.Store != nil:
			return s.Store
		case s.Network.Unreachable && s.Port != nil:
			return s.Port
		case ctx.Err() != nil:
			return &advice.NoAnswer{Advice: advice.Silence(l.plan, l.Totals())}
		}
		time.Sleep(lookInterval)
	}
}

// Route is the port on which a request leaves now. With a standby, that is the address of the started connection.
func (l *Live) Route() string {
	if l.client == nil || l.plan.Port2 == "" {
		return l.plan.Port
	}
	for _, c := range l.network.Status().Connections {
		if c.State == link.Started {
			return "tcp://" + c.Peer.String()
		}
	}
	return l.plan.Port + " or " + l.plan.Port2
}
