package chart

import (
	"image"
	"image/color"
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
		sameUnit := func(lane []int) bool { return p.w.Analog[lane[0]].Unit == c.Unit }
		n := slices.IndexFunc(lanes, sameUnit)
		if n >= 0 {
			lanes[n] = append(lanes[n], i)
		} else {
			lanes = append(lanes, []int{i})
		}
	}
	return lanes
}

// extent is the least and the greatest of some values. It is empty while low > high.
type extent struct{ low, high float64 }

var empty = extent{low: math.Inf(1), high: math.Inf(-1)}

func (e extent) isEmpty() bool { return e.low > e.high }

// add passes over NaN, which is a missing sample.
func (e *extent) add(v float64) {
	if v < e.low {
		e.low = v
	}
	if v > e.high {
		e.high = v
	}
}

// scaled is the extent of a × v + b. It is empty if that is infinite.
func (e extent) scaled(a, b float64) extent {
	first := a*e.low + b
	last := a*e.high + b
	if e.isEmpty() || math.IsInf(first, 0) || math.IsInf(last, 0) {
		return empty
	}

	result := empty
	result.add(first)
	result.add(last)
	return result
}

// padded leaves room above and below, also around a value that never changes.
func (e extent) padded() extent {
	margin := max((e.high-e.low)*0.06, math.Abs(e.high)*1e-3, 1e-9)
	if e.high == 0 && e.low == 0 {
		margin = 1
	}
	return extent{low: e.low - margin, high: e.high + margin}
}

// extentOf spans all columns of all traces.
func extentOf(traces [][]extent) extent {
	all := empty
	for _, trace := range traces {
		for _, e := range trace {
			if !e.isEmpty() {
				all.add(e.low)
				all.add(e.high)
			}
		}
	}
	return all
}

// columns gives the extent of a channel in each column, with the line between samples.
func (p *painter) columns(c record.Channel) []extent {
	a, b := c.Scale(p.Side)
	all := make([]extent, len(p.edges)-1)
	for x := range all {
		counts := empty
		counts.add(p.crossing(c.Counts, x))
		counts.add(p.crossing(c.Counts, x+1))
		for _, v := range c.Counts[p.edges[x]:p.edges[x+1]] {
			counts.add(v)
		}
		all[x] = counts.scaled(a, b)
	}
	return all
}

// crossing is the count at which the line between two samples crosses an edge, or NaN outside the samples.
func (p *painter) crossing(counts []float64, edge int) float64 {
	times := p.w.Times
	i := p.edges[edge]
	if i == 0 || i == len(times) {
		return math.NaN()
	}

	rise := counts[i] - counts[i-1]
	interval := times[i] - times[i-1]
	elapsed := p.timeOf(p.x0+edge) - times[i-1]
	return counts[i-1] + rise*elapsed/interval
}

// plot is an area, and the values that its height stands for.
type plot struct {
	area   image.Rectangle
	values extent
}

func (pl plot) yOf(v float64) float64 {
	share := (v - pl.values.low) / (pl.values.high - pl.values.low)
	return float64(pl.area.Max.Y) - share*float64(pl.area.Dy())
}

func (p *painter) lane(channels []int, r image.Rectangle) {
	if r.Dy() > p.px(2*legendHeight) {
		p.legend(channels, r)
		r.Min.Y += p.px(legendHeight)
	}

	traces := make([][]extent, len(channels))
	for i, channel := range channels {
		traces[i] = p.columns(p.w.Analog[channel])
	}
	values := extentOf(traces)
	if values.isEmpty() || r.Dy() < 2 {
		return
	}

	pl := plot{area: r, values: values.padded()}
	p.valueAxis(pl)
	for i, trace := range slices.Backward(traces) { // the first channel lies on top
		p.trace(pl, trace, p.Colour(p.w, channels[i]))
	}
}

func (p *painter) valueAxis(pl plot) {
	const tickSpacing = 26

	r := pl.area
	most := max(1.5, float64(r.Dy())/float64(p.px(tickSpacing)))
	step := niceStep(pl.values.high-pl.values.low, most)
	v := math.Ceil(pl.values.low/step) * step
	for n := 0.0; n <= most && v <= pl.values.high; n++ {
		y := int(pl.yOf(v))
		p.fill(image.Rect(r.Min.X, y, r.Max.X, y+1), p.grid)
		p.text(trim(v, step), r.Min.X-p.px(6), y, alignRight, p.faint)
		v += step
	}
}

func (p *painter) trace(pl plot, columns []extent, colour color.RGBA) {
	halfStroke := 0.75 * p.canvas.scale
	for x, e := range columns {
		if e.isEmpty() {
			continue
		}
		from := pl.yOf(e.high) - halfStroke
		to := pl.yOf(e.low) + halfStroke
		p.span(pl.area.Min.X+x, from, to, pl.area, colour)
	}
}

func (p *painter) legend(channels []int, r image.Rectangle) {
	x := r.Min.X
	y := r.Min.Y + p.px(legendHeight/2)
	unit := p.w.Analog[channels[0]].Unit
	p.text(unit, x-p.px(6), y, alignRight, p.ink)

	for _, channel := range channels {
		name := p.w.Analog[channel].Name
		if x+p.px(30)+p.textWidth(name) > r.Max.X {
			p.text("…", x, y, alignLeft, p.ink)
			return
		}

		swatch := image.Rect(x, y-p.px(1.5), x+p.px(12), y+p.px(1.5))
		p.fill(swatch, p.Colour(p.w, channel))
		nameWidth := p.text(name, x+p.px(16), y, alignLeft, p.ink)
		x += p.px(28) + nameWidth
	}
}
