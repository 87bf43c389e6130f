package chart

import (
	"image"
	"math"
	"slices"

	"probe101/engine/record"
)

// lanes groups the shown analogue channels by unit.
func (p *painter) lanes() (lanes [][]int) {
	for i, c := range p.w.Analog {
		if !shown(p.Analog, i) {
			continue
		}
		if n := slices.IndexFunc(lanes, func(lane []int) bool { return p.w.Analog[lane[0]].Unit == c.Unit }); n >= 0 {
			lanes[n] = append(lanes[n], i)
		} else {
			lanes = append(lanes, []int{i})
		}
	}
	return lanes
}

// extent is the least and the greatest of some values. It is empty while low > high.
type extent struct{ low, high float64 }

var empty = extent{math.Inf(1), math.Inf(-1)}

// add passes over NaN, which is a missing sample.
func (e *extent) add(v float64) {
	if v < e.low {
		e.low = v
	}
	if v > e.high {
		e.high = v
	}
}

// columns gives the extent of a channel in each column, with the line between samples.
func (p *painter) columns(c record.Channel) []extent {
	times := p.w.Times
	crossing := func(edge int) float64 {
		i := p.edges[edge]
		if i == 0 || i == len(times) {
			return math.NaN()
		}
		return c.Counts[i-1] + (c.Counts[i]-c.Counts[i-1])*(p.timeOf(p.x0+edge)-times[i-1])/(times[i]-times[i-1])
	}
	a, b := c.Scale(p.Side)
	all := make([]extent, len(p.edges)-1)
	for x := range all {
		e := empty
		e.add(crossing(x))
		e.add(crossing(x + 1))
		for _, v := range c.Counts[p.edges[x]:p.edges[x+1]] {
			e.add(v)
		}
		if all[x] = empty; e.low <= e.high && !math.IsInf(a*e.low+b, 0) && !math.IsInf(a*e.high+b, 0) {
			all[x].add(a*e.low + b)
			all[x].add(a*e.high + b)
		}
	}
	return all
}

func (p *painter) lane(channels []int, r image.Rectangle) {
	traces, span := make([][]extent, len(channels)), empty
	for i, channel := range channels {
		traces[i] = p.columns(p.w.Analog[channel])
		for _, e := range traces[i] {
			if e.low <= e.high {
				span.add(e.low)
				span.add(e.high)
			}
		}
	}
	if r.Dy() > p.px(2*legendHeight) {
		p.legend(channels, r)
		r.Min.Y += p.px(legendHeight)
	}
	if span.low > span.high || r.Dy() < 2 {
		return
	}
	margin := max((span.high-span.low)*0.06, math.Abs(span.high)*1e-3, 1e-9)
	if span.high == 0 && span.low == 0 {
		margin = 1
	}
	span = extent{span.low - margin, span.high + margin}
	y := func(v float64) float64 { return float64(r.Max.Y) - (v-span.low)/(span.high-span.low)*float64(r.Dy()) }
	most := max(1.5, float64(r.Dy())/float64(p.px(26)))
	step := niceStep(span.high-span.low, most)
	for n, v := 0.0, math.Ceil(span.low/step)*step; v <= span.high && n <= most; n, v = n+1, v+step {
		p.fill(image.Rect(r.Min.X, int(y(v)), r.Max.X, int(y(v))+1), p.grid)
		p.text(trim(v, step), r.Min.X-p.px(6), int(y(v)), 1, p.faint)
	}
	for i, trace := range slices.Backward(traces) { // the first channel lies on top
		colour, half := p.Colour(p.w, channels[i]), 0.75*p.canvas.scale
		for x, e := range trace {
			if e.low <= e.high {
				p.span(r.Min.X+x, y(e.high)-half, y(e.low)+half, r, colour)
			}
		}
	}
}

func (p *painter) legend(channels []int, r image.Rectangle) {
	x, y := r.Min.X, r.Min.Y+p.px(legendHeight/2)
	p.text(p.w.Analog[channels[0]].Unit, x-p.px(6), y, 1, p.ink)
	for _, channel := range channels {
		name := p.w.Analog[channel].Name
		if x+p.px(30)+p.textWidth(name) > r.Max.X {
			p.text("…", x, y, 0, p.ink)
			return
		}
		p.fill(image.Rect(x, y-p.px(1.5), x+p.px(12), y+p.px(1.5)), p.Colour(p.w, channel))
		x += p.px(28) + p.text(name, x+p.px(16), y, 0, p.ink)
	}
}
