package storage

import (
	"database/sql"
	"encoding/json"
	"time"

	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/transfer"
)

// Origin is how a file came into the project.
type Origin string

// The origins.
const (
	Downloaded Origin = "downloaded"
	Uploaded   Origin = "uploaded to us"
	Recovered  Origin = "seen on the line"
	Offered    Origin = "added from disk"
)

var originLabels = map[Origin]message.Text{
	Downloaded: "downloaded",
	Uploaded:   "uploaded to us",
	Recovered:  "seen on the line",
	Offered:    "added from disk",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (o Origin) Message() message.Text { return message.Or(originLabels[o], string(o)) }

// FileInfo describes a stored file.
type FileInfo struct {
	transfer.Entry
	ID       int64
	Received time.Time
	Origin   Origin
}

// AddFile stores a whole file. It never replaces another, and is on the disk when it returns.
func (s *Store) AddFile(f transfer.File, origin Origin, received time.Time) error {
	lengths := make([]int, len(f.Sections))
	for i, section := range f.Sections {
		lengths[i] = len(section)
	}
	sections, _ := json.Marshal(lengths) // numbers always marshal
	tag := f.Time.Octets(f.Time.Size())

	err := s.exec("INSERT INTO files VALUES (NULL,?,?,?,?,?,?,?,?,?,?,coalesce(?, x''))",
		received.UnixMicro(), string(origin),
		int64(f.CA), int64(f.IOA), int64(f.NOF), int64(f.Parent), int64(f.Kind), int64(f.Status),
		tag, string(sections), f.Data())
	if err != nil {
		return err
	}

	s.sync()
	return s.syncError()
}

// Files lists the stored files, oldest first.
func (s *Store) Files() (all []FileInfo, err error) {
	scan := func(r *sql.Rows) error {
		var f FileInfo
		var received int64
		var tag []byte
		err := r.Scan(&f.ID, &received, &f.Origin, &f.CA, &f.IOA, &f.NOF, &f.Parent, &f.Kind, &f.Status, &tag, &f.Length)
		f.Received = time.UnixMicro(received)
		f.Time = element.ParseTime(tag)
		all = append(all, f)
		return err
	}
	err = s.query(scan, "SELECT id, received, origin, ca, ioa, nof, parent, kind, status, time, length(data) FROM files ORDER BY id")
	return all, err
}

// File returns a stored file with its sections.
func (s *Store) File(info FileInfo) (transfer.File, error) {
	f := transfer.File{Entry: info.Entry}
	scan := func(r *sql.Rows) error {
		var sections, data []byte
		if err := r.Scan(&sections, &data); err != nil {
			return err
		}

		var lengths []int
		err := json.Unmarshal(sections, &lengths)
		for _, n := range lengths {
			if n < 0 || n > len(data) {
				return message.Errorf("a file's sections do not fit its data")
			}
			f.Sections = append(f.Sections, data[:n])
			data = data[n:]
		}
		return err
	}
	err := s.query(scan, "SELECT sections, data FROM files WHERE id = ?", info.ID)
	return f, err
}

// DeleteFile removes a stored file.
func (s *Store) DeleteFile(id int64) error { return s.exec("DELETE FROM files WHERE id = ?", id) }
