package ui

import (
	"context"
	"errors"
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/diagnose"
	"probe101/project"
	"probe101/ui/grid"
)

func (w *Window) newSessions() *screen {
	var sessions []project.SessionInfo
	var listed time.Time
	g := w.newGrid("sessions", []grid.Column{{Title: "No.", Width: 3.4, Right: true}, {Title: "Started", Width: 11}, {Title: "Name", Width: 15}, {Title: "Role", Width: 5.5}, {Title: "Port", Width: 10},
		{Title: "Settings", Width: 18}, {Title: "Frames", Width: 6, Right: true}, {Title: "Events", Width: 5.5, Right: true}, {Title: "Errors", Width: 5, Right: true}, {Title: "State", Width: 6}},
		func() int { return len(sessions) }, func(i int) grid.Row {
			s, set := sessions[i], sessions[i].Settings
			return grid.Row{Cells: []string{fmt.Sprint(s.ID), s.StartText(time.DateTime), s.Name, string(set.Role), set.Port, fmt.Sprintf("%s · %d/%d/%d/%d", set.Summary(), set.LinkSize, set.COTSize, set.CASize, set.IOASize),
				fmt.Sprint(s.Frames()), fmt.Sprint(s.Events), fmt.Sprint(s.Faults), map[bool]string{true: "on screen"}[s.ID == w.session.Info.ID]}}
		}, says("Each connection is recorded as a session. A hex log or a capture can be imported as one."))
	with := func(do func(project.SessionInfo)) func() {
		return func() {
			if i, ok := g.Current(); ok {
				do(sessions[i])
			} else {
				w.fail(errors.New("select a session first"))
			}
		}
	}
	open := with(func(s project.SessionInfo) { w.showStored(s); w.goTo(eventsID) })
	g.OnActivate = func(int, int) { open() }
	top := container.NewHBox(primary("Open", open), widget.NewButton("Rename…", with(func(s project.SessionInfo) {
		w.ask("Name the session", "Name", s.Name, "Save", func(name string) error { return w.project.RenameSession(s.ID, strings.TrimSpace(name)) })
	})), widget.NewButton("Decode again…", with(w.decodeAgain)), widget.NewButton("Delete…", with(w.deleteSession)), widget.NewButton("Import a log or capture…", w.askLog))
	return &screen{id: sessionsID, name: "Sessions", content: under(top, g), attach: func() { listed = time.Time{} },
		refresh: func() {
			if time.Since(listed) > time.Second {
				sessions, _ = w.project.Sessions()
				listed = time.Now()
				g.Update()
			}
		},
		help: "Every connection, check, detection and import is a session. An opened one fills all the other screens, also while another is being recorded. " +
			"All octets are kept, so a session that was recorded with wrong field sizes can be decoded again."}
}

func (w *Window) deleteSession(s project.SessionInfo) {
	p := w.project
	w.confirm("Delete this session?", fmt.Sprintf("%s, with its %d frames and %d events, will be gone for good.", s.Title(), s.Frames(), s.Events), "Delete", func() {
		w.work("Deleting", func(context.Context, reporter) error { return p.DeleteSession(s.ID) }, func() {
			if w.session.Info.ID == s.ID {
				w.showSession(p.Blank())
			}
		})
	})
}

// sizesReader adds the field sizes to a form, as they were detected, and says how sure those are.
func (f *form) sizesReader(s project.Settings, found diagnose.Detection) (read func() (project.Settings, error), note string) {
	note = "The sizes could not be detected."
	if len(found.Candidates) > 0 {
		s.Balanced = found.Candidates[0].Balanced
		s = s.WithSizes(found.Candidates[0])
		note = "These sizes were detected."
	}
	if len(found.Candidates) > 1 {
		note = fmt.Sprintf("These are the likeliest of %d sets of sizes that fit.", len(found.Candidates))
	}
	isSize := func(field project.Field) bool {
		return strings.HasSuffix(field.Flag, "-size") || field.Flag == "balanced"
	}
	return f.settingsReader(s, isSize), note
}

func (w *Window) decodeAgain(old project.SessionInfo) {
	p := w.project
	var found diagnose.Detection
	detect := func(context.Context, reporter) (err error) {
		found, err = p.DetectSession(old)
		return err
	}
	w.work("Looking at the traffic", detect, func() { w.askSizes(old, found) })
}

func (w *Window) askSizes(old project.SessionInfo, found diagnose.Detection) {
	p := w.project
	f := w.newForm("Decode again")
	read, note := f.sizesReader(old.Settings, found)
	f.check = func() (string, error) {
		_, err := read()
		return note, err
	}

	var info project.SessionInfo
	f.show("Store as a session", func() error {
		s, err := read()
		if err != nil {
			return err
		}
		store := func(ctx context.Context, report reporter) (err error) {
			info, err = p.DecodeAgain(ctx, old, s, report.counts)
			return err
		}
		f.close()
		w.work(f.title, store, func() { w.showStored(info) })
		return nil
	})
}
