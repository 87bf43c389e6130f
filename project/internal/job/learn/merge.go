package learn

import (
	"cmp"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// Merged is a list after a lesson.
type Merged struct {
	Points         []point.Point
	Added, Changed int
	// Kept names what people typed, and the traffic contradicts.
	Kept []string

	KeptMessages []message.Text
}

// Into merges the lesson into a project's points, in which a common address of 0 stands for ca.
func (l Lesson) Into(listed []point.Point, ca asdu.CA) Merged {
	m := Merged{Points: append([]point.Point{}, listed...)}
	position := make(map[point.Key]int, len(listed))
	for i, p := range listed {
		position[point.KeyOf(cmp.Or(p.CA, ca), p.IOA, p.Type)] = i
	}

	for n, learnt := range l.Points {
		i, isListed := position[learnt.Key()]
		if isListed {
			m.update(&m.Points[i], learnt, l.shown[n])
			continue
		}
		learnt.Open = l.shown[n] | point.TransmitTrait
		m.Points = append(m.Points, learnt)
		m.Added++
	}
	m.Kept = message.Strings(m.KeptMessages)
	return m
}

// update sets what the traffic shows of a listed point, as far as nobody typed it.
func (m *Merged) update(p *point.Point, learnt point.Point, shown point.Traits) {
	sameKind := p.Type.Base() == learnt.Type.Base()
	if sameKind && learnt.Inferred.Has(point.TypeTrait) { // no event has shown its time tag
		shown &^= point.TypeTrait
	}
	if !sameKind && !p.Open.Has(point.TypeTrait) { // a value of one type means nothing for another
		shown &= point.TypeTrait
	}

	free := p.Open | emptyIn(*p)
	differing := shown & p.Differences(learnt)
	taken := differing & free
	copyTraits(p, learnt, taken)
	p.Open |= taken
	confirmed := shown &^ differing &^ learnt.Inferred
	p.Inferred = p.Inferred&^(taken|confirmed) | learnt.Inferred&taken
	if taken != 0 {
		m.Changed++
	}

	contradicted := differing &^ free &^ (point.ValueTrait | point.QualityTrait) // a start value is no claim
	if contradicted != 0 {
		m.KeptMessages = append(m.KeptMessages, message.New("%s: the traffic shows another %s than the list, which was kept.", p.TitleMessage(), contradicted))
	}
}

// emptyIn returns the columns that are plainly not filled in. An empty select or transmit may have been typed as "no".
func emptyIn(p point.Point) point.Traits {
	filled := p.Differences(point.Point{})
	return (point.ValueTrait | point.QualityTrait | point.GroupTrait | point.FeedbackTrait) &^ filled
}

func copyTraits(to *point.Point, from point.Point, traits point.Traits) {
	if traits.Has(point.TypeTrait) {
		to.Type = from.Type
	}
	if traits.Has(point.ValueTrait) {
		to.Value = from.Value
	}
	if traits.Has(point.QualityTrait) {
		to.StartQuality = from.StartQuality
	}
	if traits.Has(point.GroupTrait) {
		to.Group = from.Group
	}
	if traits.Has(point.FeedbackTrait) {
		to.Feedback = from.Feedback
	}
	if traits.Has(point.SelectTrait) {
		to.Select = from.Select
	}
	if traits.Has(point.TransmitTrait) {
		to.Transmit = from.Transmit
	}
}
