package files

import (
	"fmt"
	"math"
	"strconv"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/record"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// newReadings makes the table of every channel at both cursors.
func (view *waveView) newReadings() fyne.CanvasObject {
	columns := []grid.Column{{Title: say.Text("Channel"), Width: 7}}
	for _, title := range []string{say.Text("Value 1"), say.Text("RMS 1"), say.Text("Angle"), say.Text("Value 2"), say.Text("RMS 2"), say.Text("Angle")} {
		columns = append(columns, grid.Column{Title: title, Width: 4.4, Right: true})
	}
	view.channels = grid.New(columns, func() int { return len(view.w.Analog) + len(view.w.Digital) }, view.row)
	view.channels.SortLimit = -1
	view.channels.OnActivate = func(int, int) { view.toggle() }
	view.viewer.env.Grids["channels"] = view.channels
	return kit.Framed(nil, view.channels, container.NewHBox(widget.NewButton(say.Text("Hide or show"), view.toggle)))
}

func (view *waveView) toggle() {
	for _, i := range view.channels.Selected() {
		*view.shown(i) = !*view.shown(i)
	}
	view.update()
}

func (view *waveView) shown(i int) *bool {
	if n := len(view.w.Analog); i >= n {
		return &view.plot.View.Digital[i-n]
	}
	return &view.plot.View.Analog[i]
}

// figure gives a value to four digits, and nothing for a missing one.
func figure(v float64) string {
	const smallest, mostDecimals = 1e-2, 5
	switch {
	case math.IsNaN(v):
		return ""
	case v == 0:
		return "0"
	}
	magnitude := int(math.Floor(math.Log10(max(math.Abs(v), smallest))))
	return strconv.FormatFloat(v, 'f', max(0, min(mostDecimals, 3-magnitude)), 64)
}

func channelTitle(c record.Channel) string { return strings.TrimSuffix(c.Name+", "+c.Unit, ", ") }

func (view *waveView) row(i int) grid.Row {
	w := view.w
	var row grid.Row
	if i < len(w.Analog) {
		row.Cells = []string{channelTitle(w.Analog[i])}
	} else {
		row.Cells = []string{w.Digital[i-len(w.Analog)].Name}
	}
	for _, at := range view.plot.View.Cursors {
		row.Cells = append(row.Cells, view.readings(i, w.Nearest(at))...)
	}
	if !*view.shown(i) {
		row.Cells[0] = "(" + row.Cells[0] + ")"
		row.Tone = grid.Faint
	}
	return row
}

// readings returns a channel's value, RMS and angle at a sample.
func (view *waveView) readings(channel, sample int) []string {
	w := view.w
	if channel >= len(w.Analog) {
		if w.Digital[channel-len(w.Analog)].On[sample] {
			return []string{say.Text("on"), "", ""}
		}
		return []string{say.Text("off"), "", ""}
	}

	at := w.Times[sample]
	side := view.plot.View.Side
	meter := view.analysis.Meter
	return []string{
		figure(w.Analog[channel].Value(sample, side)),
		figure(meter.RMS(channel, at, side)),
		angleText(meter.Phasor(channel, at, side).Angle),
	}
}

func angleText(degrees float64) string {
	if math.IsNaN(degrees) {
		return ""
	}
	return fmt.Sprintf("%d°", int(math.Round(degrees)))
}

// table lists the samples of the first analogue channels.
func (view *waveView) table() fyne.CanvasObject {
	const most = 12
	w := view.w
	columns := []grid.Column{{Title: say.Text("Time"), Width: 14}}
	channels := w.Analog[:min(len(w.Analog), most)]
	for _, c := range channels {
		columns = append(columns, grid.Column{Title: channelTitle(c), Width: 7, Right: true})
	}
	return unsorted(append(columns, grid.Column{Width: 1}), len(w.Times), func(i int) []string {
		cells := []string{view.timeText(w.Times[i])}
		for _, c := range channels {
			cells = append(cells, figure(c.Value(i, view.plot.View.Side)))
		}
		return cells
	})
}
