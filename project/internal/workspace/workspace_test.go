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
	lines, err := s.TakeLines(s.Plan(), s.Plan())
	fixture.Must(t, err)
	for _, l := range lines {
		_, err = s.TakeLine(s.Plan())
		fixture.Refused(t, err, "in use")
		l.Release()
	}
	_, err = s.TakeLine(s.Plan())
	fixture.Must(t, err)
}

func TestTwoLinesCannotShareAPort(t *testing.T) {
	s := opened(t, fixture.Store(t))
	plan := s.Plan()
	plan.Port = "COM3"
	_, err := s.TakeLines(plan, plan)
	fixture.Refused(t, err, "give each its own")
}

func TestAViewerCannotTakeTheLine(t *testing.T) {
	viewer, err := storage.View(fixture.Store(t).Path())
	fixture.Must(t, err)
	defer func() { fixture.Must(t, viewer.Close()) }()
	s := opened(t, viewer)
	_, err = s.TakeLine(s.Plan())
	fixture.Refused(t, err, "nothing can be recorded")
}

func TestALineNeedsAPort(t *testing.T) {
	s := opened(t, fixture.Store(t))
	l, err := s.TakeLine(s.Plan())
	fixture.Must(t, err)
	_, err = l.Open(nil)
	fixture.Equal(t, err, ErrNoPort)
}
