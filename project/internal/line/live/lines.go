package live

import (
	"errors"
	"slices"
	"sync"

	"probe101/project/internal/computer/home"
	"probe101/project/internal/settings"
	"probe101/project/internal/workspace"
)

// Line is what a connection is made from. It has its own settings, its own points if Hooks.Twin is set, and its own session.
type Line struct {
	Plan settings.Plan
	Hooks
	// Name is that of its session.
	Name string
	// AfterClose, if set, ends what belongs to the connection. It must not close that again.
	AfterClose func()
}

// Connections are those that a project has open. It is safe for concurrent use.
type Connections struct {
	Workspace *workspace.Workspace

	mu   sync.Mutex
	open []*Live
}

// Connect opens every line and starts recording, or does so for none. Commands are locked.
func (c *Connections) Connect(lines ...Line) ([]*Live, error) {
	var plans []settings.Plan
	for _, l := range lines {
		plans = append(plans, l.Plan)
	}
	taken, err := c.Workspace.TakeLines(plans...)
	if err != nil {
		return nil, err
	}

	all := make([]*Live, len(lines))
	for i, l := range lines {
		all[i] = &Live{workspace: c.Workspace, taken: taken[i], plan: l.Plan, twin: l.Twin, onClose: c.forget, afterClose: l.AfterClose}
	}
	err = openAll(all, lines)
	if err != nil {
		home.Log.WithError(err).Warn("not connected")
		return nil, err
	}

	for i, l := range all {
		home.Log.WithField("port", l.plan.Port).WithField("role", l.plan.Role).Info("connected, ", l.plan.Summary())
		l.prepare(lines[i].Hooks)
		l.run()
	}
	c.mu.Lock()
	defer c.mu.Unlock()
	c.open = slices.Clone(all)
	return all, nil
}

// openAll opens the ports before any session, so that a bad port leaves no empty session behind.
func openAll(all []*Live, lines []Line) (err error) {
	defer func() {
		if err != nil {
			for _, l := range all {
				l.giveUp()
			}
		}
	}()

	for _, l := range all {
		err = l.openPort()
		if err != nil {
			return err
		}
	}
	for i, l := range all {
		err = l.beginSession(lines[i].Name)
		if err != nil {
			return err
		}
	}
	return nil
}

func (c *Connections) forget(closed *Live) {
	c.mu.Lock()
	defer c.mu.Unlock()
	c.open = slices.DeleteFunc(c.open, func(l *Live) bool { return l == closed })
}

// All returns them in the order of their lines.
func (c *Connections) All() []*Live {
	c.mu.Lock()
	defer c.mu.Unlock()
	return slices.Clone(c.open)
}

// First returns the one that the window shows, or nil.
func (c *Connections) First() *Live {
	c.mu.Lock()
	defer c.mu.Unlock()
	if len(c.open) == 0 {
		return nil
	}
	return c.open[0]
}

// Close disconnects them all.
func (c *Connections) Close() error {
	var errs []error
	for _, l := range c.All() {
		errs = append(errs, l.Close())
	}
	return errors.Join(errs...)
}

// FollowPoints gives each the project's points, and its way of writing addresses.
func (c *Connections) FollowPoints() {
	for _, l := range c.All() {
		l.followPoints()
	}
}

// BetweenCommits runs work while none of them writes.
func (c *Connections) BetweenCommits(work func(open []*Live) error) error {
	open := c.All()
	held := func() error { return work(open) }
	for _, l := range open {
		inner := held
		held = func() error { return l.recorder.Between(inner) }
	}
	return held()
}
