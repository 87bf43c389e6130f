package ui

import (
	"fmt"
	"image/color"
	"strings"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/line"
	"probe101/project"
)

// bar is the connection bar, the banner below it and the status line.
type bar struct {
	w                      *Window
	top, bottom            *fyne.Container
	role                   *widget.Select
	port                   *widget.SelectEntry
	summary, state, status *widget.Label
	connect, lock, fault   *widget.Button

	banner   *fyne.Container
	tint     *canvas.Rectangle
	notice   *widget.Label
	actions  [2]*widget.Button
	reported time.Time
}

// notice is what the banner says.
type notice struct {
	text    string
	grave   bool
	actions []action
}

type action struct {
	text string
	do   func()
}

func (w *Window) newBar() *bar {
	b := &bar{w: w, summary: oneLine(), state: heading(""), status: oneLine(), notice: paragraph(""), tint: &canvas.Rectangle{CornerRadius: 4}}
	b.role = widget.NewSelect([]string{"Master", "Slave", "Monitor"}, nil)
	b.port = widget.NewSelectEntry(nil)
	b.port.PlaceHolder = "Port"
	b.connect, b.lock = primary("Connect", w.toggleConnection), widget.NewButton("Commands locked", w.toggleLock)
	b.fault = widget.NewButton("Simulate a fault", func() { w.fail(w.project.SimulateFault()) })
	b.actions = [2]*widget.Button{{}, {}}
	b.banner = container.NewStack(b.tint, toolbar(b.notice, container.NewCenter(b.actions[0]), container.NewCenter(b.actions[1])))
	left := container.NewHBox(wide(7.5, b.role), wide(13, b.port), wide(7, b.connect),
		widget.NewButton("Settings…", func() { w.editSettings(false) }), widget.NewButton("Detect…", w.detect))
	b.top = container.NewVBox(container.NewBorder(nil, nil, left, container.NewHBox(b.state, b.fault, wide(13, b.lock)), b.summary), b.banner)
	b.bottom = container.NewStack(b.status)
	return b
}

// portNames is called only when the user acts, never on a timer.
func portNames() (names []string) {
	ports, _ := line.Ports() // a name can still be typed
	for _, p := range ports {
		names = append(names, p.Name)
	}
	return append(names, project.DemoPort)
}

// load shows the project's role and port.
func (b *bar) load() {
	s := b.w.project.Settings()
	b.role.SetSelected(capital(string(s.Role)))
	b.port.SetOptions(portNames())
	b.port.SetText(s.Port)
}

// settings returns the project's, with the bar's role and port.
func (b *bar) settings() project.Settings {
	s := b.w.project.Settings()
	s.Role, s.Port = project.Role(strings.ToLower(b.role.Selected)), strings.TrimSpace(b.port.Text)
	return s
}

func (b *bar) refresh() {
	w, s := b.w, b.w.project.Settings()
	var status project.Status
	state, importance := "Not connected", plain
	if w.live != nil {
		s, status = w.live.Info.Settings, w.live.Status()
		state, importance = linkState(s, status)
		setButton(b.connect, "Disconnect", plain)
	} else {
		setButton(b.connect, "Connect", widget.HighImportance)
	}
	if w.live != nil && s.Simulated() {
		state = "SIMULATED · " + state
	}
	if status.Unlocked {
		setButton(b.lock, "Commands UNLOCKED", widget.DangerImportance)
	} else {
		setButton(b.lock, "Commands locked", plain)
	}
	setEnabled(w.live == nil, b.role, b.port)
	setVisible(b.lock, w.live == nil || w.notMaster() == nil)
	setText(b.summary, s.Summary(), plain)
	relayout := b.state.Text != state
	setText(b.state, state, importance)
	relayout = setVisible(b.fault, w.live != nil && s.Simulated() && s.Role != project.Slave) || relayout
	if b.show(b.pressing(status)) || relayout {
		b.top.Refresh()
		w.main.Refresh()
	}
	if time.Since(b.reported) >= time.Second || w.live == nil { // counters alone are not worth more redraws
		b.reported = time.Now()
		setText(b.status, b.statusText(), plain)
	}
}

func linkState(s project.Settings, status project.Status) (string, widget.Importance) {
	switch {
	case status.Port != nil:
		return "Port lost", widget.DangerImportance
	case s.Role == project.Monitor:
		return "Listening", widget.SuccessImportance
	case status.LinksUp == 0 && s.Role == project.Slave:
		return "Waiting for a master", widget.WarningImportance
	case status.LinksUp == 0:
		return "Link down", widget.DangerImportance
	case status.Links > 1:
		return fmt.Sprintf("%d of %d links up", status.LinksUp, status.Links), map[bool]widget.Importance{true: widget.SuccessImportance, false: widget.WarningImportance}[status.LinksUp == status.Links]
	}
	return "Link up", widget.SuccessImportance
}

func (b *bar) statusText() string {
	w, t := b.w, b.w.session.Totals()
	if w.session.Info.ID == 0 {
		return "Pick a port and connect. All traffic is recorded to " + w.project.Name() + "."
	}
	text := fmt.Sprintf("TX %d · RX %d · no answer %d · bad frames %d · response %d ms · ", t.TX, t.RX, t.NoAnswer, t.Bad, t.Response.Milliseconds())
	switch done, all := w.session.Replayed(), w.session.Info.Frames(); {
	case w.onScreen() != nil:
		return text + "recording to " + w.project.Name()
	case done < all:
		text += fmt.Sprintf("analysing, %d %% · ", 100*done/all)
	}
	return text + "showing " + w.session.Info.Title()
}

// pressing picks the one thing that the user most needs to know.
func (b *bar) pressing(status project.Status) notice {
	w := b.w
	switch {
	case status.Store != nil && status.Waived:
		return notice{"NOT RECORDING: events are being confirmed and may be lost.", true, []action{{"Record elsewhere…", w.rescue}}}
	case status.Store != nil:
		return notice{sentence(status.Store) + " The line is paused, so no event is confirmed. It goes on by itself once there is room.", true,
			[]action{{"Record elsewhere…", w.rescue}, {"Go on unrecorded", w.live.GoOnUnrecorded}}}
	case status.Faults != project.Faults{}:
		return notice{"FAULTS ON: the simulated station " + status.Faults.String() + ".", true, []action{{"Turn them off", func() { w.fail(w.live.SetFaults(project.Faults{})) }}}}
	case status.Port != nil:
		return notice{text: status.Port.Error() + ".", grave: true}
	case w.project.ReadOnly() != nil:
		return notice{"Viewing only: " + w.project.ReadOnly().Error() + ".", false, []action{{"Save a copy…", w.saveAs}}}
	case w.live == nil:
		return notice{}
	case w.onScreen() == nil:
		return notice{"This is " + w.session.Info.Title() + ". Recording goes on meanwhile.", false, []action{{"Back to the live line", func() { w.showSession(w.live.Session) }}}}
	}
	hint := w.live.Hint()
	if hint.Fix != nil {
		return notice{hint.Text + " Apply?", false, []action{{"Apply", func() { w.fail(w.apply(*hint.Fix, true)) }}}}
	}
	return notice{hint.Text, false, []action{{"Detect…", w.detect}}}
}

// show reports whether the banner's size may have changed.
func (b *bar) show(n notice) bool {
	for i, button := range b.actions {
		if setVisible(button, i < len(n.actions)); i < len(n.actions) {
			button.OnTapped = n.actions[i].do
			setButton(button, n.actions[i].text, plain)
		}
	}
	if n.text == b.notice.Text && b.banner.Visible() == (n.text != "") {
		return false
	}
	if b.tint.FillColor = (color.NRGBA{255, 197, 61, 90}); n.grave {
		b.tint.FillColor = color.NRGBA{255, 60, 50, 110}
	}
	b.notice.TextStyle.Bold = n.grave
	b.notice.SetText(n.text)
	setVisible(b.banner, n.text != "")
	return true
}
