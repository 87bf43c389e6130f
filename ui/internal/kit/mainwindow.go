package kit

import (
	"context"
	"slices"
	"sync"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/project"
	"probe101/ui/grid"
)

const (
	// TickInterval is how often the window looks at the project.
	TickInterval = 200 * time.Millisecond
	// leastPause keeps a job that reports its progress from redrawing the window without rest.
	leastPause = 50 * time.Millisecond
	// listingLead lets a listing finish just before the tick that shows it.
	listingLead = 5 * time.Millisecond
)

// MainWindow is the window as screens may use it: for dialogs, background work and remembered sizes.
// Only Post and Follow's callbacks leave Fyne's goroutine.
type MainWindow struct {
	App    fyne.App
	Window fyne.Window
	Prefs  fyne.Preferences
	// System, if set, is the desktop's own file dialogs.
	System SystemDialogs

	Dialogs []*Form // the last is on top
	Grids   map[string]*grid.Grid
	splits  map[string]*container.Split
	workers sync.WaitGroup

	mu     sync.Mutex
	posted []func()
	wake   chan struct{} // holds a token when something has been posted
}

// NewMainWindow opens a window, which is not yet shown.
func NewMainWindow(app fyne.App, title string) *MainWindow {
	return &MainWindow{
		App:    app,
		Window: app.NewWindow(title),
		Prefs:  app.Preferences(),
		Grids:  map[string]*grid.Grid{},
		splits: map[string]*container.Split{},
		wake:   make(chan struct{}, 1),
	}
}

// Post has f run at the next tick, and brings that forward. It may be called from any goroutine.
func (m *MainWindow) Post(f func()) {
	m.mu.Lock()
	defer m.mu.Unlock()
	m.posted = append(m.posted, f)
	select {
	case m.wake <- struct{}{}:
	default:
	}
}

// untilTick is the time to the next tick, less a lead. Ticks lie on a fixed raster,
// so that all who wait for one wake together: on a quiet line, waking costs more than the work.
func untilTick(lead time.Duration) time.Duration {
	now := time.Now().Add(lead)
	return now.Truncate(TickInterval).Add(TickInterval).Sub(now)
}

// AwaitTick returns when the next tick is due.
func (m *MainWindow) AwaitTick() {
	select {
	case <-time.After(untilTick(0)):
	case <-m.wake:
		time.Sleep(leastPause)
	}
}

// RunPosted runs what was posted.
func (m *MainWindow) RunPosted() {
	m.mu.Lock()
	posted := m.posted
	m.posted = nil
	m.mu.Unlock()
	for _, f := range posted {
		f()
	}
}

// Go runs a job in the background. The project stays open until it has ended.
func (m *MainWindow) Go(job func()) { m.workers.Go(job) }

// Follow keeps a listing growing until ctx ends.
func (m *MainWindow) Follow(ctx context.Context, advance func() (more bool, err error)) {
	m.Go(func() {
		for ctx.Err() == nil {
			more, err := advance()
			if err != nil {
				project.Log.WithError(err).Warn("a listing could not be read")
			}
			if more && err == nil {
				continue
			}
			select {
			case <-ctx.Done():
			case <-time.After(untilTick(listingLead)):
			}
		}
	})
}

// Working reports a job that shows its progress.
func (m *MainWindow) Working() bool {
	return slices.ContainsFunc(m.Dialogs, func(f *Form) bool { return f.working })
}

// CancelWork cancels the jobs that show their progress.
func (m *MainWindow) CancelWork() {
	for _, f := range m.Dialogs {
		if f.working {
			f.onCancel()
		}
	}
}

// AwaitWork waits for all background jobs.
func (m *MainWindow) AwaitWork() { m.workers.Wait() }

// Focus gives an object the keyboard.
func (m *MainWindow) Focus(o fyne.Focusable) { m.Window.Canvas().Focus(o) }

// Remembered has a grid's column widths kept between runs.
func (m *MainWindow) Remembered(name string, g *grid.Grid) *grid.Grid {
	widths := m.Prefs.FloatList("columns." + name)
	for i := 0; len(widths) == len(g.Columns) && i < len(widths); i++ {
		g.Columns[i].Width = max(2, float32(widths[i]))
	}
	m.Grids[name] = g
	return g
}

// Split has a split's position kept between runs.
func (m *MainWindow) Split(name string, offset float64, s *container.Split) *container.Split {
	s.Offset = m.Prefs.FloatWithFallback("split."+name, offset)
	m.splits[name] = s
	return s
}

// Remember saves the sizes of the window, its splits and its columns.
func (m *MainWindow) Remember() {
	size := m.Window.Canvas().Size()
	m.Prefs.SetFloat("width", float64(size.Width))
	m.Prefs.SetFloat("height", float64(size.Height))
	for name, s := range m.splits {
		m.Prefs.SetFloat("split."+name, s.Offset)
	}
	for name, g := range m.Grids {
		var widths []float64
		for _, c := range g.Columns {
			widths = append(widths, float64(c.Width))
		}
		m.Prefs.SetFloatList("columns."+name, widths)
	}
}

// MenuButton opens a menu below itself.
func (m *MainWindow) MenuButton(text string, items func() []*fyne.MenuItem) *widget.Button {
	b := &widget.Button{Text: text, Icon: theme.MenuDropDownIcon(), IconPlacement: widget.ButtonIconTrailingText}
	b.OnTapped = func() {
		widget.ShowPopUpMenuAtRelativePosition(fyne.NewMenu("", items()...), m.Window.Canvas(), fyne.NewPos(0, b.Size().Height), b)
	}
	return b
}
