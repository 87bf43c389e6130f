package ui

import (
	"context"
	"fmt"
	"math"
	"strconv"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/chart"
	"probe101/project/export"
	"probe101/ui/grid"
	"probe101/ui/plot"
)

// waveView is a waveform's plot, with its channels' readings at the cursors.
type waveView struct {
	viewer   *viewerScreen
	w        *record.Waveform
	content  fyne.CanvasObject
	plot     *plot.Plot
	channels *grid.Grid
	times    *widget.Label
}

func (v *viewerScreen) newWaveView(w *record.Waveform, kind transfer.Kind) *waveView {
	view := &waveView{viewer: v, w: w, plot: plot.New(), times: paragraph("")}
	view.plot.Waveform, view.plot.View = w, chart.Whole(w)
	view.channels = grid.New([]grid.Column{{Title: "Channel", Width: 8}, {Title: "Value 1", Width: 5, Right: true}, {Title: "RMS 1", Width: 5, Right: true}, {Title: "Angle", Width: 4.2, Right: true},
		{Title: "Value 2", Width: 5, Right: true}, {Title: "RMS 2", Width: 5, Right: true}, {Title: "Angle", Width: 4.2, Right: true}}, func() int { return len(w.Analog) + len(w.Digital) }, view.row)
	view.channels.SortLimit, view.plot.OnCursor = -1, view.update
	toggle := func() {
		for _, i := range view.channels.Selected() {
			*view.shown(i) = !*view.shown(i)
		}
		view.update()
	}
	view.channels.OnActivate = func(int, int) { toggle() }
	side := widget.NewSelect([]string{"Primary values", "Secondary values"}, func(name string) {
		view.plot.View.Side = name == "Primary values"
		view.update()
	})
	side.Selected = side.Options[0]
	tools := container.NewHBox(wide(11.5, side), widget.NewButton("Zoom in", func() { view.plot.Zoom(2) }), widget.NewButton("Zoom out", func() { view.plot.Zoom(0.5) }), primary("Export…", view.export))
	if kind == transfer.Disturbance {
		tools.Add(view.scaling())
	}
	right := container.NewBorder(view.times, container.NewHBox(widget.NewButton("Hide or show", toggle)), nil, nil, view.channels)
	split := container.NewHSplit(under(tools, view.plot), right)
	split.Offset, view.content = 0.6, split
	view.plot.SetCursor(0, max(0, w.TriggerAt()-0.025))
	view.plot.SetCursor(1, max(w.TriggerAt()+0.06, w.TriggerAt()+(w.Duration()-w.TriggerAt())/4))
	return view
}

// scaling chooses how the reference factor is read, which makers disagree on.
func (view *waveView) scaling() fyne.CanvasObject {
	v := view.viewer
	choice := widget.NewSelect([]string{"Divide by RFA", "Multiply by RFA"}, func(name string) {
		s := v.w.project.Settings()
		s.MultiplyRFA = strings.HasPrefix(name, "Multiply")
		if v.w.project.SetSettings(s) != nil { // a project for viewing only
			v.w.project.Override(s, nil)
		}
		v.open(v.name, v.read)
	})
	choice.Selected = choice.Options[map[bool]int{true: 1}[v.w.project.Settings().MultiplyRFA]]
	return wide(11, choice)
}

func (view *waveView) shown(i int) *bool {
	if n := len(view.w.Analog); i >= n {
		return &view.plot.View.Digital[i-n]
	}
	return &view.plot.View.Analog[i]
}

// figure gives a value to four digits, and nothing for a missing one.
func figure(v float64) string {
	if math.IsNaN(v) {
		return ""
	}
	if v == 0 {
		return "0"
	}
	return strconv.FormatFloat(v, 'f', max(0, min(5, 3-int(math.Floor(math.Log10(max(math.Abs(v), 1e-2)))))), 64)
}

func onOff(on bool) string { return map[bool]string{true: "on", false: "off"}[on] }

func channelTitle(c record.Channel) string { return strings.TrimSuffix(c.Name+", "+c.Unit, ", ") }

func (view *waveView) row(i int) grid.Row {
	w, row := view.w, grid.Row{Cells: []string{""}}
	for _, at := range view.plot.View.Cursors {
		sample := w.Nearest(at)
		if i >= len(w.Analog) {
			s := w.Digital[i-len(w.Analog)]
			row.Cells[0] = s.Name
			row.Cells = append(row.Cells, onOff(s.On[sample]), "", "")
			continue
		}
		r, angle := w.Read(i, sample, view.plot.View.Side), ""
		if row.Cells[0] = channelTitle(w.Analog[i]); !math.IsNaN(r.Angle) {
			angle = fmt.Sprintf("%.0f°", math.Round(r.Angle)+0)
		}
		row.Cells = append(row.Cells, figure(r.Value), figure(r.RMS), angle)
	}
	if !*view.shown(i) {
		row.Cells[0], row.Tone = "("+row.Cells[0]+")", grid.Faint
	}
	return row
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
		view.times.SetText(fmt.Sprintf("Cursor 1 (left click): %s\nCursor 2 (right click): %s; difference %s", view.timeText(c[0]), view.timeText(c[1]), time.Duration((c[1]-c[0])*1e9).Round(time.Microsecond)))
		view.channels.Update()
	}
	view.plot.Refresh()
}

// table lists the samples of the first analogue channels.
func (view *waveView) table() fyne.CanvasObject {
	const most = 12
	w, columns := view.w, []grid.Column{{Title: "Time", Width: 14}}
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
	{"COMTRADE 1999, ASCII", ".cfg", record.Edition{}}, {"COMTRADE 1999, binary", ".cfg", record.Edition{Binary: true}},
	{"COMTRADE 2013, ASCII", ".cfg", record.Edition{Year2013: true}}, {"COMTRADE 2013, binary", ".cfg", record.Edition{Year2013: true, Binary: true}},
	{"COMTRADE 2013, one CFF file", ".cff", record.Edition{}}, {"CSV table", ".csv", record.Edition{}}, {"PNG picture, as shown", ".png", record.Edition{}},
}

func (view *waveView) export() {
	w := view.viewer.w
	var formats []string
	for _, format := range recordFormats {
		formats = append(formats, format.name)
	}
	f := w.newForm("Export the record")
	choice := f.choice("Format", formats, formats[0], "")
	f.check = func() (string, error) {
		format := recordFormats[choice.SelectedIndex()]
		if format.ext != ".cfg" {
			return "", nil
		}
		return format.edition.Loses(view.w), nil
	}
	f.show("Export…", func() error {
		format, shown := recordFormats[choice.SelectedIndex()], view.plot.View
		f.close()
		w.pickSave("Export the record", view.viewer.name+format.ext, []string{format.ext}, func(path string) {
			w.work("Exporting", func(context.Context, reporter) error { return export.Record(path, view.w, format.edition, shown) }, func() {
				w.inform("Exported", "Wrote "+path+map[bool]string{true: ", and its DAT file beside it"}[format.ext == ".cfg"]+".")
			})
		})
		return nil
	})
}
