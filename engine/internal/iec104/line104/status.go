package line104

import (
	"fmt"
	"net/netip"
	"slices"
	"time"

	"probe101/engine/internal/iec104/link104"
	"probe101/engine/message"
	"probe101/engine/trace"
)

// Connection is an open connection, as the user sees it.
type Connection struct {
	Peer  netip.AddrPort
	State link104.State
}

// Status is the state of a line.
type Status struct {
	Connections []Connection
	// Refusal is why a server last turned a client away, until one is let in.
	Refusal string
	// Unreachable says that a client has tried each of its addresses, and has no connection.
	Unreachable bool

	RefusalMessage message.Text
}

// Status may be called from any goroutine.
func (l *Line) Status() Status {
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.status
}

func (s *socket) peer() netip.AddrPort {
	if s.ends.ClientSide == trace.TX {
		return s.ends.Server
	}
	return s.ends.Client
}

func (l *Line) news(format string, args ...any) {
	if l.cfg.OnNews != nil {
		l.cfg.OnNews(fmt.Sprintf(format, args...))
	}
}

// followStates tells of data transfer that starts or stops.
func (l *Line) followStates() {
	for _, s := range l.sockets {
		state := l.endpoint.State(s.id)
		if state == s.state {
			continue
		}
		s.state = state
		l.changed = true
		if state == link104.Started || state == link104.Stopped {
			l.news("Data transfer with %s is %s.", s.peer(), state)
		}
	}
}

func (l *Line) publish() {
	l.followStates()
	if !l.changed {
		return
	}
	l.changed = false

	status := Status{Refusal: l.refusal.String(), RefusalMessage: l.refusal}
	status.Unreachable = l.isClient() && len(l.sockets) == 0 && !slices.Contains(l.tried, false)
	for _, s := range l.sockets {
		status.Connections = append(status.Connections, Connection{Peer: s.peer(), State: s.state})
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	l.status = status
}

// refuse tells of a client that was turned away, but not so often that it floods the log.
func (l *Line) refuse(client netip.Addr, why error, now time.Time) {
	const pause = time.Second
	text := message.New("%s was turned away, since %v.", client, why)
	if text != l.refusal && now.Sub(l.refusedAt) >= pause {
		l.refusedAt = now
		l.news("%s", text)
	}
	l.refusal = text
	l.changed = true
}

// setTrouble tells the tap when a client's reason for having no connection changes. nil is none.
func (l *Line) setTrouble(err error) {
	if fmt.Sprint(err) != fmt.Sprint(l.trouble) {
		l.tap.PortChanged(err)
	}
	l.trouble = err
}

// failed takes a client's connection that did not open.
func (l *Line) failed(path link104.Path, err error) {
	isNews := !l.tried[path]
	l.tried[path] = true
	l.changed = true
	switch {
	case len(l.sockets) == 0 && (path == 0 || l.trouble == nil):
		l.setTrouble(err)
	case isNews:
		l.news("%v.", err)
	}
}
