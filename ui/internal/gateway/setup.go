package gateway

import (
	"path/filepath"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/project/pointlist"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/points"
	"probe101/ui/internal/say"
)

// setupPanel shows the two lines and the map, and lets each be changed.
type setupPanel struct {
	host.Env
	value   project.GatewaySetup
	changed func(hasNewMap bool)

	upper, field *lineRow
	mapText      *widget.Label
	buttons      []fyne.Disableable
	content      *fyne.Container
}

// lineRow is the state and the settings of one line.
type lineRow struct {
	state *kit.Tile
	text  *widget.Label
}

func newSetupPanel(e host.Env, changed func(hasNewMap bool), learn func(station []point.Point)) *setupPanel {
	p := &setupPanel{Env: e, changed: changed, upper: newLineRow(), field: newLineRow(), mapText: kit.OneLine()}
	button := func(text message.Text, do func()) *widget.Button {
		b := widget.NewButton(say.Text(text), do)
		p.buttons = append(p.buttons, b)
		return b
	}

	editUpper := button("Upper line…", func() { connection.EditSettings(e, false) })
	editField := button("Field line…", func() { connection.EditFieldLine(e, p.value.Field, p.setField) })
	importMap := button("Import a map…", p.askMap)
	learnMap := button("Learn the map…", func() { p.askStation(learn) })
	p.content = container.New(layout.NewFormLayout(),
		editUpper, kit.Toolbar(p.upper.text, p.upper.state),
		editField, kit.Toolbar(p.field.text, p.field.state),
		importMap, kit.Toolbar(p.mapText, learnMap))
	return p
}

func newLineRow() *lineRow {
	row := &lineRow{state: kit.NewTile(1, nil), text: kit.OneLine()}
	row.state.Width = 8
	return row
}

func (p *setupPanel) load() {
	p.value, _ = p.Project().GatewaySetup() // an unreadable project shows in the banner
}

func (p *setupPanel) keep(s project.GatewaySetup) error {
	if err := p.Project().SetGatewaySetup(s); err != nil {
		return err
	}
	p.value = s
	return nil
}

func (p *setupPanel) setField(field project.Settings) error {
	s := p.value
	s.Field = field
	err := p.keep(s)
	if err == nil {
		p.changed(false)
	}
	return err
}

func (p *setupPanel) setMap(rows []pointlist.Mapping, source string) error {
	s := p.value
	s.Map = rows
	s.Source = source
	err := p.keep(s)
	if err == nil {
		p.changed(true)
	}
	return err
}

func (p *setupPanel) askMap() {
	title := say.Text("Import a gateway's map")
	p.PickOpen(title, points.ListFiles, func(path string) {
		take := func(upper project.Settings, list pointlist.Result) error {
			p.Keep(upper)
			return p.setMap(list.Mappings, filepath.Base(path))
		}
		points.Preview(p.Env, path, points.Use{Title: title, Settings: p.Project().Settings(), Options: p.value.MapOptions, Take: take})
	})
}

func (p *setupPanel) askStation(learn func([]point.Point)) {
	title := say.Text("The station's point list")
	take := func(field project.Settings, list pointlist.Result) error {
		if err := p.setField(field); err != nil {
			return err
		}
		p.Post(func() { learn(list.Points) })
		return nil
	}
	p.PickOpen(title, points.ListFiles, func(path string) {
		points.Preview(p.Env, path, points.Use{Title: title, Settings: p.value.Field, Take: take})
	})
}

func (p *setupPanel) refresh(isRunning bool) {
	var upper, field *project.Live
	if g := p.Gateway(); g != nil {
		upper = g.Upper
		field = g.Field
	}
	p.upper.show("Probe101 is the control centre, on %s: %s", p.Project().Settings(), upper)
	p.field.show("Probe101 is the station, on %s: %s", p.value.Field, field)

	text := say.Text("No map yet")
	if rows := len(p.value.Map); rows > 0 {
		text = say.Text(message.Plural(rows, "%[2]s, with %[1]d row", "%[2]s, with %[1]d rows", rows, p.value.Source))
	}
	kit.SetText(p.mapText, text, kit.Plain)
	kit.SetEnabled(!isRunning, p.buttons...)
}

func (r *lineRow) show(sentence message.Text, s project.Settings, live *project.Live) {
	switch {
	case s.Port == "":
		kit.SetText(r.text, say.Text("No port is chosen yet"), widget.LowImportance)
	case s.Simulated():
		kit.SetText(r.text, say.Text(sentence, message.Text("the demo gateway"), s.SummaryMessage()), kit.Plain)
	default:
		kit.SetText(r.text, say.Text(sentence, s.Port, s.SummaryMessage()), kit.Plain)
	}

	switch {
	case live == nil:
		r.state.Set(say.Text("Offline"), theme.ContentRemoveIcon(), kit.Idle)
	case live.Status().LinksUp > 0:
		r.state.Set(say.Text("Link up"), theme.ConfirmIcon(), kit.Fine)
	case s.Role == project.Slave:
		r.state.Set(say.Text("No master"), theme.MoreHorizontalIcon(), kit.Caution)
	default:
		r.state.Set(say.Text("Link down"), theme.CancelIcon(), kit.Alarm)
	}
}
