package cli

import (
	"cmp"
	"errors"
	"fmt"
	"io/fs"

	"probe101/engine/point"
	"probe101/project"
)

// settings returns the flags laid over the settings of --project, and that project if it exists.
func (a *app) settings(role project.Role) (project.Settings, *project.Project, error) {
	s := project.DefaultSettings()
	p, err := a.peek()
	if err != nil {
		return s, nil, err
	}
	if p != nil {
		s = p.Settings()
	}

	storedPort2 := s.Port2
	s, err = a.override(s, role)
	if storedPort2 != "" && s.Port2 == "" && !a.flags.Changed("port2") {
		a.say("Note: --port was given, so the project's second port, %s, is not used. Name it with --port2 to use it.", storedPort2)
	}

	if err == nil && role != project.Imported {
		err = s.CheckNetwork()
	}
	return s, p, err
}

// peek returns --project, already closed, or nil if there is none yet.
func (a *app) peek() (*project.Project, error) {
	if a.project == "" {
		return nil, nil
	}
	p, err := project.View(a.project)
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
func (a *app) open(s project.Settings) (*project.Project, error) {
	if a.project == "" {
		return project.CreateUnnamed(project.ForCommandLine, s)
	}

	p, err := project.Open(a.project)
	if errors.Is(err, fs.ErrNotExist) {
		p, err = project.Create(a.project, connectable(s))
	}
	if err != nil {
		return nil, err
	}

	if err := p.ReadOnly(); err != nil {
		return nil, errors.Join(fmt.Errorf("%s: %w", a.project, err), p.Close())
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
func (a *app) within(s project.Settings, work func(*project.Project) error) error {
	p, err := a.open(s)
	if err != nil {
		return err
	}
	err = a.unlockKey(p)
	if err != nil {
		return errors.Join(err, p.Close())
	}
	return a.unhindered(func() error {
		err := work(p)
		closeErr := p.Close()
		if err == nil && closeErr != nil {
			return failed(closeErr)
		}
		return err
	})
}

func (a *app) announce(p *project.Project) {
	if a.project == "" {
		a.say("Recording to %s", p.Path())
	}

	s := p.Settings()
	if warning := s.Warning(); warning != "" {
		a.say("Warning: %s", warning)
	}
	if s.MayDisplace() {
		a.say("Note: %s --no-start connects without that.", project.StartWarning)
	}
}

// viewing runs work on an existing project, with the flags laid over its settings.
func (a *app) viewing(path string, work func(*project.Project) error) error {
	if path == "" {
		return errors.New("name the project with --project FILE")
	}
	p, err := project.View(path)
	if err != nil {
		return err
	}

	s, err := a.override(p.Settings(), project.Imported)
	if err == nil {
		p.Override(s, nil)
		err = work(p)
	}
	closeErr := p.Close()
	return cmp.Or(err, closeErr)
}
