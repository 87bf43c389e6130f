package replay

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"probe101/engine/asdu"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
)

// stage is a recording, and a master that counts the events which it gets.
type stage struct {
	*Recording
	mock.Bench
	received atomic.Int64
}

func onStage(t *testing.T, script string, buffer int, test func(*testing.T, *stage)) {
	synctest.Test(t, func(t *testing.T) {
		stored := mock.Record(t, script)
		recording, err := Read(t.Context(), stored.From, stored.Info, nil)
		fixture.Must(t, err)

		s := &stage{Recording: recording}
		master := &mock.Peer{OnASDU: func(a asdu.ASDU) {
			if a.IsEvent() {
				s.received.Add(int64(len(a.Objects)))
			}
		}}

		ours := mock.Settings(settings.Slave)
		ours.Buffer = buffer
		s.Bench = master.Connect(t, ours, recording.Points)
		test(t, s)
	})
}

func (s *stage) play(t *testing.T) (confirmed int, err error) {
	err = s.Play(t.Context(), s.Live, Pace{Speed: 1}, func(done, _ int) { confirmed = done })
	return confirmed, err
}

var event = mock.Sent(mock.Event(mock.Spontaneous, 3001, mock.On, "NOW"))

func TestAFrameOfMoreEventsThanTheBufferHoldsLosesNone(t *testing.T) {
	burst := "S 01 19 03 00 0100"
	for ioa := range 25 {
		burst += fmt.Sprintf(" %02X0100 01", ioa)
	}

	onStage(t, "open;"+burst, 10, func(t *testing.T, s *stage) {
		confirmed, err := s.play(t)
		fixture.Must(t, err)
		fixture.Equal(t, confirmed, 25)
		fixture.Equal(t, s.received.Load(), 25)
	})
}

func TestAnEventThatWentToTwoClientsIsPlayedOnce(t *testing.T) {
	script := "open; open;" + strings.Repeat("+ 1s; on 1;"+event+"on 2;"+event, 3)
	onStage(t, script, 100, func(t *testing.T, s *stage) {
		_, err := s.play(t)
		fixture.Must(t, err)
		fixture.Equal(t, s.Events, 3)
		fixture.Equal(t, s.received.Load(), 3)
	})
}

func TestAReplayEndsOnlyOnceItsEventsAreAcknowledged(t *testing.T) {
	onStage(t, "open;"+event, 100, func(t *testing.T, s *stage) {
		began := time.Now()
		_, err := s.play(t)
		fixture.Must(t, err)
		if took := time.Since(began); took < lead+500*time.Millisecond {
			t.Errorf("it ended after %s, though the master acknowledges only after half a second of silence", took)
		}
	})
}

func TestEventsThatWereLostAreNotCalledFetched(t *testing.T) {
	onStage(t, "open;"+strings.Repeat(event+"+ 1ms;", 3), 100, func(t *testing.T, s *stage) {
		time.AfterFunc(lead+200*time.Millisecond, func() {
			_ = s.Live.DropConnections()
			_ = s.Live.Overflow()
		})

		_, err := s.play(t)
		fixture.Refused(t, err, "no master has confirmed more than")
	})
}

func TestARecordingWithoutEventsStartsWithItsFirstValues(t *testing.T) {
	later := mock.Sent(mock.State(mock.Interrogated, 3001, mock.On))
	onStage(t, "open;"+mock.Interrogates(3001)+"+ 1m;"+later, 100, func(t *testing.T, s *stage) {
		var early atomic.Value
		time.AfterFunc(30*time.Second, func() { early.Store(s.Live.Row(0).Text()) })

		_, err := s.play(t)
		fixture.Must(t, err)
		fixture.Equal(t, early.Load(), "OFF")
		fixture.Equal(t, s.Live.Row(0).Text(), "ON")
	})
}
