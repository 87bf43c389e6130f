package storage

import (
	"os"

	"github.com/gofrs/flock"
)

// acquire takes the lock, unless the file is write-protected.
func (f *file) acquire() error {
	const ownerMayWrite = 0o200
	info, err := os.Stat(f.path)
	if err != nil || info.Mode().Perm()&ownerMayWrite == 0 {
		return ErrReadOnly
	}
	return f.takeLock()
}

func (f *file) takeLock() error {
	lock := flock.New(f.path + lockSuffix)
	locked, err := lock.TryLock()
	if err != nil {
		return ErrReadOnly
	}
	if !locked {
		return ErrInUse
	}
	f.lock = lock
	return nil
}

func (f *file) releaseLock() {
	if f.lock == nil {
		return
	}
	_ = os.Remove(f.lock.Path()) // first, so that nobody can lock a file that is about to vanish
	_ = f.lock.Close()
	if exists(f.lock.Path()) && os.PathSeparator == '\\' { // Windows removes no open file
		_ = os.Remove(f.lock.Path())
	}
	f.lock = nil
}
