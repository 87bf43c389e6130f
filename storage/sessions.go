package storage

import (
	"database/sql"
	"errors"
	"time"
)

// SessionID numbers a project's sessions from 1.
type SessionID int64

// Session is one connection or one imported log.
type Session struct {
	ID       SessionID
	Name     string
	Started  time.Time
	Settings []byte // as JSON
	// Its frames have the indexes from First to below End.
	First, End     int
	Events, Faults int
}

// AddSession starts a session. With an ID, it restores that one in a new file.
func (s *Store) AddSession(session Session) (id SessionID, err error) {
	err = s.write(func(tx *transaction) error {
		row := tx.queryRow("INSERT INTO sessions (id, name, started, settings) VALUES (nullif(?, 0), ?, ?, ?) RETURNING id",
			int64(session.ID), session.Name, session.Started.UnixMicro(), string(session.Settings))
		return row.Scan(&id)
	})
	return id, err
}

// Sessions lists the sessions in the order in which they were added.
func (s *Store) Sessions() (all []Session, err error) {
	scan := func(r *sql.Rows) error {
		var session Session
		var started int64
		err := r.Scan(&session.ID, &session.Name, &started, &session.Settings, &session.Events, &session.Faults, &session.First, &session.End)
		session.Started = time.UnixMicro(started)
		all = append(all, session)
		return err
	}
	err = s.query(scan, `SELECT id, name, started, settings, events, faults,
		coalesce((SELECT min(f.id) FROM frames f WHERE f.id BETWEEN s.id << 32 AND (s.id + 1 << 32) - 1) - (id << 32), 0),
		coalesce((SELECT max(f.id) FROM frames f WHERE f.id BETWEEN s.id << 32 AND (s.id + 1 << 32) - 1) - (id << 32) + 1, 0)
		FROM sessions s ORDER BY id`)
	return all, err
}

// RenameSession sets a session's name.
func (s *Store) RenameSession(id SessionID, name string) error {
	return s.exec("UPDATE sessions SET name = ? WHERE id = ?", name, int64(id))
}

// DeleteSession removes a session and gives its space back. It works in
// portions, so that a recording is never held up for long.
func (s *Store) DeleteSession(id SessionID) error {
	for {
		deleted, err := s.deleteLastFrames(id)
		if err != nil {
			return err
		}
		if deleted == 0 {
			break
		}
	}

	return s.write(func(tx *transaction) error {
		_, err := tx.exec(`DELETE FROM topics WHERE session = ?1;
			DELETE FROM documents WHERE session = ?1;
			DELETE FROM sessions WHERE id = ?1`, int64(id))
		if err != nil {
			return err
		}
		return vacuum(tx)
	})
}

// deleteLastFrames deletes one portion from the end, so that what stays has no gap.
func (s *Store) deleteLastFrames(id SessionID) (deleted int64, err error) {
	const portion = 20000
	next := id + 1
	err = s.write(func(tx *transaction) error {
		result, err := tx.exec("DELETE FROM frames WHERE id IN (SELECT id FROM frames WHERE id >= ? AND id < ? ORDER BY id DESC LIMIT ?)",
			id.frame(0), next.frame(0), portion)
		if err != nil {
			return err
		}
		deleted, _ = result.RowsAffected()
		return vacuum(tx)
	})
	return deleted, err
}

// vacuum frees one page with each row that is read.
func vacuum(tx *transaction) error {
	rows, err := tx.query("PRAGMA incremental_vacuum")
	if err != nil {
		return err
	}
	for more := true; more; {
		more = rows.Next()
	}
	return errors.Join(rows.Err(), rows.Close())
}
