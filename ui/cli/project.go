package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"probe101/engine/point"
	"probe101/project"
)

// projects is how a command gets its settings, and the project to work in.
type projects struct {
	*console
	flags   *flags
	project string // the flag's
	types   string
}

// settings returns the flags laid over the settings of --project, and that project if it exists.
func (ps *projects) settings(role project.Role) (project.Settings, *project.Project, error) {
	s := project.DefaultSettings()
	p, err := ps.peek()
	if err != nil {
		return s, nil, err
	}
	if p != nil {
		s = p.Settings()
	}

	stored := s
	storedPort2 := s.Port2
	s, err = ps.override(s, role)
	if err == nil && p != nil {
		s, err = ps.withKnownRelay(s, stored, p.Points())
	}
	if storedPort2 != "" && s.Port2 == "" && !ps.flags.Changed("port2") {
		ps.say("Note: --port was given, so the project's second port, %s, is not used. Name it with --port2 to use it.", storedPort2)
	}

	if err == nil && role != project.Imported {
		err = s.CheckNetwork()
	}
	return s, p, err
}

// peek returns --project, already closed, or nil if there is none yet.
func (ps *projects) peek() (*project.Project, error) {
	if ps.project == "" {
		return nil, nil
	}
	p, err := project.View(ps.project)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, nil
	}
	if err != nil {
		return nil, err
	}
	_ = p.Close() // its settings and points stay readable
	return p, nil
}

// listOf returns the points of a project, which may be nil.
func listOf(s project.Settings, p *project.Project) *point.List {
	if p == nil {
		return s.List(nil)
	}
	return s.List(p.Points())
}

// open returns the project to work in: that of --project, or a new one in the data folder.
func (ps *projects) open(s project.Settings) (*project.Project, error) {
	if ps.project == "" {
		return project.CreateUnnamed(project.ForCommandLine, s)
	}

	p, err := project.Open(ps.project)
	if errors.Is(err, fs.ErrNotExist) {
		p, err = project.Create(ps.project, connectable(s))
	}
	if err != nil {
		return nil, err
	}

	if err := p.ReadOnly(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", ps.project, err), p.Close())
	}
	p.Override(s, nil)
	return p, nil
}

// connectable gives settings a role in which a project can connect.
func connectable(s project.Settings) project.Settings {
	if s.Role == project.Slave || s.Role == project.Monitor {
		return s
	}
	s.Role = project.Master
	s.Balanced = s.Balanced || s.LinkSize == 0
	return s
}

// within runs work in the project and closes it.
func (ps *projects) within(s project.Settings, work func(*project.Project) error) error {
	p, err := ps.open(s)
	if err != nil {
		return err
	}
	err = ps.unlockKey(p)
	if err != nil {
		return errors.Join(err, p.Close())
	}
	return ps.unhindered(func() error {
		err := work(p)
		closeErr := p.Close()
		if err == nil && closeErr != nil {
			return failed(closeErr)
		}
		return err
	})
}

func (ps *projects) announce(p *project.Project) {
	if ps.project == "" {
		ps.say("Recording to %s", p.Path())
	}

	s := p.Settings()
	if warning := s.Warning(); warning != "" {
		ps.say("Warning: %s", warning)
	}
	if s.MayDisplace() {
		ps.say("Note: %s --no-start connects without that.", project.StartWarning)
	}
}

// viewing runs work on an existing project, with the flags laid over its settings.
func (ps *projects) viewing(path string, work func(*project.Project) error) error {
	if path == "" {
		return errors.New("name the project with --project FILE")
	}
	p, err := project.View(path)
	if err != nil {
		return err
	}

	s, err := ps.override(p.Settings(), project.Imported)
	if err == nil {
		p.Override(s, nil)
		err = work(p)
	}
	closeErr := p.Close()
	return cmp.Or(err, closeErr)
}
