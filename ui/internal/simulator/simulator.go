// Package simulator is the slave's own screen.
package simulator

import (
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project"
	"probe101/ui/internal/host"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/operate"
	"probe101/ui/internal/say"
)

type screen struct {
	host.Env
	history *operate.History
	state   *widget.Label
	player  *Player
}

// New returns the Simulator screen.
func New(e host.Env, player *Player) *host.Screen {
	s := &screen{Env: e, player: player, state: kit.OneLine()}
	asSlave := func(master.Report) bool { return e.Session().Info.Settings.Role == project.Slave }
	s.history = operate.NewHistory(e, "received", asSlave, say.Text("The control centre's requests are listed here. Values are set on the Points screen."))
	buttons := container.NewHBox(
		s.button(say.Text("Faults on demand…"), s.askFaults),
		s.button(say.Text("Restart the station"), (*project.Live).Restart),
		s.button(say.Text("Overflow its buffer"), (*project.Live).Overflow),
		s.button(say.Text("Send an ASDU…"), s.askASDU),
		widget.NewButton(say.Text("Replay a session…"), func() { player.Ask(project.SessionInfo{}) }))
	top := container.NewVBox(buttons, player.content)
	return &host.Screen{
		ID:      host.Simulator,
		Title:   say.Text("Simulator"),
		Icon:    theme.ComputerIcon(),
		Content: kit.Framed(top, s.history.Grid, s.state),
		Attach:  s.history.Attach,
		Refresh: s.refresh,
		Offered: func() bool { return e.Settings().Role == project.Slave },
		Main:    s.history.Grid,
		Help:    "slave.md",
	}
}

func (s *screen) button(text string, do func(*project.Live) error) *widget.Button {
	return widget.NewButton(text, func() {
		if s.Live() == nil {
			s.Fail(message.Errorf("connect as slave first"))
			return
		}
		s.Fail(do(s.Live()))
	})
}

func (s *screen) refresh() {
	s.history.Reload()
	if s.player.refresh() {
		s.Window.Content().Refresh()
	}
	var text string
	if s.Live() != nil {
		waiting, lost := s.Live().Buffered()
		text = say.Text("Events waiting: %d; lost to overflow: %d", waiting, lost)
	}
	kit.SetText(s.state, text, kit.Plain)
}

func (s *screen) askASDU(live *project.Live) error {
	const hexLabel message.Text = "Octets in hex"
	f := s.NewForm(say.Text("Send an ASDU from the simulated station"))
	hex := f.Text(hexLabel, "", "")
	private := func() (project.Request, error) {
		return project.Request{}, kit.At(hexLabel, message.Errorf("type them"))
	}
	if !s.OfRelays() {
		f.SetHelp(hexLabel, say.Text("or leave empty, and give a private type"))
		private = operate.PrivateFields(s.Env, f)
	}
	target := project.NewTarget(live.Info.Settings, live.Points(), asdu.CA(live.Info.Settings.CA))

	var octets []byte
	f.Check = func() (string, error) {
		words, err := private()
		switch {
		case hex.Text != "":
			octets, err = trace.ParseHex(hex.Text)
			err = kit.At(hexLabel, err)
		case err == nil:
			octets, err = target.PrivateASDU(asdu.Spontaneous, words.Args[0], words.Args[1], words.Args[2])
		}
		return operate.DescribeASDU(s.Env, octets), err
	}
	f.Show(say.Text("Send"), func() error { return live.Emit(octets) })
	return nil
}
