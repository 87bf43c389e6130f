// Package project is a technician's job: its settings and points, its
// sessions, and the live connection that joins the engine to the project file.
// The window and the command line both work through it.
package project

import (
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"probe101/engine/point"
	"probe101/storage"
)

// Extension ends the name of a project file.
const Extension = ".p101"

var errConnected = errors.New("the line is in use: disconnect first")

// Project is an open project file. It is safe for concurrent use.
type Project struct {
	store *storage.Store

	mu       sync.Mutex
	settings Settings
	points   []point.Point // as saved: a common address of 0 is the station's
	list     *point.List
	undo     [][]point.Point
	results  map[point.Key]Result
	live     *Live
	busy     bool // the line is taken by a connection, a check or a detection
	demo     *demo
}

// Create makes an empty project. It replaces only a project that is closed.
func Create(path string, settings Settings) (*Project, error) {
	p, err := load(storage.Create(path))
	if err != nil {
		return nil, err
	}
	if err = p.SetSettings(settings); err != nil {
		return nil, errors.Join(err, p.Close())
	}
	return p, nil
}

// Open opens a project. If it cannot be written, it opens for viewing: see ReadOnly.
func Open(path string) (*Project, error) { return load(storage.Open(path)) }

// View opens a project for reading, even while another program records into it.
func View(path string) (*Project, error) { return load(storage.View(path)) }

func load(store *storage.Store, err error) (*Project, error) {
	if err != nil {
		return nil, err
	}
	p := &Project{store: store}
	text, err := store.Settings()
	if err == nil {
		p.settings, err = decodeSettings(text)
	}
	if err == nil {
		p.points, err = store.Points()
	}
	if err == nil {
		err = p.loadResults()
	}
	if err != nil {
		_ = store.Close()
		return nil, fmt.Errorf("%s cannot be opened: %w", store.Path(), err)
	}
	p.list = p.settings.List(p.points)
	return p, nil
}

// decodeSettings gives keys that the file lacks their defaults.
func decodeSettings(text []byte) (Settings, error) {
	s := DefaultSettings()
	var err error
	if text != nil {
		if err = json.Unmarshal(text, &s); err == nil {
			err = s.Validate()
		}
	}
	if err != nil {
		return DefaultSettings(), fmt.Errorf("its settings are damaged: %w", err)
	}
	return s, nil
}

// mustJSON is for our own structs, which always marshal.
func mustJSON[T any](v T) []byte {
	text, _ := json.Marshal(v)
	return text
}

// Path is the project file's name.
func (p *Project) Path() string { return p.store.Path() }

// Name is the project's name as a title shows it.
func (p *Project) Name() string {
	if p.Unnamed() {
		return "Unnamed project"
	}
	return filepath.Base(p.Path())
}

// ReadOnly gives the reason why the project cannot be changed, or nil.
func (p *Project) ReadOnly() error { return p.store.ReadOnly() }

// Settings returns the project's settings.
func (p *Project) Settings() Settings {
	p.mu.Lock()
	defer p.mu.Unlock()
	return p.settings
}

// SetSettings checks and saves the settings. A running connection keeps its own.
func (p *Project) SetSettings(s Settings) error {
	if err := s.Validate(); err != nil {
		return err
	}
	if err := p.store.SetSettings(mustJSON(s)); err != nil {
		return err
	}
	p.Override(s, nil)
	return nil
}

// Override uses valid settings, and the points unless they are nil, without saving them.
func (p *Project) Override(s Settings, points []point.Point) {
	p.mu.Lock()
	if p.settings = s; points != nil {
		p.points = points
	}
	p.mu.Unlock()
	p.pointsChanged()
}

// SaveAs goes on under a new name, even while recording. An unnamed project's old file is removed.
func (p *Project) SaveAs(path string) error {
	if !strings.EqualFold(filepath.Ext(path), Extension) {
		path += Extension
	}
	old, unnamed := p.Path(), p.Unnamed() && p.ReadOnly() == nil // another window may be recording into it
	if same, _ := filepath.Abs(path); same == old {
		return nil
	}
	if err := p.store.SaveAs(path); err != nil {
		return err
	}
	if unnamed {
		_ = os.Remove(old) // at worst a stale copy stays
	}
	return nil
}

// Rescue moves a project whose file cannot be written. If the old file cannot
// even be read, the new one starts with the settings, points, checkout and whatever
// is not yet stored; whole says which it was.
func (p *Project) Rescue(path string) (whole bool, err error) {
	if p.SaveAs(path) == nil {
		return true, nil
	}
	if live := p.Live(); live != nil {
		live.recorder.writing.Lock() // no frame may come before its session
		defer live.recorder.writing.Unlock()
	}
	if err := p.store.StartOver(path); err != nil {
		return false, err
	}
	err = errors.Join(p.store.SetSettings(mustJSON(p.Settings())), p.store.SetPoints(p.Points()), p.storeResults())
	if live := p.Live(); live != nil && err == nil {
		_, err = p.store.AddSession(live.Info.Session)
	}
	return false, err
}

// Close disconnects and closes the file. An unnamed project that holds nothing is removed.
func (p *Project) Close() error {
	var err error
	if live := p.Live(); live != nil {
		err = live.Close()
	}
	p.stopDemo()
	sessions, listErr := p.store.Sessions()
	files, _ := p.store.Files()
	empty := p.Unnamed() && p.ReadOnly() == nil && listErr == nil && len(sessions)+len(files)+len(p.Points()) == 0
	if err = errors.Join(err, p.store.Close()); empty {
		_ = os.Remove(p.Path())
	}
	return err
}
