package filestore

import (
	"testing"

	"probe101/engine/transfer"
	"probe101/project/internal/testing/fixture"
	"probe101/storage"
)

func fileOf(content string) transfer.File {
	f := transfer.File{Sections: [][]byte{[]byte(content)}}
	f.Name = transfer.Name{CA: 1, IOA: 30000, NOF: 1}
	return f
}

func countAfterKeeping(t *testing.T, contents ...string) int {
	t.Helper()
	c := Store{Store: fixture.Store(t)}
	for _, content := range contents {
		fixture.Must(t, c.Keep(fileOf(content), storage.Downloaded))
	}
	files, err := c.Store.Files()
	fixture.Must(t, err)
	return len(files)
}

func TestTheSameFileIsKeptOnce(t *testing.T) {
	fixture.Equal(t, countAfterKeeping(t, "one", "one"), 1)
}

func TestOtherContentUnderTheSameNameIsKeptToo(t *testing.T) {
	fixture.Equal(t, countAfterKeeping(t, "one", "two"), 2)
}

func TestAFileOfAnotherLengthIsStillLacking(t *testing.T) {
	c := Store{Store: fixture.Store(t)}
	held := fileOf("one")
	fixture.Must(t, c.Keep(held, storage.Downloaded))
	grown := transfer.Entry{Name: held.Name, Length: 4}
	fixture.Equal(t, c.Lacks([]transfer.Entry{held.Entry, grown}), []transfer.Entry{grown})
}
