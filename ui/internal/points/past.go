package points

import (
	"cmp"
	"context"
	"fmt"
	"math"
	"strings"
	"sync/atomic"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
	"probe101/ui/internal/trend"
)

const (
	shownChanges = 5
	sparkPoints  = 120
)

// past shows a point's last changes, or for a measurement a small trend.
type past struct {
	host.Env
	content *fyne.Container
	stop    context.CancelFunc

	events *project.Listing
	listed int
	latest *atomic.Pointer[record.Waveform]
}

func newPast(e host.Env) *past { return &past{Env: e, content: container.NewVBox(), stop: func() {}} }

func (p *past) clear() {
	p.stop()
	p.content.RemoveAll()
	p.events = nil
	p.listed = 0
	p.latest = new(atomic.Pointer[record.Waveform])
}

func (p *past) follow(pt point.Point) {
	p.clear()
	ctx, stop := context.WithCancel(p.Viewing())
	p.stop = stop

	session := p.Session()
	if pt.Type.IsMeasured() {
		trend.Follow(ctx, p.MainWindow, session.Trend([]point.Key{pt.Key()}), p.latest)
		return
	}
	filter, err := session.ParseFilter(fmt.Sprintf("ca:%d ioa:%d", pt.CA, pt.IOA))
	if err == nil {
		p.events = session.Events(filter)
		p.Follow(ctx, p.events.Advance)
	}
}

// refresh reports whether anything changed.
func (p *past) refresh() bool {
	if w := p.latest.Swap(nil); w != nil {
		p.showTrend(w)
		return true
	}
	if p.events == nil || p.events.Len() == p.listed {
		return false
	}

	p.listed = p.events.Len()
	p.content.Objects = []fyne.CanvasObject{widget.NewSeparator(), kit.Heading(say.Text("Last changes"))}
	for row := p.listed - 1; row >= max(0, p.listed-shownChanges); row-- {
		r, _ := p.events.Event(row)
		text := kit.OneLine()
		text.Text = strings.TrimSpace(say.Text(r.ValueMessage()) + " " + kit.QualityText(r.Object.Quality))
		arrival := widget.NewLabel(trace.FormatTime(r.Arrival, time.DateTime))
		p.content.Add(container.NewBorder(nil, nil, widget.NewIcon(kit.MarkOf(r).Icon()), arrival, text))
	}
	return true
}

func (p *past) showTrend(w *record.Waveform) {
	c := w.Analog[0]
	first := max(0, len(w.Times)-sparkPoints)
	spark := sparkline{times: w.Times[first:], low: math.Inf(1), high: math.Inf(-1)}
	var segments []fyne.CanvasObject
	for i := first; i < len(w.Times); i++ {
		v := c.Value(i, record.PrimarySide)
		spark.values = append(spark.values, v)
		segments = append(segments, &canvas.Line{StrokeColor: theme.Color(theme.ColorNamePrimary), StrokeWidth: 1.5})
		if !math.IsNaN(v) {
			spark.low = min(spark.low, v)
			spark.high = max(spark.high, v)
		}
	}
	if spark.low > spark.high {
		return
	}
	span := time.Duration((w.Duration() - w.Times[first]) * float64(time.Second)).Round(time.Second)
	if span == 0 && spark.low == spark.high {
		return
	}

	text := say.Text("%.5g to %.5g %s in %s", spark.low, spark.high, c.Unit, project.SpanText(span))
	if spark.low == spark.high {
		text = say.Text("Steady for %s", project.SpanText(span))
	}
	caption := kit.Paragraph(text)
	p.content.Objects = []fyne.CanvasObject{widget.NewSeparator(), container.NewPadded(container.New(spark, segments[1:]...)), caption}
}

// sparkline lays lines out as a curve. A value that is missing leaves a gap.
type sparkline struct {
	times, values []float64
	low, high     float64
}

func (sparkline) MinSize([]fyne.CanvasObject) fyne.Size { return fyne.NewSize(0, 5*theme.TextSize()) }

func (s sparkline) Layout(lines []fyne.CanvasObject, size fyne.Size) {
	at := func(i int) fyne.Position {
		across := (s.times[i] - s.times[0]) / cmp.Or(s.times[len(s.times)-1]-s.times[0], 1)
		down := 0.5
		if s.high > s.low {
			down = (s.high - s.values[i]) / (s.high - s.low)
		}
		return fyne.NewPos(float32(across)*size.Width, float32(down)*size.Height)
	}
	for i, o := range lines {
		l, _ := o.(*canvas.Line) // it is given only lines
		l.Hidden = math.IsNaN(s.values[i] + s.values[i+1])
		if !l.Hidden {
			l.Position1 = at(i)
			l.Position2 = at(i + 1)
		}
	}
}
