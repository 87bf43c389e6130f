package ui

import (
	"testing"
	"time"

	"probe101/ui/grid"
)

func TestALogIsPreviewedAndItsDatesAreAskedAbout(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("line.log", "Port opened\n03/04/2026 09:00:00 TX 10 7A 01 7B 16\n03/04/2026 09:00:01 RX 68 0D 0D 68 08 01 0D 01 03 01 A1 0F 00 00 A4 C1 00 30 16\n")
		u.menu("Import a log or capture…")
		u.fill("Name", "line.log")
		u.tap("Open")
		u.see("1 line was text")
		u.refuses("Object address size", "2", "how the dates are written")
		u.fill("Dates", "Month first")
		u.see("sets of sizes that fit")
		u.awaitRow("log preview", "2026-03-04 09:00:01", "RX", "Float value")
		u.submit()

		u.menu("Sessions")
		u.awaitRow("sessions", "line.log", "2026-03-04 09:00:00")
	})
}

func TestALogWithoutDatesIsListedWithoutOne(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("line.log", "09:00:00 TX 10 7A 01 7B 16\n")
		u.menu("Import a log or capture…")
		u.fill("Name", "line.log")
		u.tap("Open")
		u.see("no dates")
		u.submit()

		u.menu("Sessions")
		u.awaitRow("sessions", "line.log", "no date")
	})
}

func TestTheListPreviewSettlesTypesAndTheCommonAddress(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.menu("New project")
		u.w.main.App.Clipboard().SetContent("RTU\tioa\ttype\n12\t1\tDI\n12\t2\tDI\n")
		u.menu("Paste from a spreadsheet…")
		u.see("could be the common address")
		u.fill("RTU", "Common address")
		u.fill("Type of DI", "Double point with time")
		u.tap("Import")
		u.wait(time.Second)

		points := u.w.state.project.Points()
		if len(points) != 2 || points[1].CA != 12 || points[1].Type != 31 {
			u.Errorf("%+v", points)
		}
	})
}

func TestTheListPreviewAsksWhichStationEachBlockIs(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.menu("New project")
		u.w.main.App.Clipboard().SetContent("ca\tioa\ttype\n11\t1\t1\n\t2\t45\n")
		u.menu("Paste from a spreadsheet…")
		u.see("is empty in row 3")
		u.fill("Meaning of an empty cell", "the value above it")
		u.tap("Import")
		u.wait(time.Second)

		u.w.main.App.Clipboard().SetContent("ioa\ttype\nRTU 12\n3\t45\nRTU 13\n4\t45\n")
		u.menu("Paste from a spreadsheet…")
		u.fill("Common address of RTU 12", "common address 12")
		u.fill("Common address of RTU 13", "common address 13")
		u.tap("Import")
		u.wait(time.Second)

		points := u.w.state.project.Points()
		if len(points) != 4 || points[1].CA != 11 || points[2].CA != 12 || points[3].CA != 13 {
			u.Errorf("%+v", points)
		}
	})
}

func TestTheViewerShowsTheRelaysOwnHeader(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("a.cfg", "North,1,1999\n1,1A,0D\n1,Ia,,,A,1,0\n50\n1\n1000,2\n14/03/2026,09:00:00\n14/03/2026,09:00:00\nASCII\n")
		u.put("a.dat", "1,0,1\n2,1000,2\n")
		u.put("a.hdr", "EVENT = CG T\nLOCATION = 0.84\n")
		u.w.open(u.folder + "/a.cfg")
		u.see("The relay's own header: EVENT = CG T  ·  LOCATION = 0.84")
	})
}

func TestTheViewerOffersAnotherEncoding(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("a.cfg", "\xCF\xEE\xE4\xF1\xF2\xE0\xED\xF6\xE8\xFF,1,1999\n1,1A,0D\n1,Ia,,,A,1,0\n50\n1\n1000,2\n14/03/2026,09:00:00\n14/03/2026,09:00:00\nASCII\n")
		u.put("a.dat", "1,0,1\n2,1000,2\n")
		u.w.open(u.folder + "/a.cfg")
		u.see("Подстанция")
		u.choose("windows-1252")
		u.see("Ïîäñòàíöèÿ")
	})
}

func TestAFilesOctetsLineUp(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("a.dump", "\x00\x11\xFF")
		u.w.open(u.folder + "/a.dump")
		u.see("3 octets")
		for _, o := range u.visible() {
			g, isGrid := o.(*grid.Grid)
			if isGrid && english(g.Columns[2].Title) == "Hex" && g.Columns[2].Monospace {
				return
			}
		}
		u.Error("no table of octets in a font of one width")
	})
}
