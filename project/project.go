// Package project is a technician's job: its settings and points, its
// sessions, and the live connection that joins the engine to the project file.
// The window and the command line both work through it. It is a front: the
// work is done in the packages under internal.
package project

import (
	"errors"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"

	"probe101/engine/message"
	"probe101/project/internal/computer/place"
	"probe101/project/internal/job/checkout"
	"probe101/project/internal/line/live"
	"probe101/project/internal/store/document"
	"probe101/project/internal/workspace"
	"probe101/storage"
)

// Project is an open project file. It is safe for concurrent use.
type Project struct {
	store     *storage.Store
	workspace *workspace.Workspace
	results   *checkout.Book
	// sequences are as they were last stored, for when the file can no longer be read.
	sequences atomic.Pointer[[]storage.Document]
	warned    atomic.Pointer[string] // the path whose place was last warned of

	connections live.Connections
}

// Create makes an empty project. It replaces only a project that is closed.
func Create(path string, settings Settings) (*Project, error) {
	p, err := load(storage.Create(path))
	if err != nil {
		return nil, err
	}
	err = p.SetSettings(settings)
	if err != nil {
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
	p.workspace, err = workspace.Open(store)
	p.connections.Workspace = p.workspace
	if err == nil {
		p.results, err = checkout.Open(store)
	}
	if err == nil {
		err = p.rememberSequences()
	}
	if err != nil {
		_ = store.Close()
		return nil, message.Errorf("%s cannot be opened: %w", store.Path(), err)
	}
	return p, nil
}

// Path is the project file's name.
func (p *Project) Path() string { return p.store.Path() }

// Name is the project's name as a title shows it.
func (p *Project) Name() string { return p.NameMessage().String() }

// NameMessage is Name as a message.
func (p *Project) NameMessage() message.Text {
	if p.Unnamed() {
		return "Unnamed project"
	}
	return message.Literal(filepath.Base(p.Path()))
}

// ReadOnly gives the reason why the project cannot be changed, or nil.
func (p *Project) ReadOnly() error { return p.store.ReadOnly() }

// PlaceWarning says, once for each file, why it should not be recorded into where it lies. Otherwise it is empty.
func (p *Project) PlaceWarning() message.Text {
	path := p.Path()
	if last := p.warned.Swap(&path); last != nil && *last == path {
		return ""
	}
	return place.Warning(path)
}

// SleepNote says whether the computer stays awake for the line that is open. It is empty without one, and for the demo.
func (p *Project) SleepNote() (text message.Text, failed bool) { return p.workspace.SleepNote() }

// UnlockKey reads the files for TLS with a password, which may be empty. Its error may be line.ErrPassword.
// A password that works is used until the project is closed, and is never stored.
func (p *Project) UnlockKey(password string) error { return p.workspace.UnlockKey(password) }

// isOurScratch reports an unnamed project that no other window is recording into.
func (p *Project) isOurScratch() bool { return p.Unnamed() && p.ReadOnly() == nil }

// SaveAs goes on under a new name, even while recording. An unnamed project's old file is removed.
func (p *Project) SaveAs(path string) error {
	if !strings.EqualFold(filepath.Ext(path), Extension) {
		path += Extension
	}
	old := p.Path()
	absolute, _ := filepath.Abs(path) // saving reports a bad path
	if absolute == old {
		return nil
	}

	wasScratch := p.isOurScratch()
	err := p.store.SaveAs(path)
	if err == nil && wasScratch {
		_ = os.Remove(old) // at worst a stale copy stays
	}
	return err
}

// Rescue moves a project whose file cannot be written. If the old file cannot
// even be read, the new one starts with the settings, points, sequences, checkout and whatever
// is not yet stored; whole says which it was.
func (p *Project) Rescue(path string) (whole bool, err error) {
	err = p.SaveAs(path)
	if err == nil {
		return true, nil
	}
	if p.store.IsReadable() { // the new place is at fault, and another may take it all
		return false, err
	}

	// No frame may come before its session.
	return false, p.connections.BetweenCommits(func(open []*Live) error {
		err := p.startOver(path)
		for _, connection := range open {
			if err == nil {
				_, err = p.store.AddSession(connection.Info.Session)
			}
		}
		return err
	})
}

func (p *Project) startOver(path string) error {
	err := p.store.StartOver(path)
	if err != nil {
		return err
	}
	return errors.Join(
		p.store.SetSettings(document.JSON(p.Settings())),
		p.store.SetPoints(p.Points()),
		p.store.Put(*p.sequences.Load()...),
		p.results.StoreAll(),
	)
}

// Close disconnects and closes the file. An unnamed project that holds nothing is removed.
func (p *Project) Close() error {
	liveErr := p.connections.Close()
	p.workspace.StopDemos()

	worthless := p.isOurScratch() && p.isEmpty()
	storeErr := p.store.Close()
	if worthless {
		_ = os.Remove(p.Path())
	}
	return errors.Join(liveErr, storeErr)
}

func (p *Project) isEmpty() bool {
	sessions, sessionsErr := p.store.Sessions()
	files, filesErr := p.store.Files()
	sequences, sequencesErr := p.store.Documents(0, storage.Sequences) // also one that is damaged
	gateway, gatewayErr := p.GatewaySetup()
	err := errors.Join(sessionsErr, filesErr, sequencesErr, gatewayErr)
	return err == nil && len(sessions)+len(files)+len(sequences)+len(gateway.Map)+len(p.Points()) == 0
}
