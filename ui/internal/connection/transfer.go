package connection

import (
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/line"
	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

const startQuestion message.Text = "Is this station in service?"

// AskToStart warns before a project's first connection, and goes on as the user chooses.
func AskToStart(e host.Env, connect func()) {
	f := e.NewForm(say.Text(startQuestion))
	choose := func(start bool) {
		s := e.Project().Settings()
		s.StartAgreed = start
		s.NoStart = !start
		e.Keep(s)
		f.Close()
		connect()
	}

	start := widget.NewButton(say.Text("Connect and start"), func() { choose(true) })
	start.Importance = widget.DangerImportance
	text := say.Text(project.StartWarning + " They are recorded here, but the control centre may never get them.\n\n" +
		"Without starting, Probe101 only connects and sends test frames. You can start later.")
	f.Open(kit.Paragraph(text), fyne.NewSize(42, 0), say.Text("Connect without starting"), func() error {
		choose(false)
		return nil
	}, start)
}

// StartTransfer starts the data transfer of a connection that is stopped. It warns first, unless the user has agreed before.
func StartTransfer(e host.Env) {
	live := e.Live()
	s := e.Project().Settings()
	start := func() {
		s.StartAgreed = s.StartAgreed || !s.Simulated()
		s.NoStart = false // or the next connection would again be without starting
		e.Keep(s)
		e.Fail(live.SetStarted(true))
	}

	if s.StartAgreed || s.Simulated() {
		start()
		return
	}
	e.Confirm(say.Text(startQuestion), say.Text(project.StartWarning), say.Text("Start"), start)
}

// TransferItems lists the connections of IEC 104, and what can be done with them.
func TransferItems(e host.Env) []*fyne.MenuItem {
	live := e.Live()
	if live == nil || !e.Settings().Descriptor().Network {
		return []*fyne.MenuItem{{Label: say.Text("Not connected over IEC 104"), Disabled: true}}
	}

	status := live.Status()
	var items []*fyne.MenuItem
	for _, c := range ByPeer(status) {
		items = append(items, &fyne.MenuItem{Label: say.Text("%s, %s", c.Peer, c.State), Disabled: true})
	}
	if items == nil {
		items = append(items, &fyne.MenuItem{Label: say.Text("No connection is open"), Disabled: true})
	}
	items = append(items, fyne.NewMenuItemSeparator())
	if e.Settings().Role == project.Slave {
		return append(items, fyne.NewMenuItem(say.Text("Drop every connection"), func() { e.Fail(live.DropConnections()) }))
	}

	unlessBusy := func(verb string, do func() error) func() {
		return func() { e.UnlessBusy(verb, func() { e.Fail(do()) }) }
	}
	start := fyne.NewMenuItem(say.Text("Start data transfer"), func() { StartTransfer(e) })
	start.Disabled = status.LinksUp > 0
	stop := fyne.NewMenuItem(say.Text("Stop data transfer"), unlessBusy(say.Text("Stop"), func() error { return live.SetStarted(false) }))
	stop.Disabled = status.Paused()
	return append(items, start, stop, fyne.NewMenuItem(say.Text("Switch to the standby"), unlessBusy(say.Text("Switch"), live.Switch)))
}

// ByPeer lists the open connections in an order that does not depend on which opened first.
func ByPeer(status project.Status) []line.Connection {
	byAddress := func(a, b line.Connection) int { return a.Peer.Compare(b.Peer) }
	return slices.SortedFunc(slices.Values(status.Network.Connections), byAddress)
}
