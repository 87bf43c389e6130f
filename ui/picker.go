package ui

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/ui/grid"
)

// picker asks for a path and nothing more. Fyne's own dialogs open the file,
// and the one for saving empties it, which would destroy an open project.
type picker struct {
	*form
	folder, name *widget.Entry
	list         *grid.Grid
	entries      []os.DirEntry
	extensions   []string
}

func (w *Window) pickOpen(title string, extensions []string, picked func(path string)) {
	w.newPicker(title, "", extensions).ask("Open", func(path string) error {
		if _, err := os.Stat(path); err != nil {
			return errors.New("there is no such file: pick one from the list")
		}
		w.post(func() { picked(path) })
		return nil
	})
}

// pickSave adds the first extension to a name that has none of them.
func (w *Window) pickSave(title, name string, extensions []string, picked func(path string)) {
	name = strings.Map(func(r rune) rune {
		if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
			return '_'
		}
		return r
	}, name)
	w.newPicker(title, name, extensions).ask("Save", func(path string) error {
		if len(extensions) > 0 && !slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) {
			path += extensions[0]
		}
		w.post(func() {
			if _, err := os.Stat(path); err == nil {
				w.confirm("Replace the file?", path+" exists already.", "Replace", func() { picked(path) })
			} else {
				picked(path)
			}
		})
		return nil
	})
}

func (w *Window) newPicker(title, name string, extensions []string) *picker {
	home, _ := os.UserHomeDir()
	p := &picker{form: w.newForm(title), extensions: extensions}
	p.name = p.text("Name", name, "")
	p.name.PlaceHolder = strings.Join(extensions, " ")
	p.list = grid.New([]grid.Column{{Title: "Name", Width: 32}, {Title: "Changed", Width: 10}}, func() int { return len(p.entries) }, func(i int) grid.Row {
		name, changed := p.entries[i].Name(), ""
		if info, err := p.entries[i].Info(); err == nil {
			changed = info.ModTime().Format("2006-01-02 15:04")
		}
		if p.entries[i].IsDir() {
			name += string(filepath.Separator)
		}
		return grid.Row{Cells: []string{name, changed}}
	})
	p.list.Empty = says("This folder has no fitting file.")
	p.list.OnSelect = func() {
		if i, ok := p.list.Current(); ok && !p.entries[i].IsDir() {
			p.name.SetText(p.entries[i].Name())
		}
	}
	p.list.OnActivate = func(i, _ int) {
		if path := filepath.Join(p.folder.Text, p.entries[i].Name()); isFolder(path) {
			p.folder.SetText(path)
		} else {
			p.ok.OnTapped()
		}
	}
	p.folder = entry("", p.read)
	p.folder.SetText(cmp.Or(w.prefs.String("folder"), home))
	return p
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (p *picker) read(folder string) {
	all, _ := os.ReadDir(folder) // half a path, as it is typed, is just empty
	p.entries = slices.DeleteFunc(all, func(e os.DirEntry) bool {
		fits := len(p.extensions) == 0 || slices.Contains(p.extensions, strings.ToLower(filepath.Ext(e.Name())))
		return strings.HasPrefix(e.Name(), ".") || e.Type().IsRegular() && !fits
	})
	slices.SortStableFunc(p.entries, func(a, b os.DirEntry) int { return cmp.Compare(b.Type()&os.ModeDir, a.Type()&os.ModeDir) })
	p.list.Reset()
}

func (p *picker) places() (items []*fyne.MenuItem) {
	home, _ := os.UserHomeDir()
	places := []string{home, filepath.Join(home, "Desktop"), filepath.Join(home, "Documents"), filepath.Join(home, "Downloads"), "/media", "/run/media", "/Volumes"}
	for drive := 'C'; runtime.GOOS == "windows" && drive <= 'Z'; drive++ {
		places = append(places, string(drive)+`:\`)
	}
	for _, place := range places {
		if isFolder(place) {
			items = append(items, fyne.NewMenuItem(place, func() { p.folder.SetText(place) }))
		}
	}
	return items
}

func (p *picker) ask(verb string, picked func(string) error) {
	up := widget.NewButtonWithIcon("Up", theme.MoveUpIcon(), func() { p.folder.SetText(filepath.Dir(filepath.Clean(p.folder.Text))) })

	p.open(container.NewBorder(toolbar(p.folder, up, p.w.menuButton("Places", p.places)), p.rows, nil, nil, p.list), fyne.NewSize(52, 38), verb, func() error {
		path := strings.TrimSpace(p.name.Text)
		if !filepath.IsAbs(path) {
			path = filepath.Join(p.folder.Text, path)
		}
		if isFolder(path) {
			p.folder.SetText(path)
			p.name.SetText("")
			return errors.New("pick a file, or type its name")
		}
		p.w.prefs.SetString("folder", filepath.Dir(path))
		return picked(path)
	})
}
