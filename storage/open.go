package storage

import (
	"database/sql"
	"errors"
	"io/fs"
	"net/url"
	"os"
	"path/filepath"
	"strings"

	"github.com/gofrs/flock"

	"probe101/engine/message"
)

// Why a project is open for viewing only.
var (
	ErrReadOnly = message.Errorf("the project file or its folder is write-protected: save it elsewhere to change it")
	ErrInUse    = message.Errorf("the project is open in another Probe101, which may be recording: close it there, or use another file")
	errViewing  = message.Errorf("the project was opened for viewing")
)

// longLog lets the log reach 64 MiB before a commit must fold it in, which syncs the disk.
// Only a flood gets that far: otherwise fold has emptied it long before.
const longLog = "wal_autocheckpoint(16000)"

// nearlyLong is a size of the log from which the next commit may reach that.
const nearlyLong = 48 << 20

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
	readOnly   = "ro"
	readWrite  = "rw"
	unchanging = "immutable" // read without locks and side files
)

// file is the open handles of one project file.
type file struct {
	path    string
	info    fs.FileInfo // as it was opened
	logInfo fs.FileInfo
	watch   overwriteWatch
	lock    *flock.Flock
	writer  *writer // nil for viewing
	reader  *sql.DB
	folder  *sql.DB // folds the log into the main file, beside the writer
	why     error   // there is no writer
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
	if mode == unchanging {
		query.Set("mode", readOnly)
		query.Set("immutable", "1")
	}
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
		return nil, message.Errorf("%s does not exist: check the name (%w)", path, fs.ErrNotExist)
	}
	if err != nil {
		return nil, cannotOpen(path, err)
	}
	if err := identify(resolved); err != nil {
		return nil, cannotOpen(path, err)
	}

	f := &file{path: resolved, why: errViewing}
	f.watch.path = resolved
	count(resolved, 1)
	f.info, _ = os.Stat(resolved)

	if err := f.start(write); err != nil {
		_ = f.close()
		return nil, cannotOpen(path, err)
	}
	return f, nil
}

func cannotOpen(path string, err error) error {
	return message.Errorf("%s cannot be opened: %w", path, err)
}

// resolve gives the absolute path, without links.
func resolve(path string) (string, error) {
	target, err := filepath.EvalSymlinks(path)
	if err != nil {
		return "", err
	}
	return filepath.Abs(target)
}

// inPlace says why the paths no longer lead to the open file and its log, if they do not.
func (f *file) inPlace() error {
	_, err := f.logSize()
	return err
}

// logSize is inPlace, and says how long the log is.
func (f *file) logSize() (int64, error) {
	_, err := leadsStillTo(f.path, f.info)
	if err == nil {
		err = f.watch.check()
	}
	if err != nil || f.logInfo == nil {
		return 0, err
	}
	return leadsStillTo(f.path+logSuffix, f.logInfo)
}

func leadsStillTo(path string, opened fs.FileInfo) (size int64, err error) {
	now, err := os.Stat(path)
	if err != nil {
		return 0, err
	}
	if !os.SameFile(opened, now) {
		return 0, message.Errorf("another program has replaced the file")
	}
	return now.Size(), nil
}

func (f *file) start(write bool) error {
	// A file with a journal cannot be read until that is rolled back, so then even a viewer takes the lock.
	hasJournal := exists(f.path + journalSuffix)
	if write || hasJournal {
		f.why = f.acquire()
	}
	if f.lock != nil && hasJournal {
		f.rollBack()
	}
	err := f.startReading()
	if err != nil {
		return explainInspection(err)
	}
	if !write {
		f.releaseLock()
		f.why = errViewing
	}
	if f.lock == nil {
		return nil
	}

	// The syncer makes commits durable, so that no commit waits for the disk.
	writer, err := openWriter(f.path, "journal_mode(WAL)", "synchronous(NORMAL)", longLog)
	switch {
	case isLocked(err):
		f.why = message.Errorf("the project cannot be changed: %w", errLocked)
	case err != nil:
		f.why = message.Errorf("%w (%w)", ErrReadOnly, err)
	default:
		f.writer = writer
		f.folder = connect(f.path, readWrite)
		f.logInfo, _ = os.Stat(f.path + logSuffix) // without one, only the main file is watched
		f.watch.allow()()
	}
	return nil
}

// startReading also opens a copy of a live project in a write-protected folder.
// Such a copy is marked as having a log, and SQLite would want to make one.
func (f *file) startReading() error {
	f.reader = connect(f.path, readOnly)
	err := f.inspect()
	if !needsSideFiles(err) || exists(f.path+logSuffix) || exists(f.path+journalSuffix) {
		return err
	}

	_ = f.reader.Close()
	f.reader = connect(f.path, unchanging)
	return f.inspect()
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
	if f.watch.check() != nil {
		return false
	}
	defer f.watch.allow()()

	var busy, logged, folded int
	err := f.folder.QueryRow("PRAGMA wal_checkpoint(PASSIVE)").Scan(&busy, &logged, &folded)
	return err == nil && busy == 0 && folded == logged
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
