package link

import (
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/protocol"
)

// silenceLimit is how long an unbalanced secondary counts its link as up without a frame.
const silenceLimit = 30 * time.Second

// local is the state of one secondary station (Figures 6 and 9).
type local struct {
	address   ft12.Address
	up        bool
	heard     time.Time
	fcb       bool   // of the last counted frame
	lastReply []byte // to that frame; nil after a reset
	sent      *Message
	repeated  bool
}

// secondary answers for one or more stations.
type secondary struct {
	cfg    Config
	user   User
	locals []*local
	reply  *Transmission
}

func newSecondary(cfg Config, stations []ft12.Address, user User) *secondary {
	s := &secondary{cfg: cfg, user: user}
	for _, a := range stations {
		s.locals = append(s.locals, &local{address: a})
	}
	return s
}

func (s *secondary) Tick(now time.Time) time.Time {
	var wake time.Time
	for _, l := range s.locals {
		if !l.up {
			continue
		}
		limit := l.heard.Add(max(silenceLimit, 10*s.cfg.Timeout))
		if now.Before(limit) {
			wake = Earliest(wake, limit)
		} else {
			s.setUp(l, false, now)
		}
	}
	return Earliest(wake, s.user.Tick(now))
}

func (s *secondary) setUp(l *local, up bool, now time.Time) {
	if s.cfg.Balanced || l.up == up { // a balanced link's state is its primary's
		return
	}
	l.up = up
	if up {
		s.user.Notify(l.address, Up, now)
	} else {
		s.user.Notify(l.address, Down, now)
	}
}

func (s *secondary) Next(time.Time) (*Transmission, time.Time) {
	reply := s.reply
	s.reply = nil
	return reply, time.Time{}
}

func (s *secondary) Echoed() {}

// Drop keeps the frame count and the last reply: the primary may not have
// noticed the gap, and its repeat must not be delivered again.
func (s *secondary) Drop(now time.Time) {
	if s.reply != nil {
		s.reply.Build(now)
	}
	s.reply = nil
	for _, l := range s.locals {
		s.setUp(l, false, now)
	}
}

func (s *secondary) Receive(f ft12.Frame, now time.Time) {
	if !f.IsPrimary() {
		return
	}

	request := f.Control.Request()
	broadcast := !s.cfg.Balanced && f.Address == s.cfg.Size.Broadcast()
	for _, l := range s.locals {
		switch {
		case !broadcast && !s.cfg.addresses(f, l.address):
		case request == ft12.SendNoReply:
			if len(f.ASDU) > 0 {
				s.user.Deliver(l.address, f.ASDU, now)
			}
		case !broadcast:
			if s.reply != nil {
				s.reply.Build(now) // overtaken: it stays as the reply to a repeat
			}
			l.heard = now
			s.reply = s.answer(l, f, now)
		}
	}
}

func (s *secondary) answer(l *local, f ft12.Frame, now time.Time) *Transmission {
	request := f.Control.Request()
	counted := f.Control.Has(ft12.FCV) && !s.cfg.isReset(request) && request != ft12.ResetProcess
	if counted {
		s.setUp(l, true, now)
		if l.lastReply != nil && f.Control.Has(ft12.FCB) == l.fcb {
			l.repeated = true
			return send(l.lastReply)
		}
		// A new frame count confirms the last reply.
		l.fcb = f.Control.Has(ft12.FCB)
		if l.repeated {
			l.settle(Repeated, now)
		} else {
			l.settle(Delivered, now)
		}
	}

	reply, m := s.serve(l, f, now)
	build := func(at time.Time) []byte {
		raw := s.build(l, reply, m, at)
		if counted {
			l.lastReply = raw
		}
		return raw
	}
	return &Transmission{Timed: m != nil && m.Stamp != nil, Build: build}
}

func (l *local) settle(r Result, now time.Time) {
	m := l.sent
	l.sent = nil
	l.repeated = false
	protocol.Finish(m, r, now)
}

func (s *secondary) serve(l *local, f ft12.Frame, now time.Time) (ft12.Reply, *Message) {
	request := f.Control.Request()
	switch {
	case s.cfg.lacks(request):
	case s.cfg.isReset(request) || request == ft12.ResetProcess:
		l.lastReply = nil
		l.settle(Lost, now)
		s.tellOfReset(l, request, now)
		s.setUp(l, true, now)
		return ft12.Ack, nil
	case request == ft12.RequestStatus, request == ft12.AccessDemand && !s.cfg.Balanced:
		return ft12.Status, nil
	case request == ft12.TestLink && s.cfg.Balanced:
		return ft12.Ack, nil
	case request == ft12.SendConfirm:
		if len(f.ASDU) > 0 {
			s.user.Deliver(l.address, f.ASDU, now)
		}
		return ft12.Ack, nil
	case request.IsPoll() && !s.cfg.Balanced:
		l.settle(Delivered, now) // for a primary that polls without FCV
		class := Class1
		if request == ft12.RequestClass2 {
			class = Class2
		}
		l.sent = s.user.Take(l.address, class, now)
		if l.sent != nil {
			return ft12.UserData, l.sent
		}
		return ft12.NoData, nil
	}
	return ft12.NotImplemented, nil
}

func (s *secondary) build(l *local, reply ft12.Reply, m *Message, at time.Time) []byte {
	demand := s.user.Demand(l.address)
	control := ft12.Control(reply)
	control = control.With(ft12.ACD, demand&HasClass1 != 0 && !s.cfg.Balanced)
	control = control.With(ft12.DFC, demand&Full != 0)

	switch {
	case m != nil:
		return s.cfg.frame(control, l.address, protocol.Payload(m, at))
	case !s.cfg.FixedACK && (control == ft12.Control(ft12.Ack) || control == ft12.Control(ft12.NoData)):
		return ft12.ACK().Raw
	}
	return s.cfg.frame(control, l.address, nil)
}
