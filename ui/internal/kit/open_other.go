//go:build !windows

package kit

import "net/url"

func (m *MainWindow) openInSystem(path string) error {
	return m.App.OpenURL(&url.URL{Scheme: "file", Path: path})
}
