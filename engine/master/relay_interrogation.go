package master

import (
	"errors"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// scan is a relay's interrogation (103, 7.4.3). Nothing confirms it, and its number ties its values and its end to it.
type scan struct {
	collection
	number uint8
	// other is the number of another scan whose values or end have come, if any have.
	other *uint8
}

func (i Interrogation) runAtRelay(t *Task) (Outcome, message.Text) {
	if i.Group != 0 {
		return NotSent, "a relay has no interrogation groups"
	}

	s := scan{number: t.nextReference()}
	s.collection = collection{t: t, request: t.scanRequest(s.number), wanted: asdu.Type.InInterrogation, sectors: map[asdu.CA]*sector{}}
	t.accepts = s.accepts
	if err := t.ask(s.request, Sent); err != nil {
		return t.outcome(err)
	}
	err := s.gather()
	isUnanswered := errors.Is(err, errTimeout) && !t.engaged
	hasEndedEmpty := err == nil && !s.hasValues()
	if s.other != nil && (isUnanswered || hasEndedEmpty) {
		return Unknown, message.New("the relay answered with the scan number %d, and was asked with %d. Interrogate again; if that stays, tell its vendor", *s.other, s.number)
	}
	return s.conclude(err)
}

func (t *Task) scanRequest(number uint8) asdu.ASDU {
	return t.newASDU(asdu.Interrogation, asdu.Activation, asdu.Object{Qualifier: uint8(asdu.Interrogated), Sequence: number})
}

// accepts takes what belongs to any scan of the relay. Some relays give its values the cause of a local operation.
func (s *scan) accepts(a asdu.ASDU) bool {
	switch {
	case !s.t.fromStation(a):
		return false
	case a.Type == asdu.Interrogation:
		return a.Cause == asdu.Termination
	case !a.HasValues() || !a.Type.InInterrogation():
		return false
	}
	return a.Cause == asdu.Interrogated || a.Cause == asdu.ReturnLocal && a.First().Sequence == s.number
}

// isOwn also takes values whose relay leaves SIN at 0.
func (s *scan) isOwn(a asdu.ASDU) bool {
	number := a.First().Sequence
	return number == s.number || number == 0 && a.HasValues()
}

func (s *scan) hasValues() bool {
	for _, one := range s.sectors {
		if len(one.seen) > 0 {
			return true
		}
	}
	return false
}

func (s *scan) gather() error {
	limit := s.t.confirmBy()
	for {
		a, err := s.t.await(limit)
		if err != nil {
			return err
		}
		if !s.isOwn(a.ASDU) {
			s.other = new(a.First().Sequence)
			continue
		}

		s.confirm(a.CA)
		if a.Cause == asdu.Termination {
			s.terminate(a.CA)
			return nil
		}
		s.takeValues(a.ASDU)
		limit = s.t.terminateBy()
	}
}
