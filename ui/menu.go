package ui

import (
	"runtime"
	"strconv"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver/desktop"

	"probe101/project"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/exporting"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/manual"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/points"
	"probe101/ui/internal/say"
	"probe101/ui/internal/sessions"
	"probe101/ui/internal/start"
)

// noKey is a menu item without a shortcut.
const noKey fyne.KeyName = ""

func shortcut(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
	i := fyne.NewMenuItem(label, action)
	if key != noKey {
		i.Shortcut = &desktop.CustomShortcut{KeyName: key, Modifier: fyne.KeyModifierShortcutDefault}
	}
	return i
}

// free does nothing under a dialog, where a shortcut would still reach it.
func (w *Window) free(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
	return shortcut(label, key, func() {
		if len(w.main.Dialogs) == 0 {
			action()
		}
	})
}

// leaving gives up the open project.
func (w *Window) leaving(label string, key fyne.KeyName, action func()) *fyne.MenuItem {
	return w.free(label, key, func() { w.leaveProject(action) })
}

// within needs a project, and makes one if there is none.
func (w *Window) within(label string, key fyne.KeyName, action func(host.Env)) *fyne.MenuItem {
	return w.free(label, key, func() {
		if w.hasProject() {
			action(w.env)
		}
	})
}

func ignoringEnv(action func()) func(host.Env) { return func(host.Env) { action() } }

func (w *Window) buildMenu() {
	menus := []*fyne.Menu{w.fileMenu(), w.lineMenu()}
	if w.state.project != nil && w.env.Sends() {
		menus = append(menus, w.stationMenu())
	}
	help := fyne.NewMenu(say.Text("Help"),
		fyne.NewMenuItem(say.Text("Manual"), func() { w.showManual(manual.Start) }),
		fyne.NewMenuItem(say.Text("Help for this screen (F1)"), w.showHelp),
		fyne.NewMenuItem(say.Text("Show the log file"), func() { w.main.OfferFile(say.Text("Log file"), project.LogPath(), project.LogPath()) }),
		fyne.NewMenuItem(say.Text("About"), w.about))
	w.main.Window.SetMainMenu(fyne.NewMainMenu(append(menus, w.viewMenu(), help)...))
}

func (w *Window) fileMenu() *fyne.Menu {
	recent := fyne.NewMenuItem(say.Text("Open recent"), nil)
	recent.ChildMenu = fyne.NewMenu("")
	for _, path := range w.recent() {
		recent.ChildMenu.Items = append(recent.ChildMenu.Items, w.leaving(start.Name(path), noKey, func() { w.openProject(path) }))
	}
	recent.Disabled = len(recent.ChildMenu.Items) == 0
	quit := shortcut(say.Text("Quit"), fyne.KeyQ, w.quit)
	quit.IsQuit = true

	return fyne.NewMenu(say.Text("File"),
		w.leaving(say.Text("New project"), fyne.KeyN, func() { w.newProject(project.Master) }),
		w.leaving(say.Text("Open…"), fyne.KeyO, w.askProject),
		recent,
		w.within(say.Text("Save as…"), fyne.KeyS, ignoringEnv(w.saveAs)),
		w.leaving(say.Text("Open the demo"), noKey, w.openDemo),
		w.leaving(say.Text("Open the demo relay"), noKey, w.openDemoRelay),
		w.leaving(say.Text("Open the demo gateway"), noKey, w.openDemoGateway),
		fyne.NewMenuItemSeparator(),
		w.within(say.Text("Import a point list…"), fyne.KeyL, points.AskList),
		w.within(say.Text("Import a log or capture…"), noKey, sessions.AskLog),
		w.within(say.Text("Open a disturbance record…"), noKey, ignoringEnv(w.viewer.Ask)),
		fyne.NewMenuItemSeparator(),
		w.within(say.Text("Export…"), fyne.KeyE, ignoringEnv(w.traffic.Export)),
		w.within(say.Text("Report…"), fyne.KeyP, exporting.Report),
		fyne.NewMenuItemSeparator(),
		quit)
}

func (w *Window) lineMenu() *fyne.Menu {
	menu := fyne.NewMenu(say.Text("Line"),
		w.within(say.Text("Connect or disconnect"), fyne.KeyK, ignoringEnv(w.state.toggleConnection)),
		w.within(say.Text("Settings…"), fyne.KeyComma, func(e host.Env) { connection.EditSettings(e, false) }),
		w.within(say.Text("Detect…"), fyne.KeyD, connection.Detect),
	)
	if w.state.project == nil || !w.env.OfRelays() {
		menu.Items = append(menu.Items,
			w.within(say.Text("Connections of IEC 104…"), fyne.KeyJ, w.showConnections),
			w.within(say.Text("Private types…"), noKey, func(e host.Env) { connection.EditTypes(e, w.traffic.SelectedASDU()) }))
	}
	return menu
}

func (w *Window) showConnections(e host.Env) {
	if !e.Settings().Descriptor().Network {
		e.Inform(say.Text("This project uses %s", e.Settings().Descriptor().Name()), say.Text("Only IEC 104 has connections to start, stop or switch. The protocol is chosen under Settings."))
		return
	}
	w.bar.connections.OnTapped()
}

func (w *Window) stationMenu() *fyne.Menu {
	items := []*fyne.MenuItem{
		w.within(say.Text("Interrogate"), fyne.KeyI, operate.InterrogateAll),
		w.within(say.Text("Lock or unlock commands"), fyne.KeyU, operate.ToggleLock),
		fyne.NewMenuItemSeparator(),
	}
	requests := operate.Items(w.env)
	requests[0] = w.free(requests[0].Label, fyne.KeyM, requests[0].Action)
	return fyne.NewMenu(say.Text("Station"), append(items, requests...)...)
}

func (w *Window) viewMenu() *fyne.Menu {
	const numbered = 10 // as the keys lie: 1 to 9, then 0
	view := fyne.NewMenu(say.Text("View"))
	var number int
	for _, s := range w.nav.offered() {
		key := s.Key
		if key == noKey && number < numbered {
			number++
			key = fyne.KeyName(strconv.Itoa(number % numbered))
		}
		view.Items = append(view.Items, w.within(s.Title, key, func(e host.Env) { e.GoTo(s.ID) }))
	}
	view.Items = append(view.Items,
		fyne.NewMenuItemSeparator(),
		w.within(say.Text("Fold or unfold the traffic"), fyne.KeyT, func(host.Env) { w.foldTraffic(w.traffic.Content.Visible()) }),
		w.languageMenu(),
		fyne.NewMenuItem(say.Text("Light"), func() { w.setShade(kit.Light) }),
		fyne.NewMenuItem(say.Text("Dark"), func() { w.setShade(kit.Dark) }),
		fyne.NewMenuItem(say.Text("As the system"), func() { w.setShade(kit.AsTheSystem) }),
		shortcut(say.Text("Larger text"), fyne.KeyEqual, func() { w.resizeText(1) }),
		shortcut(say.Text("Smaller text"), fyne.KeyMinus, func() { w.resizeText(-1) }))
	return view
}

func (w *Window) setShade(shade kit.Shade) {
	w.main.Prefs.SetString("theme", string(shade))
	w.applyLook()
}

func (w *Window) resizeText(by int) {
	const smallest, largest = 10, 20
	size := w.main.Prefs.IntWithFallback("textSize", kit.UsualTextSize) + by
	w.main.Prefs.SetInt("textSize", max(smallest, min(largest, size)))
	w.applyLook()
}

func (w *Window) about() {
	w.main.Inform(say.Text("About Probe101"), say.Text("Version %s for %s/%s.\n"+
		"Master, slave and monitor for IEC 60870-5-101, -103 and -104.\n\nBuilt on Fyne, go.bug.st/serial, modernc.org/sqlite, logrus and others. "+
		"Their licences are in THIRD-PARTY.txt, which comes with the program.", project.Version, runtime.GOOS, runtime.GOARCH))
}
