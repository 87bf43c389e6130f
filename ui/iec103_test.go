package ui

import (
	"testing"
	"time"
)

func atDemoRelay(t *testing.T, job func(*user)) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo relay")
		u.awaitRow("points", "160/18", "Protection active", "ON")
		job(u)
	})
}

func TestFromARelaysFaultToItsAnalysis(t *testing.T) {
	atDemoRelay(t, func(u *user) {
		u.menu("Faults")
		u.tap("Simulate a fault")
		u.awaitRow("faults", "7", "date inferred", "in the relay")
		u.awaitRow("fault events", "60 ms", "General trip", "ON")
		u.expectNoBareEnglish()
		u.tap("Upload its record")
		u.awaitRow("faults", "7", "in the project")
		u.tap("Open its record")
		u.see("L1 to earth, 2.8 kA")

		u.tap("Names…")
		u.fill("Channel 1", "IL2", "Channel 2", "IL1")
		u.tap("Keep")
		u.see("L2 to earth")
		u.choose("Counts × RFA")
		u.see("implausible")

		u.menu("Points")
		u.awaitRow("points", "General trip", "last event")
	})
}

func TestARecordIsReleasedOnlyThroughTheLockAndTheQuestion(t *testing.T) {
	atDemoRelay(t, func(u *user) {
		u.menu("Files")
		u.tap("Upload all new")
		u.pick("directory", "Fault 6", "in the project")
		u.wait(5 * time.Second)
		u.tap("Upload and release…")
		u.see("Commands are locked")
		u.tap("Close", "Locked", "Upload and release…")
		u.see("let the relay delete it")
		u.tap("Send")
		u.see("It is released")
		u.until("an empty list", func() bool { return u.w.main.Grids["directory"].Rows() == 0 })
	})
}

func TestARelaysCommandsAreChosenAndNotTyped(t *testing.T) {
	atDemoRelay(t, func(u *user) {
		u.tap("Locked")
		u.menu("Command…")
		u.fill("Command", "Setting group 2", "State", "ON")
		u.expectNoBareEnglish()
		u.tap("Send", "Send")
		u.awaitRow("commands", "Setting group 2", "Done")

		u.menu("Command…")
		u.fill("Command", "Another", "Function type (FUN)", "32", "Information number (INF)", "5", "State", "OFF")
		u.tap("Send")
		u.see("32/5")
		u.tap("Send")
		u.awaitRow("commands", "32/5", "Refused")
	})
}

func TestGenericDataIsBrowsed(t *testing.T) {
	atDemoRelay(t, func(u *user) {
		u.menu("Generic data")
		u.tap("Read the groups")
		u.pick("generic groups", "Measurands")
		u.awaitRow("generic entries", "2.9", "Frequency", "49.99", "Hz")
	})
}

func TestAMeasurandIsInPerCentUntilItIsScaled(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo", "Disconnect", "Settings…")
		u.fill("Protocol", "103")
		u.tap("Apply", "Connect")
		u.pick("points", "160/148/9", "Frequency", "83.3", "% of full scale")
		u.item(u.w.main.Grids["points"].Menu().Items, "Edit…")
		u.refuses("Rated value", "-1", "above 0")
		u.fill("Rated value", "50", "Factor", "1.2", "Unit", "Hz")
		u.tap("Save")
		u.awaitRow("points", "160/148/9", "50 Hz")
	})
}
