package ui

import (
	"strings"
	"testing"
	"time"
)

func TestGoingToATimeKeepsTheFilter(t *testing.T) {
	inDemo(t, func(u *user) {
		u.w.traffic.SetFilter("ioa:4003")
		u.wait(20 * time.Second)
		at := u.w.state.session.Info.Started.Add(11 * time.Second)
		u.menu("Go to a time…")
		u.fill("Time hour", at.Format("15"), "Time minute", at.Format("04"), "Time second", at.Format("05"))
		u.tap("Go")
		u.wait(time.Second)

		g := u.w.main.Grids["traffic"]
		i, _ := g.Current()
		u.expect(strings.Join(g.Row(i).Cells, " "), "4003")
		if g.Rows() > 20 {
			u.Errorf("%d rows are listed", g.Rows())
		}
	})
}

func TestAFaultyFrameHasItsWordsBeforeItsCode(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("a.log", "10 5B 01 5C 16\n01 02 03\n10 7B 01 7C 16\nE5\n")
		u.w.open(u.folder + "/a.log")
		u.tap("Store as a session")
		u.awaitRow("traffic", "stray octets · noise")
	})
}
