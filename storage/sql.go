package storage

import (
	"database/sql"
	"errors"
	"runtime"

	"probe101/engine/message"
)

// write runs f in one transaction.
func (s *Store) write(f func(*transaction) error) error {
	s.mu.RLock()
	defer s.mu.RUnlock()

	if s.file.writer == nil {
		return s.file.why
	}
	if err := s.syncError(); err != nil {
		return cannotWrite(err)
	}
	committed := func() {}
	err := s.file.writer.transact(func(tx *transaction) error {
		err := f(tx)
		if err != nil {
			return err
		}
		committed, err = s.file.beforeCommit()
		return err
	})
	committed()
	if err != nil {
		return cannotWrite(err)
	}
	s.noteChange()
	return nil
}

// beforeCommit notices a file that was deleted, replaced or overwritten, into which SQLite would go on writing.
// Windows lets no program do that to an open file.
func (f *file) beforeCommit() (committed func(), err error) {
	if runtime.GOOS == "windows" {
		return func() {}, nil
	}
	size, err := f.logSize()
	if size > nearlyLong {
		return f.watch.allow(), err
	}
	return func() {}, err
}

func cannotWrite(err error) error {
	return message.Errorf("the project cannot be written, as when a disk is full, a stick was pulled or the file was deleted (%w)", err)
}

func (s *Store) exec(query string, args ...any) error {
	return s.write(func(tx *transaction) error {
		_, err := tx.exec(query, args...)
		return err
	})
}

// query calls scan for each row.
func (s *Store) query(scan func(*sql.Rows) error, query string, args ...any) error {
	s.mu.RLock()
	defer s.mu.RUnlock()

	err := eachRow(s.file.reader, scan, query, args...)
	if err != nil {
		return cannotRead(err)
	}
	return nil
}

func eachRow(db *sql.DB, scan func(*sql.Rows) error, query string, args ...any) error {
	rows, err := db.Query(query, args...)
	if err != nil {
		return err
	}
	for err == nil && rows.Next() {
		err = scan(rows)
	}
	return errors.Join(err, rows.Err(), rows.Close())
}

func cannotRead(err error) error {
	return message.Errorf("the project cannot be read; it may be damaged (%w)", err)
}

func insertAll[T any](tx *transaction, query string, items []T, columns func(T) []any) error {
	for _, item := range items {
		if _, err := tx.exec(query, columns(item)...); err != nil {
			return err
		}
	}
	return nil
}
