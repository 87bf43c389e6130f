//go:build cgo

package sysdialog

import (
	"errors"
	"runtime"
	"strings"

	"github.com/sqweek/dialog"

	"probe101/ui/internal/kit"
)

// Show asks the system.
func Show(r kit.FileRequest) (string, error) {
	runtime.LockOSThread() // the dialog belongs to the thread that opened it
	defer runtime.UnlockOSThread()

	b := dialog.File().Title(r.Title).SetStartDir(r.Folder).SetStartFile(r.Name)
	if len(r.Extensions) > 0 {
		var bare []string
		for _, ext := range r.Extensions {
			bare = append(bare, strings.TrimPrefix(ext, "."))
		}
		b = b.Filter(strings.Join(r.Extensions, " "), bare...).Filter("All files", "*")
	}

	ask := b.Load
	if r.Saving {
		ask = b.Save
	}
	path, err := ask()
	if errors.Is(err, dialog.ErrCancelled) {
		return "", nil
	}
	return path, err
}
