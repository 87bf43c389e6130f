package ui

import (
	"testing"

	"fyne.io/fyne/v2"

	"probe101/engine/master"
)

func TestEnterSubmitsAFormWhereverTheFocusIs(t *testing.T) {
	inDemo(t, func(u *user) {
		for tabs := range 2 { // on nothing, and on a choice
			u.menu("Export…")
			for range tabs {
				u.press(fyne.KeyTab)
			}
			u.press(fyne.KeyReturn)
			u.see("Export frames")
			u.press(fyne.KeyEscape)
		}
	})
}

func TestEscapeClosesAFormWhereverTheFocusIs(t *testing.T) {
	inDemo(t, func(u *user) {
		for tabs := range 16 { // fields, a choice, check boxes and buttons
			u.menu("Report…")
			for range tabs {
				u.press(fyne.KeyTab)
			}
			u.press(fyne.KeyEscape)
			if len(u.w.desk.Dialogs) > 0 {
				u.Fatalf("open after %d tabs", tabs)
			}
		}
	})
}

func TestEnterClosesAMessage(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.menu("About")
		u.press(fyne.KeyReturn)
		if len(u.w.desk.Dialogs) > 0 {
			u.Error("it is still open")
		}
	})
}

func TestOnlySpaceAnswersTheQuestionBeforeACommand(t *testing.T) {
	inDemo(t, func(u *user) {
		u.pick("points", "3003")
		u.tap("Locked", "CLOSE")
		u.press(fyne.KeyReturn, fyne.KeyTab, fyne.KeyReturn, fyne.KeyTab, fyne.KeyReturn)
		_, sent := u.w.state.session.LastOperation(func(r master.Report) bool { return r.Changes })
		if sent {
			u.Fatal("Enter sent it")
		}

		u.press(fyne.KeySpace)
		u.awaitRow("points", "3003", "CLOSED")
	})
}

func TestF1HelpsWhileATableHasTheKeyboard(t *testing.T) {
	inDemo(t, func(u *user) {
		u.w.desk.Focus(u.w.desk.Grids["points"])
		u.press(fyne.KeyF1)
		u.see("The latest value of every point")
	})
}
