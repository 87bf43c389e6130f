package ui

import (
	"context"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/assets"
	"probe101/project"
)

var projectFiles = []string{project.Extension}

// welcome is the first start.
func (w *Window) welcome() fyne.CanvasObject {
	icon := canvas.NewImageFromResource(fyne.NewStaticResource("icon.png", assets.Icon))
	icon.FillMode = canvas.ImageFillContain
	icon.SetMinSize(fyne.NewSquareSize(84))
	page := container.NewVBox(icon, &widget.Label{Text: "Probe101", Alignment: fyne.TextAlignCenter, SizeName: "headingText", TextStyle: fyne.TextStyle{Bold: true}},
		&widget.Label{Text: "Master, slave and monitor for IEC 60870-5-101\n", Alignment: fyne.TextAlignCenter})
	offer := func(b *widget.Button, text string) { page.Add(container.NewHBox(wide(17, b), widget.NewLabel(text))) }
	offer(primary("Try the demo substation", w.openDemo), "Simulated; needs no cable.")
	offer(widget.NewButton("Connect to a device", func() {
		if w.newProject(); w.project != nil {
			w.editSettings(true)
		}
	}), "Recording starts by itself.")
	offer(widget.NewButton("Open a project", w.askProject), "Point lists and recorded sessions.")
	recent := w.recent()
	if left := project.LeftBehind(); len(left) > 0 {
		recent = append([]string{left[0]}, slices.DeleteFunc(recent, func(path string) bool { return path == left[0] })...)
	}
	for i, path := range recent[:min(len(recent), 5)] {
		if i == 0 {
			page.Add(heading("\nGo on with"))
		}
		page.Add(&widget.Button{Text: recentName(path), Alignment: widget.ButtonAlignLeading, OnTapped: func() { w.openProject(path) }})
	}
	return container.NewCenter(page)
}

func recentName(path string) string {
	info, err := os.Stat(path)
	if err != nil || filepath.Dir(path) != project.DataFolder() {
		return filepath.Base(path)
	}
	kind, _, _ := strings.Cut(filepath.Base(path), "-")
	return "The " + kind + " project of " + info.ModTime().Format("2 January, 15:04")
}

func (w *Window) recent() []string {
	return slices.DeleteFunc(slices.Clone(w.prefs.StringList("recent")), func(path string) bool {
		_, err := os.Stat(path)
		return err != nil
	})
}

func (w *Window) noteRecent() {
	const kept = 8
	path := w.project.Path()
	recent := append([]string{path}, slices.DeleteFunc(w.recent(), func(other string) bool { return other == path })...)
	w.prefs.SetStringList("recent", recent[:min(len(recent), kept)])
	w.setTitle()
	w.buildMenu()
}

// adopt makes a project the open one. After an error, the old one stays.
func (w *Window) adopt(p *project.Project, err error) bool {
	if w.fail(err) {
		return false
	}
	w.fail(w.closeProject())
	w.project = p
	w.showSession(p.Blank())
	if sessions, _ := p.Sessions(); len(sessions) > 0 {
		w.showStored(sessions[len(sessions)-1])
	}
	w.goTo(pointsID)
	w.bar.load()
	w.win.SetContent(w.main)
	w.noteRecent()
	return true
}

// leaveProject asks before a real line is given up for another project.
func (w *Window) leaveProject(proceed func()) {
	if w.live == nil || w.live.Info.Settings.Simulated() || w.live.Busy() {
		w.unlessBusy("Close the project", proceed)
		return
	}
	w.confirm("Disconnect and close this project?", "Its points and all that was recorded stay under File > Open recent.", "Close the project", proceed)
}

func (w *Window) closeProject() error {
	if w.project == nil {
		return nil
	}
	w.leave()
	for _, f := range w.dialogs {
		if f.working {
			f.onCancel()
		}
	}
	var err error
	if w.live != nil {
		err = w.live.Close()
	}
	w.workers.Wait()
	p := w.project
	w.project, w.live, w.session = nil, nil, nil
	if closeErr := p.Close(); closeErr != nil {
		return closeErr
	}
	return err
}

func (w *Window) newProject() {
	s := project.DefaultSettings()
	s.Technician = w.prefs.String("technician")
	w.adopt(project.CreateUnnamed(project.ForWindow, s))
}

func (w *Window) openDemo() {
	if w.adopt(project.CreateDemo()) {
		w.connect()
	}
}

func (w *Window) openProject(path string) {
	if same, _ := filepath.Abs(path); w.project == nil || w.project.Path() != same {
		w.adopt(project.Open(path))
	}
}

func (w *Window) askProject() { w.pickOpen("Open a project", projectFiles, w.openProject) }

func (w *Window) saveAs() {
	p := w.project
	w.pickSave("Save the project as", p.Settings().Site+project.Extension, projectFiles, func(path string) {
		w.work("Saving", func(context.Context, reporter) error { return p.SaveAs(path) }, w.noteRecent)
	})
}

// rescue moves a project whose file can no longer be written.
func (w *Window) rescue() {
	p, whole := w.project, false
	w.pickSave("Go on recording in", "rescued"+project.Extension, projectFiles, func(path string) {
		w.work("Saving", func(context.Context, reporter) (err error) {
			whole, err = p.Rescue(path)
			return err
		}, func() {
			if w.noteRecent(); !whole {
				w.inform("Recording goes on", "The old file could not be read, so the new one starts with the point list and what had not been stored. Keep the old file for the rest.")
			}
		})
	})
}

// dropped opens a file by its kind.
func (w *Window) dropped(path string) {
	ext := strings.ToLower(filepath.Ext(path))
	if ext == project.Extension {
		w.leaveProject(func() { w.openProject(path) })
		return
	}
	if w.project == nil {
		w.newProject()
	}
	switch {
	case w.project == nil:
	case ext == ".txt" && isLog(path):
		w.importLog(path)
	case ext == ".bin" && !isLog(path): // a downloaded file
		w.openRecord(path)
	case slices.Contains(listFiles, ext):
		w.importList(path)
	case slices.Contains(logFiles, ext):
		w.importLog(path)
	default:
		w.openRecord(path)
	}
}
