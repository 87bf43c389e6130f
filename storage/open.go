package storage

import (
	"database/sql"
	"errors"
	"fmt"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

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

// longLog lets the log reach 64 MiB before a commit must fold it in, which syncs the disk.
// Only a flood gets that far: otherwise fold has emptied it long before.
const longLog = "wal_autocheckpoint(16000)"

// A side file has the project's name and one of these suffixes.
const (
	logSuffix     = "-wal"
	indexSuffix   = "-shm"
	journalSuffix = "-journal"
	lockSuffix    = "-lock"
)

// sqliteSuffixes are those of the side files that SQLite makes.
var sqliteSuffixes = []string{logSuffix, indexSuffix, journalSuffix}

// The modes of a connection.
const (
	readOnly  = "ro"
	readWrite = "rw"
)

// file is the open handles of one project file.
type file struct {
	path   string
	info   fs.FileInfo // as it was opened
	lock   *flock.Flock
	writer *writer // nil for viewing
	reader *sql.DB
	folder *sql.DB // folds the log into the main file, beside the writer
	why    error   // there is no writer
}

func uri(path string) string {
	slashed := filepath.ToSlash(path)
	if !strings.HasPrefix(slashed, "/") { // a drive letter
		slashed = "/" + slashed
	}
	u := url.URL{Scheme: "file", Path: slashed}
	return u.String()
}

func connect(path, mode string, pragmas ...string) *sql.DB {
	query := url.Values{}
	query.Set("mode", mode)
	query.Add("_pragma", "busy_timeout(5000)")
	query.Add("_pragma", "trusted_schema(0)") // projects come from colleagues
	for _, pragma := range pragmas {
		query.Add("_pragma", pragma)
	}

	db, _ := sql.Open("sqlite", uri(path)+"?"+query.Encode()) // it connects at first use
	if mode == readWrite {
		db.SetMaxOpenConns(1)
	}
	return db
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

func openFile(path string, write bool) (*file, error) {
	resolved, err := resolve(path)
	if errors.Is(err, fs.ErrNotExist) {
		return nil, fmt.Errorf("%s does not exist: check the name (%w)", path, fs.ErrNotExist)
	}
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	if err := identify(resolved); err != nil {
		return nil, cannotOpen(path, err)
	}

	f := &file{path: resolved, why: errViewing}
	count(resolved, 1)
	f.info, _ = os.Stat(resolved)

	// After a crash even a viewer takes the lock, so that closing leaves one file.
	if write || hasSideFiles(resolved) {
		f.why = f.acquire()
	}
	if err := f.start(); err != nil {
		_ = f.close()
		return nil, cannotOpen(path, err)
	}
	return f, nil
}

func cannotOpen(path string, err error) error {
	return fmt.Errorf("%s cannot be opened: %w", path, err)
}

// resolve gives the absolute path, without links.
func resolve(path string) (string, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(target)
}

func hasSideFiles(path string) bool {
	return exists(path+lockSuffix) || exists(path+logSuffix) || exists(path+journalSuffix)
}

// inPlace says why the path no longer leads to the open file, if it does not.
func (f *file) inPlace() error {
	now, err := os.Stat(f.path)
	if err == nil && !os.SameFile(f.info, now) {
		return errors.New("another program has replaced the file")
	}
	return err
}

func (f *file) start() error {
	if f.lock != nil && exists(f.path+journalSuffix) {
		f.rollBack()
	}

	f.reader = connect(f.path, readOnly)
	if err := f.inspect(); err != nil {
		return fmt.Errorf("it is damaged, and was left as it is: open an earlier copy (%w)", err)
	}
	if f.lock == nil {
		return nil
	}

	// The syncer makes commits durable, so that no commit waits for the disk.
	writer, err := openWriter(f.path, "journal_mode(WAL)", "synchronous(NORMAL)", longLog)
	if err != nil {
		f.why = fmt.Errorf("%w (%w)", ErrReadOnly, err)
		return nil
	}
	f.writer = writer
	f.folder = connect(f.path, readWrite)
	return nil
}

// rollBack undoes what a journal holds. SQLite does so at the first read, but only for a writer.
func (f *file) rollBack() {
	db := connect(f.path, readWrite)
	_, _ = db.Exec("SELECT count(*) FROM sqlite_schema")
	_ = db.Close()
}

func (f *file) sync() error {
	if err := f.inPlace(); err != nil {
		return err
	}
	err := syncFile(f.path + logSuffix)
	if errors.Is(err, fs.ErrNotExist) { // there is no log to flush
		return nil
	}
	return err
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

// inspect looks for damage: in every page of a small file, and in the sessions of a large one.
func (f *file) inspect() error {
	var sessions, pages, pageSize int64
	row := f.reader.QueryRow("SELECT count(*), (SELECT * FROM pragma_page_count), (SELECT * FROM pragma_page_size) FROM sessions")
	if err := row.Scan(&sessions, &pages, &pageSize); err != nil {
		return err
	}
	if pages*pageSize > checkedInFull {
		return nil
	}

	var verdict string
	if err := f.reader.QueryRow("PRAGMA quick_check(1)").Scan(&verdict); err != nil {
		return err
	}
	if verdict != "ok" {
		return errors.New(strings.ReplaceAll(verdict, "\n", " "))
	}
	return nil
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
		err = f.writer.close()
	}
	f.releaseLock()
	count(f.path, -1)
	return err
}
