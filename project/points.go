package project

import (
	"probe101/engine/point"
	"probe101/project/internal/store/pointstore"
	"probe101/project/pointlist"
)

// Points returns the point list as it is saved, for reading only.
func (p *Project) Points() []point.Point { return p.workspace.Points.Points() }

// List returns the points in address order. It is a new value after every change.
func (p *Project) List() *point.List { return p.workspace.Points.List() }

// Import is Merge for points of which nothing more is known. With replace, it makes them the whole list.
func (p *Project) Import(points []point.Point, replace bool) error {
	if !replace {
		return p.Merge(pointlist.Result{Points: points})
	}
	if err := p.workspace.SuitProtocol(points, true); err != nil {
		return err
	}
	return p.afterChange(p.workspace.Points.Replace(points))
}

// Replace makes a list's points the whole list. Checkout results stay.
func (p *Project) Replace(list pointlist.Result) error {
	if err := p.workspace.SuitProtocol(list.Points, true); err != nil {
		return err
	}
	return p.afterChange(p.workspace.Points.Import(list))
}

// Merge adds a list's points, and updates those with the same address. Checkout results stay.
func (p *Project) Merge(list pointlist.Result) error {
	if err := p.workspace.SuitProtocol(list.Points, false); err != nil {
		return err
	}
	return p.afterChange(p.workspace.Points.Merge(list))
}

// Edit replaces the points with the old keys by the new ones: either may be empty.
func (p *Project) Edit(old []point.Key, added ...point.Point) error {
	if err := p.workspace.SuitProtocol(added, false); err != nil {
		return err
	}
	return p.afterChange(p.workspace.Points.Edit(old, added))
}

// Undo takes back the last change of the point list.
func (p *Project) Undo() error { return p.afterChange(p.workspace.Points.Undo()) }

func (p *Project) afterChange(err error) error {
	if err == nil {
		p.connections.FollowPoints()
	}
	return err
}

// CommandFor returns the listed command that has the point as its feedback, or the point itself if it is one.
func CommandFor(list *point.List, p point.Point) (point.Point, bool) {
	return pointstore.CommandFor(list, p)
}
