package ui

import (
	"os"
	"path/filepath"
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"

	"probe101/engine/master"
	"probe101/ui/internal/host"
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
			if len(u.w.main.Dialogs) > 0 {
				u.Fatalf("open after %d tabs", tabs)
			}
		}
	})
}

func TestEnterClosesAMessage(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.menu("About")
		u.press(fyne.KeyReturn)
		if len(u.w.main.Dialogs) > 0 {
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
		u.w.main.Focus(u.w.main.Grids["points"])
		u.press(fyne.KeyF1)
		u.expect(string(u.w.manual.Topic()), "window.md#points")
	})
}

func TestEachScreenHasItsSectionInTheManual(t *testing.T) {
	inDemo(t, func(u *user) {
		for _, group := range u.w.screens() {
			for _, screen := range group.screens {
				u.w.showManual(screen.Help)
				u.expect(string(u.w.manual.Topic()), string(screen.Help))
			}
		}
	})
}

func TestAFindingLeadsToItsSection(t *testing.T) {
	inDemo(t, func(u *user) {
		station := u.w.state.live.Stations()[0]
		u.w.state.live.SetUnlocked(true)
		u.w.state.live.Start(station, master.Raw{Octets: []byte{0x2E, 1, 3, 1, 0x73, 0x17, 2}})
		u.w.state.GoTo(host.Findings)
		u.pick("findings", "cause-not-permitted")
		u.tap("Explain")
		u.expect(string(u.w.manual.Topic()), "findings.md#cause-not-permitted")
	})
}

func TestTypingReplacesAPresetText(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Export the list…")
		test.Type(u.w.main.Window.Canvas().Focused(), "mine.csv")
		u.press(fyne.KeyReturn)
		u.until("file mine.csv", func() bool {
			_, err := os.Stat(filepath.Join(u.folder, "mine.csv"))
			return err == nil
		})
	})
}

func TestTheClockIsSetFromTheKeyboard(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Lock or unlock commands")
		u.menu("Clock")
		u.press(fyne.KeySpace, fyne.KeyTab, fyne.KeyTab, fyne.KeySpace)
		u.awaitRow("clock", "Done")
	})
}

func TestFilesHasAShortcut(t *testing.T) {
	inDemo(t, func(u *user) {
		for _, item := range u.w.viewMenu().Items {
			if english(item.Label) == "Files" && item.Shortcut == nil {
				u.Error("it has none")
			}
		}
	})
}

func TestTheSpaceThatOpensAFormLeavesItsPreset(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Report…")
		u.w.main.Window.Canvas().Focused().TypedRune(' ')
		u.expect(u.field("Site").Text, "Demo substation")
	})
}

func TestEscapeClosesThePrivateTypes(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Private types…")
		u.press(fyne.KeyEscape)
		if len(u.w.main.Dialogs) > 0 {
			u.Error("it is still open")
		}
	})
}
