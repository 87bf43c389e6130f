package ui

import (
	"context"
	"encoding/json"
	"os"
	"regexp"
	"slices"
	"strings"
	"sync"
	"testing"
	"time"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"probe101/assets"
	"probe101/engine/message"
	"probe101/ui/grid"
	"probe101/ui/internal/kit"
	"probe101/ui/internal/say"
)

// The window's tests run in a made-up language. It is English with a mark on each side of the
// catalogue's words, and the marks take no room. A form that reads its own words back then breaks.
const begin, end = "\u2060", "\u2061"

var (
	placeholder = regexp.MustCompile(`%[-+# .0-9\[\]]*[a-zA-Z%]`)
	marked      = regexp.MustCompile(begin + "[^" + end + "]*" + end)
	word        = regexp.MustCompile(`\b[A-Za-z][a-z]+\b`)
	extension   = regexp.MustCompile(`\.[a-z]+`)
	marks       = strings.NewReplacer(begin, "", end, "")
)

// english takes the marks off.
func english(shown string) string { return marks.Replace(shown) }

// mark leaves the placeholders outside, so that an English argument shows too.
func mark(text string) string {
	return begin + placeholder.ReplaceAllString(text, end+"$0"+begin) + end
}

var englishCatalogue = sync.OnceValue(func() (entries map[string]any) {
	data, _ := assets.Languages.ReadFile("languages/en.json") // without it, all is bare
	_ = json.Unmarshal(data, &entries)
	return entries
})

func TestMain(m *testing.M) {
	madeUp := map[string]any{}
	for code, entry := range englishCatalogue() {
		madeUp[code] = mark(message.Text(code).String())
		if forms, isPlural := entry.(map[string]any); isPlural {
			madeUp[code] = map[string]string{"one": mark(forms["one"].(string)), "other": mark(code)}
		}
	}
	data, _ := json.Marshal(madeUp) // it holds only strings
	language, err := message.ReadLanguage("en", data)
	if err != nil {
		panic(err)
	}
	say.Use(language)
	say.Asked = say.English // whatever this computer's language is
	os.Exit(m.Run())
}

// shown lists every text on screen, in the grids' first rows, among the choices and in the menu.
func (u *user) shown() (all []string) {
	for _, o := range u.visible() {
		switch o := o.(type) {
		case *widget.Label:
			all = append(all, o.Text)
		case *widget.Button:
			all = append(all, o.Text)
		case *widget.Check:
			all = append(all, o.Text)
		case *widget.Select:
			all = append(all, o.Options...)
		case *widget.Entry:
			all = append(all, o.PlaceHolder)
		case *kit.ClosingEntry:
			all = append(all, o.PlaceHolder)
		case *kit.Meter:
			all = append(all, o.Text)
		case *grid.Grid:
			all = append(all, textsOf(o)...)
		}
	}
	for _, item := range u.menuItems() {
		all = append(all, item.Label)
	}
	return all
}

func textsOf(g *grid.Grid) (all []string) {
	const mostRows = 60
	for _, c := range g.Columns {
		all = append(all, c.Title)
	}
	for position := range min(g.Rows(), mostRows) {
		all = append(all, g.Row(g.At(position)).Cells...)
	}
	return all
}

func (u *user) menuItems() (all []*fyne.MenuItem) {
	for _, m := range u.w.main.Window.MainMenu().Items {
		all = append(all, m.Items...)
	}
	return all
}

// demoWords are those that the demo brings as a user's data, and names that no language changes.
var demoWords = string(assets.DemoPoints) + string(assets.DemoGatewayMap) + " gateway " + assets.DemoSequence +
	"Demo substation Built-in simulator demo Feeder switching test Fault overcurrent protection General trip Start Spare Reclose Breaker " +
	"Station check Lines Probe English Chinese"

// isEnglish reports a word that the catalogue has, and the demo has not.
var isEnglish = sync.OnceValue(func() func(string) bool {
	known := map[string]bool{}
	for code := range englishCatalogue() {
		for _, w := range word.FindAllString(code, -1) {
			known[w] = true
		}
	}
	for _, w := range word.FindAllString(demoWords, -1) {
		delete(known, w)
	}
	return func(w string) bool { return known[w] }
})

func bareWords(shown string) []string {
	words := word.FindAllString(extension.ReplaceAllString(marked.ReplaceAllString(shown, " "), " "), -1)
	return slices.DeleteFunc(words, func(w string) bool { return !isEnglish()(w) })
}

func (u *user) expectNoBareEnglish() {
	u.Helper()
	for _, text := range u.shown() {
		isName := strings.Contains(text, "/") && !strings.Contains(text, " ") // of a zone or a port
		if bare := bareWords(text); len(bare) > 0 && !isName {
			u.Errorf("%v is not from the catalogue, in %q", bare, english(text))
		}
	}
}

func (u *user) lookInTabs(look func()) {
	u.Helper()
	look()
	for _, o := range u.visible() {
		tabs, is := o.(*container.AppTabs)
		for i := 0; is && i < len(tabs.Items); i++ {
			tabs.SelectIndex(i)
			u.wait(kit.TickInterval)
			look()
		}
	}
}

func TestBareEnglishIsToldFromWordedText(t *testing.T) {
	worded := say.Text("%s is %s", "Feeder 2 breaker", message.Text("invalid"))
	if bare := bareWords(worded + say.Text("%s is %s", "Q0", "blocked")); !slices.Equal(bare, []string{"blocked"}) {
		t.Error(bare)
	}
}

func TestNoScreenAndNoFormShowsBareEnglish(t *testing.T) {
	inDemo(t, func(u *user) {
		u.pick("points", "3003")
		u.tap("Locked", "CLOSE")
		u.expectNoBareEnglish()
		u.tap("Send")
		u.see("Done")
		u.menu("Files")
		u.tap("Download all new")
		u.pick("files", "disturbance")
		u.tap("Open")

		if forms := u.lookEverywhere(u.expectNoBareEnglish); forms < 15 {
			u.Errorf("only %d forms were seen", forms)
		}
	})
}

// lookEverywhere opens each screen and each form of the menu, with all their tabs.
func (u *user) lookEverywhere(look func()) (forms int) {
	u.Helper()
	for _, screen := range u.w.nav.offered() {
		u.w.env.GoTo(screen.ID)
		u.wait(time.Second)
		u.lookInTabs(look)
	}

	for _, item := range u.menuItems() {
		if !strings.HasSuffix(english(item.Label), "…") || item.Disabled {
			continue
		}
		item.Action()
		u.wait(kit.TickInterval)
		u.lookInTabs(look)
		for len(u.w.main.Dialogs) > 0 {
			forms++
			u.w.main.Dialogs[0].Close()
		}
	}
	return forms
}

func (u *user) expectNothingCut() {
	u.Helper()
	u.noChoiceIsCut()
	if needed := u.w.main.Window.Content().MinSize(); needed.Width > 1366 {
		u.Errorf("the window needs a width of %v: %s", needed.Width, u.texts())
	}
	for _, o := range u.visible() {
		label, is := o.(*widget.Label)
		if !is || label.Truncation == fyne.TextTruncateOff || label.Wrapping != fyne.TextWrapOff || strings.Contains(label.Text, u.folder) {
			continue
		}
		whole := &widget.Label{Text: label.Text, TextStyle: label.TextStyle, SizeName: label.SizeName}
		if label.Text != "" && whole.MinSize().Width > label.Size().Width+1 {
			u.Errorf("%q is cut", label.Text)
		}
	}
}

// Chinese is left out, since the test driver takes no font from the system.
func TestNoLanguageIsCutShort(t *testing.T) {
	places := map[string]func(*testing.T, func(*user)){"ru": inDemo, "de": inDemo, "es": atDemoRelay}
	for tag, at := range places {
		t.Run(tag, func(t *testing.T) {
			restoreLanguage(t)
			at(t, func(u *user) {
				u.w.main.Window.Resize(fyne.NewSize(1366, 740))
				u.w.changeLanguage(say.Tag(tag))
				u.lookEverywhere(u.expectNothingCut)
			})
		})
	}
}

func (u *user) chooseLanguage(name string) {
	u.Helper()
	for _, item := range u.menuItems() {
		if item.ChildMenu == nil {
			continue
		}
		for _, language := range item.ChildMenu.Items {
			if language.Label == name {
				language.Action()
				u.wait(time.Second)
				return
			}
		}
	}
	u.Fatalf("the menu has no %s", name)
}

func restoreLanguage(t *testing.T) {
	madeUp := say.Language()
	t.Cleanup(func() {
		say.Use(madeUp)
		say.Asked = say.English
	})
}

func TestTheLanguageChangesWhileTheLineStaysOpen(t *testing.T) {
	restoreLanguage(t)
	inDemo(t, func(u *user) {
		live := u.w.env.Live()
		u.chooseLanguage("Русский")
		u.see("Общий опрос")
		u.chooseLanguage("Deutsch")
		if u.w.env.Live() != live || u.w.main.Prefs.String(languagePref) != "de" {
			u.Error("the line was closed, or the choice was not kept")
		}

		u.pick("points", "3003")
		u.tap(say.Text("Locked"), "CLOSE")
		u.tap(say.Text("Send"))
		u.see(say.Text(message.Capital("done")))
	})
}

func TestTheLanguageStaysWhileAJobRuns(t *testing.T) {
	restoreLanguage(t)
	inDemo(t, func(u *user) {
		u.w.main.Work("Waiting", func(ctx context.Context, _ kit.Reporter) error {
			<-ctx.Done()
			return ctx.Err()
		}, func() {})
		u.wait(time.Second)
		u.w.changeLanguage("de")
		u.see("Change the language when it has ended")
		if say.InUse() != say.English {
			u.Error("the language has changed")
		}
	})
}
