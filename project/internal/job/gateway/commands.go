package gateway

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/slave"
	"probe101/project/internal/job/runner"
	"probe101/project/internal/line/slaverole"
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
			pauses := s.pauses()
			t.run()
			t.withdrawIfInDoubt()
			t.withdrawIfPaused(pauses)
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
	if t.all[len(t.all)-1].report.Outcome == master.Unknown || t.item.Evidence == stoodStill {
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

// withdrawIfPaused keeps only the warning that a command may have moved something real. No command is sent again.
func (t *commandTest) withdrawIfPaused(before int) {
	if t.pauses() != before {
		t.item.Verdict = check.Skip
		t.item.Problems = nil
		t.item.Evidence = stoodStill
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
