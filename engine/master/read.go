package master

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// Read asks for one object (7.4.14).
type Read struct{ IOA asdu.IOA }

// ChangesStation implements Request.
func (Read) ChangesStation() bool { return false }

func (r Read) describe() Report {
	return Report{Type: asdu.Read, IOA: r.IOA, TitleMessage: message.New("Read object %d", r.IOA)}
}

func (r Read) run(t *Task) (Outcome, message.Text) {
	request := t.newASDU(asdu.Read, asdu.Requested, asdu.Object{IOA: r.IOA})
	isOurs := func(o asdu.Object) bool { return o.IOA == r.IOA }
	t.accepts = func(a asdu.ASDU) bool {
		// A positive mirror, which some devices send first, is not the answer.
		return t.mirrors(request, a) && a.Refused() ||
			t.fromStation(a) && a.Type != asdu.Read && a.Cause == asdu.Requested && slices.ContainsFunc(a.Objects, isOurs)
	}
	if err := t.ask(request, Sent); err != nil {
		return t.outcome(err)
	}
	a, err := t.await(t.confirmBy())
	if err != nil {
		return t.outcome(err)
	}
	if a.Refused() {
		return Refused, a.RefusalMessage()
	}
	t.step(Answered)
	o := a.Objects[slices.IndexFunc(a.Objects, isOurs)]
	p := t.m.points.Describe(a.CA, o.IOA, a.Type)
	return Done, message.New("%s is %s%s, %s", p.TitleMessage(), p.ValueMessage(o.Value), o.FieldsText(), o.Quality)
}
