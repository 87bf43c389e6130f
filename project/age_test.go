package project

import (
	"fmt"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/demo"
)

var (
	breakerAt1  = point.Point{CA: 1, IOA: 3001, Type: 3, States: "OPEN/CLOSED"}
	breakerAt2  = point.Point{CA: 2, IOA: 3001, Type: 3, States: "OPEN/CLOSED"}
	voltage     = point.Point{CA: 1, IOA: 4001, Type: 13}
	control     = point.Point{CA: 1, IOA: 6001, Type: 46, Feedback: 3001}
	scriptStart = time.Date(2026, 3, 14, 13, 0, 0, 0, time.Local)
)

// imported stores a script as a log, a second to each step, and opens it. A step is a link address
// and the ASDU that a poll brings; with ">" the ASDU that is sent to it; and with "-" a poll that is not answered.
func imported(t *testing.T, script string) *Session {
	t.Helper()
	var log strings.Builder
	fcb := map[ft12.Address]bool{}
	for i, step := range strings.Split(script, ";") {
		digit, rest, _ := strings.Cut(strings.TrimSpace(step), " ")
		address := ft12.Address(digit[0] - '0')
		fcb[address] = !fcb[address]
		say := func(direction string, control ft12.Control, hex string) {
			octets, err := trace.ParseHex(hex)
			must(t, err)
			at := scriptStart.Add(time.Duration(i) * time.Second).Format(trace.LogTime)
			fmt.Fprintf(&log, "%s %s % X\n", at, direction, ft12.AddressSize(1).New(control, address, octets).Raw)
		}
		if request, sent := strings.CutPrefix(rest, ">"); sent {
			say("TX", ft12.SendConfirm.Control(fcb[address]), request)
			say("RX", ft12.Control(ft12.Ack), "")
			continue
		}
		say("TX", ft12.RequestClass1.Control(fcb[address]), "")
		if rest != "-" {
			say("RX", ft12.Control(ft12.UserData), rest)
		}
	}

	folder := t.TempDir()
	p, err := Create(filepath.Join(folder, "job.p101"), DefaultSettings())
	must(t, err)
	t.Cleanup(func() { must(t, p.Close()) })
	must(t, p.Import([]point.Point{breakerAt1, breakerAt2, voltage, control}, true))
	path := filepath.Join(folder, "line.log")
	must(t, os.WriteFile(path, []byte(log.String()), 0o600))
	_, err = p.ImportLog(t.Context(), path, p.Settings(), nil)
	must(t, err)
	return lastSession(t, p)
}

const (
	bothOpen = "1 03 01 14 01 B90B 01; 2 03 01 14 02 B90B 01; 1 0D 01 14 01 A10F 0000A441 00;"
	oneDies  = "1 -; 1 -; 1 -; 1 -; 1 -"
)

func stateOf(s *Session, p point.Point) string {
	row, _ := s.Find(p.Key())
	return s.StateText(row)
}

func expectText(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got  %q\nwant %q", got, want)
	}
}

func TestADeadStationsValuesAreOldAndItsNeighboursAreNot(t *testing.T) {
	s := imported(t, bothOpen+oneDies)
	expectText(t, stateOf(s, breakerAt1), "OLD since 2026-03-14 13:00:02. It was OPEN")
	expectText(t, stateOf(s, breakerAt2), "As of 2026-03-14 13:00:07: OPEN, good")
}

func TestAfterARestartEachValueIsOldUntilItComesAgain(t *testing.T) {
	s := imported(t, bothOpen+"1 46 01 04 01 0000 00; 1 03 01 14 01 B90B 01")
	expectText(t, stateOf(s, breakerAt1), "As of 2026-03-14 13:00:04: OPEN, good")
	expectText(t, stateOf(s, voltage), "OLD since 2026-03-14 13:00:03. It was 20.5")
}

func TestFeedbackThatIsOldOrInvalidIsWarnedOf(t *testing.T) {
	for script, want := range map[string]string{
		bothOpen + "1 03 01 03 01 B90B 02": "",
		bothOpen + "1 03 01 03 01 B90B 82": "Its feedback is invalid, so CLOSED may not be its true state.",
		bothOpen + oneDies:                 "Its feedback is old since 2026-03-14 13:00:02. It was OPEN then, and may have changed.",
	} {
		expectText(t, imported(t, script).FeedbackWarning(control), want)
	}
}

func TestNoPointPassesOnAnOldValue(t *testing.T) {
	const exercised = "1 03 01 03 01 B90B 02; 1 03 01 03 01 B90B 01"
	if e := imported(t, exercised).Evidence(breakerAt1, Criteria{}); e.Proposal != Passed {
		t.Errorf("while it is fresh: %+v", e)
	}
	s := imported(t, exercised+";"+oneDies)
	e := s.Evidence(breakerAt1, Criteria{})
	if e.Proposal != Untested || !e.Old {
		t.Errorf("once it is old: %+v", e)
	}
	if e := imported(t, bothOpen+exercised).Evidence(voltage, Criteria{Injected: new(20.5)}); e.Proposal != Untested {
		t.Errorf("a stored measurement: %+v", e)
	}
}

func TestACommandPassesOnlyOnFeedbackOfItsState(t *testing.T) {
	const confirmed, terminated = "1 >2E 01 06 01 7117 02; 1 2E 01 07 01 7117 02;", "1 2E 01 0A 01 7117 02"
	for script, want := range map[string]Verdict{
		confirmed + "1 03 01 0B 01 B90B 02;" + terminated: Passed,
		confirmed + terminated + ";1 03 01 03 01 B90B 02": Passed,
		confirmed + "1 03 01 0B 01 B90B 01;" + terminated: Failed,
	} {
		if e := imported(t, script).Evidence(control, Criteria{FeedbackLimit: 5 * time.Second}); e.Proposal != want {
			t.Errorf("%s: %+v", script, e)
		}
	}
}

func TestATrendBreaksOffWhereItsValueIsOld(t *testing.T) {
	s := imported(t, bothOpen+oneDies+"; 1 0D 01 03 01 A10F 0000AC41 00")
	trend := s.Trend([]point.Key{voltage.Key()})
	_, _, err := trend.Advance()
	must(t, err)
	counts := trend.Waveform().Analog[0].Counts
	i := slices.Index(counts, 21.5)
	if i < 1 || !math.IsNaN(counts[i-1]) {
		t.Errorf("the curve runs through the gap: %v", counts)
	}
}

func TestAnEventWithoutHourLiesInTheHourLastAnnounced(t *testing.T) {
	const event = "1 04 01 03 01 B90B 02 00000F;" // at minute 15
	s := imported(t, event+"1 67 01 03 01 0000 000000090E031A;"+event+"2 67 01 03 02 0000 0000000A0E031A; 1 03 01 14 01 B90B 02")
	events := s.Events(Filter{})
	_, err := events.Advance()
	must(t, err)
	for row, want := range []string{"2026-03-14 12:15:00.000 (hour inferred)", "2026-03-14 09:15:00.000 (hour inferred)"} {
		r, _ := events.Event(row)
		expectText(t, r.DeviceTime(time.Local), want)
	}
	row, _ := s.Find(breakerAt1.Key())
	expectText(t, row.DeviceTime(time.Local), "2026-03-14 09:15:00.000 (hour inferred)")
}

func TestLiveValuesAreOldFromTheLossOfTheLinkUntilTheyComeAgain(t *testing.T) {
	inDemo(t, nil, func(t *testing.T, p *Project) {
		live := connect(t, p, Hooks{})
		breaker := point.KeyOf(1, 3003, asdu.DoublePoint)
		old := func() bool {
			row, _ := live.Find(breaker)
			return row.Old()
		}
		if old() {
			t.Fatal("old while the link is up")
		}

		hang := func(demo.Station, time.Time) error {
			time.Sleep(5 * time.Second)
			return nil
		}
		must(t, p.workspace.Demos[0].AtStation(hang))
		if !old() {
			t.Error("not old after the link was lost")
		}
		time.Sleep(10 * time.Second)
		if old() {
			t.Error("still old after a new interrogation")
		}
		must(t, live.Close())
		if !old() {
			t.Error("not old after a disconnect")
		}
	})
}

func TestTheMaximumLengthMustHoldEveryType(t *testing.T) {
	s := DefaultSettings()
	for length, fits := range map[int]bool{0: true, 20: false, 21: true, 255: true, 256: false} {
		s.MaxLength = length
		if err := s.Validate(); (err == nil) != fits {
			t.Errorf("%d: %v", length, err)
		}
	}
}
