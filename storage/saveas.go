package storage

import "errors"

// SaveAs copies the project and goes on in the copy. Recording waits only
// while what changed during the copy is caught up. The old file stays.
func (s *Store) SaveAs(path string) error {
	var inPlace bool
	s.sync() // a file that is gone takes no more frames
	err := build(path, func(temporary string) error {
		s.mu.RLock()
		defer s.mu.RUnlock()

		if err := s.file.watch.check(); err != nil {
			return err
		}
		inPlace = s.file.inPlace() == nil
		exec := s.file.reader.Exec
		if !inPlace && s.file.writer != nil {
			exec = s.file.writer.Exec // its one connection still leads to the old file
		}
		_, err := exec("VACUUM INTO ?", uri(temporary))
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

// IsReadable reports that all of the file can still be read, so that a copy which failed did so for another reason.
func (s *Store) IsReadable() bool {
	s.mu.RLock()
	defer s.mu.RUnlock()
	if s.file.watch.check() != nil {
		return false
	}
	w := s.file.writer
	if w == nil {
		return quickCheck(s.file.reader.QueryRow) == nil
	}

	w.mu.Lock()
	defer w.mu.Unlock()
	return quickCheck(w.queryRow) == nil
}

// StartOver goes on in a new, empty file. It is for when the old one can no longer be read.
func (s *Store) StartOver(path string) error {
	next, err := createFile(path)
	if err != nil {
		return err
	}
	return s.change(next, false)
}

// change goes on in the next file, or closes it if that fails.
func (s *Store) change(next *file, catchUp bool) error {
	s.mu.Lock()
	defer s.mu.Unlock()

	if next.why != nil {
		return errors.Join(next.why, next.close())
	}
	if catchUp && s.file.writer != nil {
		if err := next.catchUpWith(s.file); err != nil {
			return errors.Join(err, next.close())
		}
	}

	_ = s.file.close() // all that it holds is in the new file, or beyond reach
	s.file = next
	s.trouble.Store(nil)
	s.noteChange()
	return nil
}

// catchUpWith repeats what has changed in the old file since it was copied.
func (f *file) catchUpWith(old *file) error {
	if _, err := f.writer.Exec("ATTACH ? AS old", uri(old.path)+"?mode=ro"); err != nil {
		return err
	}
	_, err := f.writer.Exec(catchUpSQL)
	return err
}

const catchUpSQL = "BEGIN;" + dropDeletedSQL + replaceSetupSQL + addRecordedSQL + "COMMIT; DETACH old"

// A session's frames are deleted from its end, so one that is half deleted is caught up too.
const dropDeletedSQL = `
CREATE TEMP TABLE kept AS SELECT id AS session,
	coalesce((SELECT max(f.id) FROM old.frames f WHERE f.id BETWEEN s.id << 32 AND (s.id + 1 << 32) - 1), (id << 32) - 1) AS last
	FROM main.sessions s;
DELETE FROM main.frames WHERE id IN (SELECT f.id FROM kept k CROSS JOIN main.frames f WHERE f.id > k.last AND f.id < k.session + 1 << 32);
DROP TABLE kept;
DELETE FROM main.topics WHERE session IN (SELECT id FROM main.sessions EXCEPT SELECT id FROM old.sessions);
DELETE FROM main.documents WHERE session IN (SELECT id FROM main.sessions EXCEPT SELECT id FROM old.sessions);
DELETE FROM main.sessions WHERE id NOT IN (SELECT id FROM old.sessions);
DELETE FROM main.files WHERE id NOT IN (SELECT id FROM old.files);
`

const replaceSetupSQL = `
INSERT OR REPLACE INTO main.settings SELECT * FROM old.settings;
DELETE FROM main.points;
INSERT INTO main.points SELECT * FROM old.points ORDER BY rowid;
`

const addRecordedSQL = `
INSERT OR REPLACE INTO sessions SELECT * FROM old.sessions;
INSERT OR REPLACE INTO documents SELECT * FROM old.documents;
INSERT INTO files SELECT * FROM old.files WHERE id > (SELECT coalesce(max(id), 0) FROM files);
CREATE TEMP TABLE copied AS SELECT id AS session,
	coalesce((SELECT max(f.id) FROM main.frames f WHERE f.id BETWEEN s.id << 32 AND (s.id + 1 << 32) - 1), (id << 32) - 1) AS last
	FROM main.sessions s;
INSERT INTO frames SELECT f.* FROM copied c CROSS JOIN old.frames f WHERE f.id > c.last AND f.id < c.session + 1 << 32;
INSERT OR IGNORE INTO topics SELECT t.* FROM copied c CROSS JOIN old.topics t
	WHERE t.session = c.session AND t.block >= (c.last - (c.session << 32)) >> 10;
DROP TABLE copied;
`
