package compare

import (
	"maps"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
)

// tries are one visit's commands to one point.
type tries []*traffic.Exchange

func triesOf(exchanges []traffic.Exchange) map[point.Key]tries {
	all := map[point.Key]tries{}
	for i := range exchanges {
		x := &exchanges[i]
		isCommand := x.Type.IsCommand() && x.Request.Cause == asdu.Activation && !x.Test && !x.IsReverse
		isAcceptedSelect := x.SelectOnly && x.IsAccepted()
		if isCommand && !isAcceptedSelect {
			key := point.KeyOf(x.Station.CA, x.IOA, x.Type)
			all[key] = append(all[key], x)
		}
	}
	return all
}

// attempt is what the master chose. Two commands can be compared only if that is alike.
type attempt struct {
	value    float64
	selected bool
}

func attemptOf(x *traffic.Exchange) attempt {
	return attempt{value: x.Request.First().Value, selected: x.Selected || x.SelectOnly}
}

func (t tries) where(wanted func(*traffic.Exchange) bool) tries {
	return slices.DeleteFunc(slices.Clone(t), func(x *traffic.Exchange) bool { return !wanted(x) })
}

func (t tries) accepted() tries { return t.where((*traffic.Exchange).IsAccepted) }

func isSettled(x *traffic.Exchange) bool { return x.Refusal != 0 || x.IsAccepted() }

// isAnsweredAlike tells an interlock's no from that of a station which does not know the point.
func isAnsweredAlike(a, b *traffic.Exchange) bool {
	return a.IsAccepted() == b.IsAccepted() && a.Refusal.IsUnknown() == b.Refusal.IsUnknown()
}

func (c *comparer) commands() {
	before := triesOf(c.before.exchanges)
	after := triesOf(c.after.exchanges)

	for _, key := range slices.SortedFunc(maps.Keys(before), point.Key.Compare) {
		if after[key] == nil {
			continue
		}

		command := c.describeKey(key, after[key][0].Type.Base())
		c.comparedCommands++
		was := before[key].where(isSettled)
		is := after[key].where(isSettled)
		if len(was) < len(before[key]) || len(is) < len(after[key]) {
			c.doubt("In at least one session, no answer to %s was seen.", command.TitleMessage())
		}
		if c.haveSameOutcomes(command, was, is) && c.haveSameOutcomesInTurn(command, was, is) {
			c.results(command, was.accepted(), is.accepted())
		}
	}
}

// haveSameOutcomesInTurn compares a command that is accepted at one time and refused at another, as behind an interlock.
func (c *comparer) haveSameOutcomesInTurn(command point.Point, before, after tries) bool {
	isAlike := func(a, b *traffic.Exchange) bool { return attemptOf(a) == attemptOf(b) }
	if !slices.EqualFunc(before, after, isAlike) {
		if before.refusesWhatPasses(after) || after.refusesWhatPasses(before) {
			c.doubt("%s was both accepted and refused in one session, and only accepted in the other. Send the same commands in both.", command.TitleMessage())
		}
		return true
	}

	for i, x := range before {
		if !isAnsweredAlike(x, after[i]) {
			c.addCommand(command, message.New("try %d: %s", i+1, outcomeText(command, x)), message.New("try %d: %s", i+1, outcomeText(command, after[i])))
			return false
		}
	}
	return true
}

// refusesWhatPasses reports a refusal of something that the other visit sent too, and always had accepted.
func (t tries) refusesWhatPasses(other tries) bool {
	return slices.ContainsFunc(t, func(x *traffic.Exchange) bool {
		alike := other.where(func(y *traffic.Exchange) bool { return attemptOf(y) == attemptOf(x) })
		return !x.IsAccepted() && len(alike) > 0 && len(alike.accepted()) == len(alike)
	})
}

// haveSameOutcomes adds the difference, if the station now refuses what it accepted, or the other way round.
func (c *comparer) haveSameOutcomes(command point.Point, before, after tries) bool {
	for _, x := range before {
		isAlike := func(other *traffic.Exchange) bool {
			// An unknown address or type is refused whatever the value and the procedure.
			return attemptOf(other) == attemptOf(x) || other.Refusal.IsUnknown() || x.Refusal.IsUnknown()
		}
		agrees := func(other *traffic.Exchange) bool { return isAnsweredAlike(other, x) }

		earlier := before.where(isAlike)
		later := after.where(isAlike)
		if len(later) > 0 && len(later.where(agrees)) == 0 && len(earlier.where(agrees)) == len(earlier) {
			c.addCommand(command, outcomeText(command, x), outcomeText(command, later[0]))
			return false
		}
	}

	areBothTried := len(before) > 0 && len(after) > 0
	if areBothTried && (len(before.accepted()) == 0) != (len(after.accepted()) == 0) {
		c.note("%s was accepted in one session and refused in the other, but with another value or procedure.", command.TitleMessage())
	}
	return true
}

func outcomeText(command point.Point, x *traffic.Exchange) message.Text {
	text := command.ValueMessage(x.Request.First().Value)
	if attemptOf(x).selected {
		text = message.New("%s with select", text)
	}

	if x.IsAccepted() {
		return message.New("%s is accepted", text)
	}
	if x.Outcome != master.Refused {
		return message.New("%s ends negatively (cause %d)", text, x.Refusal)
	}
	return message.New("%s is refused (cause %d)", text, x.Refusal)
}

// effect is what moved with a visit's commands to one point.
type effect struct {
	sure, possible []point.Key
	slowest        time.Duration
	// isProven says that the station itself tied a move to the command: by cause 11, or by its termination.
	isProven bool
}

func effectOf(executes tries) effect {
	var e effect
	for _, x := range executes {
		for _, m := range x.Moves {
			e.possible = append(e.possible, m.Key())
		}
		for _, r := range x.Results() {
			e.sure = append(e.sure, r.Key())
			e.slowest = max(e.slowest, x.Delay(r))
			e.isProven = e.isProven || x.Vouches(r)
		}
	}

	slices.SortFunc(e.sure, point.Key.Compare)
	slices.SortFunc(e.possible, point.Key.Compare)
	e.sure = slices.Compact(e.sure)
	e.possible = slices.Compact(e.possible)
	return e
}

// results compares what a command moves.
func (c *comparer) results(command point.Point, before, after tries) {
	if len(before) == 0 || len(after) == 0 {
		return
	}

	was := effectOf(before)
	is := effectOf(after)
	switch {
	case len(was.sure) > 0 && len(is.sure) > 0 && !slices.Equal(was.sure, is.sure):
		c.addCommand(command, c.movesText(was.sure), c.movesText(is.sure))
	case len(was.sure) > 0 && len(is.sure) > 0 && !slices.Equal(was.possible, is.possible):
		c.doubt("In one session, more points moved after %s than in the other. Send it alone, and wait for its feedback.", command.TitleMessage())
	case len(was.sure) > 0 && len(is.sure) > 0, len(was.possible) <= 1 && slices.Equal(was.possible, is.possible):
		for _, moved := range was.possible {
			c.courses(command, moved, before, after)
		}
	case len(was.sure) == 1 && c.after.reportsOtherwise(command, was.sure[0], after),
		len(is.sure) == 1 && c.before.reportsOtherwise(command, is.sure[0], before):
		c.courses(command, slices.Concat(was.sure, is.sure)[0], before, after)
		c.doubt("In one session, the feedback of %s went to another state than the commanded one.", command.TitleMessage())
	case c.after.leftAlone(was, after):
		c.addCommand(command, c.movesText(was.sure), "does not move it")
	case c.before.leftAlone(is, before):
		c.addCommand(command, "does not move it", c.movesText(is.sure))
	case len(is.possible) == 0 && c.after.hadAlready(command, was, after), len(was.possible) == 0 && c.before.hadAlready(command, is, before):
		c.note("In one session, the point that %s moves was in the commanded state already.", command.TitleMessage())
	default:
		c.doubt("It cannot be told whether %s moves the same point in both sessions. Send it alone, and wait for its feedback.", command.TitleMessage())
	}
}

// leftAlone reports that a point, which a command moves in the other session, surely stayed as it was in this one.
func (s side) leftAlone(there effect, executes tries) bool {
	const leastWait = 2 * time.Second

	if len(there.sure) != 1 || !there.isProven || slices.Contains(effectOf(executes).possible, there.sure[0]) {
		return false
	}

	return slices.ContainsFunc(executes, func(x *traffic.Exchange) bool {
		was, known := s.stateOf(there.sure[0], x)
		hasWaited := s.session.AsOf().Sub(x.Started) >= max(leastWait, 2*there.slowest)
		return known && !was && hasWaited
	})
}

// hadAlready reports that such a point had the commanded state, so that there was nothing to move.
func (s side) hadAlready(command point.Point, there effect, executes tries) bool {
	if len(there.possible) != 1 || s.Find(there.possible[0]) == nil {
		return false
	}

	moved := there.possible[0]
	feedback := s.list.Describe(moved.CA, moved.IOA, s.Find(moved).Type())
	hadSomethingToDo := func(c course) bool { return !c.hadNothingToDo() }
	return !slices.ContainsFunc(s.coursesOf(command, feedback, executes), hadSomethingToDo)
}

// stateOf reports whether a point had the commanded state at any time from a command on.
func (s side) stateOf(k point.Key, x *traffic.Exchange) (hadIt, known bool) {
	seen := s.Find(k)
	if seen == nil || !seen.HasValue() {
		return false, false
	}

	state, isFixed := point.Point{Type: seen.Type()}.StateAfter(point.Point{Type: x.Type}, x.Request.First().Value)
	return isFixed && seen.HadSince(state, x.Frames[0]), isFixed
}

func (c *comparer) movesText(keys []point.Key) message.Text {
	var names []message.Text
	for _, k := range keys {
		names = append(names, message.Literal(c.nameOf(k)))
	}
	return message.New("moves %s", message.Join(" and ", names...))
}

func (c *comparer) nameOf(k point.Key) string {
	return strings.TrimSpace(c.after.list.Address(k.IOA) + " " + c.describeKey(k, k.Family).Name)
}

func (c *comparer) addCommand(command point.Point, before, after message.Text) {
	c.addAt(Command, command, before, after)
}
