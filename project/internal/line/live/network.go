package live

import (
	"context"
	"slices"
	"time"

	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/project/internal/line/advice"
)

// SetStarted starts or stops the data transfer on a network. The connections stay open.
func (l *Live) SetStarted(started bool) error { return l.driver.SetStarted(started) }

// Switch moves the data transfer to the standby connection. Operations that are running end as unknown.
func (l *Live) Switch() error { return l.driver.Switch() }

// DropConnections has a simulated station on a network close every connection.
func (l *Live) DropConnections() error { return l.driver.DropConnections() }

// addNetwork counts the link as up while any connection is started.
func (l *Live) addNetwork(s *Status) {
	s.Network = l.driver.Connections()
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
			return advice.NewNoAnswer(advice.Silence(l.plan, l.Totals()))
		}
		time.Sleep(lookInterval)
	}
}

// Route is the port on which a request leaves now. With a standby, that is the address of the started connection.
func (l *Live) Route() string { return l.RouteMessage().String() }

// RouteMessage is Route as a message.
func (l *Live) RouteMessage() message.Text {
	if !l.plan.HasStandby() {
		return message.Literal(l.plan.Port)
	}
	for _, c := range l.driver.Connections().Connections {
		if c.State == link.Started {
			return message.Literal("tcp://" + c.Peer.String())
		}
	}
	return message.New("%s or %s", l.plan.Port, l.plan.Port2)
}
