package link104

import (
	"iter"
	"time"

	"probe101/engine/internal/iec104/apci"
)

// Script is an Endpoint that follows a function in place of the link procedures,
// so that the station check can send what a correct client never would. It has
// one connection at a time. The function runs as a coroutine of the line's goroutine.
type Script struct {
	network Network
	resume  func() (struct{}, bool)
	stop    func()
	yield   func(struct{}) bool

	now      time.Time
	deadline time.Time
	stopped  bool

	dialing bool
	id      ID // 0 while there is no connection
	inbox   []apci.Frame
}

// NewScript returns an endpoint that runs body from its first Tick.
func NewScript(n Network, body func(s *Script)) *Script {
	s := &Script{network: n}
	s.resume, s.stop = iter.Pull(func(yield func(struct{}) bool) {
		s.yield = yield
		body(s)
	})
	return s
}

// Now is the present time, for the body.
func (s *Script) Now() time.Time { return s.now }

// Stopped reports that the line is gone: all calls then return at once.
func (s *Script) Stopped() bool { return s.stopped }

// Connected reports that the connection is open, or has left frames that are still unread.
func (s *Script) Connected() bool { return s.id != 0 || len(s.inbox) > 0 }

// Connect opens a connection, and reports whether that worked. There must be none.
func (s *Script) Connect() bool {
	if s.stopped {
		return false
	}
	s.dialing = true
	s.network.Dial(0)
	for s.dialing && !s.stopped {
		s.pause(time.Time{})
	}
	return s.Connected()
}

// Close ends the connection, if there is one.
func (s *Script) Close(why error) {
	if s.id != 0 {
		s.network.Abort(s.id, why)
	}
	s.id = 0
	s.inbox = nil
}

// Send transmits octets, if there is a connection.
func (s *Script) Send(raw []byte) {
	if s.id != 0 && !s.stopped {
		s.network.Send(s.id, fixed(raw))
	}
}

// Await returns the next frame or run of noise, or false at the deadline or the connection's end.
func (s *Script) Await(deadline time.Time) (apci.Frame, bool) {
	for len(s.inbox) == 0 && s.id != 0 && s.now.Before(deadline) && !s.stopped {
		s.pause(deadline)
	}
	if len(s.inbox) == 0 {
		return apci.Frame{}, false
	}
	f := s.inbox[0]
	s.inbox = s.inbox[1:]
	return f, true
}

// Sleep lets time pass.
func (s *Script) Sleep(d time.Duration) {
	end := s.now.Add(d)
	for s.now.Before(end) && !s.stopped {
		s.pause(end)
	}
}

// pause waits for the next Tick, or for the line's end.
func (s *Script) pause(deadline time.Time) {
	s.deadline = deadline
	running := s.yield(struct{}{})
	s.stopped = !running
	s.deadline = time.Time{}
}

// Opened implements Endpoint.
func (s *Script) Opened(id ID, _ Origin, _ time.Time) {
	s.dialing = false
	s.id = id
}

// DialFailed implements Endpoint.
func (s *Script) DialFailed(Path, time.Time) { s.dialing = false }

// Receive implements Endpoint.
func (s *Script) Receive(id ID, f apci.Frame, _ time.Time) {
	if id == s.id {
		s.inbox = append(s.inbox, f)
	}
}

// Closed implements Endpoint.
func (s *Script) Closed(id ID, _ time.Time) {
	if id == s.id {
		s.id = 0
	}
}

// Tick implements Endpoint.
func (s *Script) Tick(now time.Time) time.Time {
	s.now = now
	s.resume()
	return s.deadline
}

// Finish implements Endpoint. It ends the script.
func (s *Script) Finish() { s.stop() }

// State implements Endpoint. A script keeps its state to itself.
func (s *Script) State(ID) State { return Stopped }
