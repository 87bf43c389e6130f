package project

import (
	"os"
	"path/filepath"
	"runtime/debug"
	"time"
)

// WatchForCrash has a crash of this process leave a report. It returns the
// report that the last one left, or the empty text.
func WatchForCrash() (earlier string) {
	path := filepath.Join(DataFolder(), "crash.txt")
	if info, err := os.Stat(path); err == nil && info.Size() > 0 {
		earlier = filepath.Join(DataFolder(), "crash-"+info.ModTime().Format(time.DateOnly+"-150405")+".txt")
		if os.Rename(path, earlier) != nil {
			earlier = path
		}
	}
	if f, err := os.OpenFile(path, os.O_CREATE|os.O_WRONLY|os.O_APPEND, 0o600); err == nil {
		_ = debug.SetCrashOutput(f, debug.CrashOptions{}) // it keeps a descriptor of its own
		_ = f.Close()
	}
	return earlier
}
