package storage

import (
	"io/fs"
	"os"
	"runtime"
	"sync"
	"time"

	"probe101/engine/message"
)

// timeSlack is how far a network share may correct a file's time by itself.
const timeSlack = 5 * time.Second

var errOverwritten = message.Errorf("another program has written over the file, which has destroyed it")

// overwriteWatch notices a program that copies over the main file, so that the file keeps its identity.
// SQLite changes that file only when it folds the log in.
type overwriteWatch struct {
	path string

	mu          sync.Mutex
	left        fs.FileInfo // as our last change left it; nil for a viewer
	changing    int
	overwritten bool
}

// check compares the file with how we left it. Once that has failed, it always does.
func (w *overwriteWatch) check() error {
	w.mu.Lock()
	defer w.mu.Unlock()
	if w.left != nil && w.changing == 0 && w.differs() {
		w.overwritten = true
	}
	if w.overwritten {
		return errOverwritten
	}
	return nil
}

func (w *overwriteWatch) differs() bool {
	if runtime.GOOS == "windows" { // it refuses such a copy, and sets an open file's time late
		return false
	}
	now, err := os.Stat(w.path)
	if err != nil || !os.SameFile(now, w.left) { // that is another fault
		return false
	}
	return now.Size() != w.left.Size() || now.ModTime().Sub(w.left.ModTime()).Abs() > timeSlack
}

// allow is called before a change of our own, and done after it.
func (w *overwriteWatch) allow() (done func()) {
	w.mu.Lock()
	defer w.mu.Unlock()
	w.changing++

	return func() {
		w.mu.Lock()
		defer w.mu.Unlock()
		w.changing--
		w.left, _ = os.Stat(w.path) // a file that is gone shows by itself
	}
}
