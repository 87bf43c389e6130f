// Package home is the user's data folder: unnamed projects, the log and crash reports.
package home

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"sync"
	"time"

	"probe101/engine/message"
	"probe101/storage"
)

// Extension ends the name of a project file.
const Extension = ".p101"

// Folder is where unnamed projects and the log file live.
func Folder() string {
	home, _ := os.UserHomeDir()
	base := filepath.Join(cmp.Or(home, os.TempDir()), ".local", "share")
	switch runtime.GOOS {
	case "windows":
		base = cmp.Or(os.Getenv("LOCALAPPDATA"), base)
	case "darwin":
		base = filepath.Join(home, "Library", "Application Support")
	}
	return filepath.Join(cmp.Or(os.Getenv("XDG_DATA_HOME"), base), "probe101")
}

// Purpose is why an unnamed project was made. It starts the file's name.
type Purpose string

// The purposes.
const (
	ForWindow      Purpose = "unnamed"
	ForDemo        Purpose = "demo"
	ForCommandLine Purpose = "recording"
)

func makeFolder() error { return os.MkdirAll(Folder(), 0o700) }

// handedOut is the last new name, whose file may not have been made yet.
var handedOut struct {
	sync.Mutex
	stem string
}

// NewPath returns a name in the data folder that no file has.
func NewPath(purpose Purpose) (string, error) {
	err := makeFolder()
	if err != nil {
		return "", message.Errorf("the data folder cannot be made: name a project file instead (%w)", err)
	}

	name := fmt.Sprintf("%s-%s-%d", purpose, time.Now().Format("20060102-150405"), os.Getpid())
	stem := filepath.Join(Folder(), name)

	handedOut.Lock()
	defer handedOut.Unlock()
	for exists(stem+Extension) || stem == handedOut.stem {
		stem += "+"
	}
	handedOut.stem = stem
	return stem + Extension, nil
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// IsUnnamed reports the path of a project that the user has not yet given a place.
func IsUnnamed(path string) bool {
	folder, err := filepath.EvalSymlinks(Folder())
	if err != nil || filepath.Dir(path) != folder {
		return false
	}
	purpose, _, _ := strings.Cut(filepath.Base(path), "-")
	return slices.Contains([]Purpose{ForWindow, ForDemo, ForCommandLine}, Purpose(purpose))
}

// LeftBehind lists the window's unnamed projects from earlier runs, newest first.
func LeftBehind() (paths []string) {
	entries, _ := os.ReadDir(Folder()) // no folder is no projects
	for _, e := range slices.Backward(entries) {
		path := filepath.Join(Folder(), e.Name())
		if strings.HasPrefix(e.Name(), string(ForWindow)) && filepath.Ext(path) == Extension && !storage.IsOpen(path) {
			paths = append(paths, path)
		}
	}
	return paths
}
