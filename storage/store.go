// Package storage is the project file: an SQLite database with one writer.
// docs/project-file.md describes its schema.
package storage

import (
	"context"
	"database/sql"
	"errors"
	"fmt"
	"io/fs"

	"sync"
	"sync/atomic"
	"time"
)

const (
	syncInterval = 400 * time.Millisecond // bounds what a power cut can take
	foldInterval = 2 * time.Second        // bounds what a copy of the main file alone lacks
)

// Store is an open project file. It is safe for concurrent use.
type Store struct {
	mu      sync.RWMutex // held exclusively only to change files
	file    *file
	dirty   atomic.Bool // something was written since the last sync
	behind  atomic.Bool // and since the last fold
	trouble atomic.Pointer[error]
	stop    context.CancelFunc
	stopped sync.WaitGroup
}

func newStore(f *file, err error) (*Store, error) {
	if err != nil {
		return nil, err
	}
	ctx, stop := context.WithCancel(context.Background())
	s := &Store{file: f, stop: stop}
	s.stopped.Go(func() { every(ctx, syncInterval, s.syncIfDue) })
	s.stopped.Go(func() { every(ctx, foldInterval, s.foldIfDue) })
	return s, nil
}

// Create makes an empty project, in place of any closed project of that name.
func Create(path string) (*Store, error) { return newStore(createFile(path)) }

// Open opens a project for writing if it can, and else for viewing: see ReadOnly.
func Open(path string) (*Store, error) { return newStore(openFile(path, true)) }

// View opens a project for reading, without keeping others from recording into it.
func View(path string) (*Store, error) { return newStore(openFile(path, false)) }

// Path is the file's present name.
func (s *Store) Path() string {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.file.path
}

// ReadOnly gives the reason why the project cannot be changed, or nil.
func (s *Store) ReadOnly() error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	return s.file.why
}

// Close closes the file.
func (s *Store) Close() error {
	s.stop()
	s.stopped.Wait()
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.file.close()
}

// every calls do at each interval, until ctx ends.
func every(ctx context.Context, interval time.Duration, do func()) {
	ticker := time.NewTicker(interval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			do()
		}
	}
}

func (s *Store) noteChange() {
	s.dirty.Store(true)
	s.behind.Store(true)
}

func (s *Store) syncIfDue() {
	changed := s.dirty.Swap(false)
	if changed || s.trouble.Load() != nil {
		s.sync()
	}
}

// foldIfDue keeps the main file up to date, since people copy it without its side files.
func (s *Store) foldIfDue() {
	if s.trouble.Load() != nil {
		return
	}
	changed := s.behind.Swap(false)
	if !changed {
		return
	}

	s.mu.RLock()
	defer s.mu.RUnlock()
	if !s.file.fold() {
		s.behind.Store(true)
	}
}

// sync flushes the log, on which SQLite holds no lock. It also notices a
// vanished drive, which writes into the cache do not.
func (s *Store) sync() {
	s.mu.RLock()
	defer s.mu.RUnlock()
	err := s.file.inPlace()
	if err == nil {
		if err = syncFile(s.file.path + "-wal"); errors.Is(err, fs.ErrNotExist) {
			err = nil
		}
	}
	if err != nil {
		s.trouble.Store(&err)
	} else {
		s.trouble.Store(nil)
	}
}

func (s *Store) write(f func(*sql.Tx) error) error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.file.writer == nil {
		return s.file.why
	}
	var err error
	if trouble := s.trouble.Load(); trouble != nil {
		err = *trouble
	} else if err = transact(s.file.writer, f); err == nil {
		s.noteChange()
		return nil
	}
	return fmt.Errorf("the project cannot be written, as when a disk is full or a stick was pulled (%w)", err)
}

func (s *Store) exec(query string, args ...any) error {
	return s.write(func(tx *sql.Tx) error {
		_, err := tx.Exec(query, args...)
		return err
	})
}

// query calls scan for each row.
func (s *Store) query(scan func(*sql.Rows) error, query string, args ...any) error {
	s.mu.RLock()
	defer s.mu.RUnlock()
	rows, err := s.file.reader.Query(query, args...)
	if err == nil {
		for err == nil && rows.Next() {
			err = scan(rows)
		}
		err = errors.Join(err, rows.Err(), rows.Close())
	}
	if err != nil {
		return fmt.Errorf("the project cannot be read; it may be damaged (%w)", err)
	}
	return nil
}

// SaveAs copies the project and goes on in the copy. Recording waits only
// while what came during the copy is added. The old file stays.
func (s *Store) SaveAs(path string) error {
	var inPlace bool
	s.sync() // a file that is gone takes no more frames
	err := build(path, func(temporary string) error {
		s.mu.RLock()
		defer s.mu.RUnlock()
		source := s.file.reader
		if inPlace = s.file.inPlace() == nil; !inPlace && s.file.writer != nil {
			source = s.file.writer // its one connection still leads to the old file
		}
		_, err := source.Exec("VACUUM INTO ?", uri(temporary))
		return err
	})
	if err != nil {
		return err
	}
	next, err := openFile(path, true)
	if err != nil {
		return err
	}
	return s.change(next, inPlace)
}

// StartOver goes on in a new, empty file. It is for when the old one can no longer be read.
func (s *Store) StartOver(path string) error {
	next, err := createFile(path)
	if err != nil {
		return err
	}
	return s.change(next, false)
}

func (s *Store) change(next *file, catchUp bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()
	err := next.why
	if err == nil && catchUp && s.file.writer != nil {
		_, err = next.writer.Exec(`ATTACH ? AS old`, uri(s.file.path)+"?mode=ro")
		if err == nil {
			_, err = next.writer.Exec(catchUpSQL)
		}
	}
	if err != nil {
		return errors.Join(err, next.close())
	}
	_ = s.file.close() // all that it holds is in the new file, or beyond reach
	s.file = next
	s.trouble.Store(nil)
	s.noteChange()
	return nil
}

const catchUpSQL = `BEGIN;
INSERT OR REPLACE INTO sessions SELECT * FROM old.sessions;
INSERT OR REPLACE INTO documents SELECT * FROM old.documents;
INSERT INTO files SELECT * FROM old.files WHERE id > (SELECT coalesce(max(id), 0) FROM files);
CREATE TEMP TABLE copied AS SELECT id AS session,
	coalesce((SELECT max(f.id) FROM main.frames f WHERE f.id BETWEEN s.id << 32 AND (s.id + 1 << 32) - 1), (id << 32) - 1) AS last FROM main.sessions s;
INSERT INTO frames SELECT f.* FROM copied c CROSS JOIN old.frames f WHERE f.id > c.last AND f.id < c.session + 1 << 32;
INSERT OR IGNORE INTO topics SELECT t.* FROM copied c CROSS JOIN old.topics t WHERE t.session = c.session AND t.block >= (c.last - (c.session << 32)) >> 10;
DROP TABLE copied;
COMMIT; DETACH old`
