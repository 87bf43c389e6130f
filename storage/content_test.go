package storage

import (
	"bytes"
	"path/filepath"
	"slices"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

func TestFramesWithAnUnwantedMarkAreLeftOut(t *testing.T) {
	s, id := filled(t, filepath.Join(t.TempDir(), "a.p101"))
	b := polls(100, 2)
	b.Entries[0].Marks = trace.Idle
	must(t, s.Appender(id).Append(b))

	entries, err := s.Frames(id, 100, 102, trace.Idle)
	must(t, err)
	if len(entries) != 1 || entries[0].Index != 101 {
		t.Errorf("got %v, want frame 101 alone", entries)
	}
}

func TestARefusalCountsAsAFault(t *testing.T) {
	s, id := filled(t, filepath.Join(t.TempDir(), "a.p101"))
	b := polls(100, 1)
	b.Entries[0].ASDU = &asdu.ASDU{Type: asdu.SingleCommand, Cause: asdu.UnknownIOA}
	must(t, s.Appender(id).Append(b))

	sessions, err := s.Sessions()
	must(t, err)
	if sessions[0].Faults != 1 {
		t.Errorf("%d faults, want 1", sessions[0].Faults)
	}
}

func TestABatchThatIsTriedAgainKeepsItsTopics(t *testing.T) {
	s, id := filled(t, filepath.Join(t.TempDir(), "a.p101"))
	appender := s.Appender(id)
	b := polls(BlockSize, 1)

	must(t, s.exec("CREATE TRIGGER full BEFORE INSERT ON frames BEGIN SELECT raise(FAIL, 'full'); END"))
	if appender.Append(b) == nil {
		t.Fatal("the first try did not fail")
	}
	must(t, s.exec("DROP TRIGGER full"))
	must(t, appender.Append(b))

	_, found, err := s.NextBlock(id, Busy, BlockSize)
	must(t, err)
	if !found {
		t.Error("a filter would pass over the block")
	}
}

func TestAStoredFileKeepsItsSections(t *testing.T) {
	s, _ := filled(t, filepath.Join(t.TempDir(), "a.p101"))
	sections := [][]byte{{1, 2, 3}, {4, 5}}
	must(t, s.AddFile(transfer.File{Sections: sections}, Downloaded, time.Now()))

	files, err := s.Files()
	must(t, err)
	f, err := s.File(files[0])
	must(t, err)
	if !slices.EqualFunc(f.Sections, sections, bytes.Equal) {
		t.Errorf("got %v, want %v", f.Sections, sections)
	}
}

func TestFramesThatComeDuringACopyReachTheNewFile(t *testing.T) {
	s, id := filled(t, filepath.Join(t.TempDir(), "a.p101"))
	path := filepath.Join(t.TempDir(), "b.p101")

	// The steps of SaveAs, with frames between them.
	_, err := s.file.reader.Exec("VACUUM INTO ?", uri(path))
	must(t, err)
	must(t, s.Appender(id).Append(polls(100, 10)))
	next, err := openFile(path, true)
	must(t, err)
	must(t, s.change(next, true))

	must(t, s.Close())
	expectWhole(t, path, 110)
}
