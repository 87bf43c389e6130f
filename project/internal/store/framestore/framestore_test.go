package framestore_test

import (
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/framestore"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/traffic/recorder"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// recorded holds a poll and its event, and a second later another of each.
func recorded(t *testing.T) *session.Session {
	t.Helper()
	s := settings.Default()
	r, err := recorder.Start(session.Source{Store: fixture.Store(t), Plan: settings.Assume(s)}, "", s, time.Now())
	fixture.Must(t, err)
	r.Record(fixture.Entry(t, trace.TX, fixture.Poll))
	r.Record(fixture.Entry(t, trace.RX, fixture.BreakerOpens))
	time.Sleep(time.Second)
	r.Record(fixture.Entry(t, trace.TX, fixture.NextPoll))
	r.Record(fixture.Entry(t, trace.RX, fixture.BreakerCloses))
	fixture.Must(t, r.Flush())
	return r.Session()
}

func length(t *testing.T, l *framestore.Listing) int {
	t.Helper()
	_, err := l.Advance()
	fixture.Must(t, err)
	return l.Len()
}

func TestAFrameMustMatchEveryTerm(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := recorded(t)
		for text, want := range map[string]int{"": 4, "dir:tx": 2, "ioa:3001": 2, "ioa:3001 dir:tx": 0, "type:3 cause:3": 2, "ca:2": 0} {
			f, err := s.ParseFilter(text)
			fixture.Must(t, err)
			got := length(t, s.Frames(f))
			if got != want {
				t.Errorf("%q: %d frames, want %d", text, got, want)
			}
		}
	})
}

func TestATermThatCannotBeReadIsNamed(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		_, err := recorded(t).ParseFilter("busy cause:64")
		fixture.Refused(t, err, `"cause:64" is no filter term`)
	})
}

func TestEventsLeadToTheirFrames(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		events := recorded(t).Events(framestore.Filter{})
		fixture.Equal(t, length(t, events), 2)
		closing, _ := events.Event(1)
		fixture.Equal(t, closing.Frame, 3)
		fixture.Equal(t, closing.Object.Value, 2)
	})
}

func TestATimeLeadsToTheFirstFrameFromThenOn(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := recorded(t)
		fixture.Equal(t, s.FrameAt(time.Now().Add(-time.Millisecond)), 2)
	})
}

func TestANoteIsFoundByItsWords(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		s := recorded(t)
		fixture.Must(t, s.SetNote(1, "Wrong bay"))
		f, err := s.ParseFilter("wrong")
		fixture.Must(t, err)
		fixture.Equal(t, length(t, s.Frames(f)), 1)
	})
}

func TestALongListingFindsEveryRowThoughItKeepsFew(t *testing.T) {
	const exchanges = 12 * storage.BlockSize

	s := settings.Default()
	r, err := recorder.Start(session.Source{Store: fixture.Store(t), Plan: settings.Assume(s)}, "", s, time.Now())
	fixture.Must(t, err)
	events := r.Session().Events(framestore.Filter{})
	for i := range exchanges {
		r.Record(fixture.Entry(t, trace.TX, []string{fixture.Poll, fixture.NextPoll}[i%2]))
		r.Record(fixture.Entry(t, trace.RX, []string{fixture.BreakerOpens, fixture.BreakerCloses}[i%2]))
		if i%300 == 299 || i == exchanges-1 { // as a live listing grows, by parts of blocks
			fixture.Must(t, r.Flush())
			length(t, events)
			length(t, events)
		}
	}

	fixture.Equal(t, events.Len(), exchanges)
	for row := exchanges - 1; row >= 0; row -= 97 {
		event, _ := events.Event(row)
		fixture.Equal(t, event.Frame, 2*row+1)
		fixture.Equal(t, events.RowOfFrame(2*row), row)
		fixture.Equal(t, events.RowOfFrame(2*row+1), row)
	}
	fixture.Equal(t, events.RowOfFrame(2*exchanges), exchanges)
}
