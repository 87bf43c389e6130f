package ui

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"probe101/ui/internal/kit"
	"probe101/ui/internal/points"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/test"
	"fyne.io/fyne/v2/widget"
)

// user works the window by what is on screen, on virtual time.
type user struct {
	*testing.T
	w      *Window
	folder string
}

func atFirstStart(t *testing.T, job func(*user)) {
	t.Setenv("XDG_DATA_HOME", t.TempDir())
	app := test.NewTempApp(t)
	u := &user{w: New(app), folder: t.TempDir()}
	u.w.main.Prefs.SetString("folder", u.folder)
	synctest.Test(t, func(t *testing.T) {
		defer func() {
			if err := u.w.closeProject(); err != nil {
				t.Error(err)
			}
		}()
		u.T = t
		job(u)
	})
}

func inDemo(t *testing.T, job func(*user)) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo")
		u.awaitRow("points", "Feeder 2 breaker Q0", "OPEN")
		job(u)
	})
}

func (u *user) wait(d time.Duration) {
	time.Sleep(d)
	synctest.Wait()
	u.w.tick()
}

func (u *user) until(what string, done func() bool) {
	u.Helper()
	for pause := kit.TickInterval; !done(); pause += pause / 2 {
		if u.wait(pause); pause > 2*time.Minute {
			u.Fatalf("no %s. On screen: %s", what, u.texts())
		}
	}
}

// visible lists the widgets of the top dialog, or else of the window.
func (u *user) visible() (all []fyne.CanvasObject) {
	var walk func(fyne.CanvasObject)
	walk = func(o fyne.CanvasObject) {
		if o == nil || !o.Visible() {
			return
		}
		var children []fyne.CanvasObject
		switch o := o.(type) {
		case *fyne.Container:
			children = o.Objects
		case fyne.Widget:
			all, children = append(all, plain(o)), test.WidgetRenderer(o).Objects()
		}
		for _, child := range children {
			walk(child)
		}
	}
	if top := u.w.main.Window.Canvas().Overlays().Top(); top != nil {
		walk(top)
	} else {
		walk(u.w.main.Window.Content())
	}
	return all
}

// plain returns Fyne's own widget within one of a form's.
func plain(o fyne.CanvasObject) fyne.CanvasObject {
	switch o := o.(type) {
	case *kit.FormButton:
		return &o.Button
	case *kit.FormCheck:
		return &o.Check
	case *kit.FormSelect:
		return &o.Select
	}
	return o
}

// press gives keys to the focused widget or else to the window, as the real driver does.
func (u *user) press(keys ...fyne.KeyName) {
	c := u.w.main.Window.Canvas()
	for _, key := range keys {
		switch {
		case key == fyne.KeyTab:
			c.FocusNext()
		case c.Focused() != nil:
			c.Focused().TypedKey(&fyne.KeyEvent{Name: key})
		default:
			c.OnTypedKey()(&fyne.KeyEvent{Name: key})
		}
		u.wait(kit.TickInterval)
	}
}

func (u *user) texts() string {
	var all []string
	for _, o := range u.visible() {
		switch o := o.(type) {
		case *widget.Label:
			all = append(all, o.Text)
		case *widget.Button:
			all = append(all, "["+o.Text+"]")
		case *kit.Tile:
			all = append(all, "["+o.Label.Text+"]")
		case *kit.Meter:
			all = append(all, o.Text)
		}
	}
	return english(strings.Join(all, " | "))
}

func (u *user) see(text string) {
	u.Helper()
	u.until(text, func() bool { return strings.Contains(u.texts(), text) })
}

func (u *user) button(text string) *widget.Button {
	text = english(text)
	for _, o := range u.visible() {
		if b, ok := o.(*widget.Button); ok && english(b.Text) == text && !b.Disabled() {
			return b
		}
		if tile, ok := o.(*kit.Tile); ok && english(tile.Label.Text) == text && tile.OnTapped != nil {
			return &widget.Button{OnTapped: tile.OnTapped}
		}
	}
	return nil
}

func (u *user) tap(texts ...string) {
	u.Helper()
	for _, text := range texts {
		u.until("button "+text, func() bool { return u.button(text) != nil })
		u.button(text).OnTapped()
		u.wait(kit.TickInterval)
	}
}

func (u *user) menu(label string) {
	u.Helper()
	items := append(points.ListItems(u.w.env, ""), u.w.traffic.Items()...)
	for _, m := range u.w.main.Window.MainMenu().Items {
		items = append(items, m.Items...)
	}
	u.item(items, label)
}

func (u *user) item(items []*fyne.MenuItem, label string) {
	u.Helper()
	i := slices.IndexFunc(items, func(i *fyne.MenuItem) bool { return english(i.Label) == label })
	if i < 0 {
		u.Fatalf("no menu item %s", label)
	}
	items[i].Action()
	u.wait(kit.TickInterval)
}

// fill takes labels and values in turn. A choice is picked by a part of its text.
func (u *user) fill(pairs ...string) {
	u.Helper()
	for pair := range slices.Chunk(pairs, 2) {
		var input fyne.CanvasObject
		u.until("input "+pair[0], func() bool {
			if n := len(u.w.main.Dialogs); n > 0 {
				input = inputOf(u.w.main.Dialogs[n-1], pair[0])
			}
			return input != nil
		})
		switch input := input.(type) {
		case *widget.Select:
			input.SetSelected(input.Options[slices.IndexFunc(input.Options, func(o string) bool { return strings.Contains(english(o), pair[1]) })])
		case *widget.Check:
			input.SetChecked(pair[1] == "on")
		case interface{ SetText(string) }:
			input.SetText(pair[1])
		}
	}
}

// inputOf finds an input by its label in English, whichever language is shown.
func inputOf(f *kit.Form, label string) fyne.CanvasObject {
	for id, input := range f.Inputs {
		if id.String() == label {
			return input
		}
	}
	return nil
}

// field returns a text field of the top dialog.
func (u *user) field(label string) *kit.ClosingEntry {
	top := u.w.main.Dialogs[len(u.w.main.Dialogs)-1]
	e, _ := inputOf(top, label).(*kit.ClosingEntry)
	return e
}

// refuses checks that a form explains bad input, and will not submit it.
func (u *user) refuses(label, value, explanation string) {
	u.Helper()
	u.fill(label, value)
	if f := u.w.main.Dialogs[len(u.w.main.Dialogs)-1]; !f.OK.Disabled() || !strings.Contains(english(f.Message.Text), explanation) {
		u.Errorf("%s = %q: %q", label, value, f.Message.Text)
	}
}

// awaitRow returns the position of a grid's first row that has all the parts.
func (u *user) awaitRow(name string, parts ...string) (position int) {
	u.Helper()
	g := u.w.main.Grids[name]
	u.until("row with "+strings.Join(parts, ", "), func() bool {
		for position = range g.Rows() {
			row := english(strings.Join(g.Row(g.At(position)).Cells, "\t"))
			if !slices.ContainsFunc(parts, func(part string) bool { return !strings.Contains(row, part) }) {
				return true
			}
		}
		return false
	})
	return position
}

func (u *user) pick(name string, parts ...string) {
	u.Helper()
	g := u.w.main.Grids[name]
	g.Select(g.At(u.awaitRow(name, parts...)))
	u.wait(kit.TickInterval)
}

func (u *user) put(name, content string) {
	if err := os.WriteFile(filepath.Join(u.folder, name), []byte(content), 0o600); err != nil {
		u.Fatal(err)
	}
}

// saveAs answers the file dialog, and returns what was written.
func (u *user) saveAs(name string) string {
	u.Helper()
	u.fill("Name", name)
	u.tap("Save")
	var content []byte
	u.until("file "+name, func() bool {
		content, _ = os.ReadFile(filepath.Join(u.folder, name))
		return len(content) > 0 && !u.w.main.Working()
	})
	if len(u.w.main.Dialogs) > 0 {
		u.tap("Close")
	}
	return string(content)
}

func (u *user) expect(text, part string) {
	if u.Helper(); !strings.Contains(english(text), part) {
		u.Errorf("no %q in %.300q", part, text)
	}
}

func (u *user) check(text string) {
	for _, o := range u.visible() {
		if c, ok := o.(*widget.Check); ok && english(c.Text) == text {
			c.SetChecked(true)
		}
	}
}

func (u *user) submit() { u.tap(u.w.main.Dialogs[len(u.w.main.Dialogs)-1].OK.Text) }

func (u *user) choose(option string) {
	for _, o := range u.visible() {
		isIt := func(shown string) bool { return english(shown) == option }
		if s, ok := o.(*widget.Select); ok && slices.ContainsFunc(s.Options, isIt) {
			s.SetSelectedIndex(slices.IndexFunc(s.Options, isIt))
		}
	}
}

// turnTo opens a tab.
func (u *user) turnTo(title string) {
	for _, o := range u.visible() {
		tabs, isTabs := o.(*container.AppTabs)
		if !isTabs {
			continue
		}
		if i := slices.IndexFunc(tabs.Items, func(tab *container.TabItem) bool { return english(tab.Text) == title }); i >= 0 {
			tabs.SelectIndex(i)
		}
	}
}

// asSlave plays the demo substation to its built-in master.
func asSlave(t *testing.T, work func(*user)) {
	atFirstStart(t, func(u *user) {
		u.tap("Try the demo", "Disconnect")
		u.choose("Slave")
		u.tap("Connect")
		u.see("Link up")
		work(u)
	})
}
