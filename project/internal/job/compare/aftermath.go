package compare

import (
	"maps"
	"math"
	"slices"

	"probe101/engine/point"
	"probe101/project/internal/traffic"
)

// sentCommand is what two sessions must have in common for all their results to be comparable.
type sentCommand struct {
	key   point.Key
	value float64
}

// commandsOf returns a session's executes and refused selects in their order, and the frame of the first.
func commandsOf(s side) (sent []sentCommand, firstFrame int) {
	var all tries
	for _, ofPoint := range triesOf(s.exchanges) {
		all = append(all, ofPoint...)
	}
	slices.SortFunc(all, func(a, b *traffic.Exchange) int { return a.ID - b.ID })

	for _, x := range all {
		sent = append(sent, sentCommand{key: point.KeyOf(x.Station.CA, x.IOA, x.Type), value: x.Request.First().Value})
	}
	if len(all) > 0 {
		firstFrame = all[0].Frames[0]
	}
	return sent, firstFrame
}

// aftermath is the last guard of "no difference". The same commands, from the same state, must take each of their results the same way.
func (c *comparer) aftermath() {
	before, firstBefore := commandsOf(c.before)
	after, firstAfter := commandsOf(c.after)
	if len(before) == 0 || !slices.Equal(before, after) || len(c.Differences) > 0 || c.Inconclusive {
		return
	}

	for _, k := range slices.SortedFunc(maps.Keys(c.before.histories), point.Key.Compare) {
		startedAs, was := c.before.historyOf(k).around(firstBefore, math.MaxInt)
		startsAs, is := c.after.historyOf(k).around(firstAfter, math.MaxInt)
		startsAlike := startedAs == nil || startsAs == nil || startedAs.value == startsAs.value
		isResult := slices.ContainsFunc(slices.Concat(was, is), func(ch change) bool { return ch.isReturned })

		if startsAlike && isResult && !slices.EqualFunc(endStates(was), endStates(is), isSameChange) {
			c.doubt("After the same commands, %s did not go through the same values in both sessions.", c.nameOf(k))
		}
	}
}

// endStates leaves out a state on the way, which a station may or may not report.
func endStates(changes []change) []change {
	return slices.DeleteFunc(slices.Clone(changes), func(ch change) bool { return ch.isOnTheWay })
}

func isSameChange(a, b change) bool {
	const closeEnough = 0.01 // for a measurement
	return a.isInvalid == b.isInvalid && math.Abs(a.value-b.value) <= closeEnough*math.Abs(a.value)
}
