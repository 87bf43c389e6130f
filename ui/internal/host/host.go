// Package host is the seam between the window's shell and its screens.
package host

import (
	"context"

	"fyne.io/fyne/v2"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/manual"
	"probe101/ui/internal/say"
)

// ID names a screen, whatever its title.
type ID uint8

// The screens.
const (
	Points ID = iota
	Events
	Trend
	Counters
	Commands
	Clock
	Simulator
	Files
	Viewer
	Checkout
	Check
	Findings
	Sessions
	Sequences
	Compare
	Faults
	Generic
	Gateway
)

// Screen is one page of the window.
type Screen struct {
	ID      ID
	Title   string
	Help    manual.Topic
	Icon    fyne.Resource
	Content fyne.CanvasObject
	// Key, if set, turns to it with Ctrl, in place of a number.
	Key fyne.KeyName
	// Tall says that it needs the room of the traffic pane.
	Tall bool

	// These may be nil.
	Attach  func()              // the session has changed
	Refresh func()              // it is in sight, and time has passed
	News    func() int          // how much the user has yet to see there
	Offered func() bool         // the role can use it
	Subject func() manual.Topic // what is selected, if the manual has a section on it
	Main    fyne.Focusable      // takes the keyboard when the screen is chosen
}

// Host is all that a screen sees of the window.
type Host interface {
	Project() *project.Project
	// Live is the connection, or nil.
	Live() *project.Live
	// Session is the one on screen: live, stored or blank. Viewing ends when another is shown.
	Session() *project.Session
	Viewing() context.Context

	GoTo(ID)
	ShowStored(project.SessionInfo)
	ShowFrame(index int)
	ShowManual(manual.Topic)

	Connect()
	// ConnectTwin connects with some points in place of the project's. then is called if that works.
	ConnectTwin(points []point.Point, then func(*project.Live))
	// ConnectGateway opens the two lines to one, of which Live is then the upper. Gateway returns them, or nil.
	ConnectGateway(s project.GatewaySetup, then func())
	Gateway() *project.Gateway
	Disconnect()
	// Apply saves settings. It reconnects if they matter to a running connection, or connect is set.
	Apply(s project.Settings, connect bool) error
}

// Env is what a screen works with.
type Env struct {
	Host
	*kit.MainWindow
}

// OnScreen returns the connection if it is its session that is shown.
func (e Env) OnScreen() *project.Live {
	if e.Live() == nil || e.Live().Session != e.Session() {
		return nil
	}
	return e.Live()
}

// Settings are those of the connection, or else of the project.
func (e Env) Settings() project.Settings {
	if e.Live() != nil {
		return e.Live().Info.Settings
	}
	return e.Project().Settings()
}

// OfRelays reports that the stations are protection relays.
func (e Env) OfRelays() bool { return e.Settings().Descriptor().Relays }

// Points are those of the connection, or else of the project.
func (e Env) Points() *point.List {
	if e.Live() != nil {
		return e.Live().Points()
	}
	return e.Project().List()
}

// Sends reports a role that can send requests: a master, or a slave that works in the reverse direction too.
func (e Env) Sends() bool {
	s := e.Settings()
	return s.Role == project.Master || s.Role == project.Slave && s.ReverseCA != 0
}

// NotMaster says why no request can be sent, or nil.
func (e Env) NotMaster() error {
	if e.Live() == nil || len(e.Live().Stations()) == 0 {
		return message.Errorf("connect as master first")
	}
	return nil
}

// Keep saves settings that need no new connection. In a project for viewing only, they hold until it closes.
func (e Env) Keep(s project.Settings) {
	err := e.Project().SetSettings(s)
	if err == nil {
		return
	}
	e.Project().Override(s, nil)
	if e.Project().ReadOnly() == nil {
		e.Fail(message.Errorf("the change holds only until the project is closed: %w", err))
	}
}

// UnlessBusy asks before a command or a transfer is cut off.
func (e Env) UnlessBusy(verb string, proceed func()) {
	if !e.IsBusy() {
		proceed()
		return
	}
	e.Confirm(say.Text("A job is still running"), say.Text("A command, a transfer or another job is still running. It would be cut off, and a command's outcome may stay unknown."), verb, proceed)
}

// IsBusy reports a command, a transfer or another job that is running.
func (e Env) IsBusy() bool { return e.Working() || (e.Live() != nil && e.Live().Busy()) }

// NewGrid makes a grid that is empty while there is no project. Its column widths are remembered.
func (e Env) NewGrid(name string, columns []grid.Column, length func() int, row func(int) grid.Row) *grid.Grid {
	guarded := func() int {
		if e.Session() == nil {
			return 0
		}
		return length()
	}
	return e.Remembered(name, grid.New(columns, guarded, row))
}

// ConnectOr is an empty grid's next step: to connect, and after that something of its own, which may be nothing.
func (e Env) ConnectOr(text string, do func()) func() (string, func()) {
	return func() (string, func()) {
		switch {
		case e.Project() == nil:
			return "", nil
		case e.Live() == nil:
			return say.Text("Connect"), e.Connect
		}
		return text, do
	}
}

// Step is an empty grid's next step, where that is always the same.
func Step(text string, do func()) func() (string, func()) {
	return func() (string, func()) { return text, do }
}
