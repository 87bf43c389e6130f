package master

import (
	"probe101/engine/asdu"
	"probe101/engine/message"
)

// scan is a relay's interrogation (103, 7.4.3). Nothing confirms it, and its number ties its values and its end to it.
type scan struct {
	collection
	number uint8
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
	return s.conclude(s.gather())
}

func (t *Task) scanRequest(number uint8) asdu.ASDU {
	return t.newASDU(asdu.Interrogation, asdu.Activation, asdu.Object{Qualifier: uint8(asdu.Interrogated), Sequence: number})
}

// accepts also takes values whose relay leaves SIN at 0, or gives them the cause of a local operation.
func (s *scan) accepts(a asdu.ASDU) bool {
	number := a.First().Sequence
	switch {
	case !s.t.fromStation(a):
		return false
	case a.Type == asdu.Interrogation:
		return a.Cause == asdu.Termination && number == s.number
	case !a.HasValues() || !a.Type.InInterrogation():
		return false
	case a.Cause == asdu.Interrogated:
		return number == s.number || number == 0
	}
	return a.Cause == asdu.ReturnLocal && number == s.number
}

func (s *scan) gather() error {
	limit := s.t.confirmBy()
	for {
		a, err := s.t.await(limit)
		if err != nil {
			return err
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
