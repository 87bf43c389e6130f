package project

import (
	"cmp"
	"errors"
	"fmt"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/pointlist"
)

const undoDepth = 20

// List returns points as a line with these settings knows them.
func (s Settings) List(points []point.Point) *point.List {
	return point.NewList(points, asdu.CA(s.CA), s.AddressFormat())
}

// ListOptions are the import options that follow from the settings.
func (s Settings) ListOptions() pointlist.Options {
	return pointlist.Options{
		Format:  s.AddressFormat(),
		Profile: s.sizes(),
		CA:      asdu.CA(s.CA),
		Choices: pointlist.Choices{},
		Types:   pointlist.TypeChoices{},
	}
}

// Points returns the point list as it is saved, for reading only.
func (p *Project) Points() []point.Point {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.points
}

// List returns the points in address order. It is a new value after every change.
func (p *Project) List() *point.List {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.list
}

func (p *Project) keyer() func(point.Point) point.Key {
	ca := asdu.CA(p.Settings().CA)
	return func(pt point.Point) point.Key { return point.KeyOf(cmp.Or(pt.CA, ca), pt.IOA, pt.Type) }
}

// Import is Merge for points of which nothing more is known. With replace, it makes them the whole list.
func (p *Project) Import(points []point.Point, replace bool) error {
	if replace {
		return p.setPoints(points)
	}
	return p.Merge(pointlist.Result{Points: points})
}

// Merge adds a list's points, and updates those with the same address. Checkout results stay.
func (p *Project) Merge(list pointlist.Result) error {
	key := p.keyer()
	merged := slices.Clone(p.Points())
	position := make(map[point.Key]int, len(merged))
	for i, pt := range merged {
		position[key(pt)] = i
	}

	for n, pt := range list.Points {
		var stated pointlist.ColumnSet
		if n < len(list.Stated) {
			stated = list.Stated[n]
		}
		if i, listed := position[key(pt)]; listed {
			merged[i] = pointlist.Updated(merged[i], pt, stated)
		} else {
			merged = append(merged, pt)
		}
	}
	return p.setPoints(merged)
}

// Edit replaces the points with the old keys by the new ones: either may be empty.
func (p *Project) Edit(old []point.Key, added ...point.Point) error {
	key, gone := p.keyer(), map[point.Key]bool{}
	for _, k := range old {
		gone[k] = true
	}
	list, profile := p.List(), p.Settings().sizes()
	for _, pt := range added {
		if _, err := pointlist.Verify(pt); err != nil {
			return err
		}
		if _, taken := list.Find(key(pt)); taken && !gone[key(pt)] {
			return fmt.Errorf("object %s is already in the list: choose another address", list.Address(pt.IOA))
		}
		if pt.IOA > profile.MaxIOA() {
			return fmt.Errorf("object address %d is above %d: set a larger object address size", pt.IOA, profile.MaxIOA())
		}
	}
	return p.setPoints(append(slices.DeleteFunc(slices.Clone(p.Points()), func(pt point.Point) bool { return gone[key(pt)] }), added...))
}

func (p *Project) setPoints(points []point.Point) error {
	if len(points) > pointlist.MaxPoints {
		return fmt.Errorf("the list would have more than %d points, which is the limit", pointlist.MaxPoints)
	}
	if err := p.store.SetPoints(points); err != nil {
		return err
	}
	p.mu.Lock()
	p.undo, p.points = append(p.undo[max(0, len(p.undo)+1-undoDepth):], p.points), points
	p.mu.Unlock()
	p.pointsChanged()
	return nil
}

// Undo takes back the last change of the point list.
func (p *Project) Undo() error {
	p.mu.Lock()
	stack := p.undo
	p.mu.Unlock()
	if len(stack) == 0 {
		return errors.New("there is no change of the point list to undo")
	}
	last := len(stack) - 1
	if err := p.store.SetPoints(stack[last]); err != nil {
		return err
	}
	p.mu.Lock()
	p.undo, p.points = stack[:last], stack[last]
	p.mu.Unlock()
	p.pointsChanged()
	return nil
}

func (p *Project) pointsChanged() {
	p.mu.Lock()
	p.list = p.settings.List(p.points)
	live, points, format := p.live, p.points, p.settings.IOAFormat
	p.mu.Unlock()
	if live != nil {
		s := live.Info.Settings
		s.IOAFormat = format
		live.setPoints(s.List(points))
	}
}
