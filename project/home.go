package project

import (
	"cmp"
	"fmt"
	"os"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"time"

	"probe101/storage"
)

// DataFolder is where unnamed projects and the log file live.
func DataFolder() string {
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

// CreateUnnamed makes a project in the data folder, so that recording never waits for a name.
func CreateUnnamed(purpose Purpose, settings Settings) (*Project, error) {
	if err := os.MkdirAll(DataFolder(), 0o700); err != nil {
		return nil, fmt.Errorf("the data folder cannot be made: name a project file instead (%w)", err)
	}
	stem := filepath.Join(DataFolder(), fmt.Sprintf("%s-%s-%d", purpose, time.Now().Format("20060102-150405"), os.Getpid()))
	for {
		if _, err := os.Lstat(stem + Extension); err != nil {
			return Create(stem+Extension, settings)
		}
		stem += "+"
	}
}

// Unnamed reports a project that the user has not yet given a place.
func (p *Project) Unnamed() bool {
	folder, err := filepath.EvalSymlinks(DataFolder())
	purpose, _, _ := strings.Cut(filepath.Base(p.Path()), "-")
	return err == nil && filepath.Dir(p.Path()) == folder && slices.Contains([]Purpose{ForWindow, ForDemo, ForCommandLine}, Purpose(purpose))
}

// LeftBehind lists the window's unnamed projects from earlier runs, newest first.
func LeftBehind() (paths []string) {
	entries, _ := os.ReadDir(DataFolder()) // no folder is no projects
	for _, e := range slices.Backward(entries) {
		path := filepath.Join(DataFolder(), e.Name())
		if strings.HasPrefix(e.Name(), string(ForWindow)) && filepath.Ext(path) == Extension && !storage.IsOpen(path) {
			paths = append(paths, path)
		}
	}
	return paths
}
