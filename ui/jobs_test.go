package ui

import (
	"slices"
	"testing"
	"time"

	"fyne.io/fyne/v2"

	"probe101/engine/master"
	"probe101/engine/point"
)

func TestConnectToAStationWithUnknownSettings(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Work a station")
		u.refuses("Rate, bit/s", "fast", "Rate")
		u.fill("Rate, bit/s", "9600", "Port", "Demo")
		u.tap("Detect…")
		u.see("This transmits")
		u.tap("Start", "Apply and connect")
		u.see("Link up")
		u.awaitRow("points", "3003", "(unlisted)")
		u.menu("Add the points seen on the line")
		if len(u.w.state.project.Points()) < 10 {
			u.Errorf("the list has %d points", len(u.w.state.project.Points()))
		}
	})
}

func TestImportASpreadsheetAndFindTheMissingPoint(t *testing.T) {
	inDemo(t, func(u *user) {
		u.put("list.csv", "Signal;IOA;Type\nDoor contact;1099;M_SP_NA_1\nBroken;x;1\n")
		u.tap("Import…")
		u.fill("Name", "list.csv")
		u.tap("Open")
		u.see("Bad rows: 1")
		u.check("Leave bad rows out")
		u.tap("Import", "Interrogate")
		u.awaitRow("points", "Door contact", "missing")
	})
}

func TestOperateABreakerAndUnderstandARefusal(t *testing.T) {
	inDemo(t, func(u *user) {
		u.pick("points", "3003")
		if u.see("Commands are locked"); u.button("CLOSE") != nil {
			u.Error("CLOSE works while locked")
		}
		u.tap("Locked", "CLOSE")
		u.see("Feeder 2 breaker Q0 control: CLOSE")
		u.w.main.Window.Canvas().OnTypedKey()(&fyne.KeyEvent{Name: fyne.KeyReturn})
		u.wait(time.Second)
		if _, sent := u.w.state.session.LastOperation(func(r master.Report) bool { return r.Changes }); sent || u.w.main.Window.Canvas().Focused() == u.button("Send") {
			u.Error("Enter confirms")
		}
		u.tap("Send")
		u.awaitRow("points", "3003", "CLOSED")

		u.menu("Command or set point…")
		u.refuses("Point", "sideways", "sideways")
		u.fill("Point", "9", "State", "ON")
		u.tap("Send", "Send")
		u.awaitRow("commands", "Refused", "address")
		u.tap("Disconnect")
		u.see("[Locked]")
	})
}

func TestSetTheClockAndFreezeTheCounters(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Clock")
		u.tap("Set the clock…")
		u.see("Nothing was sent")
		u.tap("Close", "Locked", "Set the clock…", "Send")
		u.awaitRow("clock", "Done")
		u.menu("Counters")
		u.tap("Freeze…", "Send")
		u.see("Done")
		u.tap("Read")
		u.awaitRow("counters", "Wh")
	})
}

func TestDownloadTheLastFaultAndSaveItAsCOMTRADE(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Simulate a fault")
		u.awaitRow("points", "3001", "OPEN")
		u.wait(5 * time.Second)
		u.menu("Files")
		u.tap("Read the directory")
		u.awaitRow("directory", "31002")
		u.tap("Download all new")
		u.pick("files", "31002")
		u.tap("Open")
		u.see("Cursor 1")
		u.awaitRow("channels", "IL1")
		u.tap("Export…", "Export…")
		u.expect(u.saveAs("fault.cfg"), "IL1")
	})
}

func TestActAsAnOutstation(t *testing.T) {
	asSlave(t, func(u *user) {
		u.pick("points", "1004")
		u.tap("ALARM")
		u.menu("Events")
		u.awaitRow("events", "Buchholz", "ALARM")
		u.menu("Simulator")
		u.awaitRow("received", "nterrogation")
		u.tap("Send an ASDU…")
		u.fill("Octets in hex", "01 01 03 01 63 00 01")
		u.tap("Send")
		u.awaitRow("traffic", "99")
		u.tap("Faults on demand…")
		u.refuses("Drop 1 frame in", "some", "whole number")
		u.fill("Drop 1 frame in", "3")
		u.tap("Apply")
		u.see("FAULTS ON")
	})
}

func TestExportYesterdaysEventsAndPrintTheReport(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Simulate a fault")
		u.awaitRow("points", "3001", "OPEN")
		u.menu("Save as…")
		u.saveAs("job.p101")
		u.wait(10 * time.Second)
		u.menu("New project")
		u.wait(24 * time.Hour)
		u.menu("Open…")
		u.fill("Name", "job.p101")
		u.tap("Open")
		u.menu("Export…")
		u.refuses("Only", "from:whenever", "whenever")
		u.fill("What", "events", "Only", "from:yesterday to:yesterday", "Format", "CSV")
		u.tap("Export…")
		u.expect(u.saveAs("events.csv"), "Feeder 1 protection trip")
		u.menu("Report…")
		u.fill("Site", "North", "Format", "html")
		u.tap("Save…")
		u.expect(u.saveAs("report.html"), "North")
	})
}

func TestAMeasurementThatDoesNotMoveIsCalledSteady(t *testing.T) {
	inDemo(t, func(u *user) {
		u.pick("points", "Feeder 2 current")
		u.see("Steady for")
	})
}

func TestTheButtonsOperateTheAddressThatTheListHasNow(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Locked")
		u.pick("points", "3003")
		u.button("CLOSE")

		p := u.w.state.project
		points := slices.Clone(p.Points())
		points[slices.IndexFunc(points, func(p point.Point) bool { return p.IOA == 6003 })].IOA = 6093
		if err := p.Import(points, true); err != nil {
			u.Fatal(err)
		}
		u.wait(time.Second)
		u.tap("CLOSE")
		u.see("6093")
	})
}
