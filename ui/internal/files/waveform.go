package files

import (
	"math"
	"slices"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
	"probe101/ui/plot"
)

// readingsWidth is the least room, in text heights, in which a channel's six readings are whole.
const readingsWidth = 32

// waveView is a waveform's plot, with what it shows above it and the readings at the cursors beside it.
type waveView struct {
	analysed
	viewer *Viewer

	content   fyne.CanvasObject
	plot      *plot.Plot
	times     *widget.Label
	channels  *grid.Grid
	verdict   *verdict
	phasors   *phasorPane
	harmonics *harmonicsPane
}

// analysed is a waveform and what it shows.
type analysed struct {
	w        *record.Waveform
	choice   project.FaultChoice
	analysis *project.Analysis
}

func analyse(p *project.Project, w *record.Waveform) analysed {
	choice := p.FaultChoice(w)
	w.Rename(choice.Names)
	return analysed{w: w, choice: choice, analysis: project.Analyse(w, choice)}
}

func (v *Viewer) newWaveView(a analysed, kind transfer.Kind) *waveView {
	view := &waveView{viewer: v, analysed: a, plot: plot.New(), times: kit.Paragraph("")}
	view.plot.Waveform = a.w
	view.plot.View = project.ViewOf(a.w, a.analysis)
	view.plot.OnCursor = view.update

	beside := view.newReadings()
	if view.isAlternating() {
		view.verdict = newVerdict(view)
		view.phasors = newPhasorPane(view)
		view.harmonics = newHarmonicsPane(view)
		beside = container.NewAppTabs(
			container.NewTabItem(say.Text("Readings"), beside),
			container.NewTabItem(say.Text("Phasors"), view.phasors.content),
			container.NewTabItem(say.Text("Harmonics"), view.harmonics.table))
	}

	split := container.NewHSplit(view.plot, kit.Wide(readingsWidth, kit.Framed(view.times, beside, nil)))
	split.Offset = 0.6
	var body fyne.CanvasObject = split
	if view.isAlternating() {
		body = view.verdict.above(split)
	}
	view.content = kit.Framed(view.tools(kind), body, nil)
	view.placeCursors()
	return view
}

// isAlternating is false for a trend, which has no fault and no phasors.
func (view *waveView) isAlternating() bool { return view.w.Frequency != 0 }

// placeCursors puts the first on the load and the second on the settled fault.
func (view *waveView) placeCursors() {
	const before, after = 0.025, 0.06 // seconds from the trigger, where nothing better is known

	trigger := view.w.TriggerAt()
	first := max(0, trigger-before)
	second := trigger + max(after, (view.w.Duration()-trigger)/4)
	if a := view.analysis; a.Verdict == project.Faulted && a.Load.Known() && a.Event.Current.Known() {
		first = max(a.Load.Window.From, view.w.Times[0]+a.Load.Window.Length()) // clear of the start, with a cycle before it
		view.plot.Mark(first, a.Event.Current.Window.To)
		return
	}
	view.plot.SetCursor(0, first)
	view.plot.SetCursor(1, second)
}

func (view *waveView) tools(kind transfer.Kind) fyne.CanvasObject {
	side := kit.Select([]string{say.Text("Primary values"), say.Text("Secondary values")}, nil)
	side.OnChanged = func(string) {
		view.plot.View.Side = side.SelectedIndex() == 0
		view.update()
	}
	tools := container.NewHBox(kit.Wide(11.5, side))
	if kind == transfer.Disturbance {
		tools.Add(view.scaling())
	}
	if view.isAlternating() {
		tools.Add(widget.NewCheck(say.Text("RMS curves"), view.showRMS))
	}
	tools.Add(widget.NewButtonWithIcon(say.Text("Zoom in"), theme.ZoomInIcon(), func() { view.plot.Zoom(2) }))
	tools.Add(widget.NewButtonWithIcon(say.Text("Zoom out"), theme.ZoomOutIcon(), func() { view.plot.Zoom(0.5) }))
	if kind == transfer.Disturbance {
		tools.Add(widget.NewButton(say.Text("Names…"), view.askNames))
	}
	if view.isAlternating() {
		tools.Add(widget.NewButton(say.Text("Channels…"), view.askChannels))
		tools.Add(widget.NewButton(say.Text("Distance…"), view.askLine))
	}
	tools.Add(kit.Primary(say.Text("Export…"), view.export))
	return container.NewHScroll(tools)
}

func (view *waveView) showRMS(on bool) {
	view.plot.Waveform = view.w
	if on {
		view.plot.Waveform = view.analysis.Meter.RMSCurves()
	}
	view.plot.Refresh()
}

// scaling chooses how the reference factor is read, which makers disagree on.
func (view *waveView) scaling() fyne.CanvasObject {
	v := view.viewer
	s := v.env.Project().Settings()
	var names []string
	for _, r := range rfaReadings {
		names = append(names, say.Text(r.name))
	}

	choice := kit.Select(names, nil)
	now := slices.IndexFunc(rfaReadings, func(r rfaReading) bool { return r.multiplies == s.MultiplyRFA && r.isWhole == s.WholeCounts })
	choice.Selected = names[now]
	choice.OnChanged = func(string) {
		s := v.env.Project().Settings()
		s.MultiplyRFA = rfaReadings[choice.SelectedIndex()].multiplies
		s.WholeCounts = rfaReadings[choice.SelectedIndex()].isWhole
		v.env.Keep(s)
		v.open(v.name, v.read, "")
	}
	return kit.Wide(11, choice)
}

type rfaReading struct {
	name                message.Text
	multiplies, isWhole bool
}

var rfaReadings = []rfaReading{
	{name: "Divide by RFA"},
	{name: "Multiply by RFA", multiplies: true},
	{name: "Counts / RFA", isWhole: true},
	{name: "Counts × RFA", multiplies: true, isWhole: true},
}

func (view *waveView) timeText(t float64) string {
	if view.w.Frequency == 0 {
		return view.w.Start.Add(time.Duration(t * 1e9)).Format(trace.LogTime)
	}
	return say.Text("%.2f ms", 1000*(t-view.w.TriggerAt()))
}

// cursor is the time of the cursor that was moved last.
func (view *waveView) cursor() float64 { return view.plot.View.Cursors[view.plot.Moved] }

func (view *waveView) update() {
	view.plot.Refresh()
	c := view.plot.View.Cursors
	if math.IsNaN(c[0] + c[1]) {
		return
	}

	difference := time.Duration((c[1] - c[0]) * 1e9).Round(time.Microsecond)
	view.times.SetText(say.Text("Cursor 1 (left click): %s\nCursor 2 (right click): %s; difference %s",
		view.timeText(c[0]), view.timeText(c[1]), difference))
	view.channels.Update()
	if view.isAlternating() {
		view.phasors.update()
		view.harmonics.update()
	}
}

// choose analyses the record again, and keeps the choice with it. In a project for viewing only, it holds until the file is closed.
func (view *waveView) choose(c project.FaultChoice) {
	e := view.viewer.env
	if e.Project().ReadOnly() == nil {
		e.Fail(e.Project().KeepFaultChoice(view.w, c))
	}
	view.viewer.choices++

	before := view.analysis.Bay
	view.choice = c
	view.analysis = project.Analyse(view.w, c)
	view.verdict.update()
	if view.analysis.Bay != before {
		fresh := project.ViewOf(view.w, view.analysis)
		view.plot.View.Analog = fresh.Analog
		view.plot.View.Digital = fresh.Digital
		view.placeCursors()
	}
	view.content.Refresh()
}
