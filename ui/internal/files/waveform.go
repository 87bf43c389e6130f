package files

import (
	"context"
	"fmt"
	"math"
	"path/filepath"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/chart"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/plot"
)

// readingsWidth is the least room, in text heights, in which a channel's six readings are whole.
const readingsWidth = 32

// waveView is a waveform's plot, with its channels' readings at the cursors.
type waveView struct {
	viewer   *Viewer
	w        *record.Waveform
	content  fyne.CanvasObject
	plot     *plot.Plot
	channels *grid.Grid
	times    *widget.Label
}

func (v *Viewer) newWaveView(w *record.Waveform, kind transfer.Kind) *waveView {
	view := &waveView{viewer: v, w: w, plot: plot.New(), times: kit.Paragraph("")}
	view.plot.Waveform = w
	view.plot.View = chart.Whole(w)
	view.plot.OnCursor = view.update

	columns := []grid.Column{{Title: "Channel", Width: 7}}
	for _, title := range []string{"Value 1", "RMS 1", "Angle", "Value 2", "RMS 2", "Angle"} {
		columns = append(columns, grid.Column{Title: title, Width: 4.4, Right: true})
	}
	view.channels = grid.New(columns, func() int { return len(w.Analog) + len(w.Digital) }, view.row)
	view.channels.SortLimit = -1
	view.channels.OnActivate = func(int, int) { view.toggle() }
	v.env.Grids["channels"] = view.channels

	right := kit.Framed(view.times, view.channels, container.NewHBox(widget.NewButton("Hide or show", view.toggle)))
	split := container.NewHSplit(view.plot, kit.Wide(readingsWidth, right))
	split.Offset = 0.6
	view.content = kit.Framed(view.tools(kind), split, nil)

	const before, after = 0.025, 0.06 // seconds from the trigger: the load, and a settled fault
	trigger := w.TriggerAt()
	view.plot.SetCursor(0, max(0, trigger-before))
	view.plot.SetCursor(1, trigger+max(after, (w.Duration()-trigger)/4))
	return view
}

func (view *waveView) tools(kind transfer.Kind) fyne.CanvasObject {
	side := kit.Select([]string{"Primary values", "Secondary values"}, nil)
	side.OnChanged = func(string) {
		view.plot.View.Side = side.SelectedIndex() == 0
		view.update()
	}
	tools := container.NewHBox(
		kit.Wide(11.5, side),
		widget.NewButtonWithIcon("Zoom in", theme.ZoomInIcon(), func() { view.plot.Zoom(2) }),
		widget.NewButtonWithIcon("Zoom out", theme.ZoomOutIcon(), func() { view.plot.Zoom(0.5) }),
		kit.Primary("Export…", view.export))
	if kind == transfer.Disturbance {
		tools.Add(view.scaling())
	}
	return tools
}

// scaling chooses how the reference factor is read, which makers disagree on.
func (view *waveView) scaling() fyne.CanvasObject {
	const multiply = "Multiply by RFA"
	v := view.viewer
	choice := kit.Select([]string{"Divide by RFA", multiply}, func(name string) {
		s := v.env.Project().Settings()
		s.MultiplyRFA = name == multiply
		v.env.Keep(s)
		v.open(v.name, v.read, "")
	})
	if v.env.Project().Settings().MultiplyRFA {
		choice.Selected = multiply
	}
	return kit.Wide(11, choice)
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
			return []string{"on", "", ""}
		}
		return []string{"off", "", ""}
	}

	r := w.Read(channel, sample, view.plot.View.Side)
	var angle string
	if !math.IsNaN(r.Angle) {
		angle = fmt.Sprintf("%d°", int(math.Round(r.Angle)))
	}
	return []string{figure(r.Value), figure(r.RMS), angle}
}

func (view *waveView) timeText(t float64) string {
	if view.w.Frequency == 0 {
		return view.w.Start.Add(time.Duration(t * 1e9)).Format(trace.LogTime)
	}
	return fmt.Sprintf("%.2f ms", 1000*(t-view.w.TriggerAt()))
}

func (view *waveView) update() {
	c := view.plot.View.Cursors
	if !math.IsNaN(c[0] + c[1]) {
		difference := time.Duration((c[1] - c[0]) * 1e9).Round(time.Microsecond)
		view.times.SetText(fmt.Sprintf("Cursor 1 (left click): %s\nCursor 2 (right click): %s; difference %s",
			view.timeText(c[0]), view.timeText(c[1]), difference))
		view.channels.Update()
	}
	view.plot.Refresh()
}

// table lists the samples of the first analogue channels.
func (view *waveView) table() fyne.CanvasObject {
	const most = 12
	w := view.w
	columns := []grid.Column{{Title: "Time", Width: 14}}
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

var recordFormats = []struct {
	name, ext string
	edition   record.Edition
}{
	{name: "COMTRADE 1999, ASCII", ext: ".cfg"},
	{name: "COMTRADE 1999, binary", ext: ".cfg", edition: record.Edition{Binary: true}},
	{name: "COMTRADE 2013, ASCII", ext: ".cfg", edition: record.Edition{Year2013: true}},
	{name: "COMTRADE 2013, binary", ext: ".cfg", edition: record.Edition{Year2013: true, Binary: true}},
	{name: "COMTRADE 2013, one CFF file", ext: ".cff"},
	{name: "CSV table", ext: ".csv"},
	{name: "PNG picture, as shown", ext: ".png"},
}

func (view *waveView) export() {
	e := view.viewer.env
	var names []string
	for _, format := range recordFormats {
		names = append(names, format.name)
	}
	f := e.NewForm("Export the record")
	choice := f.Choice("Format", names, names[0], "")
	f.Check = func() (string, error) {
		format := recordFormats[choice.SelectedIndex()]
		if format.ext != ".cfg" {
			return "", nil
		}
		return format.edition.Loses(view.w), nil
	}
	f.Show("Export…", func() error {
		format := recordFormats[choice.SelectedIndex()]
		f.Close()
		e.PickSave("Export the record", view.viewer.name+format.ext, []string{format.ext}, func(path string) { view.write(path, format.edition) })
		return nil
	})
}

func (view *waveView) write(path string, edition record.Edition) {
	e := view.viewer.env
	shown := view.plot.View
	text := "Wrote " + path + "."
	if strings.EqualFold(filepath.Ext(path), ".cfg") {
		text = "Wrote " + path + ", and its DAT file beside it."
	}
	job := func(context.Context, kit.Reporter) error { return export.Record(path, view.w, edition, shown) }
	e.Work("Exporting", job, func() { e.Inform("Exported", text) })
}
