package link

import (
	"iter"
	"time"

	"probe101/engine/ft12"
)

// Script is an Endpoint that follows a function in place of the link
// procedures. The station check and detection use it to send what a correct
// link never would. The function runs as a coroutine of the line's goroutine.
type Script struct {
	resume   func() (struct{}, bool)
	stop     func()
	yield    func(struct{}) bool
	now      time.Time
	outgoing []byte
	deadline time.Time
	inbox    []ft12.Frame
	stopped  bool
}

// NewScript returns an endpoint that runs body from its first Tick.
func NewScript(body func(s *Script)) *Script {
	s := &Script{}
	s.resume, s.stop = iter.Pull(func(yield func(struct{}) bool) {
		s.yield = yield
		body(s)
	})
	return s
}

// Now is the present time, for the body.
func (s *Script) Now() time.Time { return s.now }

// Stopped reports that the line is gone: Send and Await then return at once.
func (s *Script) Stopped() bool { return s.stopped }

// Send transmits octets and returns the time of their last bit.
func (s *Script) Send(raw []byte) time.Time {
	s.outgoing = raw
	s.deadline = time.Time{}
	for s.outgoing != nil && !s.stopped {
		s.pause()
	}
	return s.deadline
}

// Await returns the next frame or run of noise, or false at the deadline.
func (s *Script) Await(deadline time.Time) (ft12.Frame, bool) {
	s.deadline = deadline
	for len(s.inbox) == 0 && s.now.Before(deadline) && !s.stopped {
		s.pause()
	}
	if len(s.inbox) == 0 {
		return ft12.Frame{}, false
	}
	f := s.inbox[0]
	s.inbox = s.inbox[1:]
	return f, true
}

// pause waits for the next Tick, or for the line's end.
func (s *Script) pause() {
	running := s.yield(struct{}{})
	s.stopped = !running
}

// Tick implements Endpoint.
func (s *Script) Tick(now time.Time) time.Time {
	s.now = now
	if _, running := s.resume(); !running {
		s.outgoing = nil
		s.inbox = nil
		return time.Time{}
	}
	if s.outgoing != nil {
		return now
	}
	return s.deadline
}

// Receive implements Endpoint.
func (s *Script) Receive(f ft12.Frame, _ time.Time) { s.inbox = append(s.inbox, f) }

// Next implements Endpoint.
func (s *Script) Next(now time.Time) (*Transmission, time.Time) {
	if s.outgoing == nil {
		return nil, time.Time{}
	}
	t := send(s.outgoing)
	t.Sent = func(end time.Time) {
		s.outgoing = nil
		s.deadline = end
	}
	return t, now
}

// Echoed implements Endpoint.
func (s *Script) Echoed() {}

// Drop implements Endpoint. It ends the script.
func (s *Script) Drop(time.Time) {
	s.stop()
	s.outgoing = nil
}
