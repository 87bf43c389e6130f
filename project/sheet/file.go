package sheet

import (
	"errors"
	"io"
	"os"
	"path/filepath"

	"probe101/engine/message"
	"probe101/storage"
)

// CheckTarget says why a file could not be written, before any work is done for it.
func CheckTarget(path string) error {
	info, err := os.Stat(path)
	folder, folderErr := os.Stat(filepath.Dir(path))
	switch {
	case err == nil && !info.Mode().IsRegular():
		return message.Errorf("%s is not a plain file: give a file name", path)
	case storage.IsProject(path):
		return message.Errorf("%s is a project, and would be destroyed: choose another name", path)
	case folderErr != nil || !folder.IsDir():
		return message.Errorf("the folder of %s does not exist: make it, or choose another", path)
	}
	return nil
}

// WriteFile writes to a temporary file and renames it. On any error, a file
// that was there stays as it was. A project is never written over.
func WriteFile(path string, write func(io.Writer) error) error {
	if err := CheckTarget(path); err != nil {
		return err
	}

	f, err := os.CreateTemp(filepath.Dir(path), ".probe101-*")
	if err != nil {
		return message.Errorf("%s cannot be written: choose a folder that can (%w)", path, errors.Unwrap(err))
	}
	defer func() { _ = os.Remove(f.Name()) }()
	_ = f.Chmod(0o644)

	if err := fillAndClose(f, write); err != nil {
		return err
	}
	if err := storage.Rename(f.Name(), path); err != nil {
		return message.Errorf("%s cannot be replaced: close it in any other program (%w)", path, errors.Unwrap(err))
	}
	return nil
}

func fillAndClose(f *os.File, write func(io.Writer) error) error {
	err := write(f)
	if err == nil {
		err = f.Sync()
	}
	return errors.Join(err, f.Close())
}

// WriteBytes is WriteFile for content at hand.
func WriteBytes(path string, content []byte) error {
	return WriteFile(path, func(w io.Writer) error {
		_, err := w.Write(content)
		return err
	})
}

// ReadFile reads a user's file of at most limit octets.
func ReadFile(path string, limit int) ([]byte, error) {
	f, err := Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()

	tooLarge := message.Errorf("%s is larger than the limit of %d octets for this kind of file", path, limit)
	if info, err := f.Stat(); err == nil && info.Size() > int64(limit) {
		return nil, tooLarge
	}

	// A pipe has no size, and a file may grow.
	data, err := io.ReadAll(io.LimitReader(f, int64(limit)+1))
	if len(data) > limit {
		return nil, tooLarge
	}
	return data, err
}

// Open opens a user's file for reading, with errors in plain words.
func Open(path string) (*os.File, error) {
	info, err := os.Stat(path)
	switch {
	case errors.Is(err, os.ErrNotExist):
		return nil, message.Errorf("%s does not exist: check the name", path)
	case err == nil && info.IsDir():
		return nil, message.Errorf("%s is a folder: choose a file", path)
	case storage.IsProject(path):
		return nil, message.Errorf("%s is a project: open it as one, or export from it", path)
	}
	return os.Open(path)
}
