package kit

import (
	"cmp"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/driver"

	"probe101/ui/internal/say"
)

// FileRequest is what a file dialog asks for.
type FileRequest struct {
	Title, Folder, Name string
	Extensions          []string
	Saving              bool
	Owner               uintptr // the window's handle, on Windows
}

// SystemDialogs shows the desktop's own dialog, and waits. It returns the empty
// path if the user cancels, and an error if the desktop has no such dialog.
type SystemDialogs func(FileRequest) (string, error)

// PickOpen asks for a file that exists.
func (m *MainWindow) PickOpen(title string, extensions []string, picked func(path string)) {
	m.pick(FileRequest{Title: title, Extensions: extensions}, func(path string, _ bool) { picked(path) })
}

// PickSave asks for a path, and touches no file. It adds the first extension to a name that has none of them.
func (m *MainWindow) PickSave(title, name string, extensions []string, picked func(path string)) {
	r := FileRequest{Title: title, Name: strings.Map(safeInName, name), Extensions: extensions, Saving: true}
	m.pick(r, func(path string, replaceWasAsked bool) {
		if len(extensions) > 0 && !hasExtension(path, extensions) {
			path += extensions[0]
			replaceWasAsked = false
		}
		if replaceWasAsked || !exists(path) {
			picked(path)
			return
		}
		m.Confirm(say.Text("Replace the file?"), say.Text("%s exists already.", path), say.Text("Replace"), func() { picked(path) })
	})
}

func safeInName(r rune) rune {
	if r < ' ' || strings.ContainsRune(`/\:*?"<>|`, r) {
		return '_'
	}
	return r
}

func hasExtension(path string, extensions []string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// handle is that of the window on Windows, and 0 elsewhere.
func (m *MainWindow) handle() (handle uintptr) {
	native, isNative := m.Window.(driver.NativeWindow)
	if !isNative {
		return 0
	}
	native.RunNative(func(context any) {
		if window, isWindows := context.(driver.WindowsWindowContext); isWindows {
			handle = window.HWND
		}
	})
	return handle
}

func exists(path string) bool {
	_, err := os.Stat(path)
	return err == nil
}

func (m *MainWindow) pick(r FileRequest, picked func(path string, bySystem bool)) {
	home, _ := os.UserHomeDir() // then the dialog chooses
	r.Folder = cmp.Or(m.Prefs.String("folder"), home)
	take := func(path string, bySystem bool) {
		m.Prefs.SetString("folder", filepath.Dir(path))
		picked(path, bySystem)
	}
	fallBack := func() { m.openPicker(r, func(path string) { take(path, false) }) }
	if m.System == nil {
		fallBack()
		return
	}

	r.Owner = m.handle()
	waiting := m.NewForm(r.Title)
	waiting.Open(Paragraph(say.Text("Choose the file in the other window.")), fyne.NewSize(30, 0), "", nil)
	go func() { // not one of the workers: closing the project must not wait for the user
		path, err := m.System(r)
		m.Post(func() {
			wanted := waiting.IsOpen()
			waiting.Close()
			switch {
			case !wanted:
			case err != nil:
				fallBack()
			case path != "":
				take(path, true)
			}
		})
	}()
}
