package pointstore

import (
	"cmp"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

func keyOf(p point.Point, plan settings.Plan) point.Key {
	return point.KeyOf(cmp.Or(p.CA, asdu.CA(plan.CA)), p.IOA, p.Type)
}

// Import makes a list's points the whole list.
func (c *Store) Import(list pointlist.Result) error {
	points := make([]point.Point, len(list.Points))
	for n := range points {
		points[n] = imported(list, n)
	}
	return c.Replace(points)
}

// Merge adds a list's points, and updates those with the same address.
func (c *Store) Merge(list pointlist.Result) error {
	plan := c.Plan()
	merged := slices.Clone(c.Points())
	position := make(map[point.Key]int, len(merged))
	for i, p := range merged {
		position[keyOf(p, plan)] = i
	}

	for n, p := range list.Points {
		if i, listed := position[keyOf(p, plan)]; listed {
			merged[i] = updated(merged[i], list, n)
		} else {
			merged = append(merged, imported(list, n))
		}
	}
	return c.Replace(merged)
}

// updated lays row n of a list over a point.
func updated(old point.Point, list pointlist.Result, n int) point.Point {
	var columns pointlist.ColumnSet
	typed, known := statedIn(list, n)
	if known {
		columns = list.Stated[n]
	}

	p := retyped(old, pointlist.Updated(old, list.Points[n], columns), typed)
	p.Inferred |= list.Points[n].Inferred
	return p
}

// Edit replaces the points with the old keys by the new ones: either may be empty.
func (c *Store) Edit(old []point.Key, added []point.Point) error {
	plan := c.Plan()
	gone := map[point.Key]bool{}
	for _, k := range old {
		gone[k] = true
	}
	for _, p := range added {
		err := c.admit(p, gone[keyOf(p, plan)])
		if err != nil {
			return err
		}
	}

	if len(old) == 1 && len(added) == 1 {
		before, _ := c.List().Find(old[0])
		added = []point.Point{retyped(before, added[0], 0)}
	}

	kept := slices.DeleteFunc(slices.Clone(c.Points()), func(p point.Point) bool { return gone[keyOf(p, plan)] })
	return c.Replace(append(kept, added...))
}

// admit checks a point that is to be added. It may take an address that is being freed.
func (c *Store) admit(p point.Point, freed bool) error {
	_, err := pointlist.Verify(p)
	if err != nil {
		return err
	}

	plan := c.Plan()
	_, taken := c.List().Find(keyOf(p, plan))
	highest := plan.Format().ASDU.MaxIOA()
	switch {
	case taken && !freed:
		return message.Errorf("object %s is already in the list: choose another address", c.List().Address(p.IOA))
	case p.IOA > highest:
		return message.Errorf("object address %d is above %d: set a larger object address size", p.IOA, highest)
	}
	return nil
}

// CommandFor returns the listed command that has the point as its feedback, or the point itself if it is one.
// A relay's signal has the standard's command, if there is one.
func CommandFor(list *point.List, p point.Point) (point.Point, bool) {
	if p.Type.IsCommand() {
		return p, true
	}
	for _, c := range list.All() {
		if c.Type.IsCommand() && c.CA == p.CA && c.Feedback != 0 && c.Feedback == p.IOA {
			return c, true
		}
	}
	if command, isStandard := p.StandardCommand(); isStandard {
		return command, true
	}
	return point.Point{}, false
}
