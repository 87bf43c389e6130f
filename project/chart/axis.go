package chart

import (
	"fmt"
	"image"
	"math"
	"sort"
	"strconv"
	"time"
)

const secondsInDay = 86400

// clockSteps are the round steps of a clock, in seconds.
var clockSteps = []float64{1, 2, 5, 15, 30, 60, 120, 300, 900, 1800, 3600, 7200, 21600, 43200, secondsInDay}

// ticks are the marks of the time axis: one at each whole step from the origin, in seconds.
type ticks struct {
	title        string
	origin, step float64
	label        func(t float64) string
}

// timeAxis counts milliseconds from the trigger, or for a trend shows the clock.
func (p *painter) timeAxis(y0, y1 int) {
	const tickSpacing = 95

	most := float64(p.x1-p.x0) / float64(p.px(tickSpacing))
	step := niceStep(p.To-p.From, max(1, most))
	var axis ticks
	if p.triggered() {
		axis = p.triggerTicks(step)
	} else {
		axis = p.clockTicks(step)
	}

	textY := y1 + p.px(12)
	titleWidth := p.text(axis.title, p.px(4), textY, alignLeft, p.faint)
	titleEnd := p.px(10) + titleWidth

	first := math.Ceil((p.From - axis.origin) / axis.step)
	for n := 0.0; n <= most+2; n++ {
		t := axis.origin + (first+n)*axis.step
		inView := t <= p.To // false too where it is no number
		if !inView {
			break
		}
		x := p.xOf(t)
		p.fill(image.Rect(x, y0+p.px(legendHeight), x+1, y1+p.px(3)), p.grid)

		label := axis.label(t)
		half := p.textWidth(label) / 2
		if x-half > titleEnd && x+half < p.Rect.Max.X {
			p.text(label, x, textY, alignCentre, p.faint)
		}
	}
}

func (p *painter) triggerTicks(step float64) ticks {
	trigger := p.w.TriggerAt()
	return ticks{
		title:  p.Language.Word("ms from trigger"),
		origin: trigger,
		step:   step,
		label:  func(t float64) string { return trim((t-trigger)*1000, step*1000) },
	}
}

func (p *painter) clockTicks(step float64) ticks {
	step = clockStep(step)
	layout := clockLayout(p.To-p.From, step)
	start := p.w.Start
	midnight := start.Truncate(24 * time.Hour)
	return ticks{
		title:  start.Format(time.DateOnly),
		origin: -start.Sub(midnight).Seconds(),
		step:   step,
		label: func(t float64) string {
			at := start.Add(time.Duration(t * 1e9))
			return at.Round(time.Millisecond).Format(layout)
		},
	}
}

// clockStep rounds a step between a second and a day up to one of clockSteps.
func clockStep(step float64) float64 {
	if step >= 1 && step <= secondsInDay {
		return clockSteps[sort.SearchFloat64s(clockSteps, step)]
	}
	return step
}

func clockLayout(span, step float64) string {
	switch {
	case span > secondsInDay:
		return "01-02 15:04"
	case step < 1:
		return "15:04:05.000"
	}
	return time.TimeOnly
}

// niceStep is the round step that divides a span into at most n parts.
func niceStep(span, n float64) float64 {
	unit := math.Pow(10, math.Floor(math.Log10(span/n)))
	for _, factor := range []float64{1, 2, 5} {
		if span/(factor*unit) <= n {
			return factor * unit
		}
	}
	return 10 * unit
}

// trim writes a tick's value with the digits that its step calls for.
func trim(v, step float64) string {
	v = math.Round(v/step) * step
	if math.Abs(v) >= 1e9 || step < 1e-6 {
		return fmt.Sprintf("%.6g", v)
	}
	decimals := max(0, int(-math.Floor(math.Log10(step))))
	return strconv.FormatFloat(v+0, 'f', decimals, 64) // adding 0 turns -0 into 0
}
