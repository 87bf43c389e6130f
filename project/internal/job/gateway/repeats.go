package gateway

import (
	"slices"
	"time"

	"probe101/engine/check"
	"probe101/engine/master"
	"probe101/engine/message"
)

// commandTests are those of one test. A command may reach the station again while a later one is under way,
// and must not then be taken for that one.
type commandTests struct {
	*stand
	all []*commandTest
	// taken is the moment up to which the station's commands are accounted for.
	taken mark
	// habitual are those that came before our first, as a gateway's own watchdog does.
	habitual []command
}

// arrivals returns the commands that have reached the station since the last call.
func (ts *commandTests) arrivals() []command {
	arrived := ts.watch.commandsSince(ts.taken)
	ts.taken.commands += len(arrived)
	return arrived
}

// isForeign reports a command that this row's cannot have become.
func (t *commandTest) isForeign(c command) bool {
	isSame := func(other command) bool { return other.ca == c.ca && other.IOA == c.IOA }
	isHabitual := slices.ContainsFunc(t.tests.habitual, isSame)
	return !t.isOwn(c) && (isHabitual || kindOf(c.typ) != kindOf(t.row.Upper.Type))
}

// stillAwaiting finds an earlier row whose command never arrived, and that has this one's address.
func (t *commandTest) stillAwaiting(c command) *commandTest {
	for _, earlier := range t.tests.all {
		hasNone := len(earlier.all) > 0 && len(earlier.all[len(earlier.all)-1].executes) == 0
		if earlier != t && hasNone && earlier.isOwn(c) && !t.isOwn(c) {
			return earlier
		}
	}
	return nil
}

// firstOf finds the test and the execute that a command equals.
func (ts *commandTests) firstOf(again command) (*commandTest, command) {
	isEqual := func(c command) bool {
		return c.ca == again.ca && c.IOA == again.IOA && c.typ == again.typ && c.Value == again.Value
	}
	for _, t := range slices.Backward(ts.all) {
		for _, o := range t.all {
			if i := slices.IndexFunc(o.executes, isEqual); i >= 0 {
				return t, o.executes[i]
			}
		}
	}
	return nil, command{}
}

// judgeLast looks at the commands that came after the last one's time, and returns the tests that they change.
func (ts *commandTests) judgeLast() (changed []*commandTest) {
	for _, c := range ts.arrivals() {
		if earlier, first := ts.firstOf(c); earlier != nil && !c.Select {
			earlier.blameRepeat(first, c)
			changed = append(changed, earlier)
		}
	}
	return changed
}

func (t *commandTest) blameRepeat(first, again command) {
	if t.item.Verdict == check.Pass {
		t.item.Evidence = "" // which says that each came once
	}
	t.item.add(Doubled, message.New("The same command arrived at %s again, %s later.",
		t.fieldPlace(t.row.Field.Key(), t.row), spanText(again.at.Sub(first.at))))
}

// sortArrivals gives an operation what has reached the station in its time, but for repeats of earlier commands.
func (t *commandTest) sortArrivals(o *operation) {
	var executes []command
	for _, c := range t.tests.arrivals() {
		earlier, first := t.tests.firstOf(c)
		awaiting := t.stillAwaiting(c)
		switch {
		case earlier == nil && awaiting != nil && !c.Select && !c.at.Before(o.lastAnswer()):
			awaiting.item.explain(message.New("Later, while the command of %s was under way, one did arrive at its address.", rowText(t.row.Mapping)))
			t.noteRepeat(awaiting, c)
		case earlier == nil && t.isForeign(c):
		case c.Select:
			o.selects = append(o.selects, c)
		case earlier == nil || t.isCauseOf(o, c, executes):
			executes = append(executes, c)
		default:
			earlier.blameRepeat(first, c)
			t.noteRepeat(earlier, c)
		}
	}
	o.executes = append(o.executes, executes...)
}

// isCauseOf reports an execute that is what the map expects, that the gateway waited for before it answered,
// or that came close behind another of this operation's.
func (t *commandTest) isCauseOf(o *operation, c command, others []command) bool {
	if t.isOwn(c) && conversionOf(t.row.Mapping).as(c.typ).holds(o.value, c.Value) {
		return true
	}
	isClose := len(others) > 0 && c.at.Sub(others[0].at) < t.setup.Within/8
	return c.at.Before(o.lastAnswer()) || (isClose && t.couldBeOurs(c))
}

func (t *commandTest) couldBeOurs(c command) bool {
	return c.typ.Base() == t.row.Field.Type.Base() || c.typ.Base() == t.row.Upper.Type.Base()
}

func (o *operation) lastAnswer() (last time.Time) {
	for _, stage := range []master.Stage{master.Confirmed, master.Terminated} {
		if at, has := o.report.At(stage); has {
			last = at
		}
	}
	return last
}

// noteRepeat leaves it open whose a command was, where it could be this row's too.
func (t *commandTest) noteRepeat(earlier *commandTest, c command) {
	if earlier != t && t.couldBeOurs(c) {
		t.doubt = message.New("Meanwhile a command arrived at %s. We cannot tell whether it was a late repeat, or this command. Test this row by itself.", t.placeOf(c))
	}
}
