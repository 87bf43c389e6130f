package asdu

import (
	"strings"

	"probe101/engine/message"
)

// DescriptionMessage is AppendDescription as a message, for a text that is kept and worded later.
func (a ASDU) DescriptionMessage(labels Labels) message.Text {
	if a.Original != nil {
		return a.Original.Description(labels)
	}
	if len(a.Objects) != 1 {
		return message.Literal(string(a.AppendDescription(nil, labels)))
	}

	cause := a.Cause.Message()
	switch {
	case a.Negative && (a.Cause == Activation || a.Cause == Deactivation):
		cause = message.New("%s with the P/N bit", a.Cause)
	case a.Refused():
		cause = message.Join(": ", "REFUSED", a.RefusalMessage())
	}
	heading := message.JoinFilled(", ", a.TitleMessage(), cause, when(a.Test, "test"), message.New("CA %d", a.CA))
	return message.Join(":", heading, a.objectMessage(&a.Objects[0], labels))
}

// objectMessage keeps the list's own words as they are. Each of the standard's is its own code.
func (a *ASDU) objectMessage(o *Object, labels Labels) message.Text {
	whole := string(a.appendObject(nil, o, labels, nil))
	remarks := a.remarks(o)
	start, fits := strings.CutSuffix(whole, strings.Join(message.Strings(remarks), ", "))
	if !fits || a.private != nil {
		return message.Literal(whole)
	}
	return message.JoinFilled("", a.withState(start, o), message.Join(", ", remarks...))
}

func (a *ASDU) remarks(o *Object) []message.Text {
	var remarks []message.Text
	for _, p := range a.spec().parts {
		if p.text == nil {
			continue
		}
		for remark := range strings.SplitSeq(string(p.text(nil, o, nil)), ", ") {
			if remark != "" {
				remarks = append(remarks, message.Known(remark))
			}
		}
	}
	return remarks
}

// withState words the standard's name of a state, where " name = state, " ends in one.
func (a *ASDU) withState(start string, o *Object) message.Text {
	bare := strings.TrimSuffix(start, ", ")
	name, hasState := strings.CutSuffix(bare, " = "+a.Type.ValueText(o.Value))
	if !hasState {
		return message.Literal(start)
	}
	return message.JoinFilled("", message.Literal(name+" = "), a.Type.ValueMessage(o.Value), message.Literal(start[len(bare):]))
}
