package storage

import (
	"os"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"probe101/engine/point"
	"probe101/engine/transfer"
)

// saveAsAround takes the steps of SaveAs, with a change between the copy and the switch.
func saveAsAround(t *testing.T, change func(*Store, SessionID)) *Store {
	t.Helper()
	folder := t.TempDir()
	s, id := filled(t, filepath.Join(folder, "old.p101"))
	must(t, s.AddFile(transfer.File{}, Offered, time.Now()))
	must(t, s.Put(Document{Session: id, Kind: Notes, JSON: []byte(`"note"`)}))
	must(t, s.Put(Document{Kind: Checkouts, JSON: []byte("{}")}))

	path := filepath.Join(folder, "new.p101")
	_, err := s.file.reader.Exec("VACUUM INTO ?", uri(path))
	must(t, err)
	change(s, id)

	next, err := openFile(path, true)
	must(t, err)
	must(t, s.change(next, true))
	return s
}

func expectRows(t *testing.T, s *Store, table string, want int) {
	t.Helper()
	var got int
	must(t, s.file.reader.QueryRow("SELECT count(*) FROM "+table).Scan(&got))
	if got != want {
		t.Errorf("%s has %d rows, want %d", table, got, want)
	}
}

func TestPointsSavedDuringACopyReachTheNewFileInOrder(t *testing.T) {
	want := []point.Point{{IOA: 9, Type: 1}, {IOA: 2, Type: 3}}
	s := saveAsAround(t, func(s *Store, _ SessionID) { must(t, s.SetPoints(want)) })
	got, err := s.Points()
	must(t, err)
	if !slices.Equal(got, want) {
		t.Errorf("points: %+v", got)
	}
}

func TestSettingsSavedDuringACopyReachTheNewFile(t *testing.T) {
	const want = `{"baud":1200}`
	s := saveAsAround(t, func(s *Store, _ SessionID) { must(t, s.SetSettings([]byte(want))) })
	got, err := s.Settings()
	must(t, err)
	if string(got) != want {
		t.Errorf("settings: %s", got)
	}
}

func TestASessionDeletedDuringACopyStaysDeleted(t *testing.T) {
	s := saveAsAround(t, func(s *Store, id SessionID) { must(t, s.DeleteSession(id)) })
	expectRows(t, s, "sessions", 0)
	expectRows(t, s, "frames", 0)
	expectRows(t, s, "topics", 0)
	expectRows(t, s, "documents", 1) // the checkout belongs to no session
}

func TestAFileDeletedDuringACopyStaysDeleted(t *testing.T) {
	s := saveAsAround(t, func(s *Store, _ SessionID) { must(t, s.DeleteFile(1)) })
	expectRows(t, s, "files", 0)
	expectRows(t, s, "frames", 100)
}

func TestACopyThatCannotBeSyncedReplacesNothing(t *testing.T) {
	path := filepath.Join(t.TempDir(), "job.p101")
	s, _ := filled(t, path)
	must(t, s.Close())

	// A link to nowhere can be renamed, but not synced.
	err := build(path, func(temporary string) error {
		must(t, os.Remove(temporary))
		return os.Symlink(temporary+"-gone", temporary)
	})
	if err == nil {
		t.Error("the failure was not reported")
	}
	expectWhole(t, path, 100)
}
