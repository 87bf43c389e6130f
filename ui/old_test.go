package ui

import (
	"strings"
	"testing"
	"time"
)

func TestAfterADisconnectEveryValueLooksOld(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Counters")
		u.tap("Read")
		u.awaitRow("counters", "Wh")
		u.menu("Points")
		u.pick("points", "4001")
		u.tap("Put on the trend")
		u.tap("Disconnect")
		u.see("busbar voltage is old since")

		u.menu("Counters")
		u.awaitRow("counters", "Wh)", "old since")
		u.menu("Points")
		u.pick("points", "3003", "(OPEN)", "old since")
		u.see("OLD since")
		u.menu("Checkout")
		u.pick("checkout", "3003")
		u.tap("Pass")
		u.see("cannot pass on an old value")
	})
}

func TestAStoredSessionSaysAsOfWhenItsValuesHold(t *testing.T) {
	inDemo(t, func(u *user) {
		u.tap("Disconnect")
		u.wait(time.Hour)
		u.w.state.showAgain()
		u.pick("points", "3003", "OPEN")
		u.see("Stored session: values as of 2000-01-01")
		u.see("As of 2000-01-01")
	})
}

func TestTheQuestionBeforeACommandTellsOfMissingFeedback(t *testing.T) {
	inDemo(t, func(u *user) {
		u.menu("Settings…")
		u.fill("Interrogate by itself", "off")
		u.tap("Apply")
		u.wait(time.Second)
		u.see("Link up")
		u.pick("points", "3003")
		u.tap("Locked", "CLOSE")
		u.see("WARNING: Its feedback has not been received")
	})
}

func TestANewProjectKeepsNoPointOfTheOldOne(t *testing.T) {
	for _, screen := range []string{"Points", "Checkout"} {
		inDemo(t, func(u *user) {
			u.menu(screen)
			u.pick(strings.ToLower(screen), "3003")
			u.menu("New project")
			u.menu(screen)
			u.see("No point is selected")
			if texts := u.texts(); strings.Contains(texts, "OPEN") {
				u.Errorf("%s shows %s", screen, texts)
			}
		})
	}
}

func TestANewProjectHasAnEmptyTrend(t *testing.T) {
	inDemo(t, func(u *user) {
		u.pick("points", "4001")
		u.tap("Put on the trend")
		u.menu("New project")
		u.menu("Trend")
		u.see("Nothing is on the trend")
	})
}
