package bench

import (
	"strings"
	"testing"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/link"
)

// A script has one step a line, or several between semicolons:
//
//	> octets   the subject must send these now ("> -": nothing)
//	< octets   the subject receives these
//	+ 5s       time passes
//
// Anything after # is a comment. Other words are actions given by the test.
type script struct {
	now     time.Time
	next    func() []byte
	receive func([]byte)
	tick    func(time.Time) time.Time
	actions map[string]func(now time.Time)
}

func (s *script) play(t *testing.T, text string) {
	t.Helper()
	for line := range strings.Lines(text) {
		line, _, _ = strings.Cut(line, "#")
		for step := range strings.SplitSeq(line, ";") {
			verb, rest, _ := strings.Cut(strings.TrimSpace(step), " ")
			s.tick(s.now)
			switch verb {
			case "":
			case ">":
				got := Text(s.next())
				if got != Text(Hex(rest)) {
					t.Fatalf("at %q: sent %q", strings.TrimSpace(step), got)
				}
			case "<":
				s.receive(Hex(rest))
			case "+":
				s.wait(t, rest)
			default:
				s.actions[verb](s.now)
			}
		}
	}
}

func (s *script) wait(t *testing.T, span string) {
	d, err := time.ParseDuration(span)
	if err != nil {
		t.Fatal(err)
	}
	end := s.now.Add(d)
	for s.now.Before(end) {
		s.now = link.Earliest(s.tick(s.now), end)
	}
}

// Actions are a test's own steps, by name.
type Actions = map[string]func(now time.Time)

// PlayFrames runs a script of frames, with 1-octet link addresses, against an endpoint.
func PlayFrames(t *testing.T, e link.Endpoint, actions Actions, text string) {
	t.Helper()
	s := &script{now: Start, tick: e.Tick, actions: actions}
	s.receive = func(b []byte) { e.Receive(ft12.AddressSize(1).Parse(b), s.now) }
	s.next = func() []byte {
		tx, _ := e.Next(s.now)
		if tx == nil {
			return nil
		}
		raw := tx.Build(s.now)
		if tx.Sent != nil {
			tx.Sent(s.now)
		}
		return raw
	}
	s.play(t, text)
}

// PlayASDUs runs a script of ASDUs against the application of link address 1,
// whose link is up. The actions "repeated" and "lost" set the fate of the next
// message, and "down", "up" and "reset" are link events.
func PlayASDUs(t *testing.T, u link.User, actions Actions, text string) {
	t.Helper()
	fate := link.Delivered
	s := &script{now: Start, tick: u.Tick, actions: Actions{
		"repeated": func(time.Time) { fate = link.Repeated },
		"lost":     func(time.Time) { fate = link.Lost },
		"down":     func(now time.Time) { u.Notify(1, link.Down, now) },
		"up":       func(now time.Time) { u.Notify(1, link.Up, now) },
		"reset":    func(now time.Time) { u.Notify(1, link.Reset, now) },
	}}
	for name, action := range actions {
		s.actions[name] = action
	}
	s.receive = func(b []byte) { u.Deliver(1, b, s.now) }
	s.next = func() []byte {
		demand := u.Demand(1)
		m := u.Take(1, link.Class2, s.now)
		if m == nil {
			return nil
		}
		if demand&(link.HasClass1|link.HasClass2) == 0 {
			t.Error("a message was taken that was not announced")
		}
		octets := m.ASDU
		if m.Stamp != nil {
			octets = m.Stamp(s.now)
		}
		if m.Done != nil {
			result := fate
			fate = link.Delivered
			m.Done(result, s.now)
		}
		return octets
	}
	u.Notify(1, link.Up, s.now)
	s.play(t, text)
}
