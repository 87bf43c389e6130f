package master

import (
	"maps"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// summarize adds a Summary to the report for each common address that answered
// or should have, and returns them in words.
func (c *collection) summarize() []message.Text {
	if c.wanted == nil {
		return nil
	}

	t := c.t
	seen := map[asdu.CA]map[point.Key]bool{}
	for _, s := range t.m.cfg.Stations {
		if t.isGlobal() && s.Link == t.report.Station.Link {
			seen[s.CA] = nil
		}
	}
	for ca, s := range c.sectors {
		seen[ca] = s.seen
	}
	if len(c.sectors) > 0 {
		delete(seen, c.global())
	}

	var parts []message.Text
	for _, ca := range slices.Sorted(maps.Keys(seen)) {
		s := c.summaryOf(ca, seen[ca])
		t.report.Summaries = append(t.report.Summaries, s)
		text := s.text(t.m.points)
		if t.isGlobal() {
			text = message.New("CA %d: %s", ca, text)
		}
		parts = append(parts, text)
	}
	return parts
}

func (c *collection) summaryOf(ca asdu.CA, seen map[point.Key]bool) Summary {
	list := c.t.m.points
	s := Summary{CA: ca, Points: len(seen)}
	if len(list.All()) == 0 {
		return s
	}

	for _, p := range list.All() {
		if p.CA == ca && c.expects(p) && p.Transmit != point.EventsOnly && !seen[p.Key()] {
			s.Missing = append(s.Missing, p.Key())
		}
	}
	for key := range seen {
		if _, listed := list.Find(key); !listed {
			s.Unlisted = append(s.Unlisted, key)
		}
	}
	slices.SortFunc(s.Unlisted, point.Key.Compare)
	return s
}

func (c *collection) expects(p point.Point) bool {
	return c.wanted(p.Type) && (c.group == 0 || p.Group == c.group)
}

func (s Summary) text(list *point.List) message.Text {
	text := message.Plural(s.Points, "%d point", "%d points")
	if len(s.Missing) > 0 {
		text = message.New("%s, %d missing (%s)", text, len(s.Missing), firstNames(list, s.Missing))
	}
	if len(s.Unlisted) > 0 {
		text = message.New("%s, %d unlisted (%s)", text, len(s.Unlisted), firstNames(list, s.Unlisted))
	}
	return text
}

func firstNames(list *point.List, keys []point.Key) string {
	const shown = 3
	var names []string
	for _, k := range keys[:min(len(keys), shown)] {
		p, _ := list.Find(k)
		names = append(names, strings.TrimSpace(list.Address(k.IOA)+" "+p.Name))
	}
	if len(keys) > shown {
		names = append(names, "…")
	}
	return strings.Join(names, ", ")
}
