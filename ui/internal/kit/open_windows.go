package kit

import "golang.org/x/sys/windows"

// openInSystem gives the shell the plain path, since it does not open a file's URL with letters beyond ASCII.
func (m *MainWindow) openInSystem(path string) error {
	file, err := windows.UTF16PtrFromString(path)
	if err != nil {
		return err
	}
	return windows.ShellExecute(windows.Handle(m.handle()), nil, file, nil, nil, windows.SW_SHOWNORMAL)
}
