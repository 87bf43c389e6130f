package home

import (
	"os"
	"path/filepath"
	"runtime/debug"

	"probe101/storage"
)

// WatchForCrash has a crash of this process leave a report. It returns the
// report that the last one left, or the empty text.
func WatchForCrash() (earlier string) {
	path := filepath.Join(Folder(), "crash.txt")
	earlier = setAside(path)

	f, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600)
	if err == nil {
		_ = debug.SetCrashOutput(f, debug.CrashOptions{}) // it keeps a descriptor of its own
		_ = f.Close()
	}
	return earlier
}

// setAside gives a report, if there is one, a name with its time.
func setAside(path string) string {
	info, err := os.Stat(path)
	if err != nil || info.Size() == 0 {
		return ""
	}
	dated := filepath.Join(Folder(), "crash-"+info.ModTime().Format("2006-01-02-150405")+".txt")
	err = storage.Rename(path, dated)
	if err != nil {
		return path
	}
	return dated
}
