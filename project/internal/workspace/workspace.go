// Package workspace is what each job on a line takes from its project: the line itself, one job at a time, and a recording.
package workspace

import (
	"cmp"
	"errors"
	"fmt"
	"sync"
	"time"

	"probe101/engine/line"
	"probe101/engine/transfer"
	"probe101/project/internal/computer/awake"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/demo"
	"probe101/project/internal/line/network"
	"probe101/project/internal/line/serial"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/filestore"
	"probe101/project/internal/store/pointstore"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// ErrNoPort is a connection that was asked for without a port.
var ErrNoPort = errors.New("no port is chosen")

// Workspace is a project as its jobs see it. It is safe for concurrent use.
type Workspace struct {
	Store  *storage.Store
	Points *pointstore.Store
	Files  filestore.Store
	Demo   demo.Host
	// Network, if set, stands in for the demo's.
	Network *line.VirtualNetwork

	mu       sync.Mutex
	taken    bool
	awake    *awake.Request // while a real line is taken
	password string         // of the key for TLS
}

// Open reads a project's settings and points.
func Open(store *storage.Store) (*Workspace, error) {
	text, err := store.Settings()
	if err != nil {
		return nil, err
	}
	plan, err := settings.Decode(text)
	if err != nil {
		return nil, err
	}
	points, err := pointstore.Open(store, plan)
	return &Workspace{Store: store, Points: points, Files: filestore.Store{Store: store}}, err
}

// Plan returns the project's settings as they are now.
func (s *Workspace) Plan() settings.Plan { return s.Points.Plan() }

// Source is what a session takes from the project.
func (s *Workspace) Source() session.Source {
	return session.Source{Store: s.Store, Plan: s.Plan(), Points: s.Points.Points()}
}

// TakeLine reserves the line for a connection, a check or a detection.
func (s *Workspace) TakeLine() error {
	s.mu.Lock()
	defer s.mu.Unlock()
	if err := s.Store.ReadOnly(); err != nil {
		return fmt.Errorf("nothing can be recorded, since %w", err)
	}
	if s.taken {
		return errors.New("the line is in use: disconnect first")
	}
	s.taken = true
	if plan := s.Plan(); plan.Port != "" && !plan.Simulated() {
		s.awake = awake.Ask()
	}
	return nil
}

// ReleaseLine frees the line for the next job.
func (s *Workspace) ReleaseLine() {
	s.mu.Lock()
	defer s.mu.Unlock()
	s.taken = false
	s.awake.Release()
	s.awake = nil
}

// SleepNote says whether the computer stays awake for the line that is open. It is empty without one, and for the demo.
func (s *Workspace) SleepNote() (text string, failed bool) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.awake.Note()
}

// UnlockKey reads the files for TLS, if any are used. A password that opens them is kept in memory for later connections.
func (s *Workspace) UnlockKey(password string) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	plan := s.Plan()
	if !plan.UsesTLS() {
		return nil
	}

	password = cmp.Or(password, s.password)
	err := plan.Unlocked(password).Check()
	if err == nil {
		s.password = password
	}
	return err
}

// OpenLine opens a port, or the cable to the demo.
func (s *Workspace) OpenLine(plan settings.Plan, port string) (*line.Line, error) {
	if plan.Is104() { // only a monitor and a search come here with it, and neither can work
		_, err := plan.NetworkConfig()
		return nil, err
	}
	switch port {
	case "":
		return nil, ErrNoPort
	case settings.DemoPort:
		return serial.Open(plan, port, s.Demo.Dial(plan.Settings))
	}
	return serial.Open(plan, port, nil)
}

// OpenNetwork opens the line of IEC 104, or that to the demo.
func (s *Workspace) OpenNetwork(plan settings.Plan, onNews func(string)) (*line.Network, error) {
	if err := plan.CheckNetwork(); err != nil {
		return nil, err
	}
	switch plan.Port {
	case "":
		return nil, ErrNoPort
	case settings.DemoPort:
		return network.OpenVirtual(plan, s.virtualNetwork(plan), onNews)
	}
	s.mu.Lock()
	password := s.password
	s.mu.Unlock()
	return network.Open(plan, password, onNews)
}

func (s *Workspace) virtualNetwork(plan settings.Plan) *line.VirtualNetwork {
	if s.Network != nil {
		return s.Network
	}
	return s.Demo.Network(plan.Settings)
}

// Record starts a session.
func (s *Workspace) Record(name string, with settings.Settings, started time.Time) (*recorder.Recorder, error) {
	return recorder.Start(s.Source(), name, with, started)
}

// RecoverFiles has the files that pass in a recording stored as well.
func (s *Workspace) RecoverFiles(r *recorder.Recorder) {
	r.Feed.OnFile(func(f transfer.File) {
		if err := s.Files.Keep(f, storage.Recovered); err != nil {
			home.Log.WithError(err).Warn("a file seen on the line was not stored")
		}
	})
}
