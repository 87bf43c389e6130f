package stationcheck

import (
	"slices"
	"time"

	"probe101/engine/asdu"
)

// pending is a request, and the position from which its answers can come.
type pending struct {
	request asdu.ASDU
	from    int
	awaited bool // its time is up, or its answer has come
}

// Position is the number of ASDUs that the station has sent so far.
func (s *Session) Position() int {
	for _, octets := range s.link.Received()[len(s.heard):] {
		a, _ := s.cfg.Profile.Decode(octets) // a closing case looks at those that are malformed
		s.backlog.See(&a, len(octets), s.link.Now())
		s.heard = append(s.heard, a)
	}
	return len(s.heard)
}

// Expect notes a request that is about to go.
func (s *Session) Expect(request asdu.ASDU) { s.ExpectFrom(s.Position(), request) }

// ExpectFrom notes a request that went at an earlier position.
func (s *Session) ExpectFrom(position int, request asdu.ASDU) {
	s.open = append(s.open, pending{request: request, from: position})
}

// send hands a request to the station's link.
func (s *Session) send(request asdu.ASDU) {
	s.Expect(request)
	s.link.SendASDU(s.Encode(request))
}

// sendOnce is send without a repeat, for a request that changes the station.
func (s *Session) sendOnce(request asdu.ASDU) {
	s.Expect(request)
	s.link.SendASDUOnce(s.Encode(request))
}

// fetch gives the station one chance to send, and reports whether it is still there.
func (s *Session) fetch() bool {
	before := s.Position()
	alive := s.link.Fetch()
	if s.Position() == before && s.cfg.Polled {
		s.backlog.Drained()
	}
	return alive
}

// Watch shows see each ASDU from a position on. It ends when that says so, or
// when none of them has been of interest for the given time.
func (s *Session) Watch(from int, patience time.Duration, see func(asdu.ASDU) (ofInterest, enough bool)) {
	limit := s.within(patience)
	for {
		for ; from < s.Position(); from++ {
			ofInterest, enough := see(s.heard[from])
			if enough {
				return
			}
			if ofInterest {
				limit = s.within(patience)
			}
		}
		if limit.Passed(s.link.Now()) || s.outOfTime() || !s.fetch() {
			return
		}
	}
}

// AnswersTo returns the answers to the last request sent, until last accepts one.
func (s *Session) AnswersTo(last func(asdu.ASDU) bool) []asdu.ASDU {
	p := &s.open[len(s.open)-1]
	p.awaited = true
	var answers []asdu.ASDU
	s.Watch(p.from, s.Patience(), func(a asdu.ASDU) (bool, bool) {
		if !s.BelongsTo(p.request, a) {
			return false, false
		}
		answers = append(answers, a)
		return true, last(a)
	})
	return answers
}

// ask sends a request and returns its answers, until last accepts one.
func (s *Session) ask(request asdu.ASDU, last func(asdu.ASDU) bool) []asdu.ASDU {
	s.send(request)
	return s.AnswersTo(last)
}

// Mirror sends a request that one ASDU of its type answers.
func (s *Session) Mirror(request asdu.ASDU) (asdu.ASDU, bool) {
	isMirror := func(a asdu.ASDU) bool { return a.Type == request.Type }
	answers := s.ask(request, isMirror)
	i := slices.IndexFunc(answers, isMirror)
	if i >= 0 {
		return answers[i], true
	}
	return asdu.ASDU{}, false
}

// procedure sends a request that ends with a termination or a refusal.
func (s *Session) procedure(request asdu.ASDU) []asdu.ASDU {
	return s.ask(request, EndsProcedure)
}

// EndsProcedure reports a termination or a refusal.
func EndsProcedure(a asdu.ASDU) bool {
	return !a.HasValues() && (a.Refused() || a.Cause == asdu.Termination)
}

// wholeAnswer is procedure, with all that follows the end.
func (s *Session) wholeAnswer(request asdu.ASDU) []asdu.ASDU {
	answers := s.procedure(request)
	return append(answers, s.Drain()...)
}

// Drain fetches until the line is quiet, and returns all that was not unsolicited.
func (s *Session) Drain() []asdu.ASDU {
	var answers []asdu.ASDU
	s.Watch(s.Position(), s.cfg.Timeout/2, func(a asdu.ASDU) (bool, bool) {
		if unsolicited(a) {
			return false, false
		}
		answers = append(answers, a)
		return true, false
	})
	return answers
}

// settle lets the line go quiet, so that no answer to this case is taken for one to the next.
func (s *Session) settle(v Verdict) {
	for _, p := range s.open {
		if !p.awaited {
			s.Watch(p.from, s.Patience(), func(a asdu.ASDU) (bool, bool) { return false, s.BelongsTo(p.request, a) })
		}
	}
	if len(s.open) > 0 {
		s.Drain()
	}
	s.open = nil
	if v == Fail {
		s.link.Recover()
	}
}

func unsolicited(a asdu.ASDU) bool {
	return a.Type == asdu.EndOfInit || a.Cause == asdu.Cyclic || a.Cause == asdu.Background || a.Cause == asdu.Spontaneous
}

// BelongsTo reports whether an ASDU can be part of the answer to a request.
// What a case is there to judge, such as the cause, is not asked here.
func (s *Session) BelongsTo(request, a asdu.ASDU) bool {
	switch {
	case a.Type == request.Type && a.Refused():
		return s.mirrors(request, a)
	case unsolicited(a):
		return false
	case a.HasValues():
		return bringsValues(request) && !a.IsEvent()
	case request.Type.IsFile():
		return a.Type.IsFile()
	}
	return a.Type == request.Type && s.mirrors(request, a)
}

func bringsValues(request asdu.ASDU) bool {
	return request.Type == asdu.Interrogation || request.Type == asdu.CounterCommand || request.Type == asdu.Read
}

// mirrors tells a request's own mirror from that of another request of its type.
func (s *Session) mirrors(request, a asdu.ASDU) bool {
	global := s.cfg.Profile.Global()
	sent := request.First()
	echoed := a.First()
	switch {
	case a.CA != request.CA && a.CA != global && request.CA != global:
		return false
	case len(a.Objects) == 0 || len(request.Objects) == 0:
		return true
	case echoed.IOA != sent.IOA || echoed.Sequence != sent.Sequence: // a relay's RII or scan number
		return false
	case request.Type.IsCommand():
		return mirrorsCommand(request, a)
	case request.Type == asdu.Interrogation || request.Type == asdu.CounterCommand:
		return echoed.Qualifier == sent.Qualifier || echoed.Qualifier == 0
	}
	return true
}

// mirrorsCommand tells the answers to a select, a cancel and an execute apart.
func mirrorsCommand(request, a asdu.ASDU) bool {
	sent := request.First()
	echoed := a.First()
	switch {
	case !request.Type.IsSetPoint() && echoed.Value != sent.Value:
		return false
	case request.Cause == asdu.Deactivation: // S/E means nothing here (7.4.7)
		return a.Cause == asdu.Deactivated || a.Refused() && a.Cause != asdu.Termination
	case a.Cause == asdu.Deactivated:
		return false
	case a.Cause == asdu.Termination:
		return !sent.Select
	}
	return echoed.Select == sent.Select
}
