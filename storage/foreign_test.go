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
)

func closedProject(t *testing.T) string {
	path := filepath.Join(t.TempDir(), "a.p101")
	s, _ := filled(t, path)
	must(t, s.Close())
	return path
}

// otherProgram runs statements, and keeps its connection until the test ends.
func otherProgram(t *testing.T, path, statements string) *sql.DB {
	db := connect(path, readWrite)
	t.Cleanup(func() { _ = db.Close() })
	_, err := db.Exec(statements)
	must(t, err)
	return db
}

func copyFile(t *testing.T, from, to string) []byte {
	content, err := os.ReadFile(from)
	must(t, err)
	must(t, os.WriteFile(to, content, 0o600))
	return content
}

func expectUnchanged(t *testing.T, path string, before []byte) {
	t.Helper()
	after, err := os.ReadFile(path)
	if err != nil || !bytes.Equal(before, after) {
		t.Errorf("%s was changed: %v", filepath.Base(path), err)
	}
}

func TestASchemaThatIsNotOursIsRefused(t *testing.T) {
	const endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i + 1 FROM n) SELECT i AS id FROM n"
	for statements, named := range map[string]string{
		"CREATE TRIGGER quiet BEFORE INSERT ON frames BEGIN SELECT RAISE(IGNORE); END": `trigger "quiet"`,
		"DROP TABLE sessions; CREATE VIEW sessions AS " + endless:                      `view "sessions"`,
		"CREATE UNIQUE INDEX once ON files (ioa)":                                      `index "once"`,
		"ALTER TABLE points ADD COLUMN remark TEXT":                                    `table "points"`,
		"DROP TABLE topics": `table "topics"`,
	} {
		path := closedProject(t)
		must(t, otherProgram(t, path, statements).Close())
		for _, open := range []func(string) (*Store, error){Open, View} {
			if _, err := open(path); err == nil || !strings.Contains(err.Error(), named) {
				t.Errorf("%s: %v", statements, err)
			}
		}
	}
}

func TestAProjectThatWasAnalysedAndPackedIsStillOurs(t *testing.T) {
	path := closedProject(t)
	must(t, otherProgram(t, path, "ANALYZE; VACUUM").Close())
	expectWhole(t, path, 100)
}

func TestNoFrameIsTakenOnceTheFileOrItsLogIsGone(t *testing.T) {
	for _, suffix := range []string{"", logSuffix} {
		path := filepath.Join(t.TempDir(), "a.p101")
		s, id := filled(t, path)
		s.stop() // the line has been quiet, so no sync is due
		s.stopped.Wait()
		if runtime.GOOS == "windows" {
			t.Skip("this system protects open files")
		}

		must(t, os.Remove(path+suffix))
		if s.Appender(id).Append(polls(100, 1)) == nil {
			t.Errorf("a frame was taken without a.p101%s", suffix)
		}
		must(t, errors.Join(s.SaveAs(path+"2"), s.Close()))
		expectWhole(t, path+"2", 100)
	}
}

func TestNoFrameIsTakenOnceTheFileIsOverwritten(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.p101")
	s, id := filled(t, path)
	defer func() { _ = s.Close() }() // the file is destroyed
	must(t, s.Appender(id).Append(polls(100, 5000)))
	s.foldIfDue()
	must(t, s.Appender(id).Append(polls(5100, 1)))

	older, err := os.ReadFile(closedProject(t))
	must(t, err)
	if runtime.GOOS == "windows" {
		t.Skip("this system protects open files")
	}
	must(t, os.WriteFile(path, older, 0o600))
	if err := s.Appender(id).Append(polls(5101, 1)); !errors.Is(err, errOverwritten) || s.IsReadable() {
		t.Error(err)
	}
}

func TestALogThatACommitFoldsInIsNoOverwriting(t *testing.T) {
	s, id := filled(t, filepath.Join(t.TempDir(), "a.p101"))
	s.stop()
	s.stopped.Wait()
	for i := range 80 {
		must(t, s.Put(Document{Session: id, Kind: Operations, Number: int64(i), JSON: make([]byte, 1<<20)}))
	}
	must(t, s.Close())
}

// crashed returns a project of format 1 whose last frames are only in its log.
func crashed(t *testing.T) (path string, content, log []byte) {
	live := closedProject(t)
	otherProgram(t, live, "PRAGMA user_version = 1; PRAGMA journal_mode = WAL; INSERT INTO frames SELECT id + 100, time, flags, octets FROM frames")
	path = filepath.Join(t.TempDir(), "crashed.p101")
	return path, copyFile(t, live, path), copyFile(t, live+logSuffix, path+logSuffix)
}

func TestViewingACrashedProjectChangesNothing(t *testing.T) {
	path, content, log := crashed(t)
	s, err := View(path)
	must(t, err)
	sessions, err := s.Sessions()
	if err != nil || sessions[0].End != 200 || s.ReadOnly() == nil {
		t.Errorf("%+v, %v, %v", sessions, err, s.ReadOnly())
	}
	must(t, s.Close())

	expectUnchanged(t, path, content)
	expectUnchanged(t, path+logSuffix, log)
}

func TestACopyOfALiveProjectOpensWhereNoSideFileCanBeMade(t *testing.T) {
	const longestName = 255 // so that no suffix fits, for any user
	if runtime.GOOS == "windows" {
		t.Skip("such a name is too long here")
	}
	original, _, _ := crashed(t)
	path := filepath.Join(t.TempDir(), strings.Repeat("a", longestName))
	copyFile(t, original, path)

	s, err := Open(path)
	must(t, err)
	sessions, err := s.Sessions()
	if err != nil || sessions[0].End != 100 || !errors.Is(s.ReadOnly(), ErrReadOnly) {
		t.Errorf("%+v, %v, %v", sessions, err, s.ReadOnly())
	}
	must(t, s.Close())
}

func TestAnotherProgramsLockIsNamed(t *testing.T) {
	t.Run("reading", func(t *testing.T) {
		t.Parallel()
		path := closedProject(t)
		otherProgram(t, path, "BEGIN; SELECT count(*) FROM frames")
		s, err := Open(path)
		must(t, err)
		if !errors.Is(s.ReadOnly(), errLocked) {
			t.Error(s.ReadOnly())
		}
		must(t, s.Close())
	})
	t.Run("writing", func(t *testing.T) {
		t.Parallel()
		path := closedProject(t)
		otherProgram(t, path, "BEGIN EXCLUSIVE")
		if _, err := Open(path); !errors.Is(err, errLocked) {
			t.Error(err)
		}
	})
}
