package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"probe101/engine/diagnose"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/storage"
)

type sessionsCmd struct{ *projects }

var errNoProject = errors.New("name an existing project with --project FILE")

func (cmd sessionsCmd) sessionsCommand() *cobra.Command {
	list := func(context.Context, []string) error { return cmd.viewing(cmd.project, cmd.listSessions) }
	return group("sessions", "List and manage the sessions of --project",
		cmd.command("list", "List the sessions", list),
		cmd.importLogCommand(),
		cmd.editing("decode NUMBER", "Store a session again, decoded with the given field sizes", cmd.decodeAgain),
		cmd.editing("rename NUMBER NAME", "Name a session", renameSession),
		cmd.editing("note NUMBER FRAME TEXT", "Put a note at a frame", putNote),
		cmd.editing("delete NUMBER", "Delete a session for good; needs --yes", cmd.deleteSession),
	)
}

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

// oneSession returns the session with a number, or with none the last.
func oneSession(p *project.Project, number string) (project.SessionInfo, error) {
	sessions, err := chosen(p, strings.Fields(number)...)
	if err != nil {
		return project.SessionInfo{}, err
	}
	if len(sessions) == 0 {
		return project.SessionInfo{}, fmt.Errorf("%s has no session: record one, or import a log", p.Name())
	}
	return sessions[len(sessions)-1], nil
}

func (cmd sessionsCmd) listSessions(p *project.Project) error {
	all, err := p.Sessions()
	for _, s := range all {
		cmd.showSession(s)
	}
	return err
}

// sessionLine is a session in JSON.
type sessionLine struct {
	Session storage.SessionID `json:"session"`
	Name    string            `json:"name"`
	Started string            `json:"started"`
	Role    project.Role      `json:"role"`
	Port    string            `json:"port"`
	Frames  int               `json:"frames"`
	Events  int               `json:"events"`
	Errors  int               `json:"errors"`
}

func (cmd sessionsCmd) showSession(s project.SessionInfo) {
	l := sessionLine{
		Session: s.ID,
		Name:    s.Name,
		Role:    s.Settings.Role,
		Port:    s.Settings.Port,
		Frames:  s.Frames(),
		Events:  s.Events,
		Errors:  s.Faults,
	}
	if trace.IsDated(s.Started) {
		l.Started = s.Started.Format(trace.ZoneTime)
	}
	emit(cmd.console, l, "%3d  %s  %-7s  %s  %s  %d frames, %d events, %d errors  %s",
		l.Session, s.StartText(time.DateTime), l.Role, l.Port, s.LineText(), l.Frames, l.Events, l.Errors, l.Name)
}

// showAdded shows a session that was just stored, with the counts that only the file has.
func (cmd sessionsCmd) showAdded(p *project.Project, info project.SessionInfo) error {
	stored, err := chosen(p, strconv.Itoa(int(info.ID)))
	for _, s := range stored {
		cmd.showSession(s)
	}
	return err
}

func (cmd sessionsCmd) importLogCommand() *cobra.Command {
	var log logFlags
	c := cmd.command("import LOG", "Store a hex log, raw octets, pcap or pcapng as a session", func(ctx context.Context, args []string) error {
		s, _, err := cmd.settings(project.Imported)
		if err != nil {
			return err
		}
		if cmd.project == "" {
			return errNoProject
		}
		return cmd.within(s, func(p *project.Project) error { return cmd.importLog(ctx, p, args[0], log) })
	})
	log.addTo(c)
	return c
}

func (cmd sessionsCmd) importLog(ctx context.Context, p *project.Project, path string, log logFlags) error {
	options, err := log.options(cmd.flags.namedProtocol())
	if err != nil {
		return err
	}

	defer collectSeldom()()
	info, notes, err := p.StoreLog(ctx, project.LogImport{
		Path:     path,
		Options:  options,
		Settings: p.Settings(),
		Progress: cmd.percent,
	})
	cmd.sayNotes(notes)
	if err != nil {
		return err
	}
	cmd.warnOfSizes(p, info)
	return cmd.showAdded(p, info)
}

// warnOfSizes names the sizes that the traffic fits, if they are not those with which it was stored.
func (cmd sessionsCmd) warnOfSizes(p *project.Project, info project.SessionInfo) {
	if info.Settings.Descriptor().HasFixedSizes() {
		return
	}
	found, _ := p.DetectSession(info) // then there is no advice
	isStored := func(c diagnose.Candidate) bool {
		return info.Settings.WithSizes(c).SizesText() == info.Settings.SizesText()
	}
	if len(found.Candidates) == 0 || slices.ContainsFunc(found.Candidates, isStored) {
		return
	}
	s := info.Settings.WithSizes(found.Candidates[0])
	if s.Descriptor().HasFixedSizes() {
		cmd.say("Warning: the traffic fits another protocol. Try: probe101 sessions decode %d --project %q --protocol %s", info.ID, cmd.project, s.Protocol)
		return
	}
	cmd.say("Warning: the traffic fits other field sizes. Try: probe101 sessions decode %d --project %q --link-size %d --cot-size %d --ca-size %d --ioa-size %d",
		info.ID, cmd.project, s.LinkSize, s.COTSize, s.CASize, s.IOASize)
}

// sessionEdit changes one session. Its args are those behind the session's number.
type sessionEdit func(ctx context.Context, p *project.Project, s project.SessionInfo, args []string) error

// editing makes a command whose first argument is the number of a session of --project.
func (cmd sessionsCmd) editing(use, short string, edit sessionEdit) *cobra.Command {
	return cmd.command(use, short, func(ctx context.Context, args []string) error { return cmd.editSession(ctx, args, edit) })
}

func (cmd sessionsCmd) editSession(ctx context.Context, args []string, edit sessionEdit) error {
	s, old, err := cmd.settings(project.Imported)
	if err != nil {
		return err
	}
	if old == nil {
		return errNoProject
	}

	return cmd.within(s, func(p *project.Project) error {
		sessions, err := chosen(p, args[0])
		if err != nil {
			return err
		}
		return edit(ctx, p, sessions[0], args[1:])
	})
}

func (cmd sessionsCmd) decodeAgain(ctx context.Context, p *project.Project, old project.SessionInfo, _ []string) error {
	s, err := cmd.override(old.Settings, old.Settings.Role)
	if err != nil {
		return err
	}
	info, err := p.DecodeAgain(ctx, old, s, cmd.percent)
	if err != nil {
		return err
	}
	if info.Settings.Protocol != s.Protocol {
		cmd.say("The protocol was not changed, since a serial line and a network have different frames.")
	}
	return cmd.showAdded(p, info)
}

func renameSession(_ context.Context, p *project.Project, s project.SessionInfo, args []string) error {
	return p.RenameSession(s.ID, args[0])
}

func putNote(_ context.Context, p *project.Project, info project.SessionInfo, args []string) error {
	frame, err := strconv.Atoi(args[0])
	if err != nil || frame <= info.First || frame > info.End {
		return fmt.Errorf("%q is no frame of this session: they are numbered %d to %d", args[0], info.First+1, info.End)
	}

	s, err := p.OpenSession(info)
	if err != nil {
		return err
	}
	return s.SetNote(frame-1, args[1])
}

func (cmd sessionsCmd) deleteSession(_ context.Context, p *project.Project, s project.SessionInfo, _ []string) error {
	if !cmd.yes {
		return fmt.Errorf("%s would be gone for good: add --yes", s.Title())
	}
	return p.DeleteSession(s.ID)
}
