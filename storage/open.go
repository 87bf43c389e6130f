package storage

import (
	"bytes"
	"database/sql"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"sync"

	"github.com/gofrs/flock"
	_ "modernc.org/sqlite" // the driver
)

// Why a project is open for viewing only.
var (
	ErrReadOnly = errors.New("the project file or its folder is write-protected: save it elsewhere to change it")
	ErrInUse    = errors.New("the project is open in another Probe101, which may be recording: close it there, or use another file")
	errViewing  = errors.New("the project was opened for viewing")
)

// checkedInFull is the size up to which every page is checked on opening.
const checkedInFull = 32 << 20

var sideFiles = []string{"-wal", "-shm", "-journal", "-lock"}

// file is the open handles of one project file.
type file struct {
	path   string
	info   fs.FileInfo // as it was opened
	lock   *flock.Flock
	writer *sql.DB // nil for viewing
	reader *sql.DB
	folder *sql.DB // folds the log into the main file, beside the writer
	why    error   // there is no writer
}

// opened counts this process's handles by path. Closing any other descriptor of
// an open file would drop SQLite's locks on it, so such files are not touched.
var opened = struct {
	sync.Mutex
	paths map[string]int
}{paths: map[string]int{}}

func count(path string, n int) {
	opened.Lock()
	defer opened.Unlock()
	if opened.paths[path] += n; opened.paths[path] == 0 {
		delete(opened.paths, path)
	}
}

// IsOpen reports whether the path names a project that this process has open, or one of its side files.
func IsOpen(path string) bool {
	info, err := os.Stat(path)
	opened.Lock()
	defer opened.Unlock()
	for open := range opened.paths {
		for _, suffix := range append([]string{""}, sideFiles...) {
			if other, otherErr := os.Stat(open + suffix); err == nil && otherErr == nil && os.SameFile(info, other) {
				return true
			}
		}
	}
	return false
}

// IsProject reports whether the path names a project file of any version.
func IsProject(path string) bool {
	if IsOpen(path) {
		return true
	}
	head, err := header(path)
	return err == nil && binary.BigEndian.Uint32(head[68:]) == applicationID
}

func header(path string) ([]byte, error) {
	if info, err := os.Stat(path); err != nil || !info.Mode().IsRegular() {
		return nil, fs.ErrInvalid
	}
	f, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer func() { _ = f.Close() }()
	head := make([]byte, 100)
	if _, err = io.ReadFull(f, head); err != nil || !bytes.HasPrefix(head, []byte("SQLite format 3\x00")) {
		return nil, fs.ErrInvalid
	}
	return head, nil
}

// identify refuses what is not ours from the header alone, so that it stays untouched.
func identify(path string) error {
	if IsOpen(path) {
		return nil
	}
	switch head, err := header(path); {
	case errors.Is(err, fs.ErrPermission):
		return errors.New("this user may not read it")
	case err != nil || binary.BigEndian.Uint32(head[68:]) != applicationID:
		return errors.New("it is not a Probe101 project: choose a .p101 file, or a new name")
	case int(binary.BigEndian.Uint32(head[60:])) > len(migrations):
		return errors.New("it was written by a newer Probe101: update the program to open it")
	}
	return nil
}

func uri(path string) string {
	slashed := filepath.ToSlash(path)
	if !strings.HasPrefix(slashed, "/") { // a drive letter
		slashed = "/" + slashed
	}
	return (&url.URL{Scheme: "file", Path: slashed}).String()
}

func connect(path, mode string, pragmas ...string) *sql.DB {
	// Projects come from colleagues, so their schema is not trusted.
	query := url.Values{"mode": {mode}, "_pragma": append([]string{"busy_timeout(5000)", "trusted_schema(0)"}, pragmas...)}
	if mode != "ro" {
		query.Set("_txlock", "immediate")
	}
	db, _ := sql.Open("sqlite", uri(path)+"?"+query.Encode()) // it connects at first use
	if mode != "ro" {
		db.SetMaxOpenConns(1)
	}
	return db
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func openFile(path string, write bool) (*file, error) {
	real, err := filepath.EvalSymlinks(path)
	if err == nil {
		real, err = filepath.Abs(real)
	}
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s does not exist: check the name (%w)", path, fs.ErrNotExist)
	}
	if err == nil {
		err = identify(real)
	}
	f := &file{path: real, why: errViewing}
	if err == nil {
		count(real, 1)
		f.info, _ = os.Stat(real)
		// After a crash even a viewer takes the lock, so that closing leaves one file.
		if write || exists(real+"-lock") || exists(real+"-wal") || exists(real+"-journal") {
			f.why = f.acquire()
		}
		if err = f.start(); err != nil {
			_ = f.close()
		}
	}
	if err != nil {
		return nil, fmt.Errorf("%s cannot be opened: %w", path, err)
	}
	return f, nil
}

func (f *file) acquire() error {
	if info, err := os.Stat(f.path); err != nil || info.Mode().Perm()&0o200 == 0 {
		return ErrReadOnly
	}
	return f.takeLock()
}

// inPlace says why the path no longer leads to the open file, if it does not.
func (f *file) inPlace() error {
	now, err := os.Stat(f.path)
	if err == nil && !os.SameFile(f.info, now) {
		return errors.New("another program has replaced the file")
	}
	return err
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
}

func (f *file) takeLock() error {
	lock := flock.New(f.path + "-lock")
	switch locked, err := lock.TryLock(); {
	case err != nil:
		return ErrReadOnly
	case !locked:
		return ErrInUse
	}
	f.lock = lock
	return nil
}

func (f *file) start() error {
	if f.lock != nil && exists(f.path+"-journal") { // only a writer can roll it back
		db := connect(f.path, "rw")
		_, _ = db.Exec("SELECT count(*) FROM sqlite_schema")
		_ = db.Close()
	}
	f.reader = connect(f.path, "ro")
	if err := f.inspect(); err != nil {
		return fmt.Errorf("it is damaged, and was left as it is: open an earlier copy (%w)", err)
	}
	if f.lock == nil {
		return nil
	}
	// The syncer makes commits durable, so that no commit waits for the disk.
	writer := connect(f.path, "rw", "journal_mode(WAL)", "synchronous(NORMAL)")
	if err := migrate(writer); err != nil {
		_ = writer.Close()
		f.why = fmt.Errorf("%w (%w)", ErrReadOnly, err)
		return nil
	}
	f.writer = writer
	f.folder = connect(f.path, "rw")
	return nil
}

// fold copies what the log holds into the main file, without holding up the
// writer or a reader. It reports whether all of it is there now.
func (f *file) fold() bool {
	if f.folder == nil {
		return true
	}
	var busy, logged, folded int
	err := f.folder.QueryRow("PRAGMA wal_checkpoint(PASSIVE)").Scan(&busy, &logged, &folded)
	return err == nil && busy == 0 && folded == logged
}

func (f *file) inspect() error {
	var verdict string
	var sessions, pages, pageSize int64
	err := f.reader.QueryRow("SELECT count(*), (SELECT * FROM pragma_page_count), (SELECT * FROM pragma_page_size) FROM sessions").Scan(&sessions, &pages, &pageSize)
	if err != nil || pages*pageSize > checkedInFull {
		return err
	}
	if err = f.reader.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err == nil && verdict != "ok" {
		err = errors.New(strings.ReplaceAll(verdict, "\n", " "))
	}
	return err
}

// close leaves WAL mode, so that the project is one file again.
func (f *file) close() (err error) {
	if f.reader != nil {
		_ = f.reader.Close()
	}
	if f.writer != nil {
		_ = f.folder.Close()
		// This fails while another process is reading. The log then stays, and the next opening folds it in.
		_, _ = f.writer.Exec("PRAGMA wal_checkpoint(PASSIVE); PRAGMA busy_timeout = 500; PRAGMA journal_mode = DELETE")
		err = f.writer.Close()
	}
	f.releaseLock()
	count(f.path, -1)
	return err
}
