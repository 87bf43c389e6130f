package compare

import (
	"fmt"
	"maps"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/project/internal/job/learn"
	"probe101/project/internal/traffic"
)

// A function that one visit did not try has not changed. So an item is compared only where both show it.

func (c *comparer) profile() {
	before := c.before.session
	after := c.after.session
	c.item(0, "Protocol", procedure(c.before), procedure(c.after))
	isSameProtocol := before.Info.Settings.Descriptor() == after.Info.Settings.Descriptor()
	if isSameProtocol {
		c.item(0, "Field sizes in octets", before.Info.Settings.SizesMessage(), after.Info.Settings.SizesMessage())
	}
	if isSameProtocol && c.before.isPolled() == c.after.isPolled() {
		c.item(0, "Single character E5", used(before.Profile().SingleACK), used(after.Profile().SingleACK))
	}
	if c.before.fullTags && c.after.fullTags {
		c.item(0, "Day of week in time tags", used(before.Profile().Weekday), used(after.Profile().Weekday))
	}

	c.addresses()
	for _, ca := range c.after.Addresses() {
		c.link(ca)
		c.functions(ca)
	}
}

func hasDate(t asdu.Type) bool { return t.TimeSize() == element.CP56 }

func (s side) isPolled() bool {
	return !s.session.Info.Settings.Descriptor().AlwaysBalanced && !s.session.Profile().Balanced
}

func procedure(s side) message.Text {
	protocol := s.session.Info.Settings.Descriptor()
	switch {
	case protocol.AlwaysBalanced:
		return message.Literal(protocol.Name())
	case s.isPolled():
		return message.New("%s, unbalanced", protocol.Name())
	}
	return message.New("%s, balanced", protocol.Name())
}

func used(is bool) message.Text {
	if is {
		return "used"
	}
	return "not used"
}

// addresses compares the common addresses. Without that, a renumbered station would show no difference at all.
// A station that one session did not ask is no difference, unless the two have none in common.
func (c *comparer) addresses() {
	sharesOne := slices.ContainsFunc(c.before.Addresses(), func(ca asdu.CA) bool { return slices.Contains(c.after.Addresses(), ca) })
	if sharesOne && !c.before.askedInVain(c.after) && !c.after.askedInVain(c.before) {
		return
	}
	c.item(0, "Common addresses", message.Literal(fmt.Sprint(c.before.Addresses())), message.Literal(fmt.Sprint(c.after.Addresses())))
}

// askedInVain reports a request to a station that shows points in the other session only.
func (s side) askedInVain(other side) bool {
	global := s.session.Format.ASDU.Global()
	for _, ca := range other.Addresses() {
		isAsked := func(x traffic.Exchange) bool { return x.Station.CA == ca || x.Station.CA == global }
		if !slices.Contains(s.Addresses(), ca) && slices.ContainsFunc(s.exchanges, isAsked) {
			return true
		}
	}
	return false
}

// link compares where a station sits on a party line.
func (c *comparer) link(ca asdu.CA) {
	isPolled := func(s side) bool { return s.isPolled() && slices.Contains(s.Addresses(), ca) }
	if isPolled(c.before) && isPolled(c.after) {
		c.item(ca, "Link address", message.Literal(fmt.Sprint(c.before.Sector(ca).Link)), message.Literal(fmt.Sprint(c.after.Sector(ca).Link)))
	}
}

func (c *comparer) functions(ca asdu.CA) {
	before := c.before.Sector(ca).Serves
	after := c.after.Sector(ca).Serves
	for _, t := range slices.Sorted(maps.Keys(after)) {
		if served, tried := before[t]; tried {
			c.item(ca, t.Message(), known(served), known(after[t]))
		}
	}
}

func known(served bool) message.Text {
	if served {
		return "accepted"
	}
	return "refused as an unknown type"
}

func (c *comparer) item(ca asdu.CA, name, before, after message.Text) {
	if before == after {
		return
	}
	c.Differences = append(c.Differences, Difference{
		Change:        Profile,
		CA:            ca,
		NameMessage:   name,
		BeforeMessage: before,
		AfterMessage:  after,
	})
}

// habits compares what belongs to the profile, and is set point by point.
func (c *comparer) habits(before, after *learn.Sighting) {
	if before.Group != 0 && after.Group != 0 && before.Group != after.Group {
		c.add(Profile, after, message.New("group %d", before.Group), message.New("group %d", after.Group))
	}
}
