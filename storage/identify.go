package storage

import (
	"bytes"
	"encoding/binary"
	"errors"
	"io"
	"io/fs"
	"os"
	"sync"

	"probe101/engine/message"
)

// The header of an SQLite file.
const (
	headerSize      = 100
	headerMagic     = "SQLite format 3\x00"
	userVersionAt   = 60
	applicationIDAt = 68
)

// opened counts this process's handles by path. Closing any other descriptor of
// an open file would drop SQLite's locks on it, so such files are not touched.
var opened = struct {
	sync.Mutex
	paths map[string]int
}{paths: map[string]int{}}

func count(path string, n int) {
	opened.Lock()
	defer opened.Unlock()

	opened.paths[path] += n
	if opened.paths[path] == 0 {
		delete(opened.paths, path)
	}
}

// IsOpen reports whether the path names a project that this process has open, or one of its side files.
func IsOpen(path string) bool {
	info, err := os.Stat(path)
	if err != nil {
		return false
	}

	opened.Lock()
	defer opened.Unlock()
	for project := range opened.paths {
		if belongsTo(project, info) {
			return true
		}
	}
	return false
}

// belongsTo reports whether a file is the project or one of its side files.
func belongsTo(project string, info fs.FileInfo) bool {
	for _, suffix := range sqliteSuffixes {
		if leadsTo(project+suffix, info) {
			return true
		}
	}
	return leadsTo(project, info) || leadsTo(project+lockSuffix, info)
}

func leadsTo(path string, info fs.FileInfo) bool {
	other, err := os.Stat(path)
	return err == nil && os.SameFile(info, other)
}

// IsProject reports whether the path names a project file of any version.
func IsProject(path string) bool {
	if IsOpen(path) {
		return true
	}
	head, err := readHeader(path)
	return err == nil && head.isOurs()
}

type header []byte

func (h header) isOurs() bool { return binary.BigEndian.Uint32(h[applicationIDAt:]) == applicationID }

func (h header) version() int { return int(binary.BigEndian.Uint32(h[userVersionAt:])) }

func readHeader(path string) (header, error) {
	info, err := os.Stat(path)
	if err != nil || !info.Mode().IsRegular() {
		return nil, fs.ErrInvalid
	}

	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()

	head := make(header, headerSize)
	_, err = io.ReadFull(f, head)
	if err != nil || !bytes.HasPrefix(head, []byte(headerMagic)) {
		return nil, fs.ErrInvalid
	}
	return head, nil
}

// identify refuses what is not ours from the header alone, so that it stays untouched.
func identify(path string) error {
	if IsOpen(path) {
		return nil
	}

	head, err := readHeader(path)
	switch {
	case errors.Is(err, fs.ErrPermission):
		return message.Errorf("this user may not read it")
	case err != nil || !head.isOurs():
		return message.Errorf("it is not a Probe101 project: choose a .p101 file, or a new name")
	case head.version() > len(migrations):
		return message.Errorf("it was written by a newer Probe101: update the program to open it")
	}
	return nil
}
