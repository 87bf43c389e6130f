package gateway

import (
	"slices"

	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
)

func (t *commandTest) sentText(o *operation) message.Text {
	expected := t.row.Field.Type.Range().Round(conversionOf(t.row.Mapping).exact(o.value))
	return message.New("The command %s was sent to %s, and %s was expected at %s.", plainValue(t.row.Upper, o.value),
		t.upperPlace(t.row.target(), t.row), plainValue(t.row.Field, expected), t.fieldPlace(t.row.Field.Key(), t.row))
}

func (t *commandTest) placeOf(c command) message.Text {
	key := point.KeyOf(c.ca, c.IOA, c.typ)
	return t.ownerText(t.fieldPlace(key, t.row), func(r *row) bool {
		return r.Field.Type.IsCommand() && r.Field.CA == c.ca && r.Field.IOA == c.IOA
	})
}

func (t *commandTest) judge(o *operation) {
	own := keep(o.executes, t.isOwn)
	strange := keep(slices.Concat(o.executes, o.selects), func(c command) bool { return !t.isOwn(c) })
	if len(o.executes) > 0 {
		t.item.noteDelay(o.executes[0].at.Sub(o.start.at))
	}

	switch {
	case o.report.Outcome == master.NotSent || o.report.Outcome == master.Cancelled:
		t.item.explain(message.New("%s.", o.report.ResultMessage()))
	case len(own) == 0 && len(strange) > 0:
		t.item.add(WrongAddress, message.New("%s It arrived at %s.", t.sentText(o), t.placeOf(strange[0])))
	case len(own) == 0 && len(o.selects) > 0 && o.selects[0].typ.Base() != t.row.Field.Type.Base():
		t.judgeArrival(o, o.selects[0])
	case len(own) == 0:
		t.item.add(Missing, message.New("%s Nothing was executed at the station within %s. The gateway's answer: %s.",
			t.sentText(o), settings.SpanText(t.setup.Within), o.report.ResultMessage()))
	case o.isLate:
		t.item.add(Missing, message.New("%s It came only after %s, and is allowed %s.", t.sentText(o), delayText(own[0].at.Sub(o.start.at)), settings.SpanText(t.setup.Within)))
	case len(strange) > 0:
		t.item.add(Doubled, message.New("%s It arrived there, and also at %s.", t.sentText(o), t.placeOf(strange[0])))
	case len(own) > 1:
		t.item.add(Doubled, message.New("%s It was executed %d times.", t.sentText(o), len(own)))
	}

	if len(own) > 0 {
		t.judgeArrival(o, own[0])
	}
	if o.isLost() {
		t.item.IsUnknown = true
		t.item.Verdict = check.Fail
		t.item.explain(o.whyInDoubt())
	}
}

func (o *operation) whyInDoubt() message.Text {
	if o.report.Outcome == master.Refused {
		return "The gateway confirmed it after its refusal, so it may have moved something real."
	}
	return "It was not refused, so it may have moved something real."
}

// judgeArrival lets a command have or lack a time tag, which is a setting of the line.
func (t *commandTest) judgeArrival(o *operation, arrived command) {
	listed := t.row.Field.Type
	if arrived.typ.Base() != listed.Base() {
		t.item.add(WrongType, message.New("It came as type %d, %s. The map has type %d, %s.", arrived.typ, arrived.typ, listed, listed))
	}

	c := conversionOf(t.row.Mapping).as(arrived.typ)
	if c.holds(o.value, arrived.Value) {
		return
	}
	problem := WrongValue
	if kindOf(listed) == switching && c.inverted().holds(o.value, arrived.Value) {
		problem = Inverted
	}
	t.item.add(problem, message.New("%s There came %s, after %s.", t.sentText(o), plainValue(c.to, arrived.Value), delayText(arrived.at.Sub(o.start.at))))
}

// judgeRefusal fails a gateway whose answer to a refused command cannot be told from success.
func (t *commandTest) judgeRefusal(accepted, refused *operation) {
	outcome := refused.report.Outcome
	switch {
	case len(refused.executes) == 0:
	case outcome == master.Done || (outcome == master.Unterminated && accepted.report.Outcome == master.Unterminated):
		t.item.add(RefusalHidden, message.New("The station refused the command %s, and the gateway answered as if it had been done.", plainValue(t.row.Upper, refused.value)))
	case outcome == master.Unterminated:
		t.pass(message.Join(" ", t.handlingText(accepted), "It confirmed a command that the station refused. Only the missing termination shows the refusal."))
	case outcome == master.Unknown && accepted.report.Outcome == master.Unknown:
		t.item.explain(message.New("%s We cannot tell whether it passes a refusal on, since it answered neither command in time.", t.handlingText(accepted)))
	case outcome == master.Refused:
		t.pass(message.Join(" ", t.handlingText(accepted), "It passed the station's refusal on."))
	default:
		t.pass(message.New("%s The station's refusal came back so: %s.", t.handlingText(accepted), refused.report.ResultMessage()))
	}
}

// handlingText tells how the gateway treats select and confirmation. That is not judged.
func (t *commandTest) handlingText(o *operation) message.Text {
	execute := o.executes[0]
	var sentences []message.Text
	if len(t.item.Problems) == 0 {
		sentences = append(sentences, message.New("Each command arrived once at %s, with its value.", t.fieldPlace(t.row.Field.Key(), t.row)))
	}

	switch hasSelected := o.report.Has(master.SelectSent); {
	case hasSelected && len(o.selects) == 0:
		sentences = append(sentences, "The gateway confirms a select by itself.")
	case hasSelected:
		sentences = append(sentences, "The gateway selects at the station too.")
	case len(o.selects) > 0:
		sentences = append(sentences, "The gateway adds a select of its own.")
	}

	if confirmed, has := o.report.At(master.Confirmed); has && confirmed.Before(execute.at) {
		sentences = append(sentences, "It confirms an execute before the station has it.")
	}
	if o.report.Outcome != master.Done {
		sentences = append(sentences, message.New("Its answer to an accepted command: %s.", o.report.ResultMessage()))
	}
	return message.Join(" ", sentences...)
}
