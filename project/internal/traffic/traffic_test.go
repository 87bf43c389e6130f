package traffic_test

import (
	"testing"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
)

func readingsOf(t *testing.T, script string) (all []traffic.Reading) {
	r := mock.Record(t, script)
	s, err := session.Open(r.From, r.Info)
	fixture.Must(t, err)
	fixture.Must(t, session.Walk(t.Context(), s, func(f traffic.Frame) error {
		all = append(all, f.Readings...)
		return nil
	}))
	return all
}

func closes(tag string) string { return mock.Sent(mock.Event(mock.Spontaneous, 3001, mock.On, tag)) }

var untagged = mock.Sent(mock.State(mock.Spontaneous, 3001, mock.On))

func TestAReadingSaysHowFarItCounts(t *testing.T) {
	for script, want := range map[string]traffic.Standing{
		closes("NOW"):                 traffic.Current,
		closes("YESTERDAY"):           traffic.Buffered,
		"+ 5s;" + closes("YESTERDAY"): traffic.Delayed,
		untagged:                      traffic.Delayed,
		"+ 5s;" + untagged:            traffic.Current,
		mock.Interrogates(3001):       traffic.Current,

		mock.Sent(mock.Event(mock.TestEvent, 3001, mock.On, "NOW")): traffic.Tested,
	} {
		if got := readingsOf(t, "open;"+script)[0].Standing; got != want {
			t.Errorf("%s: standing %d, want %d", script, got, want)
		}
	}
}

func TestAnEventToASecondClientIsACopy(t *testing.T) {
	for script, want := range map[string][]bool{
		"open; open; on 1;" + closes("NOW") + "on 2;" + closes("NOW"):       {false, true},
		"open; open; on 1;" + untagged + untagged + "on 2;" + untagged:      {false, false, true},
		"open;" + closes("NOW") + "close; open;" + closes("NOW"):            {false, true},
		"open;" + untagged + "+ 1s; open;" + untagged:                       {false, false},
		"open; open; on 1;" + closes("NOW") + "+ 1s; on 2;" + closes("NOW"): {false, false},
	} {
		var got []bool
		for _, r := range readingsOf(t, script) {
			got = append(got, r.IsCopy)
		}
		fixture.Equal(t, got, want)
	}
}

func TestALateClosingConnectionLeavesOnlyItsOwnValuesOld(t *testing.T) {
	s := mock.Record(t, "open;"+mock.Interrogates(3001, 3002)+"open;"+mock.Interrogates(3002)+"on 1; close").Open(t)
	for ioa, want := range map[asdu.IOA]bool{3001: true, 3002: false} {
		row, _ := s.Find(point.KeyOf(1, ioa, asdu.DoublePoint))
		fixture.Equal(t, row.Old(), want)
	}
}

func TestAVisitorLeavesNoValueOld(t *testing.T) {
	s := mock.Record(t, "open;"+mock.Interrogates(3001)+"open;"+mock.Interrogates(3001)+"close").Open(t)
	fixture.Equal(t, s.Row(0).Old(), false)
}

func TestATestValueStandsBesideTheTrueOne(t *testing.T) {
	s := mock.Record(t, "open;"+mock.Interrogates(3001)+mock.Sent(mock.State(mock.TestEvent, 3001, mock.On))).Open(t)
	fixture.Equal(t, s.Row(0).Text(), "OFF")
	fixture.Equal(t, s.Row(0).Remark(), "with test bit: ON")
}

func TestARefusalIsUnknownOnceTheFeedbackHasLeftItsState(t *testing.T) {
	const negativeEnd = 0x4A
	control := point.Point{IOA: 6001, Type: asdu.DoubleCommand, Feedback: 3001}

	for dpi, want := range map[int]master.Outcome{0: master.Unknown, mock.Off: master.Refused} {
		script := "open;" + mock.Interrogates(3001) + mock.Asked(6001, mock.On, mock.Confirmation) +
			mock.Sent(mock.Event(mock.Spontaneous, 3001, dpi, "NOW")) + mock.Sent(mock.Command(negativeEnd, 6001, mock.On))
		fixture.Equal(t, mock.Record(t, script, control).Open(t).Operations()[1].Outcome, want)
	}
}
