package points

import (
	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

// panel shows the selected point, and operates or simulates it.
type panel struct {
	host.Env
	content    fyne.CanvasObject
	column     *fyne.Container
	body       *fyne.Container
	title, now *widget.Label
	mark       *widget.Icon
	past       *past
	toTrend    func()

	key       point.Key
	shown     bool
	builtFor  *project.Session
	builtFrom *point.List
	wasLive   bool
	update    func() // of the controls
}

func newPanel(e host.Env, toTrend func()) *panel {
	p := &panel{
		Env:     e,
		title:   kit.Paragraph(""),
		now:     kit.Paragraph(""),
		mark:    widget.NewIcon(nil),
		body:    container.NewVBox(),
		past:    newPast(e),
		toTrend: toTrend,
	}
	p.title.TextStyle.Bold = true
	p.column = container.NewVBox(p.title, kit.Leading(p.mark, p.now), p.body, p.past.content)
	p.content = container.NewVScroll(p.column)
	p.blank()
	return p
}

// blank shows no point. The key is kept, since an unlisted point comes again after a new connection.
func (p *panel) blank() {
	p.builtFor = nil
	p.title.SetText(say.Text("No point is selected"))
	kit.SetText(p.now, say.Text("Select one to see its last changes, or to operate it."), kit.Plain)
	p.mark.Hide()
	p.body.RemoveAll()
	p.past.clear()
	p.column.Refresh()
}

func (p *panel) isCurrent() bool {
	return p.builtFor == p.Session() && p.builtFrom == p.Session().Points() && p.wasLive == (p.OnScreen() != nil)
}

func (p *panel) show(pt point.Point) {
	title := kit.Capital(say.Text(pt.TitleMessage()))
	if p.shown && p.key == pt.Key() && p.isCurrent() && p.title.Text == title {
		return
	}
	p.key = pt.Key()
	p.shown = true
	p.builtFor = p.Session()
	p.builtFrom = p.Session().Points()
	p.wasLive = p.OnScreen() != nil
	p.title.SetText(title)

	p.update = func() {}
	p.body.RemoveAll()
	p.addControls(pt)
	if feedback, listed := p.Session().Feedback(pt); listed {
		pt = feedback.Point
	}
	p.past.follow(pt)
	p.content.Refresh()
	p.refresh()
}

func (p *panel) addControls(pt point.Point) {
	command, operable := project.CommandFor(p.Session().Points(), pt)
	live := p.OnScreen()
	switch {
	case live != nil && live.Simulates(pt):
		p.update = addSimulation(p.Env, p.body, pt)
	case operable && p.Sends():
		controls := operate.NewControls(p.Env, command)
		p.update = controls.Refresh
		p.body.Add(controls.Content)
	case pt.IsAnalog() && pt.Type.IsMonitor():
		p.body.Add(widget.NewButton(say.Text("Put on the trend"), p.toTrend))
	case pt.Type.IsMonitor() && p.Sends():
		p.body.Add(widget.NewButton(say.Text("Send a command…"), func() { operate.CommandForm(p.Env, pt.CA) }))
	}
}

func (p *panel) refresh() {
	session := p.Session()
	r, found := session.Find(p.key)
	if !found && p.builtFor != nil {
		p.blank()
	}
	if !found || !p.shown {
		return
	}
	if !p.isCurrent() {
		p.show(r.Point)
	}

	text := say.Text("%s (%s)", definition(r).Type, definition(r).Type.Mnemonic())
	if feedback, listed := session.Feedback(r.Point); r.Point.Type.IsCommand() && listed {
		r = feedback
	}
	if r.Seen {
		text = say.Text(session.StateMessage(r))
	}
	importance := kit.Plain
	if r.Old() {
		importance = widget.WarningImportance
	}

	mark := kit.ValueOf(r).Mark
	kit.SetMark(p.mark, mark)
	changed := kit.SetVisible(p.mark, mark != grid.NoMark) || text != p.now.Text
	kit.SetText(p.now, text, importance)
	p.update()
	if p.past.refresh() || changed {
		p.column.Refresh() // a text may take another line
	}
}
