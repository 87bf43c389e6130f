package checkout

import (
	"cmp"
	"slices"

	"probe101/engine/message"
	"probe101/engine/point"
)

// Tally counts the verdicts of one bay or group.
type Tally struct {
	Name                           string
	Passed, Failed, Skipped, Total int

	NameMessage message.Text
}

// Untested is the number of points without a verdict.
func (t Tally) Untested() int { return t.Total - t.Passed - t.Failed - t.Skipped }

func (t *Tally) add(v Verdict) {
	t.Total++
	switch v {
	case Passed:
		t.Passed++
	case Failed:
		t.Failed++
	case Skipped:
		t.Skipped++
	}
}

// Section names the bay of a point, or else its group.
func Section(p point.Point) message.Text {
	if p.Bay == "" && p.Group != 0 {
		return message.New("Group %d", p.Group)
	}
	return cmp.Or(message.Literal(p.Bay), "Other")
}

// Tallies counts the verdicts of all points, and of each bay or group.
func (b *Book) Tallies(list *point.List) (all Tally, sections []Tally) {
	position := map[string]int{}
	for _, pt := range list.All() {
		name := Section(pt)
		if _, known := position[name.String()]; !known {
			position[name.String()] = len(sections)
			sections = append(sections, Tally{Name: name.String(), NameMessage: name})
		}

		verdict := b.Result(pt).Verdict
		sections[position[name.String()]].add(verdict)
		all.add(verdict)
	}
	slices.SortFunc(sections, func(a, b Tally) int { return cmp.Compare(a.Name, b.Name) })
	return all, sections
}
