package pointlist

import (
	"cmp"

	"probe101/engine/point"
)

// Updated lays a point over an older one, which fills what it leaves empty. A
// stated column is not empty, even where it says "no" or 0.
func Updated(old, p point.Point, stated ColumnSet) point.Point {
	p.Name = cmp.Or(p.Name, old.Name)
	p.Unit = cmp.Or(p.Unit, old.Unit)
	p.States = cmp.Or(p.States, old.States)
	p.Bay = cmp.Or(p.Bay, old.Bay)
	p.Simulate = cmp.Or(p.Simulate, old.Simulate)

	if !stated.Has(Select) {
		p.Select = p.Select || old.Select
	}
	if !stated.Has(Group) {
		p.Group = cmp.Or(p.Group, old.Group)
	}
	if !stated.Has(Feedback) {
		p.Feedback = cmp.Or(p.Feedback, old.Feedback)
	}
	if !stated.Has(Transmit) {
		p.Transmit = cmp.Or(p.Transmit, old.Transmit)
	}

	if !stated.Has(StartQuality) {
		p.StartQuality = cmp.Or(p.StartQuality, old.StartQuality)
	}

	if p.Type.Base() != old.Type.Base() { // the scaling of one type means nothing for another
		return p
	}
	p.Value = cmp.Or(p.Value, old.Value)
	p.Rated = cmp.Or(p.Rated, old.Rated)
	p.Factor = cmp.Or(p.Factor, old.Factor)
	if p.Scale == 0 && p.Offset == 0 {
		p.Scale = old.Scale
	}
	if p.Scale == old.Scale && p.Offset == 0 && !stated.Has(Scale) && !stated.Has(Offset) {
		p.Offset = old.Offset
	}
	return p
}
