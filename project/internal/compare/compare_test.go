package compare_test

import (
	"fmt"
	"strings"
	"testing"

	"probe101/project/internal/compare"
	"probe101/project/internal/fixture"
	"probe101/project/internal/mock"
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
