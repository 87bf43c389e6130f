// Package sessions is the Sessions screen, and the import of logs.
package sessions

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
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
		{Title: say.Text("No."), Width: 3, Right: true},
		{Title: say.Text("Started"), Width: 10.5},
		{Title: say.Text("Name"), Width: 14},
		{Title: say.Text("Role"), Width: 5},
		{Title: say.Text("Port"), Width: 8},
		{Title: say.Text("Settings"), Width: 17, Minor: true},
		{Title: say.Text("Frames"), Width: 5.5, Right: true},
		{Title: say.Text("Events"), Width: 5, Right: true},
		{Title: say.Text("Errors"), Width: 4.6, Right: true},
		{Title: say.Text("State"), Width: 6},
	}
	s.grid = e.NewGrid("sessions", columns, func() int { return len(s.sessions) }, s.row)
	s.grid.Empty = kit.Says(say.Text("Each connection is recorded as a session. A log or a capture can be imported as one."))
	s.grid.Next = host.Step(say.Text("Import a log or capture…"), func() { AskLog(e) })
	s.grid.OnActivate = func(i, _ int) { s.open(s.sessions[i]) }

	top := container.NewHBox(
		kit.Primary(say.Text("Open"), s.with(s.open)),
		widget.NewButton(say.Text("Compare…"), func() { links.Compare(s.selected()) }),
		widget.NewButton(say.Text("Learn its points…"), s.with(func(info project.SessionInfo) { links.Learn(e, []project.SessionInfo{info}) })),
		widget.NewButton(say.Text("Replay…"), s.with(links.Replay)),
		widget.NewButton(say.Text("Rename…"), s.with(s.rename)),
		widget.NewButton(say.Text("Decode again…"), s.with(s.decodeAgain)),
		widget.NewButton(say.Text("Delete…"), s.with(s.remove)),
		widget.NewButton(say.Text("Import a log…"), func() { AskLog(e) }))
	return &host.Screen{
		ID:      host.Sessions,
		Title:   say.Text("Sessions"),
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
	settings := say.Text("%s · %d/%d/%d/%d", info.LineMessage(), set.LinkSize, set.COTSize, set.CASize, set.IOASize)
	if set.Descriptor().HasFixedSizes() {
		settings = say.Text(info.LineMessage())
	}
	var state string
	if s.isOnScreen(info) {
		state = say.Text("on screen")
	}
	return grid.Row{Cells: []string{
		fmt.Sprint(info.ID), say.Text(info.StartMessage(time.DateTime)), say.Text(info.NameMessage()), say.Text(set.Role.Message()), set.Port, settings,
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
			s.Fail(message.Errorf("select a session first"))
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
	s.Ask(say.Text("Name the session"), "Name", info.Name, say.Text("Save"), func(name string) error { return s.Project().RenameSession(info.ID, strings.TrimSpace(name)) })
}

func (s *screen) remove(info project.SessionInfo) {
	p := s.Project()
	job := func(context.Context, kit.Reporter) error { return p.DeleteSession(info.ID) }
	done := func() {
		if s.Session().Info.ID == info.ID {
			s.ShowStored(project.SessionInfo{})
		}
	}
	text := say.Text("%s, with its %s and %s, will be gone for good.",
		info.TitleMessage(), message.Plural(info.Frames(), "%d frame", "%d frames"), message.Plural(info.Events, "%d event", "%d events"))
	s.Confirm(say.Text("Delete this session?"), text, say.Text("Delete"), func() { s.Work(say.Text("Deleting"), job, done) })
}

// sizeFields adds the field sizes to a form, as they were detected, and says how sure those are.
func sizeFields(f *kit.Form, s project.Settings, found diagnose.Detection) (read func() (project.Settings, error), note string) {
	note = say.Text("The sizes could not be detected.")
	if len(found.Candidates) > 0 {
		s.Balanced = found.Candidates[0].Balanced
		s = s.WithSizes(found.Candidates[0])
		note = say.Text("These sizes were detected.")
	}
	if len(found.Candidates) > 1 {
		note = say.Text("These are the likeliest of %d sets of sizes that fit.", len(found.Candidates))
	}
	if s.Descriptor().HasFixedSizes() {
		note = say.Text("This is %s, whose field sizes are fixed.", s.Descriptor().Name())
	}
	isSize := func(field project.Field) bool {
		return strings.HasSuffix(field.Flag, "-size") || field.Flag == "balanced"
	}
	return connection.Fields(f, s, isSize), note
}

func (s *screen) decodeAgain(old project.SessionInfo) {
	p := s.Project()
	if protocol := old.Settings.Descriptor(); protocol.Network {
		s.Inform(say.Text("Nothing to decode again"), say.Text("%s has fixed field sizes. Changes of the point list and of private types show in every session as it is.", protocol.Name()))
		return
	}

	var found diagnose.Detection
	detect := func(context.Context, kit.Reporter) (err error) {
		found, err = p.DetectSession(old)
		return err
	}
	s.Work(say.Text("Looking at the traffic"), detect, func() { s.askSizes(old, found) })
}

func (s *screen) askSizes(old project.SessionInfo, found diagnose.Detection) {
	p := s.Project()
	f := s.NewForm(say.Text("Decode again"))
	read, note := sizeFields(f, old.Settings, found)
	f.Check = func() (string, error) {
		_, err := read()
		return note, err
	}

	var info project.SessionInfo
	f.Show(say.Text("Store as a session"), func() error {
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
