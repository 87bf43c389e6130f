package storage

import (
	"fmt"
)

// applicationID is "P101".
const applicationID = 0x50313031

// migrations[n] takes a file from format n to n+1. A released step never
// changes: add another, and a sample file to project/testdata.
var migrations = []string{`
CREATE TABLE settings (id INTEGER PRIMARY KEY CHECK (id = 1), json TEXT NOT NULL);
CREATE TABLE points (
	ca INTEGER NOT NULL, ioa INTEGER NOT NULL, type INTEGER NOT NULL, name TEXT NOT NULL, value REAL,
	unit TEXT NOT NULL, scale REAL NOT NULL, shift REAL NOT NULL, states TEXT NOT NULL, grp INTEGER NOT NULL,
	feedback INTEGER NOT NULL, selected INTEGER NOT NULL, bay TEXT NOT NULL, simulate TEXT NOT NULL, transmit TEXT NOT NULL);
CREATE TABLE sessions (
	id INTEGER PRIMARY KEY AUTOINCREMENT, name TEXT NOT NULL, started INTEGER NOT NULL, settings TEXT NOT NULL,
	events INTEGER NOT NULL DEFAULT 0, faults INTEGER NOT NULL DEFAULT 0);
CREATE TABLE frames (id INTEGER PRIMARY KEY, time INTEGER NOT NULL, flags INTEGER NOT NULL, octets BLOB NOT NULL);
CREATE TABLE topics (session INTEGER, topic INTEGER, block INTEGER, PRIMARY KEY (session, topic, block)) WITHOUT ROWID;
CREATE TABLE documents (session INTEGER, kind TEXT, number INTEGER, json TEXT NOT NULL, PRIMARY KEY (kind, session, number)) WITHOUT ROWID;
CREATE TABLE files (
	id INTEGER PRIMARY KEY AUTOINCREMENT, received INTEGER NOT NULL, origin TEXT NOT NULL,
	ca INTEGER NOT NULL, ioa INTEGER NOT NULL, nof INTEGER NOT NULL, parent INTEGER NOT NULL, kind INTEGER NOT NULL,
	status INTEGER NOT NULL, time BLOB, sections TEXT NOT NULL, data BLOB NOT NULL);
`,
	// Format 2 has the tables of format 1. Its frames may be IEC 104's, which an older program would misread.
	`SELECT 1`,
	// So has format 3, whose frames and points may be IEC 103's.
	`SELECT 1`,
}

// migrate brings a file to the present format, wholly or not at all.
func (w *writer) migrate() error {
	var version int
	if err := w.queryRow("PRAGMA user_version").Scan(&version); err != nil {
		return err
	}
	if version >= len(migrations) {
		return nil
	}

	return w.transact(func(tx *transaction) error {
		for _, step := range migrations[max(0, version):] {
			if _, err := tx.exec(step); err != nil {
				return err
			}
		}
		_, err := tx.exec(fmt.Sprintf("PRAGMA application_id = %d; PRAGMA user_version = %d", applicationID, len(migrations)))
		return err
	})
}
