package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"
	"github.com/spf13/pflag"

	"probe101/engine/asdu"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/project/sheet"
)

// flags holds the settings given on the command line, as they were typed.
type flags struct{ *pflag.FlagSet }

func addFlags(root *cobra.Command, a *app) *flags {
	f, defaults := root.PersistentFlags(), project.DefaultSettings()
	f.SortFlags = false
	f.StringVar(&a.project, "project", "", "take settings and points from this project `FILE` and record into it; made if missing")
	f.StringVar(&a.types, "types", "", "`FILE` of private type definitions")
	f.BoolVar(&a.json, "json", false, "print one JSON object a line")
	f.BoolVar(&a.yes, "yes", false, "send what changes the station without asking")
	for _, field := range project.Fields {
		usage := strings.ToLower(field.Label[:1]) + field.Label[1:] + ": " + field.Help
		if field.Switch {
			f.Bool(field.Flag, field.Get(defaults) == "true", usage)
		} else {
			f.String(field.Flag, field.Get(defaults), usage)
		}
		f.Lookup(field.Flag).Hidden = field.Page != project.ConnectionPage
		_ = root.RegisterFlagCompletionFunc(field.Flag, cobra.FixedCompletions(field.Choices, cobra.ShellCompDirectiveDefault)) // the flag exists
	}
	return &flags{f}
}

// given lists the settings that were named.
func (f *flags) given() (names []string) {
	for _, field := range project.Fields {
		if f.Changed(field.Flag) {
			names = append(names, field.Flag)
		}
	}
	return names
}

// override lays the flags over some settings.
func (a *app) override(s project.Settings, role project.Role) (project.Settings, error) {
	s.Role = role
	for _, field := range project.Fields {
		if flag := a.flags.Lookup(field.Flag); flag.Changed {
			if err := field.Set(&s, flag.Value.String()); err != nil {
				return s, fmt.Errorf("--%s: %w", field.Flag, err)
			}
		}
	}
	if a.types != "" {
		data, err := sheet.ReadFile(a.types, 2*asdu.MaxDefinitions)
		if err == nil {
			s.Types, _, _, err = pointlist.DecodeText(data, "")
		}
		if err != nil {
			return s, err
		}
	}
	return s, s.Validate()
}

// settings returns the flags laid over the settings of --project, if that exists.
func (a *app) settings(role project.Role) (project.Settings, *project.Project, error) {
	s := project.DefaultSettings()
	var p *project.Project
	if a.project != "" {
		var err error
		if p, err = project.View(a.project); err == nil {
			s = p.Settings()
			_ = p.Close() // its settings and points stay readable
		} else if !errors.Is(err, fs.ErrNotExist) {
			return s, nil, err
		}
	}
	s, err := a.override(s, role)
	return s, p, err
}

// open returns the project to work in: that of --project, or a new one in the data folder.
func (a *app) open(s project.Settings) (*project.Project, error) {
	if a.project == "" {
		return project.CreateUnnamed(project.ForCommandLine, s)
	}
	p, err := project.Open(a.project)
	if errors.Is(err, fs.ErrNotExist) {
		saved := s
		if !slices.Contains([]project.Role{project.Slave, project.Monitor}, s.Role) {
			saved.Role, saved.Balanced = project.Master, s.Balanced || s.LinkSize == 0
		}
		p, err = project.Create(a.project, saved)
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

// within runs work in the project and closes it.
func (a *app) within(s project.Settings, work func(*project.Project) error) error {
	p, err := a.open(s)
	if err != nil {
		return err
	}
	return a.unhindered(func() error {
		err := work(p)
		if closeErr := p.Close(); closeErr != nil && err == nil {
			return &status{exitFailed, closeErr}
		}
		return err
	})
}

func (a *app) announce(p *project.Project) {
	if a.project == "" {
		a.say("Recording to %s", p.Path())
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
	if closeErr := p.Close(); err == nil {
		return closeErr
	}
	return err
}

func (a *app) settingsCommand() *cobra.Command {
	return a.command("settings", "List every setting's flag, with its value", func(context.Context, []string) error {
		s, _, err := a.settings(project.Imported)
		for i := 0; err == nil && i < len(project.Fields); i++ {
			f := project.Fields[i]
			emit(a, struct {
				Flag  string `json:"flag"`
				Value string `json:"value"`
			}{f.Flag, f.Get(s)}, "--%-18s %-7s %s: %s", f.Flag, f.Get(s), f.Label, f.Help)
		}
		return err
	})
}

func output(c *cobra.Command, path *string, required bool, what string) *cobra.Command {
	if c.Flags().StringVarP(path, "output", "o", "", "the `FILE` to write"+what); required {
		_ = c.MarkFlagRequired("output") // the flag exists
	}
	return c
}

// choose returns the position of a word among the allowed ones.
func choose(word string, allowed ...string) (int, error) {
	if i := slices.Index(allowed, strings.ToLower(word)); i >= 0 {
		return i, nil
	}
	return 0, fmt.Errorf("%s is none of %s", strconv.Quote(word), strings.Join(allowed, ", "))
}
