package operate

import (
	"image/color"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

var (
	modeNames  = []message.Text{master.Direct: "Direct", master.SelectExecute: "Select, execute", master.StepByStep: "Step by step"}
	pulseNames = []message.Text{"Default pulse", "Short pulse", "Long pulse", "Persistent"} // by QU (7.2.6.26)
)

// usualMode is what the list demands. A bitstring cannot be selected.
func usualMode(p point.Point) master.Mode {
	if p.Select && p.Type.Base() != asdu.BitstringCommand {
		return master.SelectExecute
	}
	return master.Direct
}

// Controls operate one command point and show each step.
type Controls struct {
	Content *fyne.Container

	env         host.Env
	point       point.Point
	list        *point.List // that it was taken from
	mode, pulse *widget.Select
	test        *widget.Check
	value       *widget.Entry // of a set point
	triggers    []fyne.Disableable
	note        *widget.Label
	steps       *Steps
	waiting     *fyne.Container
	execute     *widget.Button
	command     master.Command // that was last sent
	operation   *project.Operation
}

// NewControls returns those of a command point.
func NewControls(e host.Env, p point.Point) *Controls {
	c := &Controls{
		env:   e,
		point: p,
		list:  e.Session().Points(),
		mode:  kit.Select(say.Each(modeNames), nil),
		pulse: kit.Select(say.Each(pulseNames), nil),
		test:  widget.NewCheck(say.Text("Test bit"), nil),
		note:  kit.Paragraph(""),
		steps: NewSteps(),
	}
	c.mode.Selected = say.Text(modeNames[usualMode(p)])
	kit.SetEnabled(p.Type.Base() != asdu.BitstringCommand, c.mode)
	c.execute = kit.Operating("", c.askToExecute)
	c.waiting = container.NewGridWithColumns(2, c.execute, widget.NewButton(say.Text("Cancel"), func() { c.operation.Cancel() }))
	c.Content = container.NewVBox(c.buttons(), c.mode, c.pulse, c.test, c.note, c.waiting, c.steps.Content)
	if p.Type == asdu.GeneralCommand {
		c.mode.Hide()
		c.pulse.Hide()
		c.test.Hide()
	}
	return c
}

func (c *Controls) trigger(text string, tapped func()) *widget.Button {
	b := kit.Operating(text, tapped)
	c.triggers = append(c.triggers, b)
	return b
}

func (c *Controls) buttons() fyne.CanvasObject {
	p := c.point
	if _, _, switching := p.OffOn(); switching {
		tall := canvas.NewRectangle(color.Transparent)
		tall.SetMinSize(fyne.NewSize(0, 3*theme.TextSize()))
		pair := container.NewGridWithColumns(2)
		for _, state := range statesOf(p) {
			pair.Add(c.trigger(say.Text(p.ValueMessage(state)), func() { c.send(state) }))
		}
		return container.NewStack(tall, pair)
	}

	c.pulse.Hide()
	c.value = kit.Entry(say.Text("Value"), func(string) { c.Refresh() })
	return kit.Toolbar(c.value, widget.NewLabel(p.Unit), c.trigger(say.Text("Set"), func() {
		wire, err := kit.ParseValue(p, c.value.Text)
		if !c.env.Fail(err) {
			c.send(wire)
		}
	}))
}

func (c *Controls) send(wire float64) {
	if c.list != c.env.Session().Points() {
		c.env.Fail(message.Errorf("the point list has just changed, so nothing was sent: look at the point again"))
		return
	}

	command := master.Command{
		Point:     c.point,
		Value:     wire,
		Qualifier: uint8(c.pulse.SelectedIndex()),
		Mode:      master.Mode(c.mode.SelectedIndex()),
		Test:      c.test.Checked,
	}
	c.command = command

	live := c.env.Live()
	if command.Mode == master.StepByStep && live != nil { // the question comes at the execute
		c.operation = live.Start(live.StationOf(c.point.CA), command)
		return
	}
	Request(c.env, c.point.CA, command, func(o *project.Operation) { c.operation = o })
}

func (c *Controls) askToExecute() {
	o := c.operation
	approveCommand(c.env, say.Text("Execute %s", message.Or(o.Report().TitleMessage, o.Report().Title)), c.command, func(*project.Live) { o.Execute() })
}

// hindrance says why the buttons are disabled.
func (c *Controls) hindrance() string {
	switch {
	case c.env.NotMaster() != nil:
		return say.Text("To operate it, connect as master.")
	case c.env.OnScreen() == nil:
		return say.Text("To operate it, go back to the live line.")
	case !c.env.Live().Status().Unlocked:
		return say.Text("Commands are locked. Unlock them at the top right.")
	}
	return ""
}

// Refresh follows the lock and the running command.
func (c *Controls) Refresh() {
	var r master.Report
	changed := false
	if c.operation != nil {
		r = c.operation.Report()
		changed = c.steps.Show(r)
	}
	running := c.operation != nil && r.Outcome == master.Running

	note := c.hindrance()
	ready := note == "" && !running
	importance := widget.LowImportance
	if c.value != nil && c.value.Text != "" {
		wire, err := kit.ParseValue(c.point, c.value.Text)
		note = strings.TrimSpace(say.Text("On the wire: %s. %s", c.point.Type.ValueMessage(wire), note))
		if err != nil {
			note = kit.Sentence(err)
			importance = widget.DangerImportance
			ready = false
		}
	}
	kit.SetEnabled(ready, c.triggers...)
	kit.SetButton(c.execute, say.Text("Execute, %.0f s", max(0, time.Until(r.ExecuteBy).Seconds())), widget.WarningImportance)

	changed = c.note.Text != note || changed
	kit.SetText(c.note, note, importance)
	changed = kit.SetVisible(c.note, note != "") || changed
	changed = kit.SetVisible(c.execute, !r.ExecuteBy.IsZero()) || changed
	changed = kit.SetVisible(c.waiting, running) || changed
	if changed {
		c.Content.Refresh()
	}
}

// Steps shows an operation's outcome, and its steps as they happen.
type Steps struct {
	Content       *fyne.Container
	mark          *widget.Icon
	result, lines *widget.Label
}

// NewSteps returns a hidden view.
func NewSteps() *Steps {
	s := &Steps{mark: widget.NewIcon(nil), result: kit.Paragraph(""), lines: kit.Paragraph("")}
	s.result.TextStyle.Bold = true
	s.Content = container.NewVBox(kit.Leading(s.mark, s.result), s.lines)
	s.Content.Hide()
	return s
}

// Show reports whether anything changed.
func (s *Steps) Show(r master.Report) bool {
	var lines []string
	for _, step := range r.Steps {
		elapsed := step.Time.Sub(r.Steps[0].Time)
		lines = append(lines, say.Text("%s  %s, %d ms", step.Time.Local().Format(time.TimeOnly), step.Stage, elapsed.Milliseconds()))
	}
	text := strings.Join(lines, "\n")
	changed := kit.SetVisible(s.Content, true) || text != s.lines.Text || say.Text(r.ResultMessage()) != s.result.Text

	kit.SetMark(s.mark, kit.OutcomeMark(r.Outcome))
	kit.SetText(s.result, say.Text(r.ResultMessage()), kit.OutcomeImportance(r.Outcome))
	kit.SetText(s.lines, text, kit.Plain)
	return changed
}
