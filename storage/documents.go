package storage

import "database/sql"

// Kind is a sort of document.
type Kind string

// The kinds.
const (
	Operations  Kind = "operation"   // numbered as they started
	Notes       Kind = "note"        // numbered by frame index
	Checks      Kind = "check"       // the cases of a station check, in order
	Checkouts   Kind = "checkout"    // of session 0, numbered by point
	Runs        Kind = "run"         // of sequences, numbered as they started
	Steps       Kind = "step"        // their results, numbered by run and position
	Sequences   Kind = "sequence"    // of session 0
	Comparison  Kind = "comparison"  // of session 0: the one that the report shows
	Channels    Kind = "channels"    // of session 0: how a record is analysed, numbered by its fingerprint
	Gateway     Kind = "gateway"     // of session 0: the map of a gateway, and the settings of its field line
	GatewayRuns Kind = "gateway-run" // the results of its tests, numbered by their start
	traits      Kind = "traits"      // of session 0: what the table of points has no columns for
)

// Document is a small record in JSON.
type Document struct {
	Session SessionID
	Kind    Kind
	Number  int64
	JSON    []byte
}

func putDocuments(tx *transaction, documents []Document) error {
	return insertAll(tx, "INSERT OR REPLACE INTO documents VALUES (?,?,?,?)", documents, func(d Document) []any {
		return []any{int64(d.Session), string(d.Kind), d.Number, string(d.JSON)}
	})
}

// Put adds or replaces documents.
func (s *Store) Put(documents ...Document) error {
	return s.write(func(tx *transaction) error { return putDocuments(tx, documents) })
}

// Remove deletes a document.
func (s *Store) Remove(id SessionID, kind Kind, number int64) error {
	return s.exec("DELETE FROM documents WHERE kind = ? AND session = ? AND number = ?", string(kind), int64(id), number)
}

// Documents returns a session's documents of one kind, by number.
func (s *Store) Documents(id SessionID, kind Kind) (all []Document, err error) {
	scan := func(r *sql.Rows) error {
		d := Document{Session: id, Kind: kind}
		err := r.Scan(&d.Number, &d.JSON)
		all = append(all, d)
		return err
	}
	err = s.query(scan, "SELECT number, json FROM documents WHERE kind = ? AND session = ? ORDER BY number", string(kind), int64(id))
	return all, err
}
