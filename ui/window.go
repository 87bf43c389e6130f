// Package ui is the window's shell: its bar, navigation and menus, and the open
// project. The screens are under internal, and see the shell only as a host.Host.
package ui

import (
	"sync"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/internal/checkout"
	"probe101/ui/internal/compare"
	"probe101/ui/internal/events"
	"probe101/ui/internal/files"
	"probe101/ui/internal/findings"
	"probe101/ui/internal/gateway"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/manual"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/points"
	"probe101/ui/internal/relay"
	"probe101/ui/internal/say"
	"probe101/ui/internal/sequences"
	"probe101/ui/internal/sessions"
	"probe101/ui/internal/simulator"
	"probe101/ui/internal/stationcheck"
	"probe101/ui/internal/sysdialog"
	"probe101/ui/internal/trend"
)

// Window is the program's window. All its methods belong to Fyne's goroutine.
type Window struct {
	main  *kit.MainWindow
	env   host.Env
	state *state

	bar       *bar
	nav       *navigation
	traffic   *events.Traffic
	viewer    *files.Viewer
	sequences *sequences.Screen
	player    *simulator.Player
	manual    *manual.Viewer // once it has been opened
	stage     *fyne.Container
	split     *container.Split
	unfold    *widget.Button // stands for the traffic pane while that is folded away
	content   *fyne.Container

	ticking  sync.Mutex // held for a tick, and for good once the window has closed
	pace     pace
	idleLock idleLock
}

// New builds the window, without a project.
func New(app fyne.App) *Window {
	w := &Window{main: kit.NewMainWindow(app, say.Text("Probe101"))}
	w.state = &state{window: w, leave: func() {}}
	w.env = host.Env{Host: w.state, MainWindow: w.main}
	w.applyLook()
	if err := firstLanguage(w.main.Prefs); err != nil {
		w.main.Post(func() { w.main.Fail(err) })
	}
	w.build()

	win := w.main.Window
	win.SetMaster() // closing it closes the manual too
	win.SetContent(w.startPage())
	win.SetCloseIntercept(w.quit)
	win.SetOnDropped(func(_ fyne.Position, items []fyne.URI) { w.dropped(items) })
	win.Canvas().SetOnTypedKey(w.typedKey)
	win.Resize(fyne.NewSize(float32(w.main.Prefs.FloatWithFallback("width", 1260)), float32(w.main.Prefs.FloatWithFallback("height", 670))))
	return w
}

// build makes all that has words in it.
func (w *Window) build() {
	w.bar = newBar(w)
	w.nav = newNavigation(w.screens(), w.turned)
	w.layOut()
	w.buildMenu()
}

func (w *Window) screens() []group {
	e := w.env
	curves := trend.New(e)
	w.viewer = files.NewViewer(e)
	showTraffic := func(filter string) {
		w.foldTraffic(false)
		w.traffic.SetFilter(filter)
	}
	values := points.New(e, points.Links{Trend: curves.Show, Traffic: showTraffic})
	w.sequences = sequences.New(e)
	w.player = simulator.NewPlayer(e)
	comparison := compare.New(e)
	stored := sessions.New(e, sessions.Links{Learn: points.Learn, Replay: w.player.Ask, Compare: comparison.Ask})
	return []group{
		{title: "WATCH", screens: []*host.Screen{values, events.New(e), relay.Faults(e, w.viewer.OpenStored), curves.Screen, operate.Counters(e), relay.Generic(e)}},
		{title: "ACT", screens: []*host.Screen{operate.Commands(e, w.sequences.FromHistory), operate.Clock(e), simulator.New(e, w.player)}},
		{title: "TEST", screens: []*host.Screen{checkout.New(e), w.sequences.Screen, stationcheck.New(e), gateway.New(e), findings.New(e)}},
		{title: "RECORDS", screens: []*host.Screen{files.New(e, w.viewer), w.viewer.Screen, stored, comparison.Screen}},
	}
}

func (w *Window) layOut() {
	title := func(icon fyne.Resource, folds bool) *widget.Button {
		return &widget.Button{
			Text:       say.Text("Traffic"),
			Icon:       icon,
			Importance: widget.LowImportance,
			Alignment:  widget.ButtonAlignLeading,
			OnTapped:   func() { w.foldTraffic(folds) },
		}
	}
	w.traffic = events.NewTraffic(w.env, title(theme.MenuDropDownIcon(), true))
	w.unfold = title(theme.MenuExpandIcon(), false)
	w.stage = container.NewStack()
	w.split = w.main.Split("traffic", 0.68, container.NewVSplit(w.stage, w.traffic.Content))
	w.content = container.NewBorder(w.bar.top, w.bar.bottom, w.nav.content, nil, kit.Framed(nil, w.split, w.unfold))
}

// Show puts the window on screen.
func (w *Window) Show() { w.main.Window.Show() }

// Run opens a project file, the demo or neither, and returns when the window has been closed.
func (w *Window) Run(path string, demo bool) error {
	w.main.System = sysdialog.Show
	if report := project.WatchForCrash(); report != "" {
		w.main.OfferFile(say.Text("Probe101 ended unexpectedly"), say.Text("All that had been confirmed is in its project. A report for the developers is at %s", report), report)
	}
	switch {
	case demo && path != "":
		w.connectTo(project.Open(path))
	case demo:
		w.openDemo()
	case path != "":
		w.open(path)
	}

	go w.keepTicking()
	w.main.App.Run()
	w.ticking.Lock() // from now on DoAndWait would run a tick beside us
	return w.closeProject()
}

// keepTicking is the one place that crosses to Fyne's goroutine.
func (w *Window) keepTicking() {
	for {
		w.main.AwaitTick()
		fyne.DoAndWait(func() {
			w.ticking.Lock()
			defer w.ticking.Unlock()
			w.tick()
		})
	}
}

func (w *Window) tick() {
	w.main.RunPosted()
	if w.state.project == nil {
		return
	}
	w.idleLock.watch(w.env)
	for _, form := range w.main.Dialogs {
		if form.OnTick != nil {
			form.OnTick()
		}
	}

	isDue := w.pace.isDue(w.state.session.Replayed())
	if isDue && w.traffic.Content.Visible() {
		w.traffic.Refresh()
	}
	if w.bar.refresh() {
		w.content.Refresh()
	}
	if w.nav.refresh() {
		w.buildMenu()
	}
	if refresh := w.nav.current.Refresh; isDue && refresh != nil {
		refresh()
	}
}

// turned shows the screen that the navigation has turned to.
func (w *Window) turned(s *host.Screen) {
	w.stage.Objects = []fyne.CanvasObject{s.Content}
	if s.Refresh != nil {
		s.Refresh()
	}
	w.placeTraffic()
	if s.Main != nil && len(w.main.Dialogs) == 0 {
		w.main.Focus(s.Main)
	}
}

func (w *Window) foldTraffic(folded bool) {
	w.main.Prefs.SetBool("trafficFolded", folded)
	w.placeTraffic()
}

func (w *Window) placeTraffic() {
	folded := w.main.Prefs.Bool("trafficFolded")
	tall := w.nav.current.Tall
	kit.SetVisible(w.traffic.Content, !tall && !folded)
	kit.SetVisible(w.unfold, !tall && folded)
	w.content.Refresh()
}

func (w *Window) applyLook() {
	prefs := w.main.Prefs
	w.main.App.Settings().SetTheme(kit.NewTheme(kit.Shade(prefs.String("theme")), prefs.IntWithFallback("textSize", kit.UsualTextSize)))
}

func (w *Window) typedKey(e *fyne.KeyEvent) {
	dialogs := w.main.Dialogs
	switch {
	case len(dialogs) > 0:
		dialogs[len(dialogs)-1].TypedKey(e)
	case e.Name == fyne.KeyF1:
		w.showHelp()
	}
}

func (w *Window) quit() {
	w.env.UnlessBusy(say.Text("Quit"), func() {
		w.main.Remember()
		w.main.Window.Close()
	})
}
