// Package chart draws waveforms and trends, for the window, PNG files and reports alike.
package chart

import (
	"cmp"
	"fmt"
	"image"
	"image/color"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"
	"time"

	"probe101/engine/record"
)

// Margins of the plot area, in units of View.Scale.
const (
	left, right, top, bottom = 112, 14, 4, 24
	legendHeight             = 18
	statusHeight             = 17
)

// View says what part of a waveform is drawn, and how.
type View struct {
	From, To        float64 // seconds from the start
	Side            record.Side
	Analog, Digital []bool     // which channels are shown; nil is all
	Cursors         [2]float64 // NaN is none
	Dark            bool
	Scale           float64 // pixels per unit; 0 is 1
}

// Whole returns the view of all of a waveform in primary values. Status
// channels that never change are left out if there are many.
func Whole(w *record.Waveform) View {
	const few = 8
	v := View{To: max(w.Duration(), 1e-3), Side: record.PrimarySide, Cursors: [2]float64{math.NaN(), math.NaN()}}
	for range w.Analog {
		v.Analog = append(v.Analog, true)
	}
	for _, s := range w.Digital {
		v.Digital = append(v.Digital, len(w.Digital) <= few || slices.Contains(s.On, !s.On[0]))
	}
	return v
}

func (v View) scale() float64 { return cmp.Or(v.Scale, 1) }

func (v View) palette() palette {
	if v.Dark {
		return dark
	}
	return light
}

// TimeAt is the time at x, in a picture of the given width.
func (v View) TimeAt(x, width float64) float64 {
	return v.From + (v.To-v.From)*(x-left*v.scale())/max(1, width-(left+right)*v.scale())
}

// Colour is that of an analogue channel: by its phase, or else by its position.
func (v View) Colour(w *record.Waveform, channel int) color.RGBA {
	c, traces := w.Analog[channel], v.palette().traces
	phase, name := strings.ToUpper(c.Phase), strings.ToUpper(c.Name)
	for i, marks := range [][]string{{"A", "L1", "R", "1"}, {"B", "L2", "S", "2"}, {"C", "L3", "T", "3"}, {"N", "G", "E", "0"}} {
		named := func(mark string) bool {
			return strings.HasSuffix(name, "I"+mark) || strings.HasSuffix(name, "V"+mark) || strings.HasSuffix(name, "U"+mark)
		}
		if slices.Contains(marks, phase) || phase == "" && slices.ContainsFunc(marks, named) {
			return traces[i]
		}
	}
	return traces[[]int{2, 0, 3, 1, 4, 5, 6, 7}[channel%8]]
}

func shown(set []bool, i int) bool { return set == nil || i < len(set) && set[i] }

// painter draws one picture.
type painter struct {
	*canvas
	View
	w      *record.Waveform
	x0, x1 int
	// edges holds, for each column's left edge and the last one's right, the first sample at or after it.
	edges []int
}

// Draw returns the picture. Each column spans all its samples, so no peak is ever hidden.
func Draw(w *record.Waveform, v View, width, height int) *image.RGBA {
	c := newCanvas(max(width, 1), max(height, 1), v)
	p := painter{canvas: c, View: v, w: w, x0: c.px(left), x1: width - c.px(right)}
	y0, y1 := c.px(top), height-c.px(bottom)
	if p.x1-p.x0 < 10 || y1-y0 < c.px(40) || !(v.To > v.From) {
		return c.RGBA
	}
	for x := p.x0; x <= p.x1; x++ {
		p.edges = append(p.edges, sort.SearchFloat64s(w.Times, p.timeOf(x)))
	}
	if v.To >= w.Duration() {
		p.edges[len(p.edges)-1] = len(w.Times)
	}
	p.timeAxis(y0, y1)
	lanes, states := p.lanes(), p.states()
	stateHeight := min(c.px(statusHeight), (y1-y0)*2/5/max(1, len(states)))
	if len(lanes) == 0 {
		stateHeight = min(2*c.px(statusHeight), (y1-y0)/max(1, len(states)))
	}
	analogEnd := y1 - stateHeight*len(states)
	for i, lane := range lanes {
		p.lane(lane, image.Rect(p.x0, y0+i*(analogEnd-y0)/len(lanes), p.x1, y0+(i+1)*(analogEnd-y0)/len(lanes)-c.px(4)))
	}
	for i, s := range states {
		p.status(s, image.Rect(p.x0, analogEnd+i*stateHeight, p.x1, analogEnd+(i+1)*stateHeight))
	}
	if p.triggered() {
		p.marker(w.TriggerAt(), "trigger", y0, y1, c.trigger)
	}
	for i, at := range v.Cursors {
		p.marker(at, strconv.Itoa(i+1), y0, y1, c.cursor)
	}
	return c.RGBA
}

func (p *painter) triggered() bool { return p.w.Frequency > 0 || p.w.TriggerAt() != 0 }

func (p *painter) timeOf(x int) float64 {
	return p.From + (p.To-p.From)*float64(x-p.x0)/float64(p.x1-p.x0)
}

func (p *painter) xOf(t float64) int {
	return p.x0 + int(math.Round((t-p.From)/(p.To-p.From)*float64(p.x1-p.x0)))
}

func (p *painter) marker(t float64, label string, y0, y1 int, colour color.RGBA) {
	if t >= p.From && t <= p.To {
		x := p.xOf(t)
		p.dashed(x, y0+p.px(legendHeight), y1, colour)
		p.text(label, x+p.px(4), y0+p.px(legendHeight+8), 0, colour)
	}
}

// timeAxis counts milliseconds from the trigger, or for a trend shows the clock.
func (p *painter) timeAxis(y0, y1 int) {
	span, most := p.To-p.From, float64(p.x1-p.x0)/float64(p.px(95))
	step, origin, title := niceStep(span, max(1, most)), p.w.TriggerAt(), "ms from trigger"
	label := func(t float64) string { return trim((t-origin)*1000, step*1000) }
	if !p.triggered() {
		steps := []float64{1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 21600, 43200, 86400}
		if i := sort.SearchFloat64s(steps, step); step >= 1 && i < len(steps) {
			step = steps[i]
		}
		origin, title = -p.w.Start.Sub(p.w.Start.Truncate(24*time.Hour)).Seconds(), p.w.Start.Format(time.DateOnly)
		layout := map[bool]string{true: "15:04:05.000", false: time.TimeOnly}[step < 1]
		if span > 86400 {
			layout = "01-02 15:04"
		}
		label = func(t float64) string {
			return p.w.Start.Add(time.Duration(t * 1e9)).Round(time.Millisecond).Format(layout)
		}
	}
	p.text(title, p.px(4), y1+p.px(12), 0, p.faint)
	first := math.Ceil((p.From - origin) / step)
	for n := 0.0; n <= most+2 && origin+(first+n)*step <= p.To; n++ {
		t := origin + (first+n)*step
		x, text := p.xOf(t), label(t)
		p.fill(image.Rect(x, y0+p.px(legendHeight), x+1, y1+p.px(3)), p.grid)
		if half := p.textWidth(text) / 2; x-half > p.px(10)+p.textWidth(title) && x+half < p.Rect.Max.X {
			p.text(text, x, y1+p.px(12), 0.5, p.faint)
		}
	}
}

// trim writes a tick's value with the digits that its step calls for.
func trim(v, step float64) string {
	if v = math.Round(v/step) * step; math.Abs(v) >= 1e9 || step < 1e-6 {
		return fmt.Sprintf("%.6g", v)
	}
	return strconv.FormatFloat(v+0, 'f', max(0, int(-math.Floor(math.Log10(step)))), 64)
}

func (p *painter) states() (all []record.Status) {
	for i, s := range p.w.Digital {
		if shown(p.Digital, i) {
			all = append(all, s)
		}
	}
	return all
}

func (p *painter) status(s record.Status, r image.Rectangle) {
	name := []rune(s.Name)
	for len(name) > 1 && p.textWidth(string(name)) > p.px(left-10) {
		name = append(name[:len(name)-2], '…')
	}
	if r.Dy() >= p.px(11) {
		p.text(string(name), r.Min.X-p.px(6), (r.Min.Y+r.Max.Y)/2, 1, p.ink)
	}
	for x := r.Min.X; x < r.Max.X; x++ {
		from, to := max(0, p.edges[x-p.x0]-1), p.edges[x-p.x0+1]
		switch middle := float64(r.Min.Y+r.Max.Y) / 2; {
		case p.timeOf(x) > p.w.Duration():
		case slices.Contains(s.On[from:to], true):
			p.span(x, middle-float64(r.Dy())/4, middle+float64(r.Dy())/4, r, p.traces[4])
		default:
			p.span(x, math.Floor(middle), math.Floor(middle)+1, r, p.faint)
		}
	}
}
