package ui

import (
	"testing"
	"time"
)

func atDemoGateway(t *testing.T, job func(*user)) {
	atFirstStart(t, func(u *user) {
		time.Sleep(time.Hour) // virtual time begins with the year 2000, and the test's time tags lie further back
		u.tap("Try the demo gateway")
		u.awaitRow("gateway", "10101", "3001", "Incomer breaker")
		job(u)
	})
}

func TestAGatewaysFailedRowsComeFirstAndLeadToTheirFrames(t *testing.T) {
	atDemoGateway(t, func(u *user) {
		u.tap("Run the test…")
		u.see("made-up events")
		u.check("test them too")
		u.see("Commands are locked")
		u.tap("Cancel", "Connect both lines")
		u.see("Link up")
		u.tap("Locked", "Run the test…")
		u.check("test them too")
		u.see("Real plant")
		u.tap("Run")
		u.wait(20 * time.Second)
		u.see("Failed: 18 pass, 4 fail, 0 not tested")
		u.expectNoBareEnglish()
		if position := u.awaitRow("gateway", "10104", "wrong address", "belongs to row 6"); position != 0 {
			t.Error(position)
		}

		u.pick("gateway", "10202", "inverted")
		u.tap("Frames on the field line")
		u.awaitRow("traffic", "1002 Feeder 1 spring charged")
		u.menu("Gateway")
		u.tap("Test again…")
		u.see("Test 1 row again?")
		u.tap("Run")
		u.wait(5 * time.Second)
		u.see("Failed: 18 pass, 4 fail")
	})
}

func TestAGatewayTestCanBeStopped(t *testing.T) {
	atDemoGateway(t, func(u *user) {
		u.tap("Run the test…", "Run")
		u.see("Waiting for the gateway")
		u.tap("Stop")
		u.see("stopped by the operator")
	})
}

func TestAMapIsImportedWithItsPreviewOrLearnt(t *testing.T) {
	atDemoGateway(t, func(u *user) {
		u.put("map.csv", "ioa,type,name,field_ioa,invert\n10202,30,Spring,1002,yes\n")
		u.tap("Import a map…")
		u.fill("Name", "map.csv")
		u.tap("Open")
		u.see("1 point.")
		u.tap("Import")
		u.see("map.csv, with 1 row")

		u.put("station.csv", "ioa,type,name\n3004,31,Disconnector\n77,30,Spare\n")
		u.tap("Learn the map…")
		u.fill("Name", "station.csv")
		u.tap("Open")
		u.tap("Import")
		u.see("made-up events")
		u.tap("Run")
		u.see("arrive nowhere within 500ms (1): 77")
		u.tap("Save the map…")
		u.expect(u.saveAs("learnt.csv"), "1,10105,M_DP_TB_1,Disconnector")
		u.awaitRow("gateway", "10105", "3004", "Disconnector")
	})
}

func TestTheFieldLineHasSettingsOfItsOwn(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Test a gateway", "Field line…")
		u.fill("Link address", "9")
		u.choose("Demo substation")
		u.tap("Apply")
		u.see("Probe101 is the station, on the demo gateway: 9600 8E1 · link 9")
		if u.w.state.project.Settings().LinkAddr != 1 {
			t.Error("the upper line has changed")
		}
	})
}
