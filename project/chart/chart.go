// Package chart draws waveforms and trends, for the window, PNG files and reports alike.
package chart

import (
	"cmp"
	"image"
	"image/color"
	"math"
	"slices"
	"sort"
	"strconv"
	"strings"

	"probe101/engine/message"
	"probe101/engine/record"
)

// Margins of the plot area, in units of View.Scale.
const (
	left         = 112
	right        = 14
	top          = 4
	bottom       = 24
	legendHeight = 18
	statusHeight = 17
)

// View says what part of a waveform is drawn, and how.
type View struct {
	Language        *message.Language // nil is English
	From, To        float64           // seconds from the start
	Side            record.Side
	Analog, Digital []bool     // which channels are shown; nil is all
	Cursors         [2]float64 // NaN is none
	Dark            bool
	Scale           float64 // pixels per unit; 0 is 1
}

// Whole returns the view of all of a waveform in primary values. Status
// channels that never change are left out if there are many.
func Whole(w *record.Waveform) View {
	const (
		few      = 8
		shortest = 1e-3 // seconds
	)

	v := View{
		To:      max(w.Duration(), shortest),
		Side:    record.PrimarySide,
		Cursors: [2]float64{math.NaN(), math.NaN()},
	}
	for range w.Analog {
		v.Analog = append(v.Analog, true)
	}
	for _, s := range w.Digital {
		v.Digital = append(v.Digital, len(w.Digital) <= few || changes(s))
	}
	return v
}

// Names returns all the text that a plot takes from a record.
func Names(w *record.Waveform) string {
	var names []string
	for _, c := range w.Analog {
		names = append(names, c.Name, c.Unit)
	}
	for _, s := range w.Digital {
		names = append(names, s.Name)
	}
	return strings.Join(names, " ")
}

func changes(s record.Status) bool { return slices.Contains(s.On, !s.On[0]) }

func (v View) scale() float64 { return cmp.Or(v.Scale, 1) }

// TimeAt is the time at x, in a picture of the given width.
func (v View) TimeAt(x, width float64) float64 {
	intoPlot := x - left*v.scale()
	plotWidth := max(1, width-(left+right)*v.scale())
	return v.From + (v.To-v.From)*intoPlot/plotWidth
}

func shown(set []bool, i int) bool {
	if set == nil {
		return true
	}
	return i < len(set) && set[i]
}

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
	p := painter{
		canvas: c,
		View:   v,
		w:      w,
		x0:     c.px(left),
		x1:     width - c.px(right),
	}
	y0 := c.px(top)
	y1 := height - c.px(bottom)
	hasRoom := p.x1-p.x0 >= 10 && y1-y0 >= c.px(40)
	hasSpan := v.To > v.From
	if !hasRoom || !hasSpan {
		return c.RGBA
	}

	p.findEdges()
	p.timeAxis(y0, y1)
	p.channels(y0, y1)
	if p.triggered() {
		p.marker(w.TriggerAt(), v.Language.Word("trigger"), y0, y1, c.trigger)
	}
	for i, at := range v.Cursors {
		p.marker(at, strconv.Itoa(i+1), y0, y1, c.cursor)
	}
	return c.RGBA
}

func (p *painter) findEdges() {
	for x := p.x0; x <= p.x1; x++ {
		p.edges = append(p.edges, sort.SearchFloat64s(p.w.Times, p.timeOf(x)))
	}
	if p.To >= p.w.Duration() { // the last sample belongs to the last column
		p.edges[len(p.edges)-1] = len(p.w.Times)
	}
}

// channels draws the analogue lanes, and the states below them.
func (p *painter) channels(y0, y1 int) {
	lanes := p.lanes()
	states := p.states()
	stateHeight := p.stateHeight(y1-y0, len(lanes), len(states))
	analogEnd := y1 - stateHeight*len(states)

	analogHeight := analogEnd - y0
	for i, lane := range lanes {
		from := y0 + i*analogHeight/len(lanes)
		to := y0 + (i+1)*analogHeight/len(lanes)
		p.lane(lane, image.Rect(p.x0, from, p.x1, to-p.px(4)))
	}
	for i, s := range states {
		from := analogEnd + i*stateHeight
		p.status(s, image.Rect(p.x0, from, p.x1, from+stateHeight))
	}
}

// stateHeight gives the states at most two fifths of the height, or all of it if they are alone.
func (p *painter) stateHeight(height, lanes, states int) int {
	states = max(1, states)
	if lanes == 0 {
		return min(2*p.px(statusHeight), height/states)
	}
	return min(p.px(statusHeight), height*2/5/states)
}

func (p *painter) triggered() bool { return p.w.Frequency > 0 || p.w.TriggerAt() != 0 }

func (p *painter) timeOf(x int) float64 {
	return p.From + (p.To-p.From)*float64(x-p.x0)/float64(p.x1-p.x0)
}

func (p *painter) xOf(t float64) int {
	share := (t - p.From) / (p.To - p.From)
	return p.x0 + int(math.Round(share*float64(p.x1-p.x0)))
}

func (p *painter) marker(t float64, label string, y0, y1 int, colour color.RGBA) {
	if t >= p.From && t <= p.To {
		x := p.xOf(t)
		p.dashed(x, y0+p.px(legendHeight), y1, colour)
		p.text(label, x+p.px(4), y0+p.px(legendHeight+8), alignLeft, colour)
	}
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
	if r.Dy() >= p.px(11) {
		name := p.shorten(s.Name, p.px(left-10))
		p.text(name, r.Min.X-p.px(6), (r.Min.Y+r.Max.Y)/2, alignRight, p.ink)
	}

	middle := float64(r.Min.Y+r.Max.Y) / 2
	halfBar := float64(r.Dy()) / 4
	for x := r.Min.X; x < r.Max.X; x++ {
		if p.timeOf(x) > p.w.Duration() {
			continue
		}
		column := x - p.x0
		from := max(0, p.edges[column]-1) // the sample before still holds at the left edge
		to := p.edges[column+1]
		if slices.Contains(s.On[from:to], true) {
			p.span(x, middle-halfBar, middle+halfBar, r, p.traces[statusTrace])
		} else {
			p.span(x, math.Floor(middle), math.Floor(middle)+1, r, p.faint)
		}
	}
}
