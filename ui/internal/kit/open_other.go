//go:build !windows

package kit

import "net/url"

func (d *Desk) openInSystem(path string) error {
	return d.App.OpenURL(&url.URL{Scheme: "file", Path: path})
}
