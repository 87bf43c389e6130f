package storage

import (
	"bytes"
	"database/sql"
	"errors"
	"os"
	"path/filepath"
	"runtime"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/point"
	"probe101/engine/trace"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

const hostileName = `'); DROP TABLE points; -- =E01+Q0 Ü`

var poll = []byte{0x10, 0x5B, 0x01, 0x5C, 0x16}

func polls(from, n int) (b Batch) {
	for i := range n {
		b.Entries = append(b.Entries, trace.Entry{Index: from + i, Time: time.Unix(1773480413, 0), Direction: trace.TX, Frame: ft12.AddressSize(1).Parse(poll)})
	}
	return b
}

// filled returns an open store with a point and a session of 100 frames.
func filled(t *testing.T, path string) (*Store, SessionID) {
	s, err := Create(path)
	must(t, err)
	t.Cleanup(func() { _ = s.Close() })
	must(t, s.SetPoints([]point.Point{{CA: 1, IOA: 1001, Type: asdu.Type(1), Name: hostileName}}))
	id, err := s.AddSession(Session{Name: hostileName, Started: time.Now(), Settings: []byte("{}")})
	must(t, err)
	must(t, s.Appender(id).Append(polls(0, 100)))
	return s, id
}

func expectWhole(t *testing.T, path string, frames int) {
	t.Helper()
	s, err := View(path)
	must(t, err)
	defer func() { must(t, s.Close()) }()
	points, err := s.Points()
	must(t, err)
	entries, err := s.Frames(1, 0, 1000, 0)
	must(t, err)
	if len(points) != 1 || points[0].Name != hostileName || len(entries) != frames || !bytes.Equal(entries[frames-1].Frame.Raw, poll) {
		t.Errorf("points %v, %d frames", points, len(entries))
	}
}

func TestAClosedProjectIsOneFileUnderAnyName(t *testing.T) {
	for _, name := range []string{"a b.p101", "#1?mode=memory.p101", "100%25.p101", "Подстанция 变电站.p101"} {
		if runtime.GOOS == "windows" { // which allows no question mark
			name = strings.ReplaceAll(name, "?", "&")
		}
		path := filepath.Join(t.TempDir(), name)
		s, _ := filled(t, path)
		must(t, s.Close())
		expectWhole(t, path, 100)
		if files, _ := os.ReadDir(filepath.Dir(path)); len(files) != 1 || files[0].Name() != name {
			t.Errorf("%s left %v", name, files)
		}
	}
}

func TestASecondWriterOnlyViews(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.p101")
	filled(t, path)
	second, err := Open(path)
	must(t, err)
	if err := second.SetSettings([]byte("{}")); !errors.Is(err, ErrInUse) {
		t.Error(err)
	}
	must(t, second.Close())
	if !IsOpen(path) {
		t.Error("the first writer has lost its lock")
	}
}

func TestAWriteProtectedProjectOpensForViewing(t *testing.T) {
	if os.Geteuid() == 0 {
		t.Skip("root may write everywhere")
	}
	path := filepath.Join(t.TempDir(), "a.p101")
	s, _ := filled(t, path)
	must(t, errors.Join(s.Close(), os.Chmod(path, 0o444)))
	s, err := Open(path)
	must(t, err)
	if !errors.Is(s.ReadOnly(), ErrReadOnly) {
		t.Error(s.ReadOnly())
	}
	must(t, s.Close())
	expectWhole(t, path, 100)
}

func TestSaveAsWhileRecording(t *testing.T) {
	old, fresh := filepath.Join(t.TempDir(), "a.p101"), filepath.Join(t.TempDir(), "b.p101")
	s, id := filled(t, old)
	appender := s.Appender(id)
	if s.SaveAs(old) == nil {
		t.Error("the open file was replaced")
	}
	must(t, appender.Append(polls(100, 10)))
	must(t, s.SaveAs(fresh))
	must(t, appender.Append(polls(110, 10)))
	must(t, s.Close())
	expectWhole(t, old, 110)
	expectWhole(t, fresh, 120)
}

func TestUnfitFilesAreRefusedAndLeftAlone(t *testing.T) {
	alter := func(statement string) func(string) error {
		return func(path string) error {
			db, err := sql.Open("sqlite", path)
			if err == nil {
				_, err = db.Exec(statement)
			}
			return errors.Join(err, db.Close())
		}
	}
	for _, c := range []struct {
		reason string
		spoil  func(path string) error
	}{
		{"not a Probe101 project", func(path string) error { return os.WriteFile(path, []byte("ioa,type\n1,1\n"), 0o600) }},
		{"not a Probe101 project", alter("PRAGMA application_id = 7")},
		{"newer", alter("PRAGMA user_version = 99")},
		{"damaged", func(path string) error { return os.Truncate(path, 6000) }},
	} {
		path := filepath.Join(t.TempDir(), "a.p101")
		s, _ := filled(t, path)
		must(t, errors.Join(s.Close(), c.spoil(path)))
		before, _ := os.ReadFile(path)
		if _, err := Open(path); err == nil || !strings.Contains(err.Error(), c.reason) {
			t.Errorf("want %q, got %v", c.reason, err)
		}
		if after, _ := os.ReadFile(path); !bytes.Equal(before, after) {
			t.Errorf("%s: the file was changed", c.reason)
		}
	}
}

func TestDeletingASessionFreesItsSpace(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.p101")
	s, _ := filled(t, path)
	id, err := s.AddSession(Session{Settings: []byte("{}")})
	must(t, err)
	must(t, s.Appender(id).Append(polls(0, 10_000)))
	must(t, errors.Join(s.DeleteSession(id), s.Close()))
	expectWhole(t, path, 100)
	if info, _ := os.Stat(path); info.Size() > 100_000 {
		t.Errorf("%d octets remain", info.Size())
	}
}

func TestAFileThatIsTakenAwayStopsRecordingAndCanStillBeSaved(t *testing.T) {
	for name, take := range map[string]func(string) error{
		"deleted": os.Remove,
		"replaced": func(path string) error {
			return errors.Join(os.WriteFile(path+"~", nil, 0o600), os.Rename(path+"~", path))
		},
	} {
		old, fresh := filepath.Join(t.TempDir(), "a.p101"), filepath.Join(t.TempDir(), "b.p101")
		s, id := filled(t, old)
		if take(old) != nil {
			t.Skip("this system protects open files")
		}
		if s.sync(); s.Appender(id).Append(polls(100, 10)) == nil {
			t.Errorf("%s: it took frames", name)
		}
		must(t, s.SaveAs(fresh))
		must(t, errors.Join(s.Appender(id).Append(polls(100, 10)), s.Close()))
		expectWhole(t, fresh, 110)
	}
}

func TestAProjectThatAnotherIsMakingIsNotMadeTwice(t *testing.T) {
	other := &file{path: filepath.Join(t.TempDir(), "a.p101")}
	must(t, other.takeLock())
	defer other.releaseLock()
	if _, err := Create(other.path); !errors.Is(err, ErrInUse) || exists(other.path) {
		t.Error(err)
	}
}

func TestACopyOfTheMainFileAloneHoldsTheRecording(t *testing.T) {
	folder := t.TempDir()
	path, copied := filepath.Join(folder, "open.p101"), filepath.Join(folder, "copy.p101")
	synctest.Test(t, func(t *testing.T) {
		s, id := filled(t, path)
		appender := s.Appender(id)
		for second := range 15 {
			must(t, appender.Append(polls(100+10*second, 10)))
			time.Sleep(time.Second)
		}
		time.Sleep(foldInterval)
		synctest.Wait()

		content, err := os.ReadFile(path)
		must(t, err)
		must(t, os.WriteFile(copied, content, 0o600))
		expectWhole(t, copied, 250)
	})
}
