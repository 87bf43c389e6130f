package gateway

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/line/slaverole"
	"probe101/project/internal/settings"
)

// operation is one command through the gateway.
type operation struct {
	start  mark
	value  float64
	report master.Report
	// selects and executes are those that reached the station.
	selects, executes []command
	isLate            bool
	// isTakenBack says that the gateway confirmed it after it had refused it.
	isTakenBack bool
}

// isLost reports an execute that the gateway has not refused, and that has not reached our station.
func (o *operation) isLost() bool {
	isRefused := o.report.Outcome == master.Refused && !o.isTakenBack
	wasHeldBack := isRefused || o.report.Outcome == master.NotSent || !o.report.Has(master.Sent)
	return !wasHeldBack && len(o.executes) == 0
}

// commandTest is the test of one command's row. The station accepts a first command, and refuses a second.
type commandTest struct {
	*stand
	tests *commandTests
	row   *row
	item  Item
	all   []*operation
	// doubt is why the row cannot pass, though nothing is surely wrong with it.
	doubt message.Text
}

// testCommands sends nothing more once the lock has closed, or a command has been lost.
func (j *Job) testCommands(tests *commandTests, rows []*row, withCases bool) {
	s := tests.stand
	tests.habitual = tests.arrivals()
	var whyNot message.Text
	lockings := s.Upper.Status().Lockings
	for i, r := range rows {
		if !s.awaitLinks() {
			return
		}
		j.tell(message.New("Commands: %d of %d", i+1, len(rows)), j.timeFor(len(rows)-i, withCases))

		if status := s.Upper.Status(); whyNot == "" && (!status.Unlocked || status.Lockings != lockings) {
			whyNot = "It was not sent, since commands are locked."
			j.warn(runner.Stopped, "Commands were locked, so not all of them were tested.")
		}
		t := &commandTest{stand: s, tests: tests, row: r, item: s.newItem(r)}
		tests.all = append(tests.all, t)
		t.item.Evidence = whyNot
		if whyNot == "" {
			t.run()
			t.withdrawIfInDoubt()
		}
		j.setCommands(tests.all)

		if t.isCutShort() {
			j.warn(runner.Stopped, "Not every command could be sent.")
		}
		if t.item.IsUnknown {
			whyNot = message.New("It was not sent, since the command of %s may have moved something real.", rowText(r.Mapping))
			j.warn(t.ending(), message.New("The command of %s was not refused, and did not reach the simulated station. It may have moved something real. No further command was sent.", rowText(r.Mapping)))
		}
	}
}

func (j *Job) setCommands(tests []*commandTest) {
	for _, t := range tests {
		j.setRow(t.row, t.item)
	}
}

func (j *Job) warn(ending runner.Ending, warning message.Text) {
	j.change(func(r *Result) {
		r.Ending = ending
		r.Warning = warning
	})
}

func (t *commandTest) isCutShort() bool {
	return t.item.Verdict == check.Skip && slices.ContainsFunc(t.all, func(o *operation) bool { return o.report.Outcome == master.NotSent })
}

func (t *commandTest) ending() runner.Ending {
	if t.all[len(t.all)-1].report.Outcome == master.Unknown {
		return runner.Unknown
	}
	return runner.Failed
}

// values gives the commands' two values.
func (t *commandTest) values() (first, second float64) {
	c := conversionOf(t.row.Mapping)
	switch kindOf(t.row.Upper.Type) {
	case analogue:
		return c.within(0.65), c.within(0.45)
	case pattern:
		s := patternStimuli(t.row.Mapping)
		return s[0][0].value, s[0][1].value
	}

	off, on, _ := t.row.Upper.OffOn()
	if t.row.Invert && t.row.Field.TakesOnlyOn() {
		return off, on
	}
	return on, off
}

func (t *commandTest) run() {
	first, second := t.values()
	accepted := t.operate(first, false)
	t.judge(accepted)
	defer t.noteFrames()
	if len(accepted.executes) == 0 || t.item.hasAny(WrongAddress, Missing) || t.hasHalted() {
		t.withdrawIfHalted()
		return
	}
	if t.row.Field.TakesOnlyOn() {
		t.pass(message.Join(" ", t.handlingText(accepted), "A refusal was not tried, since the relay has only this one command."))
		return
	}

	refused := t.operate(second, true)
	if refused.report.Outcome == master.NotSent {
		t.item.explain("The first command arrived. The second could not go out on the upper line.")
	}
	t.judge(refused)
	t.judgeRefusal(accepted, refused)
	t.withdrawIfHalted()
}

// withdrawIfHalted gives no pass where the wait for a second arrival was cut short.
func (t *commandTest) withdrawIfHalted() {
	if t.halt != nil && t.item.Verdict != check.Fail {
		t.item.Verdict = check.Skip
		t.item.Evidence = "The test ended while this command was under way."
	}
}

func (t *commandTest) withdrawIfInDoubt() {
	if t.doubt != "" && t.item.Verdict == check.Pass {
		t.item.Verdict = check.Skip
		t.item.Evidence = ""
	}
	t.item.explain(t.doubt)
}

func (t *commandTest) pass(evidence message.Text) {
	if len(t.item.Problems) == 0 {
		t.item.Verdict = check.Pass
	}
	t.item.explain(evidence)
}

// operate sends one command, and then waits for anything more that it brings.
func (t *commandTest) operate(value float64, isRefused bool) *operation {
	_ = t.Field.SetFaults(slaverole.Faults{Application: slave.Faults{RefuseExecutes: isRefused}}) // a line that has closed halts the test
	defer func() { _ = t.Field.SetFaults(slaverole.Faults{}) }()

	c := master.Command{Point: t.row.Upper, Value: value}
	c.Point.Type = t.above.CommandType(c.Point.Type)
	c.Point.Feedback = 0 // the simulated station moves nothing
	if c.Point.Select && c.Point.Type.Base() != asdu.BitstringCommand {
		c.Mode = master.SelectExecute
	}

	o := &operation{start: t.watch.mark(), value: value}
	t.all = append(t.all, o)
	o.report = t.Upper.Start(t.Upper.StationOf(c.Point.CA), c).Wait(t.ctx)
	ended := time.Now()
	if o.report.Has(master.Sent) {
		t.pause(t.setup.Within)
	}
	o.isTakenBack = t.watch.lastConfirmed(t.row.Upper).After(ended)

	t.sortArrivals(o)
	if o.isLost() {
		t.awaitLate(o)
	}
	return o
}

// awaitLate gives a command that seems lost more time, so that a slow gateway raises no false alarm.
func (t *commandTest) awaitLate(o *operation) {
	t.await(longestLateness*t.setup.Within, func() bool {
		t.sortArrivals(o)
		return !o.isLost()
	})
	o.isLate = !o.isLost()
	if o.isLate {
		t.pause(t.setup.Within)
		t.sortArrivals(o)
	}
}

func (t *commandTest) isOwn(c command) bool {
	return c.ca == t.row.Field.CA && c.IOA == t.row.Field.IOA
}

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

func (t *commandTest) noteFrames() {
	var upper, field []int
	for _, o := range t.all {
		upper = append(upper, t.watch.commandFrames(o.start)...)
		for _, c := range slices.Concat(o.selects, o.executes) {
			field = append(field, c.frame)
		}
	}
	t.item.Upper.set(upper, t.all[0].start.upperFrame)
	t.item.Field.set(field, t.all[0].start.fieldFrame)
}
