package ui

import (
	"os"
	"strings"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"
)

// at150 is the demo on a 1366×768 screen at 150 %, less the menu.
func at150(t *testing.T, job func(*user)) {
	inDemo(t, func(u *user) {
		u.w.main.Window.Resize(fyne.NewSize(910, 484))
		u.wait(time.Second)
		job(u)
	})
}

// drawn returns a grid's texts as they are on screen, one on a line.
func (u *user) drawn(name string) string {
	var texts []string
	for _, o := range test.WidgetRenderer(u.w.main.Grids[name]).Objects() {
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

func TestInANarrowWindowTheReadingsOfARecordAreWhole(t *testing.T) {
	at150(t, func(u *user) {
		u.menu("Files")
		u.tap("Download all new")
		u.pick("files", "disturbance")
		u.tap("Open")
		u.see("Cursor 1")
		if drawn := u.drawn("channels"); strings.Contains(drawn, "…") {
			u.Errorf("%q", drawn)
		}
	})
}

func TestInANarrowWindowACommandsProcedureIsWhole(t *testing.T) {
	at150(t, func(u *user) {
		u.pick("points", "3003")
		u.noChoiceIsCut()
	})
}

func TestInALowWindowTheNavigationNeedsNoScrolling(t *testing.T) {
	at150(t, func(u *user) {
		nav := u.w.nav
		var last *fyne.Container
		for _, it := range nav.items {
			if it.row.Visible() {
				last = it.row
			}
		}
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

func TestTheViewersEncodingIsShownWhole(t *testing.T) {
	atFirstStart(t, func(u *user) {
		u.put("a.cfg", "\xCF\xEE\xE4\xF1\xF2\xE0\xED,1,1999\n1,1A,0D\n1,Ia,,,A,1,0\n50\n1\n1000,2\n14/03/2026,09:00:00\n14/03/2026,09:00:00\nASCII\n")
		u.put("a.dat", "1,0,1\n2,1000,2\n")
		u.w.open(u.folder + "/a.cfg")
		u.see("Подстан")
		u.noChoiceIsCut()
	})
}

func (u *user) noChoiceIsCut() {
	u.Helper()
	for _, o := range u.visible() {
		s, isChoice := o.(*widget.Select)
		if !isChoice {
			continue
		}
		whole := &widget.Select{PlaceHolder: s.Selected}
		if s.Size().Width < whole.MinSize().Width-theme.InnerPadding() {
			u.Errorf("%q is cut", s.Selected)
		}
	}
}

func TestAnEmptyTablesButtonStandsBelowItsWrappedText(t *testing.T) {
	at150(t, func(u *user) {
		u.menu("Station check")
		objects := test.WidgetRenderer(u.w.main.Grids["check"]).Objects()
		text := objects[len(objects)-2]
		button := objects[len(objects)-1]
		room := button.Position().Y - text.Position().Y
		if room < 2.5*theme.TextSize() {
			u.Errorf("two lines have a height of %v", room)
		}
	})
}

func TestInANarrowWindowTheTilesLeaveRoomForConnections(t *testing.T) {
	over104(t, "Master", func(u *user) {
		u.w.main.Window.Resize(fyne.NewSize(910, 484))
		u.connections("Stop data transfer")
		u.see("Not started")
		u.wait(time.Second)

		b := u.w.bar
		driver := fyne.CurrentApp().Driver()
		end := driver.AbsolutePositionForObject(b.connections).X + b.connections.Size().Width
		if start := driver.AbsolutePositionForObject(b.link).X; end > start {
			u.Errorf("the button ends at %v, and the tiles begin at %v", end, start)
		}
	})
}

func TestInALowWindowARecordsLimitsAndPhasorsStillFit(t *testing.T) {
	data, err := os.ReadFile("../engine/record/testdata/earth-fault.bin")
	if err != nil {
		t.Fatal(err)
	}
	at150(t, func(u *user) {
		room := u.w.main.Window.Canvas().Size()
		u.put("fault.bin", string(data))
		u.w.open(u.folder + "/fault.bin")
		u.see("lacks the current of L3")
		if needed := u.w.main.Window.Content().MinSize(); needed.Height > room.Height || needed.Width > room.Width {
			u.Errorf("it needs %v of %v", needed, room)
		}
	})
}
