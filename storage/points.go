package storage

import (
	"database/sql"

	"probe101/engine/point"
)

// Settings returns the project's settings as JSON, or nil if none were saved.
func (s *Store) Settings() (json []byte, err error) {
	scan := func(r *sql.Rows) error { return r.Scan(&json) }
	err = s.query(scan, "SELECT json FROM settings")
	return json, err
}

// SetSettings replaces the settings.
func (s *Store) SetSettings(json []byte) error {
	return s.exec("INSERT OR REPLACE INTO settings VALUES (1, ?)", string(json))
}

// Points returns the point list in the order in which it was saved.
func (s *Store) Points() (points []point.Point, err error) {
	scan := func(r *sql.Rows) error {
		var p point.Point
		err := r.Scan(&p.CA, &p.IOA, &p.Type, &p.Name, &p.Value, &p.Unit, &p.Scale, &p.Offset, &p.States,
			&p.Group, &p.Feedback, &p.Select, &p.Bay, &p.Simulate, &p.Transmit)
		points = append(points, p)
		return err
	}
	err = s.query(scan, "SELECT * FROM points ORDER BY rowid")
	if err != nil {
		return nil, err
	}
	return points, s.addTraits(points)
}

// SetPoints replaces the point list, wholly or not at all.
func (s *Store) SetPoints(points []point.Point) error {
	return s.write(func(tx *transaction) error {
		if _, err := tx.exec("DELETE FROM points"); err != nil {
			return err
		}
		if err := putTraits(tx, points); err != nil {
			return err
		}
		return insertAll(tx, "INSERT INTO points VALUES (?,?,?,?,?,?,?,?,?,?,?,?,?,?,?)", points, func(p point.Point) []any {
			return []any{int64(p.CA), int64(p.IOA), int64(p.Type), p.Name, p.Value, p.Unit, p.Scale, p.Offset, p.States,
				int64(p.Group), int64(p.Feedback), p.Select, p.Bay, p.Simulate, string(p.Transmit)}
		})
	})
}
