package ui

import (
	"net/url"
	"path/filepath"
	"runtime"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/master"
	"probe101/project"
	"probe101/project/export"
)

func item(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
	i := fyne.NewMenuItem(label, action)
	if key != "" {
		i.Shortcut = &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
	}
	return i
}

func (w *Window) buildMenu() {
	line := fyne.NewMenuItemSeparator()
	// Shortcuts work even under a dialog, where they must not.
	free := func(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
		return item(label, key, func() {
			if len(w.dialogs) == 0 {
				action()
			}
		})
	}
	leaving := func(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
		return free(label, key, func() { w.leaveProject(action) })
	}
	with := func(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
		return free(label, key, func() {
			if w.project == nil {
				w.newProject()
			}
			if w.project != nil {
				action()
			}
		})
	}
	recent := fyne.NewMenuItem("Open recent", nil)
	recent.ChildMenu, recent.Disabled = fyne.NewMenu(""), len(w.recent()) == 0
	for _, path := range w.recent() {
		recent.ChildMenu.Items = append(recent.ChildMenu.Items, leaving(recentName(path), "", func() { w.openProject(path) }))
	}
	quit := item("Quit", fyne.KeyQ, w.quit)
	quit.IsQuit = true
	view := fyne.NewMenu("View")
	for i, s := range w.screens {
		var key fyne.KeyName
		if i < 9 {
			key = fyne.KeyName(strconv.Itoa(i + 1))
		}
		view.Items = append(view.Items, with(s.name, key, func() { w.goTo(s.id) }))
	}
	shade := func(variant string) func() { return func() { w.prefs.SetString("theme", variant); w.applyLook() } }
	resize := func(by int) func() {
		return func() {
			w.prefs.SetInt("textSize", max(10, min(20, w.prefs.IntWithFallback("textSize", usualTextSize)+by)))
			w.applyLook()
		}
	}
	view.Items = append(view.Items, line, item("Light", "", shade("light")), item("Dark", "", shade("dark")), item("As the system", "", shade("")),
		line, item("Larger text", fyne.KeyEqual, resize(1)), item("Smaller text", fyne.KeyMinus, resize(-1)))
	w.win.SetMainMenu(fyne.NewMainMenu(
		fyne.NewMenu("File", leaving("New project", fyne.KeyN, w.newProject), leaving("Open…", fyne.KeyO, w.askProject), recent,
			with("Save as…", fyne.KeyS, w.saveAs), leaving("Open the demo", "", w.openDemo), line,
			with("Import a point list…", fyne.KeyL, w.askList), with("Import a log or capture…", "", w.askLog), with("Open a disturbance record…", "", w.askRecord), line,
			with("Export…", fyne.KeyE, func() { w.export(export.Frames, w.traffic.filterText()) }), with("Report…", fyne.KeyP, w.report), line, quit),
		fyne.NewMenu("Line", with("Connect or disconnect", fyne.KeyK, w.toggleConnection), with("Settings…", fyne.KeyComma, func() { w.editSettings(false) }),
			with("Detect…", fyne.KeyD, w.detect), with("Private types…", "", w.editTypes)),
		fyne.NewMenu("Station", append([]*fyne.MenuItem{with("Interrogate", fyne.KeyI, func() { w.interrogateAll(master.Interrogation{}) }),
			with("Lock or unlock commands", fyne.KeyU, w.toggleLock), line}, w.requestItems(with)...)...),
		view,
		fyne.NewMenu("Help", item("Help for this screen (F1)", "", w.showHelp), item("Show the log file", "", w.showLog), item("About", "", w.about))))
}

func (w *Window) showHelp() {
	if w.project == nil {
		w.inform("Probe101", "Try the demo substation to look around: nothing in it is real. To work on a device, plug in the serial adapter and choose Connect to a device. Detect finds settings that you do not know.")
		return
	}
	w.inform(w.current.name, w.current.help+"\n\n"+trafficHelp)
}

func (w *Window) showLog() { w.offerFile("Log file", project.LogPath(), project.LogPath()) }

// offerFile says something about a file, and can open it in the system's own program.
func (w *Window) offerFile(title, text, path string) {
	f, label := w.newForm(title), paragraph(text)
	label.Selectable = true
	f.open(label, fyne.NewSize(44, 0), "", nil, widget.NewButton("Open it", func() {
		w.fail(w.app.OpenURL(&url.URL{Scheme: "file", Path: "/" + strings.TrimPrefix(filepath.ToSlash(path), "/")}))
	}))
}

func (w *Window) about() {
	w.inform("About Probe101", "Version "+project.Version+" for "+runtime.GOOS+"/"+runtime.GOARCH+
		".\nMaster, slave and monitor for IEC 60870-5-101.\n\nBuilt on Fyne, go.bug.st/serial, modernc.org/sqlite, logrus and others. Their licences are in THIRD-PARTY.txt, which comes with the program.")
}
