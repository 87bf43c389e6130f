package ui

import (
	"slices"
	"strings"
	"testing"

	"fyne.io/fyne/v2"

	"probe101/project"
	"probe101/ui/internal/connection"
)

func over104(t *testing.T, role string, job func(*user)) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo", "Disconnect")
		u.choose(role)
		u.tap("Settings…")
		u.fill("Protocol", "104")
		u.tap("Apply", "Connect")
		u.see("Link up")
		job(u)
	})
}

func (u *user) connectionItem(label string) *fyne.MenuItem {
	items := connection.TransferItems(u.w.env)
	return items[slices.IndexFunc(items, func(i *fyne.MenuItem) bool { return english(i.Label) == label })]
}

func (u *user) connections(label string) { u.connectionItem(label).Action() }

func TestConnectionsOffersOnlyWhatWouldChangeTheTransfer(t *testing.T) {
	over104(t, "Master", func(u *user) {
		if !u.connectionItem("Start data transfer").Disabled || u.connectionItem("Stop data transfer").Disabled {
			u.Error("while it is started, only Stop is to be offered")
		}

		u.connections("Stop data transfer")
		u.see("Data transfer is stopped")
		if u.connectionItem("Start data transfer").Disabled || !u.connectionItem("Stop data transfer").Disabled {
			u.Error("while it is stopped, only Start is to be offered")
		}
	})
}

func TestDataTransferIsStoppedAndStartedInTheWindow(t *testing.T) {
	over104(t, "Master", func(u *user) {
		u.awaitRow("points", "Feeder 2 breaker Q0", "OPEN")
		u.see("IEC 104 · CA 1")
		u.connections("Stop data transfer")
		u.see("Not started")
		u.awaitRow("points", "Feeder 2 breaker Q0", "old since")
		u.tap("Start")
		u.see("Link up")

		u.connections("Switch to the standby")
		u.see("no second address")
	})
}

func TestStartingEndsTheChoiceNotToStart(t *testing.T) {
	over104(t, "Master", func(u *user) {
		s := u.w.env.Project().Settings()
		s.NoStart = true
		u.w.env.Keep(s)
		u.tap("Disconnect", "Connect", "Start")
		u.see("Link up")

		u.tap("Disconnect", "Connect")
		u.see("Link up")
	})
}

func TestTheFirstConnectionWarnsAndOffersNotToStart(t *testing.T) {
	for button, wantsStart := range map[string]bool{"Connect and start": true, "Connect without starting": false} {
		atFirstStart(t, func(u *user) {
			u.tap("Work a station")
			u.fill("Protocol", "104")
			u.refuses("Address host", " ", "host name or address")
			u.fill("Address host", "127.0.0.1", "Standby address", "A station", "Standby address host", "::1", "Standby address number", "2405")
			// Its files do not exist, so no connection is tried.
			u.fill("Our certificate", "a.pem", "Our key", "a.key", "Trusted certificates", "ca.pem")
			u.tap("Connect")
			u.see("disconnect the control centre")
			u.tap(button)
			u.see("our certificate cannot be read")

			s := u.w.env.Project().Settings()
			if s.Port != "tcp://127.0.0.1" || s.Port2 != "tcp://[::1]:2405" || s.StartAgreed != wantsStart || s.NoStart == wantsStart {
				u.Errorf("%s: %+v", button, s)
			}
		})
	}
}

func TestASlaveOffersLoopbackFirstAndAsksWhomToLetIn(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Simulate a station", "Settings…")
		u.fill("Protocol", "104")
		u.tap("Apply")
		u.expect(u.w.env.Settings().Port, "listen://127.0.0.1")

		u.tap("Settings…")
		u.fill("Listen on", "Every network")
		u.see("name them under Clients")
		u.turnTo(string(project.ClientsPage))
		u.tap("Allow a client", "Add a member", "Add a member")
		u.refuses("Allowed clients 1", "centre", "type an IP address")
		u.fill("Allowed clients 1", "10.0.0.0", "Allowed clients 1 extent", "24")
		u.fill("Redundancy groups 1", "10.0.0.1", "Redundancy groups 2", "10.0.0.9", "Redundancy groups 2 group", "2")
		u.tap("Apply", "Settings…", "Apply")

		s := u.w.env.Settings()
		if s.Port != "listen://0.0.0.0" || s.Allow != "10.0.0.0/24" || s.Groups != "10.0.0.1; 10.0.0.9" {
			u.Errorf("%+v", s)
		}
	})
}

func TestFaultsOf104AreChosenInTheForm(t *testing.T) {
	over104(t, "Slave", func(u *user) {
		u.tap("Simulator", "Faults on demand…")
		u.fill("Ignore test frames", "on", "Drop the connection after", "1")
		u.tap("Apply")
		u.see("ignores test frames, drops each connection after frame 1")
		u.awaitRow("traffic", "dropped on purpose")
	})
}

func TestALogOf104IsImportedWithoutAQuestion(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("net.log", "TX 68 04 07 00 00 00\nRX 68 04 0B 00 00 00\n")
		u.w.open(u.folder + "/net.log")
		u.see("This is IEC 104")
		u.tap("Store as a session")
		u.awaitRow("traffic", "STARTDT con")
	})
}

func TestSettingsOf104HaveTheFrameLengthUnderNetwork(t *testing.T) {
	over104(t, "Master", func(u *user) {
		u.tap("Settings…")
		u.turnTo(string(project.NetworkPage))
		u.see("Maximum frame length")
	})
}

func TestASlaveIsNotAskedWhatOnlyAClientUses(t *testing.T) {
	over104(t, "Slave", func(u *user) {
		u.tap("Settings…")
		for _, label := range []string{"Station's certificate name", "Connecting, t0"} {
			if inputOf(u.w.main.Dialogs[0], label) != nil {
				u.Error("it asks for", label)
			}
		}
	})
}

func TestTheWindowSpeaksOfNoSerialLineIn104(t *testing.T) {
	over104(t, "Master", func(u *user) {
		u.see("acknowledged after")
		u.tap("Filter…")
		u.see("Common address")
		if strings.Contains(u.texts(), "Link address") {
			u.Error("the filter asks for a link address")
		}
	})
}

func TestAStoredSessionPointsBackToTheLiveLineForOperating(t *testing.T) {
	over104(t, "Master", func(u *user) {
		sessions, _ := u.w.env.Project().Sessions()
		u.w.env.ShowStored(sessions[0])
		u.pick("points", "3003")
		u.see("go back to the live line")
	})
}

func TestConnectionsExplainsItselfOnASerialLine(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Connections of IEC 104…")
		u.see("Only IEC 104 has connections")
	})
}
