package master

import (
	"errors"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/message"
)

// mostGenericASDUs bounds an answer that never ends. A group has 255 entries at most.
const mostGenericASDUs = 1024

// GenericRead reads a relay's generic data (103, 7.4.8): the headings of all groups, one group, or one entry.
type GenericRead struct {
	Headings bool
	Group    uint8
	Entry    *uint8 // nil is the whole group
}

// GenericEntry is what a relay has said of one entry. Entry 0 is its group's heading.
type GenericEntry struct {
	Group, Entry             uint8
	Description, Value, Unit message.Text
}

// Message implements message.Source.
func (e GenericEntry) Message() message.Text {
	name := message.JoinFilled(" ", asdu103.NewGIN(e.Group, e.Entry).Message(), e.Description)
	return message.JoinFilled(" = ", name, message.JoinFilled(" ", e.Value, e.Unit))
}

// ChangesStation implements Request.
func (GenericRead) ChangesStation() bool { return false }

func (g GenericRead) describe() Report {
	r := Report{Type: asdu103.GenericCommand, TitleMessage: message.New("Read generic group %d", g.Group)}
	switch {
	case g.Headings:
		r.TitleMessage = "Read the headings of the generic groups"
	case g.Entry != nil:
		r.TitleMessage = message.New("Read generic entry %s", asdu103.NewGIN(g.Group, *g.Entry))
	}
	return r
}

func (GenericRead) run(t *Task) (Outcome, message.Text) { return noSuchRequest(t) }

// runAtRelay reads the values first. A relay need not have descriptions and units, so the outcome does not depend on them.
func (g GenericRead) runAtRelay(t *Task) (Outcome, message.Text) {
	main := asdu103.Value
	if g.Headings || (g.Entry != nil && *g.Entry == 0) {
		main = asdu103.Description
	}

	entries, err := g.read(t, main)
	if no, isRefused := errors.AsType[genericRefusal](err); isRefused {
		return Refused, no.Message()
	}
	if errors.Is(err, errTimeout) && len(entries) == 0 {
		return Unknown, sentences(t.unconfirmedText(err), "Only a relay whose identification has level 3 has generic services")
	}
	if err != nil && len(entries) > 0 && !errors.Is(err, errCancelled) {
		return Unknown, message.New("incomplete: %s in the middle of the answer", err)
	}
	if err != nil {
		return t.outcome(err)
	}

	if len(entries) == 1 && entries[0].Data.IsReply() {
		return Refused, entries[0].Data.Message()
	}

	t.takeEntries(entries)
	if main == asdu103.Value {
		g.addWords(t)
	}

	detail := entriesText(len(t.report.Generic))
	if len(t.report.Generic) == 1 {
		detail = t.report.Generic[0].Message()
	}
	if t.mayLackPart {
		detail = sentences(detail, "The count bit did not toggle from one part of the answer to the next, so a part may be missing")
	}
	return Done, detail
}

// isOfAnother reports an entry that was not asked for.
func (g GenericRead) isOfAnother(e asdu103.Entry) bool {
	switch {
	case g.Headings || e.Data.IsReply():
		return false
	case g.Entry == nil:
		return e.GIN.Group() != g.Group
	}
	return e.GIN != asdu103.NewGIN(g.Group, *g.Entry)
}

func (g GenericRead) addWords(t *Task) {
	for _, attribute := range []asdu103.Attribute{asdu103.Description, asdu103.Unit} {
		entries, err := g.read(t, attribute)
		if err != nil && !errors.As(err, new(genericRefusal)) {
			return
		}

		// Only what has a value is described, and a reply code describes nothing.
		isOfNoUse := func(e asdu103.Entry) bool {
			return e.Data.IsReply() || e.Attribute != attribute || t.genericEntry(e.GIN) == nil
		}
		t.takeEntries(slices.DeleteFunc(entries, isOfNoUse))
	}
}

// genericRefusal is a relay's answer that its data is not valid.
type genericRefusal struct{ *asdu103.ASDU }

func (r genericRefusal) Error() string { return r.Message().String() }

// Message implements message.Source.
func (r genericRefusal) Message() message.Text {
	var why message.Text
	if len(r.Entries) > 0 && r.Entries[0].Data.IsReply() {
		why = r.Entries[0].Data.Message()
	}
	return message.JoinFilled(": ", message.New("%s (cause %d)", r.Cause, r.Cause), why)
}

func (g GenericRead) request(t *Task, attribute asdu103.Attribute) *asdu103.ASDU {
	u := &asdu103.ASDU{
		Type:        asdu103.GenericCommand,
		Cause:       asdu103.GenericRead,
		CA:          t.report.Station.CA,
		Function:    asdu103.GenericFunction,
		Information: asdu103.ReadHeadings,
		Reference:   t.nextReference(),
	}
	switch {
	case g.Headings:
	case g.Entry == nil:
		u.Information = asdu103.ReadGroup
		u.Entries = []asdu103.Entry{{GIN: asdu103.NewGIN(g.Group, 0), Attribute: attribute}}
	default:
		u.Information = asdu103.ReadEntry
		u.Entries = []asdu103.Entry{{GIN: asdu103.NewGIN(g.Group, *g.Entry), Attribute: attribute}}
	}
	return u
}

// read asks for one attribute, and gathers the ASDUs of the answer.
func (g GenericRead) read(t *Task, attribute asdu103.Attribute) ([]asdu103.Entry, error) {
	request := g.request(t, attribute)
	t.forgetAnswers()
	t.accepts = func(a asdu.ASDU) bool {
		u := asdu103.Of(&a)
		isAnswer := u.Type == asdu103.GenericData && (u.Cause == asdu103.GenericRead || u.Cause == asdu103.ReadRefused)
		return isAnswer && t.fromStation(a) && u.Reference == request.Reference && !slices.ContainsFunc(u.Entries, g.isOfAnother)
	}

	var stage Stage
	if !t.report.Has(Sent) {
		stage = Sent
	}
	if err := t.sendToRelay(request, stage, false); err != nil {
		return nil, err
	}
	return t.gatherEntries()
}

func (t *Task) gatherEntries() (entries []asdu103.Entry, err error) {
	var last *asdu103.ASDU
	for range mostGenericASDUs {
		a, err := t.await(t.confirmBy())
		if err != nil {
			return entries, err
		}

		u := asdu103.Of(&a.ASDU)
		t.stepOnce(Answered)
		if u.Cause == asdu103.ReadRefused {
			return entries, genericRefusal{u}
		}
		if last != nil && last.Toggle == u.Toggle {
			t.mayLackPart = true
		}
		last = u
		entries = append(entries, u.Entries...)
		if !u.More {
			return entries, nil
		}
	}
	return entries, errTimeout
}

func (t *Task) genericEntry(gin asdu103.GIN) *GenericEntry {
	i := slices.IndexFunc(t.report.Generic, func(e GenericEntry) bool { return e.Group == gin.Group() && e.Entry == gin.Entry() })
	if i < 0 {
		return nil
	}
	return &t.report.Generic[i]
}

// takeEntries joins the parts of a value that is continued over several data sets.
func (t *Task) takeEntries(entries []asdu103.Entry) {
	t.report.Generic = slices.Clone(t.report.Generic) // earlier reports share it
	for _, e := range entries {
		if t.genericEntry(e.GIN) == nil {
			t.report.Generic = append(t.report.Generic, GenericEntry{Group: e.GIN.Group(), Entry: e.GIN.Entry()})
		}

		kept := t.genericEntry(e.GIN)
		switch e.Attribute {
		case asdu103.Description:
			kept.Description = message.JoinFilled(" ", kept.Description, e.Data.Message())
		case asdu103.Unit:
			kept.Unit = e.Data.Message()
		default:
			kept.Value = message.JoinFilled(", ", kept.Value, e.Data.Message())
		}
	}
}
