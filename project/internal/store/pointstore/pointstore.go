// Package pointstore keeps a project's point list, and the changes that can be taken back.
package pointstore

import (
	"sync"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
	"probe101/storage"
)

const undoDepth = 20

// Store is a project's points. It is safe for concurrent use.
type Store struct {
	store *storage.Store

	mu     sync.Mutex
	plan   settings.Plan
	points []point.Point // as saved: a common address of 0 is the station's
	list   *point.List
	undo   [][]point.Point
}

// Open reads a project's points.
func Open(store *storage.Store, plan settings.Plan) (*Store, error) {
	points, err := store.Points()
	c := &Store{store: store}
	c.Use(plan, points)
	return c, err
}

// Use takes a plan, and the points unless they are nil, without saving them.
func (c *Store) Use(plan settings.Plan, points []point.Point) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.plan = plan
	if points != nil {
		c.points = points
	}
	c.list = plan.List(c.points)
}

// Plan returns the plan by which the points are listed.
func (c *Store) Plan() settings.Plan {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.plan
}

// Points returns the points as they are saved, for reading only.
func (c *Store) Points() []point.Point {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.points
}

// List returns the points in address order. It is a new value after every change.
func (c *Store) List() *point.List {
	c.mu.Lock()
	defer c.mu.Unlock()
	return c.list
}

// Replace saves some points as the whole list.
func (c *Store) Replace(points []point.Point) error {
	if len(points) > pointlist.MaxPoints {
		return message.Errorf("the list would have more than %d points, which is the limit", pointlist.MaxPoints)
	}
	err := c.store.SetPoints(points)
	if err != nil {
		return err
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.undo) == undoDepth {
		c.undo = c.undo[1:]
	}
	c.undo = append(c.undo, c.points)
	c.points = points
	c.list = c.plan.List(points)
	return nil
}

// Undo takes back the last change.
func (c *Store) Undo() error {
	c.mu.Lock()
	stack := c.undo
	c.mu.Unlock()
	if len(stack) == 0 {
		return message.Errorf("there is no change of the point list to undo")
	}
	last := len(stack) - 1
	err := c.store.SetPoints(stack[last])
	if err != nil {
		return err
	}

	c.mu.Lock()
	defer c.mu.Unlock()
	c.undo = stack[:last]
	c.points = stack[last]
	c.list = c.plan.List(c.points)
	return nil
}

// ForgetChanges leaves nothing to undo.
func (c *Store) ForgetChanges() {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.undo = nil
}
