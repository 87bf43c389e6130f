package ui

import (
	"testing"
	"time"
)

// addStep opens the form of a step by its entry in the menu.
func (u *user) addStep(label string, pairs ...string) {
	u.Helper()
	u.item(u.w.sequences.StepItems(), label)
	u.fill(pairs...)
	u.tap("Save")
}

func (u *user) newSequence() {
	u.menu("Sequences")
	u.item(u.w.sequences.Items(), "New…")
	u.fill("Name", "Bay 2")
	u.tap("Save")
}

func (u *user) expectSequence(want string) {
	u.Helper()
	all, err := u.w.env.Project().Sequences()
	if err != nil || all[len(all)-1].Text != want {
		u.Errorf("%+v, want %q: %v", all[len(all)-1], want, err)
	}
}

func TestTheDemosSequenceNeedsTheLockAndAsksOnce(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Sequences")
		u.tap("Run…")
		u.see("Commands are locked")
		u.tap("Close", "Locked", "Run…")
		u.see("Line 7: Feeder 2 breaker Q0 control: CLOSE, with select, sends ON (2) to 1/6003, 2 times")
		u.tap("Run")
		u.see("Passed: 16 pass")
		u.awaitRow("sequence", "CLOSE, with select", "pass, 2 times")

		u.item(u.w.sequences.Items(), "Export the run as JUnit XML…")
		u.expect(u.saveAs("run.xml"), `tests="16"`)
		u.w.main.Grids["sequence"].OnActivate(u.awaitRow("sequence", "to be interlocked"), 0)
		u.see("Select")
		if english(u.w.nav.current.Title) != "Events" {
			u.Errorf("its frames are not in sight on %s", u.w.nav.current.Title)
		}
	})
}

func TestASequenceIsBuiltByChoosingWithoutAConnection(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Disconnect")
		u.newSequence()
		u.addStep("Ask the operator…", "Question", `Is "bay" #2 clear?`)
		u.addStep("Command or set point…", "Point", "feeder 2 breaker", "State", "CLOSE", "Pulse", "ong", "Passes if", "any reason")
		u.addStep("Expect a value…", "Point", "busbar", "Value", "20,5", "Tolerance", "0.3", "Quality", "not topical", "Within", "2")
		u.addStep("Wait…", "Wait for", "3")
		u.addStep("Counters…", "What", "Freeze and", "Which", "2")
		u.addStep("Set the clock…", "Time to send", "UTC")
		u.addStep("Download a file…", "Object address", "30000")
		u.addStep("Read an object…", "Point", "3003")
		u.addStep("Repeat the selected steps…", "Times", "4")
		u.expectSequence(`ask "Is ""bay"" #2 clear?"
refused command 46 "Feeder 2 breaker Q0 control" close --qualifier 2 --select
expect "20 kV busbar voltage" 20,5 --within 2s --tolerance 0.3 --quality "not topical"
wait 3s
counters freeze-reset --group 2
clock --utc
get 30000
repeat 4
read "Feeder 2 breaker Q0"
end
`)
	})
}

func TestAnInterlockIsTestedByChoosing(t *testing.T) {
	inDemo(t, func(u *user) {
		u.newSequence()
		u.item(u.w.sequences.StepItems(), "Command or set point…")
		u.fill("Point", "6005", "State", "EARTH", "Passes if", "interlock")
		u.refuses("Procedure", "Direct", "needs a select")
		u.fill("Procedure", "Select")
		u.tap("Save")
		u.expectSequence("interlocked command 46 \"Feeder 1 earthing switch Q8 control\" earth --select\n")
	})
}

func TestAStepIsChangedMovedAndRemoved(t *testing.T) {
	inDemo(t, func(u *user) {
		u.put("a.seq", "repeat 2\ncommand 46 6003 close --qualifier 1 # why\nend\nexpect 3003 closed --within 9s\n")
		u.w.open(u.folder + "/a.seq")
		u.pick("sequence", "CLOSE,")
		u.tap("Change…")
		u.fill("State", "OPEN")
		u.tap("Save")
		u.pick("sequence", "Expect")
		u.tap("Change…", "Save")
		u.pick("sequence", "Repeat")
		u.tap("Remove", "Down")
		u.expectSequence("expect \"Feeder 2 breaker Q0\" closed --within 9s\ncommand 46 \"Feeder 2 breaker Q0 control\" open --qualifier 1 # why\n")
	})
}

func TestAWrongLineIsMarkedAndKeepsTheSequenceFromRunning(t *testing.T) {
	inDemo(t, func(u *user) {
		u.newSequence()
		u.item(u.w.sequences.Items(), "Edit as text…")
		u.fill("Text", "test\nexpect 3003 opne")
		u.see(`the nearest is "open"`)
		u.tap("Save")
		u.awaitRow("sequence", "opne", "wrong")
		u.tap("Run")
		u.see("Nothing was sent")
	})
}

func TestStepByStepHoldsEachStepAndAQuestionWaitsForItsAnswer(t *testing.T) {
	inDemo(t, func(u *user) {
		u.put("a.seq", "test\nask Clear?\nask Sure?\nwait 1s\n")
		u.w.open(u.folder + "/a.seq")
		u.tap("Step by step")
		u.wait(time.Minute)
		u.awaitRow("sequence", "Test", "next")
		u.tap("Next step")
		u.awaitRow("sequence", "Clear?", "next")
		u.tap("Run the rest", "Yes", "No")
		u.see("Failed: 2 pass, 1 fail, 1 skip")

		u.tap("Step by step", "Stop")
		u.see("Stopped: 0 pass, 0 fail, 4 skip")
	})
}

func TestSelectedCommandsBecomeASequence(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Locked")
		u.pick("points", "3003")
		u.tap("CLOSE", "Send")
		u.awaitRow("points", "3003", "CLOSED")
		u.wait(time.Second)
		u.menu("Commands")
		u.pick("commands", "CLOSE")
		u.tap("Make a sequence…")
		u.fill("Name", "Again")
		u.tap("Save")
		u.awaitRow("sequence", "Expect Feeder 2 breaker Q0: CLOSED")
	})
}

func TestASlavesStepsAreChosenAndRun(t *testing.T) {
	asSlave(t, func(u *user) {
		u.newSequence()
		u.addStep("Set a point…", "Point", "3003", "State", "CLOSED", "Quality", "blocked")
		u.addStep("Expect a command…", "Point", "6003", "State", "OPEN")
		u.tap("Run")
		u.awaitRow("sequence", "Expect the command", "fail", "No command came")
		u.awaitRow("points", "3003", "CLOSED", "blocked")
	})
}

// afterTwoVisits leaves the demo with a session before a fault, and one with it.
func afterTwoVisits(t *testing.T, job func(*user)) {
	inDemo(t, func(u *user) {
		u.wait(time.Second)
		u.tap("Disconnect", "Connect")
		u.wait(3 * time.Second)
		u.tap("Simulate a fault")
		u.wait(3 * time.Second)
		u.tap("Disconnect")
		u.menu("Sessions")
		job(u)
	})
}

func TestAComparisonShowsBothSidesAndGoesIntoTheReport(t *testing.T) {
	afterTwoVisits(t, func(u *user) {
		u.tap("Compare…")
		u.refuses("Before", "2 ", "another session")
		u.fill("Before", "1  ")
		u.tap("Compare")
		u.awaitRow("comparison", "value", "Feeder 1 breaker Q0", "CLOSED\tOPEN")
		u.tap("Put in the report", "Export…")
		u.expect(u.saveAs("changes.csv"), "3001")
		if kept, _ := u.w.env.Project().KeptComparison(); kept == nil || len(kept.Differences) != 1 {
			u.Errorf("%+v", kept)
		}
	})
}

func TestALessonIsShownBeforeItIsMerged(t *testing.T) {
	afterTwoVisits(t, func(u *user) {
		u.w.env.Fail(u.w.env.Project().Import(nil, true))
		u.tap("Learn its points…")
		u.awaitRow("lesson", "3001", "M_DP_TB_1", "OFF")
		u.see("A merge adds 25 points")
		u.tap("Merge into the list")
		u.awaitRow("points", "3003", "inferred: type")
	})
}

func TestAReplayLeavesThePointListAlone(t *testing.T) {
	afterTwoVisits(t, func(u *user) {
		u.tap("Replay…")
		u.see("choose the role Slave")
		u.tap("Close")
		u.choose("Slave")
		u.tap("Replay…")
		u.refuses("Speed", "fast", "speed must be")
		u.fill("Speed", "2", "Time tags", "now")
		u.tap("Replay")
		u.see("Replayed Session 2")
		u.see("5 of 5 events")
		u.awaitRow("points", "3001", "OPEN")
		if n := len(u.w.env.Project().Points()); n != 36 {
			u.Errorf("the project has %d points", n)
		}
	})
}
