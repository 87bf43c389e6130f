package connection

import (
	"fmt"
	"slices"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/line"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
)

const startQuestion = "Is this station in service?"

// AskToStart warns before a project's first connection, and goes on as the user chooses.
func AskToStart(e host.Env, connect func()) {
	f := e.NewForm(startQuestion)
	choose := func(start bool) {
		s := e.Project().Settings()
		s.StartAgreed = start
		s.NoStart = !start
		e.Keep(s)
		f.Close()
		connect()
	}

	start := widget.NewButton("Connect and start", func() { choose(true) })
	start.Importance = widget.DangerImportance
	text := project.StartWarning + " They are recorded here, but the control centre may never get them.\n\n" +
		"Without starting, Probe101 only connects and sends test frames. You can start later."
	f.Open(kit.Paragraph(text), fyne.NewSize(42, 0), "Connect without starting", func() error {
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
	e.Confirm(startQuestion, project.StartWarning, "Start", start)
}

// TransferItems lists the connections of IEC 104, and what can be done with them.
func TransferItems(e host.Env) []*fyne.MenuItem {
	live := e.Live()
	if live == nil || !e.Settings().Descriptor().Network {
		return []*fyne.MenuItem{{Label: "Not connected over IEC 104", Disabled: true}}
	}

	status := live.Status()
	var items []*fyne.MenuItem
	for _, c := range ByPeer(status) {
		items = append(items, &fyne.MenuItem{Label: fmt.Sprintf("%s, %s", c.Peer, c.State), Disabled: true})
	}
	if items == nil {
		items = append(items, &fyne.MenuItem{Label: "No connection is open", Disabled: true})
	}
	items = append(items, fyne.NewMenuItemSeparator())
	if e.Settings().Role == project.Slave {
		return append(items, fyne.NewMenuItem("Drop every connection", func() { e.Fail(live.DropConnections()) }))
	}

	unlessBusy := func(verb string, do func() error) func() {
		return func() { e.UnlessBusy(verb, func() { e.Fail(do()) }) }
	}
	start := fyne.NewMenuItem("Start data transfer", func() { StartTransfer(e) })
	start.Disabled = status.LinksUp > 0
	stop := fyne.NewMenuItem("Stop data transfer", unlessBusy("Stop", func() error { return live.SetStarted(false) }))
	stop.Disabled = status.Paused()
	return append(items, start, stop, fyne.NewMenuItem("Switch to the standby", unlessBusy("Switch", live.Switch)))
}

// ByPeer lists the open connections in an order that does not depend on which opened first.
func ByPeer(status project.Status) []line.Connection {
	byAddress := func(a, b line.Connection) int { return a.Peer.Compare(b.Peer) }
	return slices.SortedFunc(slices.Values(status.Network.Connections), byAddress)
}
