package ui

import (
	"cmp"
	"encoding/json"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/lang"

	"probe101/engine/message"
	"probe101/project"
	"probe101/ui/internal/say"
)

// languagePref holds the user's choice. Without one, the window has the system's language.
const languagePref = "language"

// languageOf finds the language of a choice, which may be none.
func languageOf(choice say.Tag) say.Tag {
	t, _ := say.Match(cmp.Or(string(choice), lang.SystemLocale().String()))
	return t
}

// firstLanguage is the command line's, the chosen one or the system's. It stays English, and says why, where that cannot be shown.
func firstLanguage(prefs fyne.Preferences) error {
	choice := cmp.Or(say.Asked, say.Tag(prefs.String(languagePref)))
	if languageOf(choice) == say.InUse() {
		return nil
	}
	return useLanguage(languageOf(choice))
}

func useLanguage(t say.Tag) error {
	if remedy := project.MissingFont(t.Name()); remedy != "" {
		return message.Errorf("%s", remedy)
	}
	l, err := t.Load()
	if err != nil {
		return err
	}
	say.Use(l)
	wordFieldMenu()
	return nil
}

// wordFieldMenu gives our words to the menu of a text field, which Fyne keeps in the system's language.
func wordFieldMenu() {
	words := map[string]string{}
	for _, text := range []message.Text{"Undo", "Redo", "Cut", "Copy", "Paste", "Select all"} {
		words[text.String()] = say.Text(text)
	}
	data, _ := json.Marshal(words) // it holds only strings
	system := fyne.Locale(lang.SystemLocale().LanguageString())
	for _, locale := range []fyne.Locale{system, fyne.Locale(say.English)} {
		_ = lang.AddTranslationsForLocale(data, locale) // at worst it keeps Fyne's words
	}
}

func (w *Window) languageMenu() *fyne.MenuItem {
	chosen := cmp.Or(say.Asked, say.Tag(w.main.Prefs.String(languagePref)))
	item := func(name string, t say.Tag) *fyne.MenuItem {
		i := w.free(name, noKey, func() { w.changeLanguage(t) })
		i.Checked = t == chosen
		return i
	}

	menu := fyne.NewMenuItem(say.Text("Language ## keep the English word beside yours, for one who cannot read yours"), nil)
	menu.ChildMenu = fyne.NewMenu("", item(say.Text("As the system"), ""))
	for _, t := range say.Tags() {
		menu.ChildMenu.Items = append(menu.ChildMenu.Items, item(t.Name(), t))
	}
	return menu
}

// changeLanguage builds all screens anew. The project stays open, and the line connected.
func (w *Window) changeLanguage(choice say.Tag) {
	if w.env.IsBusy() || w.player.IsPlaying() {
		w.main.Inform(say.Text("A job is still running"), say.Text("Change the language when it has ended."))
		return
	}
	if w.main.Fail(useLanguage(languageOf(choice))) {
		return
	}
	say.Asked = ""
	w.main.Prefs.SetString(languagePref, string(choice))

	shown := w.nav.current.ID
	w.main.Remember()
	w.build()
	if w.state.project == nil {
		w.main.Window.SetContent(w.startPage())
		return
	}
	w.state.showAgain()
	w.showProject(shown)
}
