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
	"probe101/project/sheet"
	"probe101/ui/grid"
)

var logFiles = []string{".log", ".hex", ".pcap", ".pcapng", ".cap"}

func (w *Window) newSessions() *screen {
	var sessions []project.SessionInfo
	var listed time.Time
	g := w.newGrid("sessions", []grid.Column{{Title: "No.", Width: 3.4, Right: true}, {Title: "Started", Width: 11}, {Title: "Name", Width: 15}, {Title: "Role", Width: 5.5}, {Title: "Port", Width: 10},
		{Title: "Settings", Width: 18}, {Title: "Frames", Width: 6, Right: true}, {Title: "Events", Width: 5.5, Right: true}, {Title: "Errors", Width: 5, Right: true}, {Title: "State", Width: 6}},
		func() int { return len(sessions) }, func(i int) grid.Row {
			s, set := sessions[i], sessions[i].Settings
			return grid.Row{Cells: []string{fmt.Sprint(s.ID), s.Started.Format(time.DateTime), s.Name, string(set.Role), set.Port, fmt.Sprintf("%s · %d/%d/%d/%d", set.Summary(), set.LinkSize, set.COTSize, set.CASize, set.IOASize),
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
	open := with(func(s project.SessionInfo) { w.showStored(s); w.goTo("Events") })
	g.OnActivate = func(int, int) { open() }
	top := container.NewHBox(primary("Open", open), widget.NewButton("Rename…", with(func(s project.SessionInfo) {
		w.ask("Name the session", "Name", s.Name, "Save", func(name string) error { return w.project.RenameSession(s.ID, strings.TrimSpace(name)) })
	})), widget.NewButton("Decode again…", with(w.decodeAgain)), widget.NewButton("Delete…", with(w.deleteSession)), widget.NewButton("Import a log or capture…", w.askLog))
	return &screen{name: "Sessions", content: under(top, g), attach: func() { listed = time.Time{} },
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

// sizesForm asks for field sizes, offering those that were detected, and stores a session with them.
func (w *Window) sizesForm(title string, s project.Settings, detect func() (diagnose.Detection, error), store func(context.Context, project.Settings, project.Progress) (project.SessionInfo, error)) {
	var found diagnose.Detection
	w.work("Looking at the traffic", func(context.Context, reporter) (err error) {
		found, err = detect()
		return err
	}, func() {
		f, note := w.newForm(title), "The sizes could not be detected."
		if len(found.Candidates) > 0 {
			s.Balanced = found.Candidates[0].Balanced
			s, note = s.WithSizes(found.Candidates[0]), "These sizes were detected."
		}
		if len(found.Candidates) > 1 {
			note = fmt.Sprintf("These are the likeliest of %d sets of sizes that fit.", len(found.Candidates))
		}
		read := f.settingsReader(s, func(field project.Field) bool {
			return strings.HasSuffix(field.Flag, "-size") || field.Flag == "balanced"
		})
		f.check = func() (string, error) { _, err := read(); return note, err }
		f.show("Store as a session", func() error {
			s, _ := read()
			var info project.SessionInfo
			f.close()
			w.work(title, func(ctx context.Context, report reporter) (err error) {
				info, err = store(ctx, s, report.counts)
				return err
			}, func() { w.showStored(info) })
			return nil
		})
	})
}

func (w *Window) decodeAgain(old project.SessionInfo) {
	p := w.project
	w.sizesForm("Decode again", old.Settings, func() (diagnose.Detection, error) { return p.DetectSession(old) },
		func(ctx context.Context, s project.Settings, progress project.Progress) (project.SessionInfo, error) {
			return p.DecodeAgain(ctx, old, s, progress)
		})
}

func (w *Window) askLog() {
	w.pickOpen("Import a hex log, pcap or pcapng", append(logFiles, ".txt"), w.importLog)
}

func (w *Window) importLog(path string) {
	p, s := w.project, w.project.Settings()
	s.Role = project.Imported
	w.sizesForm("Import a log", s, func() (diagnose.Detection, error) {
		f, err := sheet.Open(path)
		if err != nil {
			return diagnose.Detection{}, err
		}
		defer func() { _ = f.Close() }()
		return project.DetectLog(f)
	}, func(ctx context.Context, s project.Settings, progress project.Progress) (project.SessionInfo, error) {
		return p.ImportLog(ctx, path, s, progress)
	})
}
