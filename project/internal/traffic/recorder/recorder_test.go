package recorder

import (
	"path/filepath"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// started runs on virtual time, so that the store's own timers stay out of the way.
func started(t *testing.T) (*Recorder, *storage.Store) {
	t.Helper()
	store := fixture.Store(t)
	s := settings.Default()
	r, err := Start(session.Source{Store: store, Plan: settings.Assume(s)}, "", s, time.Now())
	fixture.Must(t, err)
	return r, store
}

func receiveEvent(t *testing.T, r *Recorder) {
	t.Helper()
	r.Record(fixture.Entry(t, trace.TX, fixture.Poll))
	r.Record(fixture.Entry(t, trace.RX, fixture.BreakerOpens))
}

func TestCommitStoresAnASDUThatArrived(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, store := started(t)
		receiveEvent(t, r)
		fixture.Must(t, r.Commit())
		frames, err := store.Frames(1, 0, 10, 0)
		fixture.Must(t, err)
		fixture.Equal(t, len(frames), 2)
	})
}

func TestAPollWaitsForTheNextFlush(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, _ := started(t)
		r.Record(fixture.Entry(t, trace.TX, fixture.Poll))
		fixture.Must(t, r.Commit())
		fixture.Equal(t, r.Session().End(), 0)
		fixture.Must(t, r.Flush())
		fixture.Equal(t, r.Session().End(), 1)
	})
}

func TestCommitStoresACommandBeforeItIsSent(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, store := started(t)
		r.Operation(master.Report{ID: 1, Changes: true, Outcome: master.Running})
		fixture.Must(t, r.Commit())
		stored, err := store.Documents(1, storage.Operations)
		fixture.Must(t, err)
		fixture.Equal(t, len(stored), 1)
	})
}

func TestCommitKeepsFailingWhileTheFileCannotBeWritten(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, store := started(t)
		fixture.Must(t, store.Close())
		receiveEvent(t, r)
		fixture.Refused(t, r.Commit(), "cannot be written")
		fixture.Refused(t, r.Commit(), "cannot be written")
	})
}

func TestAWaiverCannotBeGivenInAdvance(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, store := started(t)
		r.Waive()
		fixture.Must(t, store.Close())
		receiveEvent(t, r)
		fixture.Refused(t, r.Commit(), "cannot be written")
	})
}

func TestAWaiverLastsUntilRecordingWorksAgain(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		r, store := started(t)
		fixture.Must(t, store.Close())
		receiveEvent(t, r)
		fixture.Refused(t, r.Commit(), "cannot be written")
		r.Waive()
		fixture.Must(t, r.Commit())

		fixture.Must(t, store.StartOver(filepath.Join(t.TempDir(), "rescued.p101")))
		fixture.Must(t, r.Flush())
		waived, err := r.Trouble()
		fixture.Must(t, err)
		fixture.Equal(t, waived, false)
	})
}
