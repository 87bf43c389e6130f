// Package ui is the window, a file for each screen. It holds no protocol
// logic: all that it does, it does through the project.
package ui

import (
	"context"
	"fmt"
	"slices"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/grid"
)

const tickInterval = 100 * time.Millisecond

// screenID names a screen, whatever its title.
type screenID uint8

const (
	pointsID screenID = iota
	eventsID
	commandsID
	clockID
	countersID
	trendID
	filesID
	viewerID
	checkoutID
	checkID
	findingsID
	simulatorID
	sessionsID
)

// screen is one page of the window.
type screen struct {
	id         screenID
	name, help string
	content    fyne.CanvasObject
	attach     func() // the session has changed
	refresh    func() // it is in sight, and time has passed
	tall       bool   // it needs the room of the traffic pane
}

// Window is the program's window. All its methods belong to Fyne's goroutine.
type Window struct {
	app   fyne.App
	win   fyne.Window
	prefs fyne.Preferences

	project *project.Project
	live    *project.Live
	session *project.Session // the one on screen: live, stored or blank
	viewing context.Context  // ends when another session is shown
	leave   context.CancelFunc
	workers sync.WaitGroup

	mu     sync.Mutex
	posted []func()

	screens []*screen
	current *screen
	nav     *widget.List
	stage   *fyne.Container
	split   *container.Split
	main    fyne.CanvasObject
	grids   map[string]*grid.Grid
	splits  map[string]*container.Split
	dialogs []*form

	bar     *bar
	points  *pointsScreen
	events  *eventsScreen
	traffic *trafficPane
	trend   *trendScreen
	files   *filesScreen
	viewer  *viewerScreen
}

// New builds the window, without a project.
func New(app fyne.App) *Window {
	w := &Window{app: app, win: app.NewWindow("Probe101"), prefs: app.Preferences(), grids: map[string]*grid.Grid{}, splits: map[string]*container.Split{}, leave: func() {}}
	w.applyLook()
	w.bar, w.traffic = w.newBar(), w.newTraffic()
	w.screens = []*screen{w.newPoints(), w.newEvents(), w.newCommands(), w.newClock(), w.newCounters(), w.newTrend(), w.newFiles(), w.newViewer(),
		w.newCheckout(), w.newCheck(), w.newFindings(), w.newSimulator(), w.newSessions()}
	w.nav = widget.NewList(func() int { return len(w.screens) }, func() fyne.CanvasObject { return widget.NewLabel("Station check  ") },
		func(i int, o fyne.CanvasObject) { o.(*widget.Label).SetText(w.screens[i].name) })
	w.nav.HideSeparators, w.nav.OnSelected = true, func(i int) { w.turnTo(w.screens[i]) }
	w.stage = container.NewStack()
	w.split = w.newSplit("traffic", false, 0.66, w.stage, w.traffic.content)
	w.main = container.NewBorder(w.bar.top, w.bar.bottom, w.nav, nil, w.split)
	w.win.SetContent(w.welcome())
	w.win.SetCloseIntercept(w.quit)
	w.win.SetOnDropped(func(_ fyne.Position, items []fyne.URI) { w.dropped(items[0].Path()) })
	w.win.Canvas().SetOnTypedKey(w.typedKey)
	w.win.Resize(fyne.NewSize(float32(w.prefs.FloatWithFallback("width", 1260)), float32(w.prefs.FloatWithFallback("height", 670))))
	w.buildMenu()
	return w
}

// Show puts the window on screen.
func (w *Window) Show() { w.win.Show() }

// Run opens a project file, the demo or neither, and returns when the window has been closed.
func (w *Window) Run(path string, demo bool) error {
	if report := project.WatchForCrash(); report != "" {
		w.inform("Probe101 ended unexpectedly", "All that had been confirmed is in its project. A report for the developers is at "+report)
	}
	if demo {
		w.openDemo()
	} else if path != "" {
		w.openProject(path)
	}
	go func() { // the one place that crosses to Fyne's goroutine
		for range time.Tick(tickInterval) {
			fyne.DoAndWait(w.tick)
		}
	}()
	w.app.Run()
	return w.closeProject()
}

// post has f run at the next tick. It may be called from any goroutine.
func (w *Window) post(f func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.posted = append(w.posted, f)
}

func (w *Window) tick() {
	w.mu.Lock()
	posted := w.posted
	w.posted = nil
	w.mu.Unlock()
	for _, f := range posted {
		f()
	}
	if w.project == nil {
		return
	}
	w.bar.refresh()
	if w.current.refresh(); !w.current.tall {
		w.traffic.refresh()
	}
}

func (w *Window) turnTo(s *screen) {
	w.current, w.stage.Objects = s, []fyne.CanvasObject{s.content}
	setVisible(w.traffic.content, !s.tall)
	w.split.Refresh()
	if w.project != nil {
		s.refresh()
	}
}

func (w *Window) goTo(id screenID) {
	w.nav.Select(slices.IndexFunc(w.screens, func(s *screen) bool { return s.id == id }))
}

// showSession puts a session on all screens.
func (w *Window) showSession(s *project.Session) {
	w.leave()
	w.viewing, w.leave = context.WithCancel(context.Background())
	w.session = s
	for _, screen := range w.screens {
		if screen.attach != nil {
			screen.attach()
		}
	}
	w.traffic.attach()
}

// showStored opens a stored session and analyses it in the background.
func (w *Window) showStored(info project.SessionInfo) {
	if w.live != nil && w.live.Info.ID == info.ID {
		w.showSession(w.live.Session)
		return
	}
	s, err := w.project.OpenSession(info)
	if w.fail(err) {
		return
	}
	w.showSession(s)
	ctx := w.viewing
	w.workers.Go(func() {
		if err := s.Replay(ctx, nil); err != nil && ctx.Err() == nil {
			w.post(func() { w.fail(err) })
		}
	})
}

// follow keeps a listing growing until ctx ends.
func (w *Window) follow(ctx context.Context, advance func() (more bool, err error)) {
	w.workers.Go(func() {
		for ctx.Err() == nil {
			if more, err := advance(); err != nil {
				project.Log.WithError(err).Warn("a listing could not be read")
			} else if more {
				continue
			}
			select {
			case <-ctx.Done():
			case <-time.After(tickInterval):
			}
		}
	})
}

// onScreen returns the connection if it is its session that is shown.
func (w *Window) onScreen() *project.Live {
	if w.live == nil || w.live.Session != w.session {
		return nil
	}
	return w.live
}

// newGrid makes a grid whose column widths are remembered.
func (w *Window) newGrid(name string, columns []grid.Column, length func() int, row func(int) grid.Row, empty func() string) *grid.Grid {
	if widths := w.prefs.FloatList("columns." + name); len(widths) == len(columns) {
		for i, width := range widths {
			columns[i].Width = max(2, float32(width))
		}
	}
	g := grid.New(columns, func() int {
		if w.session == nil {
			return 0
		}
		return length()
	}, row)
	g.Empty, w.grids[name] = empty, g
	return g
}

func (w *Window) newSplit(name string, horizontal bool, offset float64, first, second fyne.CanvasObject) *container.Split {
	s := container.NewHSplit(first, second)
	s.Horizontal, s.Offset, w.splits[name] = horizontal, w.prefs.FloatWithFallback("split."+name, offset), s
	return s
}

func (w *Window) remember() {
	size := w.win.Canvas().Size()
	w.prefs.SetFloat("width", float64(size.Width))
	w.prefs.SetFloat("height", float64(size.Height))
	for name, s := range w.splits {
		w.prefs.SetFloat("split."+name, s.Offset)
	}
	for name, g := range w.grids {
		var widths []float64
		for _, c := range g.Columns {
			widths = append(widths, float64(c.Width))
		}
		w.prefs.SetFloatList("columns."+name, widths)
	}
}

func (w *Window) typedKey(e *fyne.KeyEvent) {
	if n := len(w.dialogs); e.Name == fyne.KeyEscape && n > 0 {
		w.dialogs[n-1].cancel()
	} else if e.Name == fyne.KeyF1 {
		w.showHelp()
	}
}

// unlessBusy asks before a command or a transfer is cut off.
func (w *Window) unlessBusy(verb string, proceed func()) {
	if (w.live == nil || !w.live.Busy()) && !slices.ContainsFunc(w.dialogs, func(f *form) bool { return f.working }) {
		proceed()
		return
	}
	w.confirm(verb+" now?", "A command, a transfer or another job is still running. It would be cut off, and a command's outcome may stay unknown.", verb, proceed)
}

func (w *Window) quit() {
	w.unlessBusy("Quit", func() {
		w.remember()
		w.win.Close()
	})
}

func (w *Window) setTitle() {
	title := fmt.Sprintf("%s – Probe101", w.project.Name())
	if w.project.ReadOnly() != nil {
		title += " (viewing only)"
	}
	w.win.SetTitle(title)
}
