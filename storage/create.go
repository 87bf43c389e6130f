package storage

import (
	"errors"
	"os"
	"path/filepath"

	"probe101/engine/message"
)

// build makes a database under a temporary name and then gives it its own, so
// that no crash leaves half a project. It replaces only a closed project.
func build(path string, fill func(temporary string) error) error {
	if err := checkReplaceable(path); err != nil {
		return err
	}

	path, _ = filepath.Abs(path)
	claim := &file{path: path} // another process may be making it just now
	if err := claim.takeLock(); errors.Is(err, ErrInUse) {
		return message.Errorf("%s was not replaced: %w", path, err)
	}
	defer claim.releaseLock()

	temporary, err := os.CreateTemp(filepath.Dir(path), ".probe101-*")
	if err != nil {
		return message.Errorf("%s cannot be made: check that its folder exists and can be written (%w)", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(temporary.Name()) }()
	_ = temporary.Chmod(0o644)

	closeErr := temporary.Close()
	fillErr := fill(temporary.Name())
	err = errors.Join(closeErr, fillErr)
	if err == nil {
		err = syncFile(temporary.Name())
	}
	if err != nil {
		return message.Errorf("%s cannot be written: check the free space (%w)", path, err)
	}

	for _, suffix := range sqliteSuffixes { // left by a project that was deleted after a crash
		_ = os.Remove(path + suffix)
	}
	if err := Rename(temporary.Name(), path); err != nil {
		return message.Errorf("%s cannot be written: close it in any other program, or choose another name (%w)", path, errors.Unwrap(err))
	}
	return nil
}

// checkReplaceable passes a name that is free, or a project that could be opened for writing.
func checkReplaceable(path string) error {
	if !exists(path) {
		return nil
	}
	old, err := openFile(path, true)
	if err != nil {
		return message.Errorf("%w; it was not replaced", err)
	}

	_ = old.close()
	if old.why != nil {
		return message.Errorf("%s was not replaced: %w", path, old.why)
	}
	return nil
}

func syncFile(path string) error {
	f, err := os.OpenFile(path, os.O_RDWR, 0)
	if err != nil {
		return err
	}
	return errors.Join(f.Sync(), f.Close())
}

func createFile(path string) (*file, error) {
	err := build(path, func(temporary string) error {
		w, err := openWriter(temporary, "auto_vacuum(INCREMENTAL)", "journal_mode(MEMORY)", "synchronous(OFF)")
		if err != nil {
			return err
		}
		return w.close()
	})
	if err != nil {
		return nil, err
	}
	return openFile(path, true)
}
