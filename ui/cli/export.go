package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/project/export"
	"probe101/project/report"
	"probe101/storage"
)

// chosen returns the sessions with the given numbers, or all for none.
func chosen(p *project.Project, numbers ...string) ([]project.SessionInfo, error) {
	all, err := p.Sessions()
	if err != nil || len(numbers) == 0 {
		return all, err
	}
	var some []project.SessionInfo
	for _, number := range numbers {
		i := slices.IndexFunc(all, func(s project.SessionInfo) bool { return strconv.Itoa(int(s.ID)) == number })
		if i < 0 {
			return nil, fmt.Errorf("there is no session %s: probe101 sessions list shows them", number)
		}
		some = append(some, all[i])
	}
	return some, nil
}

func (a *app) exportCommand() *cobra.Command {
	var path string
	var numbers []string
	r := export.Request{Progress: a.percent}
	c := a.command("export PROJECT", "Write a project's frames, events or results", func(ctx context.Context, args []string) error {
		return a.viewing(args[0], func(p *project.Project) (err error) {
			if r.Sessions, err = chosen(p, numbers...); err != nil {
				return err
			}
			rows, err := export.Write(ctx, p, path, r)
			if err == nil {
				a.say("Wrote %d rows to %s", rows, path)
			}
			return err
		})
	})
	f := c.Flags()
	f.StringVar((*string)(&r.What), "what", string(export.Frames), fmt.Sprint("one of ", export.Kinds))
	f.StringSliceVar(&numbers, "session", nil, "only the sessions with these `NUMBERS`")
	f.StringVar(&r.Filter, "filter", "", "only rows that match all `TERMS`: "+project.FilterHelp)
	f.BoolVar(&r.Semicolons, "semicolons", false, "CSV with semicolons and decimal commas, for Excel in much of Europe")
	return output(c, &path, true, ": .csv, .xlsx, .jsonl, .log or .pcapng")
}

func (a *app) reportCommand() *cobra.Command {
	var path string
	var names []string
	c := a.command("report PROJECT", "Write the test report", func(ctx context.Context, args []string) error {
		return a.viewing(args[0], func(p *project.Project) error {
			var without []report.Section
			for _, name := range names {
				without = append(without, report.Section(name))
			}
			warning, err := report.Write(ctx, p, path, without, a.percent)
			if warning != "" {
				a.say("Warning: %s", warning)
			}
			return err
		})
	})
	c.Flags().StringSliceVar(&names, "without", nil, fmt.Sprint("leave out `SECTIONS` of ", report.Sections))
	return output(c, &path, true, ": .pdf or .html")
}

func (a *app) showSession(s project.SessionInfo) {
	var started string
	if trace.IsDated(s.Started) {
		started = s.Started.Format(trace.ZoneTime)
	}
	emit(a, struct {
		Session storage.SessionID `json:"session"`
		Name    string            `json:"name"`
		Started string            `json:"started"`
		Role    project.Role      `json:"role"`
		Port    string            `json:"port"`
		Frames  int               `json:"frames"`
		Events  int               `json:"events"`
		Errors  int               `json:"errors"`
	}{s.ID, s.Name, started, s.Settings.Role, s.Settings.Port, s.Frames(), s.Events, s.Faults},
		"%3d  %s  %-7s  %s  %s  %d frames, %d events, %d errors  %s", s.ID, s.StartText(time.DateTime), s.Settings.Role, s.Settings.Port,
		s.Settings.Summary(), s.Frames(), s.Events, s.Faults, s.Name)
}

// editing makes a command that changes the sessions of --project. With
// numbered, its first argument is a session's number.
func (a *app) editing(use, short string, numbered bool, work func(context.Context, *project.Project, project.SessionInfo, []string) error) *cobra.Command {
	return a.command(use, short, func(ctx context.Context, args []string) error {
		s, old, err := a.settings(project.Imported)
		if err == nil && (a.project == "" || numbered && old == nil) {
			err = errors.New("name an existing project with --project FILE")
		}
		if err != nil {
			return err
		}
		return a.within(s, func(p *project.Project) error {
			sessions := make([]project.SessionInfo, 1)
			if numbered {
				if sessions, err = chosen(p, args[0]); err != nil {
					return err
				}
			}
			return work(ctx, p, sessions[0], args)
		})
	})
}

// showAdded shows a session that was just stored, or returns why it was not.
func (a *app) showAdded(p *project.Project, info project.SessionInfo, err error) error {
	if err != nil {
		return err
	}
	stored, err := chosen(p, strconv.Itoa(int(info.ID)))
	for _, s := range stored {
		a.showSession(s)
	}
	return err
}

func (a *app) importLogCommand() *cobra.Command {
	var log logFlags
	work := func(ctx context.Context, p *project.Project, _ project.SessionInfo, args []string) error {
		options, err := log.options()
		if err != nil {
			return err
		}
		info, notes, err := p.StoreLog(ctx, project.LogImport{
			Path:     args[0],
			Options:  options,
			Settings: p.Settings(),
			Progress: a.percent,
		})
		a.sayNotes(notes)
		return a.showAdded(p, info, err)
	}
	return log.addTo(a.editing("import LOG", "Store a hex log, raw octets, pcap or pcapng as a session", false, work))
}

func (a *app) sessionsCommand() *cobra.Command {
	return group("sessions", "List and manage the sessions of --project",
		a.command("list", "List the sessions", func(context.Context, []string) error {
			return a.viewing(a.project, func(p *project.Project) error {
				all, err := p.Sessions()
				for _, s := range all {
					a.showSession(s)
				}
				return err
			})
		}),
		a.importLogCommand(),
		a.editing("decode NUMBER", "Store a session again, decoded with the given field sizes", true, func(ctx context.Context, p *project.Project, old project.SessionInfo, _ []string) error {
			s, err := a.override(old.Settings, old.Settings.Role)
			if err != nil {
				return err
			}
			info, err := p.DecodeAgain(ctx, old, s, a.percent)
			return a.showAdded(p, info, err)
		}),
		a.editing("rename NUMBER NAME", "Name a session", true, func(_ context.Context, p *project.Project, s project.SessionInfo, args []string) error {
			return p.RenameSession(s.ID, args[1])
		}),
		a.editing("note NUMBER FRAME TEXT", "Put a note at a frame", true, func(_ context.Context, p *project.Project, info project.SessionInfo, args []string) error {
			frame, err := strconv.Atoi(args[1])
			if err != nil || frame <= info.First || frame > info.End {
				return fmt.Errorf("%q is no frame of this session: they are numbered %d to %d", args[1], info.First+1, info.End)
			}
			s, err := p.OpenSession(info)
			if err != nil {
				return err
			}
			return s.SetNote(frame-1, args[2])
		}),
		a.editing("delete NUMBER", "Delete a session for good; needs --yes", true, func(_ context.Context, p *project.Project, s project.SessionInfo, _ []string) error {
			if !a.yes {
				return fmt.Errorf("%s would be gone for good: add --yes", s.Title())
			}
			return p.DeleteSession(s.ID)
		}))
}
