// Package workspace is what each job on a line takes from its project: its lines, one job at a time, and their recordings.
package workspace

import (
	"cmp"
	"sync"
	"time"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/transfer"
	"probe101/project/internal/computer/awake"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/demo"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/document"
	"probe101/project/internal/store/filestore"
	"probe101/project/internal/store/pointstore"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// Workspace is a project as its jobs see it. It is safe for concurrent use.
type Workspace struct {
	Store  *storage.Store
	Points *pointstore.Store
	Files  filestore.Store
	// Demos are at the far ends of the lines whose port is the demo.
	Demos [MostLines]demo.Host

	mu       sync.Mutex
	taken    int            // lines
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
func (w *Workspace) Plan() settings.Plan { return w.Points.Plan() }

// SuitProtocol gives the project the protocol of some points that are to come, if theirs has other addresses.
func (w *Workspace) SuitProtocol(points []point.Point, replaces bool) error {
	now := w.Plan().Settings
	suited := now.SuitedTo(points)
	name := suited.Descriptor().Name()
	switch {
	case suited.Protocol == now.Protocol:
		return nil
	case !replaces && len(w.Points.List().All()) > 0:
		return message.Errorf("these points are of %s, and the project's are not: replace its list, or use another project", name)
	case w.hasLines():
		return message.Errorf("these points are of %s, and the line is not: disconnect first", name)
	}

	// The settings in use may hold some that are for this run alone.
	text, err := w.Store.Settings()
	if err != nil {
		return err
	}
	stored, _ := settings.Decode(text) // they were read at the start
	err = w.Store.SetSettings(document.JSON(stored.SuitedTo(points)))
	if err == nil {
		w.Points.Use(settings.Assume(suited), nil)
	}
	return err
}

func (w *Workspace) hasLines() bool {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.taken > 0
}

// Source is what a session takes from the project.
func (w *Workspace) Source() session.Source {
	return session.Source{Store: w.Store, Plan: w.Plan(), Points: w.Points.Points()}
}

// UnlockKey reads the files for TLS, if any are used. A password that opens them is kept in memory for later connections.
func (w *Workspace) UnlockKey(password string) error {
	w.mu.Lock()
	defer w.mu.Unlock()
	plan := w.Plan()
	if !plan.UsesTLS() {
		return nil
	}

	password = cmp.Or(password, w.password)
	err := plan.Unlocked(password).Check()
	if err == nil {
		w.password = password
	}
	return err
}

// Record starts a session.
func (w *Workspace) Record(name string, with settings.Settings, started time.Time) (*recorder.Recorder, error) {
	return recorder.Start(w.Source(), name, with, started)
}

// KeepRecovered stores a file that has passed in a recording or a log.
func (w *Workspace) KeepRecovered(f transfer.File) {
	if err := w.Files.Keep(f, storage.Recovered); err != nil {
		home.Log.WithError(err).Warn("a file seen on the line was not stored")
	}
}
