package ui

import (
	"context"
	"slices"
	"sync/atomic"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/project/chart"
	"probe101/ui/plot"
)

const mostTrends = 8

type trendScreen struct {
	w      *Window
	plot   *plot.Plot
	note   *widget.Label
	keys   []point.Key
	stop   context.CancelFunc
	latest *atomic.Pointer[record.Waveform]
}

func (w *Window) newTrend() *screen {
	s := &trendScreen{w: w, plot: plot.New(), note: oneLine(), stop: func() {}}
	w.trend = s
	top := toolbar(s.note, widget.NewButton("Show all", func() { s.plot.Zoom(1e-9) }), widget.NewButton("Clear", func() { s.keys = nil; s.attach() }))
	return &screen{id: trendID, name: "Trend", content: under(top, container.NewStack(s.plot)), attach: s.attach, refresh: s.refresh,
		help: "Values over their time of arrival, live or from a stored session. Add up to eight points on the Points screen. The wheel zooms and dragging pans; a zoomed trend stands still."}
}

func (s *trendScreen) show(keys []point.Key) {
	for _, k := range keys {
		if !slices.Contains(s.keys, k) {
			s.keys = append(s.keys, k)
		}
	}
	s.keys = s.keys[max(0, len(s.keys)-mostTrends):]
	s.attach()
	s.w.goTo(trendID)
}

func (s *trendScreen) attach() {
	s.stop()
	var ctx context.Context
	ctx, s.stop = context.WithCancel(s.w.viewing)
	latest, trend, stale := new(atomic.Pointer[record.Waveform]), s.w.session.Trend(s.keys), false
	s.latest, s.plot.Waveform = latest, nil
	if s.plot.Refresh(); len(s.keys) == 0 {
		return
	}
	s.w.follow(ctx, func() (bool, error) {
		grew, more, err := trend.Advance()
		if stale = stale || grew; stale && !more && latest.Load() == nil { // not before the last was drawn
			latest.Store(trend.Waveform())
			stale = false
		}
		return more, err
	})
}

func (s *trendScreen) refresh() {
	note := "The wheel zooms, and dragging pans."
	if w, old := s.latest.Swap(nil), s.plot.Waveform; w != nil {
		if old == nil || s.plot.View.From == 0 && s.plot.View.To >= old.Duration() {
			s.plot.View = chart.Whole(w)
		}
		s.plot.Waveform = w
		s.plot.Refresh()
	}
	if len(s.keys) == 0 {
		note = "Nothing is on the trend. On the Points screen, select a measurement and choose “Put on the trend”."
	} else if s.plot.Waveform == nil {
		note = "This session has no values of these points yet."
	}
	if old := s.oldText(); old != "" {
		setText(s.note, old, widget.WarningImportance)
		return
	}
	setText(s.note, asOfText(s.w.session)+note, plain)
}

// oldText names the first curve whose value is old, if there is one.
func (s *trendScreen) oldText() string {
	for _, k := range s.keys {
		if r, _ := s.w.session.Find(k); r.Old() {
			return capital(r.Point.Title()) + " is " + r.OldText() + ". A curve breaks off where its value is old."
		}
	}
	return ""
}
