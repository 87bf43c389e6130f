package ui

import (
	"cmp"
	"errors"
	"fmt"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project"
)

var (
	modeNames  = []string{"Direct", "Select, execute", "Step by step"}
	pulseNames = []string{"Default pulse", "Short pulse", "Long pulse", "Persistent"}
)

// notMaster says why no request can be sent, or nil.
func (w *Window) notMaster() error {
	if w.live == nil || len(w.live.Stations()) == 0 {
		return errors.New("connect as master first")
	}
	return nil
}

func (w *Window) toggleLock() {
	if !w.fail(w.notMaster()) {
		w.live.SetUnlocked(!w.live.Status().Unlocked)
	}
}

func (w *Window) stationName(ca asdu.CA) string {
	s := w.live.Info.Settings
	name := fmt.Sprintf("common address %d on %s", ca, s.Port)
	if ca == w.live.Format.ASDU.Global() {
		name = "ALL stations on " + s.Port
	}
	if site := w.project.Settings().Site; site != "" {
		return site + ", " + name
	}
	return name
}

// approve asks before a request changes a station. The lock itself is the engine's.
func (w *Window) approve(ca asdu.CA, what string, proceed func(*project.Live)) {
	live := w.live
	if !live.Status().Unlocked {
		w.inform("Commands are locked", "Nothing was sent. To change anything in the station, first click “Commands locked” at the top right.")
		return
	}
	w.confirm("Send this?", what+"\n\nStation: "+w.stationName(ca), "Send", func() { proceed(live) })
}

// request starts a request, after asking if it changes the station. started may be nil.
func (w *Window) request(ca asdu.CA, r master.Request, started func(*project.Operation)) {
	if w.fail(w.notMaster()) {
		return
	}
	start := func(live *project.Live) {
		if o := live.Start(live.StationOf(ca), r); started != nil {
			started(o)
		}
	}
	what := master.Title(r)
	if c, ok := r.(master.Command); ok {
		what += fmt.Sprintf("\nObject %s, %s", w.live.Points().Address(c.Point.IOA), strings.ToLower(c.Point.Type.String()))
		what += w.feedbackWarning(c.Point)
	}
	if r.ChangesStation() {
		w.approve(ca, what, start)
	} else {
		start(w.live)
	}
}

// feedbackWarning is a paragraph for the question before a command, if its feedback cannot be relied on.
func (w *Window) feedbackWarning(command point.Point) string {
	warning := w.live.FeedbackWarning(command)
	if warning == "" {
		return ""
	}
	return "\n\nWARNING: " + warning
}

func (w *Window) interrogateAll(r master.Request) {
	if !w.fail(w.notMaster()) {
		for _, s := range w.live.Stations() {
			w.live.Start(s, r)
		}
	}
}

// controls operate one command point and show each step.
type controls struct {
	w           *Window
	point       point.Point
	content     *fyne.Container
	mode, pulse *widget.Select
	test        *widget.Check
	value       *widget.Entry
	triggers    []fyne.Disableable
	note, steps *widget.Label
	waiting     *fyne.Container
	execute     *widget.Button
	operation   *project.Operation
}

func (w *Window) newControls(p point.Point) *controls {
	c := &controls{w: w, point: p, note: paragraph(""), steps: paragraph(""), test: widget.NewCheck("Test bit", nil),
		mode: widget.NewSelect(modeNames, nil), pulse: widget.NewSelect(pulseNames, nil)}
	c.mode.Selected, c.pulse.Selected = modeNames[map[bool]master.Mode{true: master.SelectExecute}[p.Select && p.Type != asdu.BitstringCommand]], pulseNames[0]
	trigger := func(text string, tapped func()) *widget.Button {
		b := primary(text, tapped)
		c.triggers = append(c.triggers, b)
		return b
	}
	var row fyne.CanvasObject
	off, on, switching := p.OffOn()
	if switching {
		row = container.NewGridWithColumns(2, trigger(p.Text(off), func() { c.send(off) }), trigger(p.Text(on), func() { c.send(on) }))
	} else {
		c.value = entry(cmp.Or(p.Unit, "Value"), func(string) { c.refresh() })
		row = toolbar(c.value, trigger("Set", func() {
			if wire, err := p.ParseValue(c.value.Text); !w.fail(err) {
				c.send(wire)
			}
		}))
	}
	setVisible(c.pulse, switching)
	setEnabled(p.Type != asdu.BitstringCommand, c.mode)
	c.execute = &widget.Button{Importance: widget.DangerImportance, OnTapped: func() {
		o := c.operation
		w.approve(p.CA, "Execute "+o.Report().Title+w.feedbackWarning(p), func(*project.Live) { o.Execute() })
	}}
	c.waiting = container.NewGridWithColumns(2, c.execute, widget.NewButton("Cancel", func() { c.operation.Cancel() }))
	c.content = container.NewVBox(row, c.note, c.waiting, toolbar(c.mode, c.test), c.pulse, c.steps)
	return c
}

func (c *controls) send(wire float64) {
	command := master.Command{Point: c.point, Value: wire, Qualifier: uint8(c.pulse.SelectedIndex()), Mode: master.Mode(c.mode.SelectedIndex()), Test: c.test.Checked}
	if live := c.w.live; command.Mode == master.StepByStep && live != nil { // the question comes at the execute
		c.operation = live.Start(live.StationOf(c.point.CA), command)
	} else {
		c.w.request(c.point.CA, command, func(o *project.Operation) { c.operation = o })
	}
}

// stepsText gives an operation's steps, one a line, with their times and its outcome.
func stepsText(r master.Report) string {
	var lines []string
	for _, s := range r.Steps {
		lines = append(lines, fmt.Sprintf("%s  %s, %d ms", s.Time.Local().Format("15:04:05"), s.Stage, s.Time.Sub(r.Steps[0].Time).Milliseconds()))
	}
	return strings.Join(append([]string{r.Result()}, lines...), "\n")
}

func (c *controls) refresh() {
	var r master.Report
	if c.operation != nil {
		r = c.operation.Report()
		setText(c.steps, stepsText(r), outcomeImportance(r.Outcome))
	}
	note, importance, ready := "", widget.LowImportance, false
	switch err := c.w.notMaster(); {
	case err != nil || c.w.onScreen() == nil:
		note = "To operate it, connect as master."
	case !c.w.live.Status().Unlocked:
		note = "Commands are locked. Unlock them at the top right."
	default:
		ready = c.operation == nil || r.Outcome != master.Running
	}
	if c.value != nil && c.value.Text != "" {
		if wire, err := c.point.ParseValue(c.value.Text); err != nil {
			note, importance, ready = sentence(err), widget.DangerImportance, false
		} else {
			note = strings.TrimSpace("On the wire: " + c.point.Type.ValueText(wire) + ". " + note)
		}
	}
	setEnabled(ready, c.triggers...)
	setButton(c.execute, fmt.Sprintf("Execute, %.0f s", max(0, time.Until(r.ExecuteBy).Seconds())), widget.DangerImportance)
	changed := c.note.Text != note
	setText(c.note, note, importance)
	changed = setVisible(c.note, note != "") || changed
	changed = setVisible(c.execute, !r.ExecuteBy.IsZero()) || changed
	running := c.operation != nil && r.Outcome == master.Running
	if setVisible(c.waiting, running) || changed {
		c.content.Refresh()
	}
}
