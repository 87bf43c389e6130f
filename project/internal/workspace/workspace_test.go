package workspace

import (
	"testing"

	"probe101/project/internal/testing/fixture"
	"probe101/storage"
)

func opened(t *testing.T, store *storage.Store) *Workspace {
	t.Helper()
	s, err := Open(store)
	fixture.Must(t, err)
	return s
}

func TestTheLineServesOneJobAtATime(t *testing.T) {
	s := opened(t, fixture.Store(t))
	fixture.Must(t, s.TakeLine())
	fixture.Refused(t, s.TakeLine(), "in use")
	s.ReleaseLine()
	fixture.Must(t, s.TakeLine())
}

func TestAViewerCannotTakeTheLine(t *testing.T) {
	viewer, err := storage.View(fixture.Store(t).Path())
	fixture.Must(t, err)
	defer func() { fixture.Must(t, viewer.Close()) }()
	fixture.Refused(t, opened(t, viewer).TakeLine(), "nothing can be recorded")
}

func TestALineNeedsAPort(t *testing.T) {
	s := opened(t, fixture.Store(t))
	_, err := s.OpenLine(s.Plan(), "")
	fixture.Equal(t, err, ErrNoPort)
}
