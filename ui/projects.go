package ui

import (
	"cmp"
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/storage"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/points"
	"probe101/ui/internal/say"
	"probe101/ui/internal/sequences"
	"probe101/ui/internal/sessions"
	"probe101/ui/internal/start"
)

var projectFiles = []string{project.Extension}

func (w *Window) startPage() fyne.CanvasObject {
	recent := w.recent()
	if left := project.LeftBehind(); len(left) > 0 {
		recent = putFirst(left[0], recent)
	}
	return start.Page(start.Jobs{
		Begin:       w.begin,
		OpenFile:    func() { w.main.PickOpen(say.Text("Open a project, log, capture, point list or record"), nil, w.open) },
		Demo:        w.openDemo,
		DemoRelay:   w.openDemoRelay,
		Gateway:     w.beginGateway,
		DemoGateway: w.openDemoGateway,
		OpenProject: w.openProject,
	}, recent)
}

func putFirst(path string, others []string) []string {
	return append([]string{path}, slices.DeleteFunc(others, func(other string) bool { return other == path })...)
}

func (w *Window) recent() []string {
	return slices.DeleteFunc(slices.Clone(w.main.Prefs.StringList("recent")), func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
}

// named shows the project's name, and puts it first among the recent ones.
func (w *Window) named() {
	const kept = 8
	p := w.state.project
	recent := putFirst(p.Path(), w.recent())
	w.main.Prefs.SetStringList("recent", recent[:min(len(recent), kept)])

	title := say.Text("%s – Probe101", p.NameMessage())
	if p.ReadOnly() != nil {
		title = say.Text("%s (viewing only)", title)
	}
	w.main.Window.SetTitle(title)
	w.buildMenu()
}

// adopt makes a project the open one. After an error, the old one stays.
func (w *Window) adopt(p *project.Project, err error) bool {
	if w.main.Fail(err) {
		return false
	}
	w.main.Fail(w.closeProject())
	w.state.project = p
	w.state.show(p.Blank())
	if sessions, _ := p.Sessions(); len(sessions) > 0 {
		w.state.ShowStored(sessions[len(sessions)-1])
	}

	w.showProject(host.Points)
	return true
}

func (w *Window) showProject(screen host.ID) {
	w.bar.refresh()
	w.nav.refresh()
	w.main.Window.SetContent(w.content)
	w.nav.goTo(screen)
	w.named()
}

// leaveProject asks before a real line is given up for another project.
func (w *Window) leaveProject(proceed func()) {
	live := w.state.live
	if live == nil || live.Info.Settings.Simulated() || live.Busy() {
		w.env.UnlessBusy(say.Text("Close the project"), proceed)
		return
	}
	w.main.Confirm(say.Text("Disconnect and close this project?"), say.Text("Its points and all that was recorded stay under File > Open recent."), say.Text("Close the project"), proceed)
}

func (w *Window) closeProject() error {
	s := w.state
	p := s.project
	if p == nil {
		return nil
	}
	s.leave()
	w.main.CancelWork()
	var liveErr error
	if s.live != nil {
		liveErr = s.live.Close()
	}
	w.main.AwaitWork()

	s.project = nil
	s.live = nil
	s.gateway = nil
	s.session = nil
	return cmp.Or(p.Close(), liveErr)
}

func (w *Window) newProject(role project.Role) bool {
	s := project.DefaultSettings()
	s.Role = role
	s.Technician = w.main.Prefs.String("technician")
	return w.adopt(project.CreateUnnamed(project.ForWindow, s))
}

// hasProject makes a project if there is none, and reports whether there is one now.
func (w *Window) hasProject() bool { return w.state.project != nil || w.newProject(project.Master) }

// begin starts a job from the start page. A slave needs its points before its port.
func (w *Window) begin(role project.Role) {
	if w.newProject(role) && role != project.Slave {
		connection.EditSettings(w.env, true)
	}
}

func (w *Window) beginGateway() {
	if w.newProject(project.Master) {
		w.nav.goTo(host.Gateway)
	}
}

func (w *Window) openDemoGateway() {
	if w.adopt(project.CreateDemoGateway()) {
		w.nav.goTo(host.Gateway)
	}
}

func (w *Window) openDemo() { w.connectTo(project.CreateDemo()) }

func (w *Window) openDemoRelay() {
	all := trace.Protocols()
	ofRelays := slices.IndexFunc(all, func(p trace.Protocol) bool { return p.Descriptor().Relays })
	w.connectTo(project.CreateDemoOver(all[ofRelays]))
}

func (w *Window) connectTo(p *project.Project, err error) {
	if w.adopt(p, err) {
		w.state.Connect()
	}
}

func (w *Window) openProject(path string) {
	absolute, _ := filepath.Abs(path) // opening reports a bad path
	if w.state.project == nil || w.state.project.Path() != absolute {
		w.adopt(project.Open(path))
	}
}

func (w *Window) askProject() {
	w.main.PickOpen(say.Text("Open a project"), projectFiles, w.openProject)
}

func (w *Window) saveAs() {
	p := w.state.project
	w.main.PickSave(say.Text("Save the project as"), p.Settings().Site+project.Extension, projectFiles, func(path string) {
		w.main.Work(say.Text("Saving"), func(context.Context, kit.Reporter) error { return p.SaveAs(path) }, w.named)
	})
}

// rescue moves a project whose file can no longer be written.
func (w *Window) rescue() {
	p := w.state.project
	w.main.PickSave(say.Text("Go on recording in"), "rescued"+project.Extension, projectFiles, func(path string) {
		var whole bool
		job := func(context.Context, kit.Reporter) (err error) {
			whole, err = p.Rescue(path)
			return err
		}
		w.main.Work(say.Text("Saving"), job, func() { w.rescued(whole) })
	})
}

func (w *Window) rescued(whole bool) {
	w.named()
	if !whole {
		w.main.Inform(say.Text("Recording goes on"),
			say.Text("The old file could not be read, so the new one starts with the point list and what had not been stored. Keep the old file for the rest."))
	}
}

func (w *Window) dropped(items []fyne.URI) {
	if len(items) > 0 && len(w.main.Dialogs) == 0 {
		w.open(items[0].Path())
	}
}

// open opens a file by its kind. Where an extension is used for several, the content decides.
func (w *Window) open(path string) {
	ext := strings.ToLower(filepath.Ext(path))
	switch {
	case ext == project.Extension || storage.IsProject(path):
		w.leaveProject(func() { w.openProject(path) })
	case !w.hasProject():
	case ext == sequences.Extension:
		w.sequences.Import(path)
	case ext == ".txt" && sessions.IsLog(path):
		sessions.ImportLog(w.env, path)
	case ext == ".bin" && !sessions.IsLog(path): // a downloaded file
		w.viewer.Open(path)
	case slices.Contains(points.ListFiles, ext):
		points.ImportList(w.env, path)
	case slices.Contains(sessions.LogFiles, ext):
		sessions.ImportLog(w.env, path)
	default:
		w.viewer.Open(path)
	}
}
