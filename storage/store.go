// Package storage is the project file: an SQLite database with one writer.
// docs/project-file.md describes its schema.
package storage

import (
	"context"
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
	if changed || s.syncError() != nil {
		s.sync()
	}
}

// foldIfDue keeps the main file up to date, since people copy it without its side files.
func (s *Store) foldIfDue() {
	if s.syncError() != nil {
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

	if err := s.file.sync(); err != nil {
		s.trouble.Store(&err)
		return
	}
	s.trouble.Store(nil)
}

// syncError is why the last sync failed, or nil.
func (s *Store) syncError() error {
	trouble := s.trouble.Load()
	if trouble == nil {
		return nil
	}
	return *trouble
}
