package ui

import (
	"testing"

	"fyne.io/fyne/v2"

	"probe101/project"
)

func TestRequestForms(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Locked")
		u.menu("Private types…")
		u.refuses("Definitions", "140 X := UI99x", "column")
		u.fill("Definitions", "140 C_LV_NA_1 := Level:=UI8")
		u.tap("Save")
		u.see("Link up")
		u.tap("Locked")
		for _, c := range []struct {
			form    string
			inputs  []string
			changes bool
			row     []string
		}{
			{"Interrogate station or group…", []string{"What", "Group 2"}, false, []string{"group 2", "Done"}},
			{"Read an object…", []string{"Point", "4008"}, false, []string{"Read", "Done"}},
			{"Test…", nil, false, []string{"Test", "Done"}},
			{"Parameter…", []string{"Type", "111", "Point", "4008", "Value", "0"}, true, []string{"hreshold", "Done"}},
			{"Raw ASDU or frame…", []string{"Octets in hex", "64 01 06 01 00 00 14"}, true, []string{"ASDU"}},
			{"Private type…", []string{"Type", "140", "Point", "7", "Level", "3"}, true, []string{"ASDU"}},
			{"Reset…", []string{"What", "event buffer"}, true, []string{"buffer", "Done"}},
		} {
			u.menu(c.form)
			u.fill(c.inputs...)
			if u.tap("Send"); c.changes {
				u.see("Send this?")
				u.tap("Send")
			}
			u.awaitRow("commands", c.row...)
		}
	})
}

func TestEditingThePointList(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.menu("New project")
		u.menu("Add points…")
		u.refuses("How many", "0", "200000")
		u.fill("How many", "3", "Name", "Spare")
		u.tap("Save")
		u.awaitRow("points", "Spare 3")
		u.w.main.App.Clipboard().SetContent("ioa\ttype\tname\n10\t13\tVoltage\n")
		u.menu("Paste from a spreadsheet…")
		u.tap("Import")
		u.menu("Export the list…")
		u.expect(u.saveAs("list.csv"), "Voltage")
		if u.menu("Undo the last change"); len(u.w.state.project.Points()) != 3 {
			u.Errorf("%d points after undo", len(u.w.state.project.Points()))
		}
	})
}

func TestSessionForms(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("line.log", "10 7A 01 7B 16\n68 0D 0D 68 08 01 0D 01 03 01 A1 0F 00 00 A4 C1 00 30 16\n")
		u.menu("Import a log or capture…")
		u.fill("Name", "line.log")
		u.tap("Open")
		u.fill("Object address size", "2")
		u.submit()
		u.menu("Points")
		u.awaitRow("points", "4001", "-20.5")
		u.menu("Sessions")
		u.pick("sessions", "line.log")
		u.tap("Rename…")
		u.fill("Name", "Tuesday")
		u.tap("Save")
		u.pick("sessions", "Tuesday")
		u.tap("Delete…", "Delete")
		u.until("empty list", func() bool { return u.w.main.Grids["sessions"].Rows() == 0 })
	})
}

func TestCheckoutAndStationCheck(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Checkout")
		u.pick("checkout", "1001")
		u.w.main.Grids["checkout"].TypedRune('f')
		if r := u.w.state.project.Result(u.w.state.project.List().Describe(1, 1001, 30)); r.Verdict != project.Failed {
			u.Errorf("%+v", r)
		}
		u.menu("Station check")
		u.tap("With unlocked cases…")
		u.refuses("Operate once", "9", "no command")
		u.tap("Cancel", "Run the check…")
		u.see("takes the station's waiting events")
		if sessions, _ := u.w.state.project.Sessions(); len(sessions) > 1 {
			u.Error("the check began before the question was answered")
		}
		u.tap("Run")
		u.see("0 fail")
	})
}

func TestFileForms(t *testing.T) {
	inDemo(t, func(u *user) {
		u.put("settings.txt", "threshold=3")
		u.menu("Files")
		u.tap("Locked", "Upload…")
		u.fill("Name", "settings.txt")
		u.tap("Open")
		u.refuses("Object address", "here", "whole numbers")
		u.fill("Object address", "32000")
		u.tap("Upload", "Send")
		u.see("Done")
		u.tap("By address…")
		u.fill("Object address", "30000")
		u.tap("Download")
		u.awaitRow("files", "30000")
	})
}

func TestEscapeClosesAFormAndEnterSubmitsIt(t *testing.T) {
	inDemo(t, func(u *user) {
		for _, key := range []fyne.KeyName{fyne.KeyEscape, fyne.KeyReturn} {
			u.menu("Read an object…")
			u.fill("Point", "4008")
			if u.w.main.Window.Canvas().Focused().TypedKey(&fyne.KeyEvent{Name: key}); len(u.w.main.Dialogs) > 0 {
				u.Fatalf("open after %s", key)
			}
		}
		if u.awaitRow("commands", "Read", "Done"); len(u.w.state.session.Operations()) != 2 { // with the first interrogation
			u.Error(u.w.state.session.Operations())
		}
	})
}

func TestStepByStepAndASetPointOutOfRange(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Locked")
		u.pick("points", "3003")
		u.choose("Step by step")
		u.tap("CLOSE")
		u.see("[Execute, ")
		u.tap("Cancel")
		u.see("the selection was cancelled")
		u.awaitRow("points", "3003", "OPEN")

		u.menu("Command or set point…")
		u.fill("Point", "6999", "Type", "49")
		u.refuses("Value", "1e9", "outside")
	})
}

func TestTheMonitorFillsTheSameScreens(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo", "Disconnect")
		u.choose("Monitor")
		u.tap("Connect")
		u.see("Listening")
		u.awaitRow("points", "3001", "CLOSED")
		u.tap("Simulate a fault")
		u.menu("Events")
		u.awaitRow("events", "protection trip", "TRIP")
		u.menu("Commands")
		u.awaitRow("commands", "nterrogation")
		if findings := u.w.state.session.Findings(); len(findings) > 0 {
			u.Errorf("sound traffic raised %v", findings)
		}
	})
}

func TestADisabledFieldSaysSo(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Files")
		u.tap("By address…")
		number := u.field("Fault number")
		u.expect(number.PlaceHolder, "does not apply")

		u.fill("Name of file", "fault's number")
		if number.PlaceHolder != "" {
			u.Errorf("enabled, it says %q", number.PlaceHolder)
		}
	})
}

func TestARunningCheckDoesNotClaimThatNoneHasRun(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Station check")
		u.tap("Run the check…", "Run")
		u.w.main.Window.Canvas().Overlays().Top().Hide() // to read what lies below the progress
		u.expect(u.texts(), "Running…")
	})
}

func TestCheckoutAsksForTheLockBeforeItCoversIt(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Checkout")
		u.pick("checkout", "3003")
		u.tap("Step or operate")
		u.see("first click “Locked”")

		u.tap("Close", "Locked", "Step or operate", "CLOSE", "Send")
		u.see("Done")
	})
}

func TestAMonitorIsOfferedItsSecondPortOnTheFirstPage(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Listen to a line")
		u.see("Second port")
	})
}
