// Package trend is the Trend screen.
package trend

import (
	"context"
	"slices"
	"sync/atomic"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/project"
	"probe101/project/chart"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
	"probe101/ui/plot"
)

const mostCurves = 8

// Follow keeps a trend growing until ctx ends. It leaves a new waveform whenever the last one has been taken.
func Follow(ctx context.Context, d *kit.MainWindow, t *project.Trend, latest *atomic.Pointer[record.Waveform]) {
	stale := false
	d.Follow(ctx, func() (bool, error) {
		grew, more, err := t.Advance()
		stale = stale || grew
		if stale && !more && latest.Load() == nil {
			latest.Store(t.Waveform())
			stale = false
		}
		return more, err
	})
}

// Trend is the screen with curves over time.
type Trend struct {
	Screen *host.Screen

	env    host.Env
	plot   *plot.Plot
	note   *widget.Label
	empty  fyne.CanvasObject
	keys   []point.Key
	keysOf *project.Project
	stop   context.CancelFunc
	latest *atomic.Pointer[record.Waveform]
}

// New returns an empty trend.
func New(e host.Env) *Trend {
	t := &Trend{env: e, plot: plot.New(), note: kit.OneLine(), stop: func() {}}
	t.empty = container.NewCenter(container.NewVBox(widget.NewLabel(say.Text("Nothing is on the trend.")), kit.Primary(say.Text("Add a point…"), t.ask)))
	showAll := widget.NewButton(say.Text("Show all"), func() { t.plot.Zoom(1e-9) })
	top := kit.Toolbar(t.note, widget.NewButton(say.Text("Add…"), t.ask), showAll, widget.NewButton(say.Text("Clear"), t.clear))
	t.Screen = &host.Screen{
		ID:      host.Trend,
		Title:   say.Text("Trend"),
		Icon:    kit.CurveIcon,
		Content: kit.Framed(top, container.NewStack(t.plot, t.empty), nil),
		Attach:  t.attach,
		Refresh: t.refresh,
		Help:    "window.md#trend",
	}
	return t
}

// Show adds points, and turns to the screen.
func (t *Trend) Show(keys []point.Key) {
	for _, k := range keys {
		if !slices.Contains(t.keys, k) {
			t.keys = append(t.keys, k)
		}
	}
	t.keys = t.keys[max(0, len(t.keys)-mostCurves):]
	t.attach()
	t.env.GoTo(host.Trend)
}

func (t *Trend) ask() {
	session := t.env.Session()
	f := t.env.NewForm(say.Text("Put a point on the trend"))
	field := f.Point("Point", "", session.Points(), func(p point.Point) bool { return p.Type.IsMonitor() })
	var key point.Key
	f.Check = func() (string, error) {
		p, listed, err := field.Read()
		key = p.Key()
		if err != nil || listed {
			return "", err
		}
		for _, seen := range session.Unlisted() {
			if seen.IOA == p.IOA {
				key = seen.Key()
				return "", nil
			}
		}
		return "", kit.At("Point", message.Errorf("it is neither listed nor seen"))
	}
	f.Show(say.Text("Add"), func() error {
		t.Show([]point.Key{key})
		return nil
	})
}

func (t *Trend) clear() {
	t.keys = nil
	t.attach()
}

func (t *Trend) attach() {
	if t.keysOf != t.env.Project() {
		t.keysOf = t.env.Project()
		t.keys = nil
	}

	t.stop()
	ctx, stop := context.WithCancel(t.env.Viewing())
	t.stop = stop
	t.latest = new(atomic.Pointer[record.Waveform])
	t.plot.Waveform = nil
	t.plot.Refresh()
	kit.SetVisible(t.empty, len(t.keys) == 0)
	if len(t.keys) > 0 {
		Follow(ctx, t.env.MainWindow, t.env.Session().Trend(t.keys), t.latest)
	}
}

func (t *Trend) refresh() {
	if w := t.latest.Swap(nil); w != nil {
		t.draw(w)
	}
	if old := t.oldText(); old != "" {
		kit.SetText(t.note, old, widget.WarningImportance)
		return
	}

	note := say.Text("The wheel zooms, and dragging pans.")
	switch {
	case len(t.keys) == 0:
		note = ""
	case t.plot.Waveform == nil:
		note = say.Text("This session has no values of these points yet.")
	}
	kit.SetText(t.note, kit.AsOfText(t.env.Session())+note, kit.Plain)
}

// draw keeps the whole curve in sight, unless the user has zoomed.
func (t *Trend) draw(w *record.Waveform) {
	old := t.plot.Waveform
	if old == nil || t.plot.View.From == 0 && t.plot.View.To >= old.Duration() {
		t.plot.View = chart.Whole(w)
	}
	t.plot.Waveform = w
	t.plot.Refresh()
}

// oldText names the first curve whose value is old, if there is one.
func (t *Trend) oldText() string {
	for _, k := range t.keys {
		if r, _ := t.env.Session().Find(k); r.Old() {
			return say.Text("%s is %s. A curve breaks off where its value is old.", kit.Capital(say.Text(r.Point.TitleMessage())), r.OldMessage())
		}
	}
	return ""
}
