package ui

import (
	"testing"
	"time"
)

// These forms stand for a flag's syntax. Each test holds the text that the choices make.

func TestFurtherStationsAreATable(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo", "Disconnect", "Settings…")
		u.turnTo("Addresses")
		u.tap("Add a station", "Add a station")
		u.refuses("Station 3 link", "x", "whole number")
		u.fill("Station 3 link", "7", "Station 3 CA", "30", "Station 3 zone", "UTC")
		u.tap("Apply")
		if got := u.w.state.project.Settings().Stations; got != "2:2; 7:30@UTC" {
			u.Errorf("stations %q", got)
		}
	})
}

func TestASerialServerIsAHostAndANumber(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo", "Disconnect", "Settings…")
		u.refuses("Port", "Serial server", "host name")
		u.fill("Port host", "::1")
		u.refuses("Port number", "70000", "65535")
		u.fill("Port number", "4001")
		u.tap("Apply")
		if got := u.w.state.project.Settings().Port; got != "tcp://[::1]:4001" {
			u.Errorf("port %q", got)
		}
	})
}

func TestSettingsSayWhichChangesReconnect(t *testing.T) {
	inDemo(t, func(u *user) {
		live := u.w.env.Live()
		u.tap("Settings…")
		u.fill("Object address format", "Two octets, high")
		u.see("No change so far needs a new connection")
		u.tap("Apply")
		if u.w.env.Live() != live {
			u.Error("a change of format reconnected")
		}

		u.tap("Settings…")
		u.fill("Parity", "none")
		u.see("Apply will reconnect, and lock commands, because of: Parity.")
	})
}

func TestAFilterIsBuiltByChoosing(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Simulate a fault")
		u.menu("Events")
		u.awaitRow("events", "breaker", "OPEN")
		u.tap("Filter…")
		u.refuses("Point", "feeder", "points fit")
		u.fill("Point", "feeder 1 protection trip")
		u.tap("Apply")

		events := u.w.main.Grids["events"]
		u.until("the trip and its end", func() bool { return events.Rows() == 2 })
		u.awaitRow("events", "1001", "TRIP")
	})
}

func TestAPointIsPickedFromASearchedList(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Trend")
		u.tap("Add a point…")
		u.refuses("Point", "no such thing", "no point is named")
		u.tap("") // the magnifier
		u.fill("Search", "oil")
		u.tap("Pick")
		u.see("4003 Transformer 1 oil temperature")
		u.submit()
		u.until("the empty trend to go", func() bool { return u.button("Add a point…") == nil })
	})
}

func TestARuleIsAChoiceAndNumbers(t *testing.T) {
	asSlave(t, func(u *user) {
		u.pick("points", "4001")
		u.tap("Rule…")
		u.fill("Simulate", "ramp")
		u.refuses("From", "low", "type a number")
		u.fill("From", "19,5", "To", "21", "Every", "30")
		u.tap("Save")

		p := u.w.state.project.List().Describe(1, 4001, 13)
		u.expect(p.Simulate, "ramp 19.5 21 30")
	})
}

func TestABurstAsksHowMany(t *testing.T) {
	asSlave(t, func(u *user) {
		u.pick("points", "1004")
		u.tap("Burst…")
		u.fill("How many", "7")
		u.tap("Send")
		u.menu("Events")
		u.until("seven events", func() bool { return u.w.main.Grids["events"].Rows() == 7 })
	})
}

func TestGoToATimeAndLeaveANote(t *testing.T) {
	inDemo(t, func(u *user) {
		u.wait(20 * time.Second)
		at := u.w.state.session.Info.Started.Add(10 * time.Second)
		u.menu("Go to a time…")
		u.fill("Time hour", at.Format("15"), "Time minute", at.Format("04"), "Time second", at.Format("05"))
		u.tap("Go")
		u.until("a selected frame", func() bool {
			_, chosen := u.w.main.Grids["traffic"].Current()
			return chosen
		})

		u.menu("Note at this frame…")
		u.fill("Note", "relay swapped")
		u.tap("Save")
		u.awaitRow("traffic", at.Format("15:04:05"), "Note: relay swapped")
	})
}

func TestDecodeAgainStoresAnotherSession(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Disconnect")
		u.menu("Sessions")
		u.pick("sessions", "demo")
		u.tap("Decode again…", "Store as a session")
		u.menu("Sessions")
		u.until("two sessions", func() bool { return u.w.main.Grids["sessions"].Rows() == 2 })
	})
}

func TestAPrivateTypeIsDefinedAndSentByItsFields(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Private types…")
		u.fill("Definitions", "140 C_LV_NA_1 := CP16{Level:=UI16[1..16]}", "Try on this ASDU", "8C 01 03 01 05 00 2C 01")
		u.see("300")
		u.tap("Save", "Locked")
		u.menu("Private type…")
		u.fill("Point", "5", "Level", "300")
		u.submit()
		u.tap("Send")
		u.awaitRow("traffic", "TX", "C_LV_NA_1", "300")
	})
}

func TestTheNavigationShowsWhatTheRoleCanUse(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo")
		if u.button("Simulator") != nil || u.button("Interrogate") == nil {
			u.Error("as master:", u.texts())
		}
		u.tap("Disconnect")
		u.choose("Slave")
		u.see("[Simulator]")
		if u.button("Interrogate") != nil || u.button("Station check") != nil {
			u.Error("as slave:", u.texts())
		}
	})
}

func TestWithNoSessionSelectedTheOneOnScreenIsMeant(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Sessions")
		u.tap("Rename…")
		u.see("Name the session")
	})
}
