package ui

import (
	"errors"
	"testing"

	"probe101/project"
)

func TestAFullDiskIsNotBlamedOnTheLink(t *testing.T) {
	inDemo(t, func(u *user) {
		full := project.Status{Links: 1, Store: errors.New("the disk is full")}
		u.w.bar.showTiles(full)
		u.w.bar.showStatus(full)
		u.expect(u.texts(), "[Paused] | [NOT recording]")
		u.expect(u.texts(), "cannot write to")
	})
}

func TestAMonitorNamesBothItsPorts(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.w.newProject(project.Monitor)
		s := u.w.state.project.Settings()
		s.Port = "COM3"
		s.Port2 = "COM4"
		u.w.env.Keep(s)
		u.see("[COM3 + COM4]")
	})
}

func TestAHiddenLockLeavesNoGap(t *testing.T) {
	asSlave(t, func(u *user) {
		tile := u.w.bar.recording
		left := u.w.main.App.Driver().AbsolutePositionForObject(tile).X
		gap := u.w.main.Window.Canvas().Size().Width - left - tile.Size().Width
		if gap > 10 {
			u.Errorf("a gap of %v", gap)
		}
	})
}

func TestTheCountsKeepUpWithTheTrafficPane(t *testing.T) {
	inDemo(t, func(u *user) {
		before := u.w.bar.status.Text
		u.wait(countsInterval / 2) // cyclic values come meanwhile
		if u.w.bar.status.Text == before {
			u.Errorf("still %s", before)
		}
	})
}
