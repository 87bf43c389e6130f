package ui

import (
	"testing"
	"time"
)

func TestTheQuestionSaysWhatIsSentAndWhatTheFeedbackIs(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Locked")
		u.pick("points", "Feeder 2 breaker Q0", "OPEN")
		u.tap("CLOSE")
		u.see("Feeder 2 breaker Q0 control: CLOSE | It sends ON (2) to 1/6003")
		u.see("Feedback, Feeder 2 breaker Q0. Now: OPEN, good.")

		u.w.state.Disconnect()
		u.see("Feedback, Feeder 2 breaker Q0. OLD since")
	})
}

func TestTheLockClosesWhenItIsNotUsed(t *testing.T) {
	inDemo(t, func(u *user) {
		s := u.w.env.Project().Settings()
		s.LockAfter = 20 * time.Second
		u.w.env.Keep(s)

		u.tap("Locked")
		u.wait(15 * time.Second)
		u.pick("points", "Feeder 2 breaker Q0", "OPEN")
		u.tap("CLOSE", "Send")
		u.awaitRow("points", "Feeder 2 breaker Q0", "CLOSED")

		u.wait(15 * time.Second)
		if !u.w.env.Live().Status().Unlocked {
			u.Error("it closed 15 s after a command")
		}

		u.wait(6 * time.Second)
		if u.w.env.Live().Status().Unlocked {
			u.Error("it is still open")
		}
	})
}

func TestThePointFormSettlesTheOrderOfStateTexts(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.menu("New project")
		u.menu("Add points…")
		u.fill("Name", "Earthing switch", "Text for off", "CLOSED", "Text for on", "OPEN")
		u.tap("Save")
		u.expect(u.w.env.Project().Points()[0].States, "0=CLOSED/1=OPEN")
	})
}

func TestAnEarlierDirectoryIsNotShownAsThePresentOne(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Files", "Read the directory")
		u.awaitRow("directory", "30000")
		u.tap("Disconnect")
		u.see("In the station, as of Session 1")

		u.choose("Slave")
		u.wait(time.Second)
		u.wait(time.Second)
		if rows := u.w.main.Grids["directory"].Rows(); rows != 0 {
			u.Errorf("a slave that is not connected lists %d files", rows)
		}
	})
}
