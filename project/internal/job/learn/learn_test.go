package learn_test

import (
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/internal/job/learn"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
)

const (
	on  = mock.On
	off = mock.Off
)

func learnt(t *testing.T, scripts ...string) map[asdu.IOA]point.Point {
	station := learn.New()
	for _, script := range scripts {
		r := mock.Record(t, "open; + 5s;"+script)
		_, err := station.Read(t.Context(), r.From, r.Info, nil, nil)
		fixture.Must(t, err)
	}

	points := map[asdu.IOA]point.Point{}
	for _, p := range station.Lesson(nil, learn.AtEnd).Points {
		points[p.IOA] = p
	}
	return points
}

func confirmed(ioa, state int) string { return mock.Asked(ioa, state, mock.Confirmation) }
func done(ioa, state int) string      { return confirmed(ioa, state) + mock.Ended(ioa, state) }
func moves(ioa, state int) string     { return mock.Sent(mock.Event(mock.Remote, ioa, state, "NOW")) }

func changes(ioa int, tag string) string {
	return mock.Sent(mock.Event(mock.Spontaneous, ioa, on, tag))
}

func TestFeedbackIsLearntOnlyWhereItIsSure(t *testing.T) {
	for name, c := range map[string]struct {
		script string
		want   [2]asdu.IOA
	}{
		"one after the other": {
			confirmed(6001, on) + moves(3001, on) + mock.Ended(6001, on) + confirmed(6002, on) + moves(3002, on) + mock.Ended(6002, on),
			[2]asdu.IOA{3001, 3002},
		},
		"two slow drives that are terminated at once": {
			done(6001, on) + "+ 5s;" + done(6002, on) + "+ 1s;" + moves(3001, on) + "+ 5s;" + moves(3002, on),
			[2]asdu.IOA{0, 0},
		},
		"two slow drives that are terminated at their ends": {
			confirmed(6001, on) + "+ 5s;" + confirmed(6002, on) + "+ 3s;" + moves(3001, on) + mock.Ended(6001, on) + "+ 5s;" + moves(3002, on) + mock.Ended(6002, on),
			[2]asdu.IOA{3001, 3002},
		},
		"two slow drives in opposite directions": {
			done(6001, on) + done(6002, off) + "+ 8s;" + moves(3001, on) + moves(3002, off),
			[2]asdu.IOA{3001, 3002},
		},
		"a motor's contact before the position": {
			done(6001, on) + mock.Sent(mock.ASDU(30, mock.Spontaneous, 1001, "01 NOW")) + "+ 1s;" + done(6002, on) + "+ 1s;" + changes(3001, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a change of quality alone": {
			mock.Sent(mock.State(mock.Interrogated, 3001, on|0x80)) + done(6001, on) + changes(3001, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a change from before the command": {
			done(6001, on) + changes(3001, mock.Tag(mock.Start.Add(2*time.Second))),
			[2]asdu.IOA{0, 0},
		},
		"a drive that was under way": {
			mock.Sent(mock.Event(mock.Spontaneous, 3002, 0, "NOW")) + "+ 2s;" + done(6001, on) + changes(3002, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a drive that was started at the plant": {
			done(6001, on) + mock.Sent(mock.Event(mock.Local, 3002, 0, "NOW")) + changes(3002, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a result that only an interrogation shows": {
			mock.Interrogates(3001) + done(6001, on) + mock.Sent(mock.State(mock.Interrogated, 3001, on)) + "+ 20s;" + changes(3003, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"another change after a drive has stuck": {
			confirmed(6001, on) + mock.Sent(mock.Event(mock.Spontaneous, 3001, 3, "NOW")) + mock.Ended(6001, on) + "+ 10s;" + changes(3002, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a lone change long after the command": {
			done(6001, on) + "+ 40s;" + changes(3003, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a slow drive that is terminated at its end": {
			confirmed(6001, on) + "+ 25s;" + changes(3001, "NOW") + mock.Ended(6001, on),
			[2]asdu.IOA{3001, 0},
		},
		"a station that refuses, and acts all the same": {
			mock.Asked(6001, on, mock.Refusal) + mock.Ended(6001, on) + done(6002, on) + "+ 2s;" + moves(3001, on),
			[2]asdu.IOA{0, 0},
		},
		"a contact that falls again": {
			done(6001, on) + mock.Sent(mock.ASDU(30, mock.Spontaneous, 1001, "01 NOW")) + "+ 5s;" + mock.Sent(mock.ASDU(30, mock.Spontaneous, 1001, "00 NOW")),
			[2]asdu.IOA{0, 0},
		},
		"two changes that fit, one after the other": {
			done(6001, on) + "+ 2s;" + changes(3002, "NOW") + "+ 3s;" + changes(3001, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a drive of over a minute, and the next command": {
			confirmed(6001, on) + "+ 65s;" + done(6002, on) + "+ 5s;" + moves(3001, on) + mock.Ended(6001, on),
			[2]asdu.IOA{3001, 0},
		},
		"an alarm while the drive still travels": {
			confirmed(6001, on) + mock.Sent(mock.ASDU(30, mock.Spontaneous, 1001, "01 NOW")) + mock.Sent(mock.Event(mock.Spontaneous, 3001, 0, "NOW")),
			[2]asdu.IOA{0, 0},
		},
		"a restart": {
			done(6001, on) + mock.Sent(mock.ASDU(70, 4, 0, "00")) + changes(3003, "NOW"),
			[2]asdu.IOA{0, 0},
		},
		"a substituted value": {
			done(6001, on) + mock.Sent(mock.Event(mock.Spontaneous, 3003, on|0x20, "NOW")),
			[2]asdu.IOA{0, 0},
		},
		"a gap that may hide a command": {
			done(6001, on) + "gap;" + moves(3002, on),
			[2]asdu.IOA{0, 0},
		},
		"after a command that has none": {
			done(6001, on) + "+ 5s;" + confirmed(6002, on) + moves(3002, on) + mock.Ended(6002, on),
			[2]asdu.IOA{0, 3002},
		},
		"a local operation": {
			confirmed(6001, on) + mock.Sent(mock.Event(mock.Local, 3002, on, "NOW")) + mock.Ended(6001, on),
			[2]asdu.IOA{0, 0},
		},
		"a value with the test bit": {
			confirmed(6001, on) + mock.Sent(mock.Event(mock.TestEvent, 3002, on, "NOW")) + mock.Ended(6001, on),
			[2]asdu.IOA{0, 0},
		},
		"an event from the buffer": {
			"close; open;" + confirmed(6001, on) + mock.Sent(mock.Event(mock.Remote, 3002, on, "YESTERDAY")) + mock.Ended(6001, on),
			[2]asdu.IOA{0, 0},
		},
	} {
		points := learnt(t, c.script)
		if got := [2]asdu.IOA{points[6001].Feedback, points[6002].Feedback}; got != c.want {
			t.Errorf("%s: learnt %v, want %v", name, got, c.want)
		}
	}
}

var selected = confirmed(6001, on|mock.Select)

func TestASelectBeforeEachExecuteIsLearnt(t *testing.T) {
	fixture.Equal(t, learnt(t, selected+done(6001, on))[6001].Select, true)
}

func TestASelectionEndsWithItsRefusedExecute(t *testing.T) {
	fixture.Equal(t, learnt(t, selected+mock.Asked(6001, on, mock.Refusal)+done(6001, on))[6001].Select, false)
}

func TestASelectionEndsWithItsSessionOrConnection(t *testing.T) {
	fixture.Equal(t, learnt(t, selected, done(6001, on))[6001].Select, false)
	fixture.Equal(t, learnt(t, selected+"open;"+done(6001, on))[6001].Select, false)
}

func TestALogOfTheStationsSideAloneTeachesItsCommands(t *testing.T) {
	script := mock.Sent(mock.Command(mock.Confirmation, 6001, on)) + moves(3001, on) + mock.Ended(6001, on)
	fixture.Equal(t, learnt(t, script)[6001].Feedback, 3001)
}
