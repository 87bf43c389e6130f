package ui

import (
	"slices"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/internal/connection"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

const (
	tileScale       = 1.4
	narrowTileScale = 1.15
	// narrowWidth, in text heights, is that below which the tiles would cover the controls.
	narrowWidth = 80
	// countsInterval is how often the status line follows plain counts: each change redraws the whole window.
	countsInterval = 10 * time.Second
)

var roles = []project.Role{project.Master, project.Slave, project.Monitor}

// bar is the connection's controls and state, the stations and the banner below them, and the status line.
type bar struct {
	host.Env
	window                *Window
	top, bottom           *fyne.Container
	controls, stations    *fyne.Container
	strip                 *container.Scroll
	role                  *widget.Select
	port, connect, fault  *widget.Button
	detect, connections   *widget.Button // one for each protocol
	link, lock, recording *kit.Tile
	simulated             *kit.Tile
	status                *widget.Label
	banner                *banner

	reported time.Time
	shown    statusKey
}

// statusKey is what the status line shows at once when it changes.
type statusKey struct {
	session       *project.Session
	live, failing bool
	noAnswer, bad int
	percent       int
	frames        int // in the traffic pane, which redraws the window anyway
	name          string
}

func newBar(w *Window) *bar {
	e := w.env
	b := &bar{
		Env:       e,
		window:    w,
		connect:   kit.Primary(say.Text("Connect"), w.state.toggleConnection),
		fault:     widget.NewButton(say.Text("Simulate a fault"), func() { e.Fail(e.Project().SimulateFault()) }),
		link:      kit.NewTile(tileScale, nil),
		lock:      kit.NewTile(tileScale, func() { operate.ToggleLock(e) }),
		recording: kit.NewTile(tileScale, nil),
		simulated: kit.NewTile(1, nil),
		status:    kit.OneLine(),
		stations:  container.NewHBox(),
		banner:    newBanner(w),
	}
	b.role = widget.NewSelect([]string{say.Text("Master"), say.Text("Slave"), say.Text("Monitor")}, func(string) {
		b.change(func(s *project.Settings) { s.Role = roles[b.role.SelectedIndex()] })
	})
	b.port = e.MenuButton("", b.ports)
	b.detect = widget.NewButton(say.Text("Detect…"), func() { connection.Detect(e) })
	b.connections = e.MenuButton(say.Text("Connections"), func() []*fyne.MenuItem { return connection.TransferItems(e) })
	b.controls = container.NewHBox(kit.Wide(7, b.role), b.port, kit.Wide(6.6, b.connect),
		widget.NewButton(say.Text("Settings…"), func() { connection.EditSettings(e, false) }),
		b.detect, b.connections)

	b.lock.Width = 8.2 // that of its longer word, so that it stays under the pointer
	tiles := container.NewHBox(b.link, b.recording, b.lock)
	b.strip = container.NewHScroll(b.stations)
	row := kit.Toolbar(container.NewHScroll(container.NewHBox(container.NewCenter(b.controls))), tiles)
	b.top = container.NewVBox(row, b.strip, b.banner.content, widget.NewSeparator())

	b.simulated.Set(say.Text("SIMULATED"), theme.ComputerIcon(), kit.Unreal)
	b.bottom = kit.Toolbar(b.status, b.simulated, b.fault)
	return b
}

// change saves a setting that the bar offers.
func (b *bar) change(edit func(*project.Settings)) {
	s := b.Project().Settings()
	edit(&s)
	if s != b.Project().Settings() {
		b.Fail(b.Apply(s, false))
	}
}

func (b *bar) ports() []*fyne.MenuItem {
	choose := func(title, port string, protocol trace.Protocol) *fyne.MenuItem {
		set := func(s *project.Settings) {
			*s = connection.WithProtocol(*s, protocol)
			if s.Port != port {
				*s = s.WithPort(port)
			}
		}
		return fyne.NewMenuItem(title, func() { b.change(set) })
	}

	var items []*fyne.MenuItem
	for _, p := range connection.SerialPorts() {
		items = append(items, choose(connection.SerialTitle(p), p.Name, connection.SerialProtocol(b.Settings())))
	}
	demo := connection.PortTitle(project.DemoPort)
	items = append(items, fyne.NewMenuItem(say.Text("Serial server or another device…"), func() { connection.EditOver(b.Env, connection.SerialProtocol(b.Settings())) }))
	for _, p := range trace.Protocols() {
		if p.Descriptor().Network {
			items = append(items, fyne.NewMenuItem(say.Text("%s on a network…", p.Descriptor().Name()), func() { connection.EditOver(b.Env, p) }))
		}
	}

	items = append(items, choose(demo, project.DemoPort, trace.Protocols()[0]))
	for _, p := range trace.Protocols()[1:] {
		items = append(items, choose(demo+", "+p.Descriptor().Name(), project.DemoPort, p))
	}
	return items
}

// refresh reports whether the bar's size may have changed.
func (b *bar) refresh() bool {
	var status project.Status
	if b.Live() != nil {
		status = b.Live().Status()
	}
	changed := b.showControls()
	changed = b.showTiles(status) || changed
	changed = b.fitTiles() || changed
	changed = b.showStations(status) || changed
	changed = b.showSimulated() || changed
	changed = b.banner.refresh(status) || changed
	b.showStatus(status)
	return changed
}

func (b *bar) showControls() bool {
	s := b.Settings()
	if i := slices.Index(roles, s.Role); i >= 0 && i != b.role.SelectedIndex() {
		b.role.Selected = b.role.Options[i]
		b.role.Refresh()
	}
	kit.SetEnabled(b.Live() == nil, b.role, b.port)
	if b.Live() == nil {
		kit.SetButton(b.connect, say.Text("Connect"), widget.HighImportance)
	} else {
		kit.SetButton(b.connect, say.Text("Disconnect"), kit.Plain)
	}

	port := connection.PortTitle(s.Port)
	if s.Role == project.Monitor && s.Port2 != "" && !s.Watches() {
		port += " + " + connection.PortTitle(s.Port2)
	}
	changed := port != b.port.Text
	changed = kit.SetVisible(b.detect, !s.Descriptor().Network) || changed
	changed = kit.SetVisible(b.connections, s.Descriptor().Network && !s.Watches()) || changed
	kit.SetButton(b.port, port, kit.Plain)
	return changed
}

func (b *bar) showTiles(status project.Status) bool {
	before := b.link.Label.Text + b.recording.Label.Text
	b.link.Set(b.linkState(status))
	switch {
	case b.Live() == nil:
		b.recording.Set(say.Text("Stopped"), theme.MediaStopIcon(), kit.Idle)
	case status.Store != nil:
		b.recording.Set(say.Text("NOT recording"), theme.WarningIcon(), kit.Alarm)
	default:
		b.recording.Set(say.Text("Recording"), theme.MediaRecordIcon(), kit.Fine)
	}
	if status.Unlocked {
		b.lock.Set(say.Text("UNLOCKED"), kit.UnlockedIcon, kit.Alarm)
	} else {
		b.lock.Set(say.Text("Locked"), kit.LockedIcon, kit.Idle)
	}
	return kit.SetVisible(b.lock, b.Sends()) || before != b.link.Label.Text+b.recording.Label.Text
}

func (b *bar) fitTiles() bool {
	var scale float32 = tileScale
	if b.top.Size().Width < narrowWidth*theme.TextSize() {
		scale = narrowTileScale
	}

	changed := b.link.SetScale(scale)
	b.recording.SetScale(scale)
	b.lock.SetScale(scale)
	return changed
}

func (b *bar) linkState(status project.Status) (string, fyne.Resource, kit.Signal) {
	role := b.Settings().Role
	switch {
	case b.Live() == nil:
		return say.Text("Offline"), theme.ContentRemoveIcon(), kit.Idle
	case status.Port != nil && (!b.Settings().Descriptor().Network || b.Settings().Watches()):
		return say.Text("Port lost"), theme.CancelIcon(), kit.Alarm
	case role == project.Monitor:
		return say.Text("Listening"), theme.VisibilityIcon(), kit.Fine
	case status.Store != nil && !status.Waived:
		return say.Text("Paused"), theme.MediaPauseIcon(), kit.Alarm
	case status.Stopped():
		return say.Text("Not started"), theme.MediaPauseIcon(), kit.Caution
	case status.LinksUp == 0 && role == project.Slave:
		return say.Text("No master"), theme.MoreHorizontalIcon(), kit.Caution
	case status.LinksUp == 0:
		return say.Text("Link down"), theme.CancelIcon(), kit.Alarm
	case status.LinksUp < status.Links:
		return say.Text("%d of %d up", status.LinksUp, status.Links), theme.WarningIcon(), kit.Caution
	}
	return say.Text("Link up"), theme.ConfirmIcon(), kit.Fine
}

func (b *bar) showSimulated() bool {
	simulated := b.Live() != nil && b.Settings().Simulated()
	changed := kit.SetVisible(b.simulated, simulated)
	return kit.SetVisible(b.fault, simulated && b.Settings().Role != project.Slave && b.Gateway() == nil) || changed
}

func (b *bar) showStatus(status project.Status) {
	s := b.Session()
	t := s.Totals()
	key := statusKey{
		session:  s,
		live:     b.OnScreen() != nil,
		failing:  status.Store != nil,
		noAnswer: t.NoAnswer,
		bad:      t.Bad,
		frames:   b.window.traffic.Rows(),
		name:     say.Text(b.Project().NameMessage()) + say.Text(b.Settings().SummaryMessage()),
	}
	if !key.live {
		key.percent = 100 * s.Replayed() / max(1, s.Info.Frames())
	}
	if key == b.shown && time.Since(b.reported) < countsInterval {
		return
	}
	b.shown = key
	b.reported = time.Now()

	delay := say.Text("response")
	if s.Info.Settings.Descriptor().Network {
		delay = say.Text("acknowledged after") // which may rightly take as long as t2
	}
	counts := say.Text("TX %d · RX %d · no answer %d · bad frames %d · %s %d ms", t.TX, t.RX, t.NoAnswer, t.Bad, delay, t.Response.Milliseconds())
	parts := []string{say.Text(s.Info.LineMessage()), counts, say.Text("showing %s", s.Info.TitleMessage())}
	switch {
	case s.Info.ID == 0:
		parts = []string{say.Text(b.Settings().SummaryMessage()), say.Text("all traffic will be recorded to %s", b.Project().NameMessage())}
	case key.live && key.failing:
		parts[2] = say.Text("cannot write to %s", b.Project().NameMessage())
	case key.live:
		parts[2] = say.Text("recording to %s", b.Project().NameMessage())
	case s.Replayed() < s.Info.Frames():
		parts = append(parts, say.Text("analysing, %d %%", key.percent))
	}
	kit.SetText(b.status, strings.Join(parts, "   |   "), kit.Plain)
}
