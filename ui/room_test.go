package ui

import (
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
)

// at150 is the demo on a 1366×768 screen at 150 %, less the menu.
func at150(t *testing.T, job func(*user)) {
	inDemo(t, func(u *user) {
		u.w.desk.Window.Resize(fyne.NewSize(910, 484))
		u.wait(time.Second)
		job(u)
	})
}

// drawn returns a grid's texts as they are on screen, one on a line.
func (u *user) drawn(name string) string {
	var texts []string
	for _, o := range test.WidgetRenderer(u.w.desk.Grids[name]).Objects() {
		if text, isText := o.(*canvas.Text); isText {
			texts = append(texts, text.Text)
		}
	}
	return strings.Join(texts, "\n")
}

func TestInANarrowWindowTheTypeIsCutBeforeTheName(t *testing.T) {
	at150(t, func(u *user) {
		u.expect(u.drawn("points"), "Transformer 1 Buchholz alarm\n")
	})
}

func TestInALowWindowTheNavigationNeedsNoScrolling(t *testing.T) {
	at150(t, func(u *user) {
		nav := u.w.nav
		last := nav.items[len(nav.items)-1].row
		end := last.Position().Y + last.Size().Height
		if end > nav.content.Size().Height+1 {
			u.Errorf("it ends at %v of %v", end, nav.content.Size().Height)
		}
	})
}

func TestTheDemoSaysSoWithoutARowOfItsOwn(t *testing.T) {
	at150(t, func(u *user) {
		u.see("SIMULATED")
		connected := u.w.bar.top.Size().Height
		u.tap("Disconnect")
		if offline := u.w.bar.top.Size().Height; connected != offline {
			u.Errorf("the bar is %v high, and %v offline", connected, offline)
		}
	})
}
