package kit

import (
	"cmp"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"probe101/engine/message"
	"probe101/ui/grid"
	"probe101/ui/internal/say"
)

// picker asks for a path where the desktop has no dialog for that. Fyne's own dialogs
// open the file, and the one for saving empties it, which would destroy an open project.
type picker struct {
	*Form
	request FileRequest
	folder  *widget.Entry
	name    *ClosingEntry
	list    *grid.Grid
	entries []os.DirEntry
}

func (m *MainWindow) openPicker(r FileRequest, picked func(path string)) {
	p := &picker{Form: m.NewForm(r.Title), request: r}
	p.Terse = true
	p.name = p.Text("Name", r.Name, "")
	p.name.PlaceHolder = strings.Join(r.Extensions, " ")

	columns := []grid.Column{{Title: say.Text("Name"), Width: 32}, {Title: say.Text("Changed"), Width: 10}}
	p.list = grid.New(columns, func() int { return len(p.entries) }, p.row)
	p.list.Empty = Says(say.Text("This folder has no fitting file."))
	p.list.OnSelect = p.selected
	p.list.OnActivate = p.activated
	p.folder = Entry("", p.read)
	p.folder.SetText(r.Folder)

	verb := say.Text("Open")
	if r.Saving {
		verb = say.Text("Save")
	}
	up := widget.NewButtonWithIcon(say.Text("Up ## to the parent folder"), theme.MoveUpIcon(), func() { p.folder.SetText(filepath.Dir(filepath.Clean(p.folder.Text))) })
	top := Toolbar(p.folder, up, m.MenuButton(say.Text("Places"), p.places))
	p.Open(Framed(top, p.list, p.Rows), fyne.NewSize(52, 36), verb, func() error {
		path, err := p.path()
		if err == nil {
			m.Post(func() { picked(path) })
		}
		return err
	})
}

func (p *picker) row(i int) grid.Row {
	e := p.entries[i]
	cells := []string{e.Name(), ""}
	if e.IsDir() {
		cells[0] += string(filepath.Separator)
	}
	if info, err := e.Info(); err == nil {
		cells[1] = info.ModTime().Format("2006-01-02 15:04")
	}
	return grid.Row{Cells: cells}
}

func (p *picker) selected() {
	if i, chosen := p.list.Current(); chosen && !p.entries[i].IsDir() {
		p.name.SetText(p.entries[i].Name())
	}
}

func (p *picker) activated(i, _ int) {
	path := filepath.Join(p.folder.Text, p.entries[i].Name())
	if isFolder(path) {
		p.folder.SetText(path)
		return
	}
	p.OK.OnTapped()
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (p *picker) read(folder string) {
	all, _ := os.ReadDir(folder) // half a path, as it is typed, is just empty
	p.entries = slices.DeleteFunc(all, func(e os.DirEntry) bool {
		fits := len(p.request.Extensions) == 0 || hasExtension(e.Name(), p.request.Extensions)
		return strings.HasPrefix(e.Name(), ".") || e.Type().IsRegular() && !fits
	})
	slices.SortStableFunc(p.entries, func(a, b os.DirEntry) int { return cmp.Compare(b.Type()&os.ModeDir, a.Type()&os.ModeDir) })
	p.list.Reset()
}

func (p *picker) places() (items []*fyne.MenuItem) {
	home, _ := os.UserHomeDir()
	places := []string{home, filepath.Join(home, say.Text("Desktop")), filepath.Join(home, say.Text("Documents")), filepath.Join(home, say.Text("Downloads"))}
	places = append(places, "/media", "/run/media", "/Volumes")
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

func (p *picker) path() (string, error) {
	path := strings.TrimSpace(p.name.Text)
	if !filepath.IsAbs(path) {
		path = filepath.Join(p.folder.Text, path)
	}
	switch {
	case isFolder(path):
		p.folder.SetText(path)
		p.name.SetText("")
		return "", message.Errorf("pick a file, or type its name")
	case !p.request.Saving && !exists(path):
		return "", message.Errorf("there is no such file: pick one from the list")
	}
	return path, nil
}
