package compare

import (
	"cmp"
	"math"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/job/learn"
)

// address is a point without its type.
type address struct {
	ca      asdu.CA
	ioa     asdu.IOA
	command bool // stations do give a command the address of its feedback
}

func addressOf(s *learn.Sighting) address {
	return address{ca: s.Key.CA, ioa: s.Key.IOA, command: !s.Type().IsMonitor() && !s.Type().IsPrivate()}
}

func (c *comparer) points() {
	newcomers := map[address]*learn.Sighting{}
	for _, after := range c.after.Sightings() {
		if c.before.Find(after.Key) == nil {
			newcomers[addressOf(after)] = after
		}
	}

	succeeded := map[point.Key]bool{}
	for _, before := range c.before.Sightings() {
		after := cmp.Or(c.after.Find(before.Key), newcomers[addressOf(before)])
		if after != nil {
			succeeded[after.Key] = true
		}
		c.point(before, after)
	}
	for _, after := range c.after.Sightings() {
		if !succeeded[after.Key] {
			c.point(nil, after)
		}
	}
	slices.SortStableFunc(c.Differences, func(a, b Difference) int { return cmp.Or(cmp.Compare(a.CA, b.CA), cmp.Compare(a.IOA, b.IOA)) })
}

// point compares what the two sides saw at one address. Either may be nil.
func (c *comparer) point(before, after *learn.Sighting) {
	switch {
	case before != nil && after != nil && differsInType(before, after):
		c.add(Type, after, message.Literal(before.Type().Mnemonic()), message.Literal(after.Type().Mnemonic()))
	case isGone(c.before, before, c.after, after):
		c.add(Missing, before, c.describe(before), "")
	case isGone(c.after, after, c.before, before):
		c.add(New, after, "", c.describe(after))
	case before != nil && after != nil && !addressOf(after).command:
		c.comparedPoints++
		c.state(before, after)
		c.habits(before, after)
	}
}

// differsInType compares time tags only where both sides saw events.
func differsInType(before, after *learn.Sighting) bool {
	if before.EventType != 0 && after.EventType != 0 && before.EventType != after.EventType {
		return true
	}
	sharesAddress := before.Type().IsProtection() != after.Type().IsProtection() && before.Key == after.Key
	return before.Type().Base() != after.Type().Base() && !sharesAddress
}

// isGone reports a point that one side has, and that a complete interrogation on the other side lacks.
func isGone(here side, seen *learn.Sighting, there side, seenThere *learn.Sighting) bool {
	if seen == nil || !isCovered(there, seen) {
		return false
	}
	if seenThere != nil {
		return here.answers(seen) && !there.answers(seenThere)
	}
	return seen.Answered || !isCovered(here, seen) // or else it is in no interrogation on either side
}

func (s side) answers(seen *learn.Sighting) bool {
	return seen.Answered && (seen.Key.Family == asdu.Counter || s.isInLastInterrogation(seen.Key))
}

// isCovered reports that a side has a complete interrogation in which such a point belongs.
func isCovered(s side, seen *learn.Sighting) bool {
	sector := s.Sector(seen.Key.CA)
	if seen.Key.Family == asdu.Counter {
		return sector.Counted
	}
	return sector.Interrogated && seen.Type().InInterrogation()
}

func (c *comparer) state(before, after *learn.Sighting) {
	if !before.HasValue() || !after.HasValue() {
		return
	}

	p := c.listed(after)
	if c.differsInValue(p, before.Last.Value, after.Last.Value) {
		c.add(Value, after, p.ValueMessage(before.Last.Value), p.ValueMessage(after.Last.Value))
	} else {
		c.doubtOldEvents(p, c.before.historyOf(before.Key), c.after.historyOf(after.Key))
	}

	const ofOnePeriod = element.Carry | element.Adjusted // 7.2.6.9
	was := before.Last.Quality &^ ofOnePeriod
	is := after.Last.Quality &^ ofOnePeriod
	if was != is {
		c.add(Quality, after, was.Message(), is.Message())
	}
}

// doubtOldEvents finds a difference between the interrogations that an event from a buffer may hide.
func (c *comparer) doubtOldEvents(p point.Point, before, after *history) {
	areAsked := before.wasAsked && after.wasAsked
	if areAsked && (before.endsWithOld || after.endsWithOld) && c.differsInValue(p, before.asked, after.asked) {
		c.doubt("%s was interrogated as %s before and as %s now, but an event with an old time tag followed.",
			p.TitleMessage(), p.ValueMessage(before.asked), p.ValueMessage(after.asked))
	}
}

func (c *comparer) differsInValue(p point.Point, before, after float64) bool {
	moves := p.Type.IsMeasured() || p.Type.Base() == asdu.Counter
	switch {
	case !moves:
		return before != after
	case c.tolerance == nil:
		return false
	case math.IsNaN(before) != math.IsNaN(after):
		return true
	}
	return math.Abs(p.Engineering(after)-p.Engineering(before)) > *c.tolerance
}

// listed returns the point as either project names it, the later one first.
func (c *comparer) listed(seen *learn.Sighting) point.Point {
	return c.describeKey(seen.Key, seen.Type())
}

func (c *comparer) describeKey(k point.Key, t asdu.Type) point.Point {
	list := c.after.list
	if _, found := list.Find(k); !found {
		list = c.before.list
	}
	return list.Describe(k.CA, k.IOA, t)
}

func (c *comparer) describe(seen *learn.Sighting) message.Text {
	if !seen.HasValue() {
		return message.Literal(seen.Type().Mnemonic())
	}
	return message.New("%s, %s", seen.Type().Mnemonic(), c.listed(seen).ValueMessage(seen.Last.Value))
}

func (c *comparer) add(change Change, seen *learn.Sighting, before, after message.Text) {
	c.addAt(change, c.listed(seen), before, after)
}

func (c *comparer) addAt(change Change, p point.Point, before, after message.Text) {
	c.Differences = append(c.Differences, Difference{
		Change:        change,
		CA:            p.CA,
		IOA:           p.IOA,
		Address:       c.after.list.Address(p.IOA),
		NameMessage:   message.Literal(p.Name),
		BeforeMessage: before,
		AfterMessage:  after,
	})
}
