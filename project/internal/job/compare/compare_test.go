package compare_test

import (
	"fmt"
	"strings"
	"testing"

	"probe101/project/internal/job/compare"
	"probe101/project/internal/testing/fixture"
	"probe101/project/internal/testing/mock"
)

const on = mock.On

// verdict gives the summary, and each difference.
func verdict(t *testing.T, before, after string) string {
	visit := func(script string) compare.Visit {
		r := mock.Record(t, "open; + 5s;"+script+"+ 1m; close")
		return compare.Visit{From: r.From, Info: r.Info}
	}

	c, err := compare.Sessions(t.Context(), visit(before), visit(after), compare.Options{})
	fixture.Must(t, err)

	lines := []string{c.Summary()}
	for _, d := range c.Differences {
		if d.Change != compare.Value {
			lines = append(lines, fmt.Sprintf("%s %d: %s > %s", d.Change, d.IOA, d.Before, d.After))
		}
	}
	return strings.Join(lines, " ")
}

var station = mock.Interrogates(3001, 3002)

func closes(feedback int) string {
	return mock.Asked(6001, on, mock.Confirmation) + mock.Sent(mock.Event(mock.Remote, feedback, on, "NOW")) + mock.Ended(6001, on)
}

var (
	selected = mock.Asked(6001, on|mock.Select, mock.Confirmation)
	refused  = mock.Asked(6001, on, mock.Refusal)
)

func TestACommandThatIsNowRefusedIsADifference(t *testing.T) {
	fixture.Contains(t, verdict(t, station+closes(3001), station+refused), "command 6001: ON is accepted > ON is refused (cause 7)")
}

func TestAnAddressThatIsNowUnknownIsADifferenceWhateverWasSent(t *testing.T) {
	unknown := mock.Asked(6001, mock.Off|mock.Select, mock.UnknownIOA)
	fixture.Contains(t, verdict(t, station+closes(3001), station+unknown), "is refused (cause 47)")
}

func TestACommandThatMovesAnotherPointIsADifference(t *testing.T) {
	fixture.Contains(t, verdict(t, station+closes(3001), station+closes(3002)), "command 6001: moves 3001 > moves 3002")
}

func TestACommandThatMovesNothingAnyMoreIsADifference(t *testing.T) {
	idle := mock.Asked(6001, on, mock.Confirmation) + mock.Ended(6001, on)
	fixture.Contains(t, verdict(t, station+closes(3001), station+idle), "command 6001: moves 3001 > does not move it")
}

func TestOurOwnUseOfSelectIsNoDifference(t *testing.T) {
	fixture.Equal(t, verdict(t, station+selected+closes(3001), station+closes(3001)), "No difference was found.")
	fixture.Equal(t, verdict(t, station+selected+closes(3001), station+selected+closes(3001)+refused), "No difference was found.")
}

func TestAVisitThatSawOnePointCannotTell(t *testing.T) {
	onePoint := mock.Sent(mock.State(mock.Spontaneous, 3001, mock.Off))
	fixture.Equal(t, verdict(t, station, onePoint), "Cannot tell: too little could be compared.")
	fixture.Equal(t, verdict(t, onePoint, onePoint), "Cannot tell: too little could be compared.")
}

func TestAFindingOnWhatOneVisitDidNotTryIsNoDifference(t *testing.T) {
	unterminated := mock.Asked(6001, on, mock.Confirmation)
	fixture.Equal(t, verdict(t, station, station+unterminated+"+ 20s;"+station), "No difference was found.")
	fixture.Contains(t, verdict(t, station+unterminated+mock.Ended(6001, on), station+unterminated+"+ 20s;"+station), "finding 0")
}

const cannotTell = "Cannot tell: too little could be compared."

// gives is a command that is accepted, with what comes before its termination.
func gives(state int, events ...string) string {
	script := mock.Asked(6001, state, mock.Confirmation)
	for _, event := range events {
		script += mock.Sent(event)
	}
	return script + mock.Ended(6001, state)
}

func returned(state int) string { return mock.Event(mock.Remote, 3001, state, "NOW") }

func TestAnInterlockThatIsGoneIsADifference(t *testing.T) {
	fixture.Contains(t, verdict(t, station+refused+closes(3001), station+closes(3001)+closes(3001)), "try 1: ON is refused (cause 7) > try 1: ON is accepted")
	fixture.Equal(t, verdict(t, station+refused+closes(3001), station+closes(3001)), cannotTell)
}

func TestACommandWithoutAnAnswerCannotBeCompared(t *testing.T) {
	unanswered := "C " + mock.Command(mock.Activation, 6001, on) + ";"
	fixture.Equal(t, verdict(t, station+gives(on), station+unanswered), cannotTell)
}

func TestEachValueOfACommandIsCompared(t *testing.T) {
	const off, between = mock.Off, 0
	sound := station + gives(on, returned(on)) + gives(off, returned(off))
	second := func(state int) string { return mock.Event(mock.Spontaneous, 3002, state, "NOW") }

	fixture.Equal(t, verdict(t, sound, sound), "No difference was found.")
	fixture.Contains(t, verdict(t, sound, station+gives(on, returned(off))+gives(off, returned(on))), "ON takes 3001 to the commanded state > ON takes 3001 to OFF")
	fixture.Contains(t, verdict(t, sound, station+gives(on, returned(between))+gives(off, returned(off))), "ON takes 3001 to INTERMEDIATE")
	fixture.Equal(t, verdict(t, sound, station+gives(on)+gives(off, returned(off))), cannotTell)
	fixture.Equal(t, verdict(t, sound, station+gives(on, returned(on), second(on))+gives(off, returned(off), second(off))), cannotTell)
}

func TestATapChangerThatGoesTheOtherWayIsADifference(t *testing.T) {
	raises := func(position string) string {
		step := func(cause int) string { return mock.ASDU(47, cause, 6101, "02") }
		return station + mock.Sent(mock.ASDU(5, mock.Spontaneous, 2001, "05 00")) + "C " + step(mock.Activation) + ";" +
			mock.Sent(step(mock.Confirmation)) + mock.Sent(mock.ASDU(5, mock.Remote, 2001, position+" 00")) + mock.Sent(step(mock.Termination))
	}
	fixture.Contains(t, verdict(t, raises("06"), raises("04")), "to a higher position > HIGHER takes 2001 to a lower position")
}

func TestOnlyTheLastInterrogationCounts(t *testing.T) {
	fixture.Contains(t, verdict(t, station+station, station+mock.Interrogates(3001)), "missing 3002")
}

func TestAnOldEventHidesNoDifference(t *testing.T) {
	old := mock.Sent(mock.Event(mock.Spontaneous, 3001, mock.Off, "YESTERDAY"))
	closed := strings.Replace(station, mock.State(mock.Interrogated, 3001, mock.Off), mock.State(mock.Interrogated, 3001, on), 1)
	fixture.Equal(t, verdict(t, station+old, closed+old), cannotTell)
}

func TestAFrameThatALogLacksIsNoDifferenceOfTheStation(t *testing.T) {
	fixture.Contains(t, verdict(t, station, station+"skip;"+station), "Cannot tell")
}

func TestALocalOperationDoesNotStandInForACommandThatNoLongerWorks(t *testing.T) {
	const off = mock.Off
	local := "+ 20s;" + mock.Sent(mock.Event(mock.Local, 3001, off, "NOW"))
	closed := station + gives(on, returned(on))
	fixture.Equal(t, verdict(t, closed+gives(off, returned(off)), closed+gives(off)+local), cannotTell)
}

func TestASetPointThatNoLongerMovesItsValueIsNotCalledTheSame(t *testing.T) {
	sets := func(events string) string {
		set := func(cause int) string { return mock.ASDU(49, cause, 6201, "3200 00") }
		return station + mock.Sent(mock.ASDU(11, 1, 4001, "0A00 00")) + "C " + set(mock.Activation) + ";" + mock.Sent(set(mock.Confirmation)) + events
	}
	fixture.Equal(t, verdict(t, sets(mock.Sent(mock.ASDU(11, mock.Spontaneous, 4001, "3200 00"))), sets("")), cannotTell)
}

func TestAnotherRequestThatIsNowRefusedIsADifference(t *testing.T) {
	setsClock := func(answer int) string {
		return station + "C " + mock.ASDU(103, mock.Activation, 0, "NOW") + ";" + mock.Sent(mock.ASDU(103, answer, 0, "NOW"))
	}
	fixture.Contains(t, verdict(t, setsClock(mock.Confirmation), setsClock(mock.Refusal)), "is accepted > is refused (cause 7)")
	fixture.Equal(t, verdict(t, setsClock(mock.Refusal), setsClock(mock.Refusal)), "No difference was found.")
}

func TestAChanceAlarmAfterACommandIsNoDifference(t *testing.T) {
	alarm := "+ 10s;" + mock.Sent(mock.Event(mock.Spontaneous, 3002, on, "NOW")) + "+ 2m;" + station
	fixture.Equal(t, verdict(t, station+gives(on), station+gives(on)+alarm), cannotTell)
}

func TestARefusalForAnotherReasonIsADifference(t *testing.T) {
	unknown := mock.Asked(6001, on, mock.UnknownIOA)
	fixture.Contains(t, verdict(t, station+refused, station+unknown), "is refused (cause 7) > ON is refused (cause 47)")
}

func TestAStationThatNowRefusesAndActsIsNotCalledTheSame(t *testing.T) {
	acts := mock.Sent(returned(on)) + "+ 20s;" + mock.Sent(mock.Event(mock.Local, 3001, mock.Off, "NOW"))
	fixture.Equal(t, verdict(t, station+refused, station+refused+acts), cannotTell)
}

func TestABreakerThatNowFallsBackIsNotCalledTheSame(t *testing.T) {
	falls := mock.Event(mock.Spontaneous, 3001, mock.Off, "NOW")
	opens := "+ 5s;" + gives(mock.Off, returned(mock.Off))
	fixture.Equal(t, verdict(t, station+gives(on, returned(on))+opens, station+gives(on, returned(on), falls)+opens), cannotTell)
}

func TestAStationThatOneVisitDidNotAskIsNoDifference(t *testing.T) {
	second := strings.ReplaceAll(station, " 0100 ", " 0200 ")
	fixture.Equal(t, verdict(t, station+second, station), cannotTell)
}
