package line104

import (
	"context"
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/message"
	"probe101/engine/trace"
)

// What an endpoint decides waits here, so that one commit makes all that it acknowledges safe before any of it leaves.

var errDeaf = message.Errorf("the other end does not read what we send")

// action is a frame to send, a connection to close, or with neither a path to dial.
type action struct {
	socket *socket
	build  func(at time.Time) []byte
	fault  error
	path   link104.Path
}

func (l *Line) find(id link104.ID) *socket {
	i := slices.IndexFunc(l.sockets, func(s *socket) bool { return s.id == id })
	if i < 0 {
		return nil
	}
	return l.sockets[i]
}

// Dial implements link104.Network.
func (l *Line) Dial(p link104.Path) { l.outbox = append(l.outbox, action{path: p}) }

// Send implements link104.Network.
func (l *Line) Send(id link104.ID, build func(at time.Time) []byte) {
	if s := l.find(id); s != nil {
		l.outbox = append(l.outbox, action{socket: s, build: build})
	}
}

// Abort implements link104.Network.
func (l *Line) Abort(id link104.ID, why error) {
	if s := l.find(id); s != nil {
		s.closing = true
		l.outbox = append(l.outbox, action{socket: s, fault: why})
	}
}

// carryOut empties the outbox. It returns false if it has ended a connection without the endpoint's word.
func (l *Line) carryOut(ctx context.Context) bool {
	if len(l.outbox) == 0 {
		return true
	}
	asPlanned := l.tap.Commit() == nil
	if !asPlanned {
		l.hold()
	}
	if l.isCatchingUp() { // what was decided before a pause must not leave after it
		return false
	}

	for _, a := range l.outbox {
		switch {
		case a.socket == nil:
			l.workers.Go(func() { l.connect(ctx, a.path) })
		case l.find(a.socket.id) == nil:
		case a.fault != nil:
			l.abort(a.socket, a.fault)
		default:
			hadRoom := l.write(a.socket, a.build)
			if !hadRoom {
				l.abort(a.socket, errDeaf)
				asPlanned = false
			}
		}
	}
	clear(l.outbox)
	l.outbox = l.outbox[:0]

	for _, s := range l.sockets {
		s.push()
	}
	return asPlanned
}

// write reports whether there was room. A connection that is about to close sends nothing more.
func (l *Line) write(s *socket, build func(at time.Time) []byte) bool {
	if s.closing {
		return true
	}
	now := time.Now()
	raw := build(now)
	if !s.queue(raw) {
		return false
	}

	e := l.entry(s, trace.TX, now)
	e.SetAPDU(apci.Parse(raw))
	l.tap.Record(e)
	return true
}
