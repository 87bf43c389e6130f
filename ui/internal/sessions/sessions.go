// Package sessions is the Sessions screen, and the import of logs.
package sessions

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
)

type screen struct {
	host.Env
	grid     *grid.Grid
	sessions []project.SessionInfo
	listed   time.Time
}

// Links are the other screens' parts that a session leads to.
type Links struct {
	Learn   func(host.Env, []project.SessionInfo)
	Replay  func(project.SessionInfo)
	Compare func(selected []project.SessionInfo)
}

// New returns the Sessions screen.
func New(e host.Env, links Links) *host.Screen {
	s := &screen{Env: e}
	columns := []grid.Column{
		{Title: "No.", Width: 3, Right: true},
		{Title: "Started", Width: 10.5},
		{Title: "Name", Width: 14},
		{Title: "Role", Width: 5},
		{Title: "Port", Width: 8},
		{Title: "Settings", Width: 17, Minor: true},
		{Title: "Frames", Width: 5.5, Right: true},
		{Title: "Events", Width: 5, Right: true},
		{Title: "Errors", Width: 4.6, Right: true},
		{Title: "State", Width: 6},
	}
	s.grid = e.NewGrid("sessions", columns, func() int { return len(s.sessions) }, s.row)
	s.grid.Empty = kit.Says("Each connection is recorded as a session. A log or a capture can be imported as one.")
	s.grid.Next = host.Step("Import a log or capture…", func() { AskLog(e) })
	s.grid.OnActivate = func(i, _ int) { s.open(s.sessions[i]) }

	top := container.NewHBox(
		kit.Primary("Open", s.with(s.open)),
		widget.NewButton("Compare…", func() { links.Compare(s.selected()) }),
		widget.NewButton("Learn its points…", s.with(func(info project.SessionInfo) { links.Learn(e, []project.SessionInfo{info}) })),
		widget.NewButton("Replay…", s.with(links.Replay)),
		widget.NewButton("Rename…", s.with(s.rename)),
		widget.NewButton("Decode again…", s.with(s.decodeAgain)),
		widget.NewButton("Delete…", s.with(s.remove)),
		widget.NewButton("Import a log…", func() { AskLog(e) }))
	return &host.Screen{
		ID:      host.Sessions,
		Title:   "Sessions",
		Icon:    theme.StorageIcon(),
		Content: kit.Framed(top, s.grid, nil),
		Attach:  func() { s.listed = time.Time{} },
		Refresh: s.refresh,
		Main:    s.grid,
		Help:    "project-file.md#sessions",
	}
}

func (s *screen) row(i int) grid.Row {
	info := s.sessions[i]
	set := info.Settings
	settings := fmt.Sprintf("%s · %d/%d/%d/%d", info.LineText(), set.LinkSize, set.COTSize, set.CASize, set.IOASize)
	if set.Descriptor().HasFixedSizes() {
		settings = info.LineText()
	}
	var state string
	if s.isOnScreen(info) {
		state = "on screen"
	}
	return grid.Row{Cells: []string{
		fmt.Sprint(info.ID), info.StartText(time.DateTime), info.Name, string(set.Role), set.Port, settings,
		fmt.Sprint(info.Frames()), fmt.Sprint(info.Events), fmt.Sprint(info.Faults), state,
	}}
}

func (s *screen) isOnScreen(info project.SessionInfo) bool { return info.ID == s.Session().Info.ID }

func (s *screen) refresh() {
	if time.Since(s.listed) > time.Second {
		s.sessions, _ = s.Project().Sessions() // an unreadable project shows in the banner
		s.listed = time.Now()
		s.grid.Update()
	}
}

func (s *screen) selected() []project.SessionInfo {
	var chosen []project.SessionInfo
	for _, i := range slices.Sorted(slices.Values(s.grid.Selected())) {
		chosen = append(chosen, s.sessions[i])
	}
	return chosen
}

// with makes an action of something that needs the selected session, or else the one on screen.
func (s *screen) with(do func(project.SessionInfo)) func() {
	return func() {
		i, chosen := s.grid.Current()
		if !chosen {
			i = slices.IndexFunc(s.sessions, s.isOnScreen)
		}
		if i < 0 {
			s.Fail(errors.New("select a session first"))
			return
		}
		do(s.sessions[i])
	}
}

func (s *screen) open(info project.SessionInfo) {
	s.ShowStored(info)
	s.GoTo(host.Events)
}

func (s *screen) rename(info project.SessionInfo) {
	s.Ask("Name the session", "Name", info.Name, "Save", func(name string) error { return s.Project().RenameSession(info.ID, strings.TrimSpace(name)) })
}

func (s *screen) remove(info project.SessionInfo) {
	p := s.Project()
	job := func(context.Context, kit.Reporter) error { return p.DeleteSession(info.ID) }
	done := func() {
		if s.Session().Info.ID == info.ID {
			s.ShowStored(project.SessionInfo{})
		}
	}
	text := fmt.Sprintf("%s, with its %s and %s, will be gone for good.",
		info.Title(), project.Counted(info.Frames(), "frame"), project.Counted(info.Events, "event"))
	s.Confirm("Delete this session?", text, "Delete", func() { s.Work("Deleting", job, done) })
}

// sizeFields adds the field sizes to a form, as they were detected, and says how sure those are.
func sizeFields(f *kit.Form, s project.Settings, found diagnose.Detection) (read func() (project.Settings, error), note string) {
	note = "The sizes could not be detected."
	if len(found.Candidates) > 0 {
		s.Balanced = found.Candidates[0].Balanced
		s = s.WithSizes(found.Candidates[0])
		note = "These sizes were detected."
	}
	if len(found.Candidates) > 1 {
		note = fmt.Sprintf("These are the likeliest of %d sets of sizes that fit.", len(found.Candidates))
	}
	if s.Descriptor().HasFixedSizes() {
		note = fmt.Sprintf("This is %s, whose field sizes are fixed.", s.Descriptor().Name())
	}
	isSize := func(field project.Field) bool {
		return strings.HasSuffix(field.Flag, "-size") || field.Flag == "balanced"
	}
	return connection.Fields(f, s, isSize), note
}

func (s *screen) decodeAgain(old project.SessionInfo) {
	p := s.Project()
	if protocol := old.Settings.Descriptor(); protocol.HasFixedSizes() {
		s.Inform("Nothing to decode again", fmt.Sprintf("%s has fixed field sizes. Changes of the point list and of private types show in every session as it is.", protocol.Name()))
		return
	}

	var found diagnose.Detection
	detect := func(context.Context, kit.Reporter) (err error) {
		found, err = p.DetectSession(old)
		return err
	}
	s.Work("Looking at the traffic", detect, func() { s.askSizes(old, found) })
}

func (s *screen) askSizes(old project.SessionInfo, found diagnose.Detection) {
	p := s.Project()
	f := s.NewForm("Decode again")
	read, note := sizeFields(f, old.Settings, found)
	f.Check = func() (string, error) {
		_, err := read()
		return note, err
	}

	var info project.SessionInfo
	f.Show("Store as a session", func() error {
		sizes, err := read()
		if err != nil {
			return err
		}
		store := func(ctx context.Context, progress kit.Reporter) (err error) {
			info, err = p.DecodeAgain(ctx, old, sizes, progress.Counts)
			return err
		}
		f.Close()
		s.Work(f.Title, store, func() { s.ShowStored(info) })
		return nil
	})
}
