package check

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
)

// pending is a request, and the position in the inbox from which its answers can come.
type pending struct {
	request asdu.ASDU
	from    int
	awaited bool // its time is up, or its answer has come
}

// position is the number of ASDUs that the station has sent so far.
func (s *session) position() int {
	for _, octets := range s.Inbox[len(s.heard):] {
		a, _ := s.cfg.Profile.Decode(octets) // a closing case looks at those that are malformed
		s.backlog.See(&a, len(octets), s.Now())
		s.heard = append(s.heard, a)
	}
	return len(s.heard)
}

// expect notes a request that is about to go.
func (s *session) expect(request asdu.ASDU) {
	s.open = append(s.open, pending{request: request, from: s.position()})
}

// send hands a request to the station's link.
func (s *session) send(request asdu.ASDU) (ft12.Reply, bool) {
	s.expect(request)
	return s.request(ft12.SendConfirm, s.encode(request))
}

// sendOnce is send without a repeat, on which a station that ignores the frame count would act again.
func (s *session) sendOnce(request asdu.ASDU) {
	repeats := s.Config.Repeats
	s.Config.Repeats = 0
	_, acknowledged := s.send(request)
	s.Config.Repeats = repeats
	if !acknowledged {
		s.request(ft12.ResetLink, nil) // the frame count is in doubt
	}
}

// fetch gives the station one chance to send, and reports whether it is still there.
func (s *session) fetch() bool {
	before := s.position()
	alive := s.Fetch()
	if s.position() == before && !s.Config.Balanced {
		s.backlog.Drained()
	}
	return alive
}

// watch shows see each ASDU from a position on. It ends when that says so, or
// when none of them has been of interest for the given time.
func (s *session) watch(from int, patience time.Duration, see func(asdu.ASDU) (ofInterest, enough bool)) {
	limit := s.within(patience)
	for {
		for ; from < s.position(); from++ {
			ofInterest, enough := see(s.heard[from])
			if enough {
				return
			}
			if ofInterest {
				limit = s.within(patience)
			}
		}
		if limit.Passed(s.Now()) || s.outOfTime() || !s.fetch() {
			return
		}
	}
}

// answersTo returns the answers to the last request sent, until last accepts one.
func (s *session) answersTo(last func(asdu.ASDU) bool) []asdu.ASDU {
	p := &s.open[len(s.open)-1]
	p.awaited = true
	var answers []asdu.ASDU
	s.watch(p.from, s.patience(), func(a asdu.ASDU) (bool, bool) {
		if !s.belongsTo(p.request, a) {
			return false, false
		}
		answers = append(answers, a)
		return true, last(a)
	})
	return answers
}

// ask sends a request and returns its answers, until last accepts one.
func (s *session) ask(request asdu.ASDU, last func(asdu.ASDU) bool) []asdu.ASDU {
	s.send(request)
	return s.answersTo(last)
}

// mirror sends a request that one ASDU of its type answers.
func (s *session) mirror(request asdu.ASDU) (asdu.ASDU, bool) {
	isMirror := func(a asdu.ASDU) bool { return a.Type == request.Type }
	answers := s.ask(request, isMirror)
	if i := slices.IndexFunc(answers, isMirror); i >= 0 {
		return answers[i], true
	}
	return asdu.ASDU{}, false
}

// procedure sends a request that ends with a termination or a refusal.
func (s *session) procedure(request asdu.ASDU) []asdu.ASDU {
	return s.ask(request, endsProcedure)
}

func endsProcedure(a asdu.ASDU) bool {
	return !a.HasValues() && (a.Refused() || a.Cause == asdu.Termination)
}

// wholeAnswer is procedure, with all that follows the end.
func (s *session) wholeAnswer(request asdu.ASDU) []asdu.ASDU {
	answers := s.procedure(request)
	return append(answers, s.drain()...)
}

// drain fetches until the line is quiet, and returns all that was not unsolicited.
func (s *session) drain() []asdu.ASDU {
	var answers []asdu.ASDU
	s.watch(s.position(), s.Config.Timeout/2, func(a asdu.ASDU) (bool, bool) {
		if unsolicited(a) {
			return false, false
		}
		answers = append(answers, a)
		return true, false
	})
	return answers
}

// settle lets the line go quiet, so that no answer to this case is taken for one to the next.
func (s *session) settle(v Verdict) {
	for _, p := range s.open {
		if !p.awaited {
			s.watch(p.from, s.patience(), func(a asdu.ASDU) (bool, bool) { return false, s.belongsTo(p.request, a) })
		}
	}
	if len(s.open) > 0 {
		s.drain()
	}
	s.open = nil
	if v == Fail { // its frame count may be out of step, which would fail every later case
		s.Request(ft12.ResetLink, nil)
	}
}

func unsolicited(a asdu.ASDU) bool {
	return a.Type == asdu.EndOfInit || a.Cause == asdu.Cyclic || a.Cause == asdu.Background || a.Cause == asdu.Spontaneous
}

// belongsTo reports whether an ASDU can be part of the answer to a request.
// What a case is there to judge, such as the cause, is not asked here.
func (s *session) belongsTo(request, a asdu.ASDU) bool {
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
func (s *session) mirrors(request, a asdu.ASDU) bool {
	global := s.cfg.Profile.Global()
	sent, echoed := request.First(), a.First()
	switch {
	case a.CA != request.CA && a.CA != global && request.CA != global:
		return false
	case len(a.Objects) == 0 || len(request.Objects) == 0:
		return true
	case echoed.IOA != sent.IOA:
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
	sent, echoed := request.First(), a.First()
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
