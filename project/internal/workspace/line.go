package workspace

import (
	"slices"

	"probe101/engine/message"
	"probe101/project/internal/computer/awake"
	"probe101/project/internal/demo"
	"probe101/project/internal/line/driver"
	"probe101/project/internal/settings"
)

// MostLines is how many lines one job can take.
const MostLines = 2

// ErrNoPort is a connection that was asked for without a port.
var ErrNoPort = message.Errorf("no port is chosen")

// Line is one of the lines that a job has taken.
type Line struct {
	Plan      settings.Plan
	workspace *Workspace
	demo      *demo.Host
}

// TakeLines reserves a line for each plan. One job at a time has lines, until it has released them all.
func (w *Workspace) TakeLines(plans ...settings.Plan) ([]Line, error) {
	w.mu.Lock()
	defer w.mu.Unlock()
	if err := w.Store.ReadOnly(); err != nil {
		return nil, message.Errorf("nothing can be recorded, since %w", err)
	}
	if w.taken > 0 {
		return nil, message.Errorf("the line is in use: disconnect first")
	}
	if len(plans) > MostLines {
		return nil, message.Errorf("a job can have at most %d lines", MostLines)
	}

	var lines []Line
	var ports []string
	for i, plan := range plans {
		if isReal(plan) && slices.Contains(ports, plan.Port) {
			return nil, message.Errorf("both lines have the port %s: give each its own", plan.Port)
		}
		ports = append(ports, plan.Ports()...)
		lines = append(lines, Line{Plan: plan, workspace: w, demo: &w.Demos[i]})
	}

	w.taken = len(lines)
	if slices.ContainsFunc(plans, isReal) {
		w.awake = awake.Ask()
	}
	return lines, nil
}

func isReal(plan settings.Plan) bool { return plan.Port != "" && !plan.Simulated() }

// TakeLine is TakeLines for a job with one.
func (w *Workspace) TakeLine(plan settings.Plan) (Line, error) {
	lines, err := w.TakeLines(plan)
	if err != nil {
		return Line{}, err
	}
	return lines[0], nil
}

// Release gives the line back. It is called once.
func (l Line) Release() {
	w := l.workspace
	w.mu.Lock()
	defer w.mu.Unlock()
	w.taken--
	if w.taken == 0 {
		w.awake.Release()
		w.awake = nil
	}
}

// Open opens the line's port, or the way to its demo. onNews may be nil.
func (l Line) Open(onNews func(string)) (driver.Line, error) {
	o, err := l.options(l.Plan)
	if err != nil {
		return nil, err
	}
	o.OnNews = onNews
	return driver.Open(l.Plan, o)
}

// OpenSerial opens the line with other settings, as a detection tries them.
func (l Line) OpenSerial(plan settings.Plan) (*driver.Serial, error) {
	if plan.Descriptor().Network {
		_, whyNot := plan.NetworkConfig()
		return nil, whyNot
	}
	o, err := l.options(plan)
	if err != nil {
		return nil, err
	}
	return driver.OpenSerial(plan, o)
}

func (l Line) options(plan settings.Plan) (driver.Options, error) {
	err := plan.CheckNetwork()
	switch {
	case err != nil:
		return driver.Options{}, err
	case plan.Port == "":
		return driver.Options{}, ErrNoPort
	case plan.Simulated():
		return driver.Options{Virtual: l.demo.Reach(plan.Settings)}, nil
	}

	l.workspace.mu.Lock()
	defer l.workspace.mu.Unlock()
	return driver.Options{Password: l.workspace.password}, nil
}

// SleepNote says whether the computer stays awake for the lines that are open. It is empty without one, and for the demo.
func (w *Workspace) SleepNote() (text message.Text, failed bool) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.awake.Note()
}

// StopDemos ends those that run.
func (w *Workspace) StopDemos() {
	for i := range w.Demos {
		w.Demos[i].Stop()
	}
}
