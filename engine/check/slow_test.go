package check

import (
	"bytes"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/slave"
)

var (
	cancelRequest  = bench.Hex("2E 01 08 01 7117 82")
	executeRequest = bench.Hex("2E 01 06 01 7117 02")
	breakerKey     = point.KeyOf(1, 3001, asdu.DoublePoint)
)

// trial is a check, with the command to close unlocked, of a station that is odd in some way.
type trial struct {
	results    map[string]Result
	operations int
}

func try(t *testing.T, judge func(*testing.T, trial, *bench.Odd), prepare func(*bench.Odd, *slave.Slave)) {
	t.Helper()
	for _, isBalanced := range []bool{false, true} {
		cfg := Config{Link: bench.Link, Address: 1, Profile: bench.Profile, CA: 1, CharTime: bench.CharTime, Points: bench.Points()}
		cfg.Link.Balanced = isBalanced
		command, _ := cfg.Points.Find(point.KeyOf(1, 6001, asdu.DoubleCommand))
		cfg.Unlocked = Unlocked{Command: &command, Value: 2}

		outcome := trial{results: map[string]Result{}}
		application := slave.New(slave.Config{
			Profile:  bench.Profile,
			LinkSize: 1,
			Stations: []slave.Station{{Link: 1, CAs: []asdu.CA{1}}},
			OnChange: func(p point.Point, _ asdu.Object) {
				if p.Key() == breakerKey {
					outcome.operations++
				}
			},
		}, cfg.Points, bench.Start)
		station := &bench.Odd{User: application}
		prepare(station, application)
		outcome.operations = 0
		controlled := link.NewControlled(cfg.Link, []ft12.Address{1}, station)

		ended := false
		cfg.Link.DIR = true
		cfg.OnResult = func(r Result, _, _ int) { outcome.results[r.ID] = r }
		script := link.NewScript(func(s *link.Script) {
			Run(s, cfg)
			ended = true
		})
		bench.New(1, script, controlled).Until(time.Hour, func() bool { return ended })
		judge(t, outcome, station)
	}
}

// verdicts demands the verdicts of some cases, that no other fails, and the number of operations.
func verdicts(operations int, wanted map[string]Verdict) func(*testing.T, trial, *bench.Odd) {
	return func(t *testing.T, got trial, _ *bench.Odd) {
		t.Helper()
		for id, r := range got.results {
			want, named := wanted[id]
			if named && r.Verdict != want || !named && r.Verdict == Fail {
				t.Errorf("%s: %s. %s", id, r.Verdict, r.Evidence)
			}
		}
		if got.operations != operations {
			t.Errorf("the breaker was operated %d times", got.operations)
		}
	}
}

func answering(request []byte, answer string, after time.Duration) func(*bench.Odd, *slave.Slave) {
	return func(station *bench.Odd, _ *slave.Slave) {
		station.Serve = func(octets []byte) ([]bench.Answer, bool) {
			return []bench.Answer{{Octets: bench.Hex(answer), After: after}}, bytes.Equal(octets, request)
		}
	}
}

// altering changes the ASDUs that begin with some octets.
func altering(head string, change func(octets []byte) bench.Answer) func(*bench.Odd, *slave.Slave) {
	return func(station *bench.Odd, _ *slave.Slave) {
		station.Alter = func(octets []byte) []bench.Answer {
			if bytes.HasPrefix(octets, bench.Hex(head)) {
				return []bench.Answer{change(bytes.Clone(octets))}
			}
			return []bench.Answer{{Octets: octets}}
		}
	}
}

func late(by time.Duration) func([]byte) bench.Answer {
	return func(octets []byte) bench.Answer { return bench.Answer{Octets: octets, After: by} }
}

func TestNoBareExecuteWhileASelectionMayStand(t *testing.T) {
	for _, refusal := range []string{"2E 01 49 01 7117 82", "2E 01 47 01 7117 02", "2E 01 6D 01 7117 82"} {
		try(t, verdicts(1, map[string]Verdict{"C02": Skip, "C03": Skip, "C04": Pass}), answering(cancelRequest, refusal, 0))
		try(t, verdicts(1, map[string]Verdict{"C02": Skip, "C03": Skip, "C04": Pass}), answering(cancelRequest, refusal, 3*time.Second))
	}
	try(t, verdicts(1, map[string]Verdict{"C02": Fail, "C03": Skip, "C04": Pass}), answering(cancelRequest, "2E 01 49 01 7117 82", time.Minute))
}

func TestAnExecuteCountsAsOperatedUnlessItsOwnRefusalCame(t *testing.T) {
	for _, notItsRefusal := range []string{"2E 01 49 01 7117 82", "2E 01 47 01 7117 82", "2E 01 47 01 7117 01", "2E 01 4A 01 7117 02", "2E 01 47 01 7217 02"} {
		try(t, func(t *testing.T, got trial, station *bench.Odd) {
			verdicts(0, map[string]Verdict{"C03": Fail, "C04": Skip})(t, got, station)
			if n := station.Count(executeRequest); n != 1 {
				t.Errorf("after %s, %d executes were sent", notItsRefusal, n)
			}
		}, answering(executeRequest, notItsRefusal, 0))
	}
}

func TestFeedbackOfTheWrongStateFails(t *testing.T) {
	try(t, verdicts(1, map[string]Verdict{"C04": Fail}), altering("1F 01 0B", func(octets []byte) bench.Answer {
		octets[6] = 1
		return bench.Answer{Octets: octets}
	}))
}

func TestFeedbackAfterTheTerminationPasses(t *testing.T) {
	try(t, verdicts(1, map[string]Verdict{"C04": Pass}), altering("1F 01 0B", late(time.Second)))
}

func TestAnInterrogationAnsweredWithCause3Fails(t *testing.T) {
	spontaneous := func(octets []byte) bench.Answer {
		octets[2] = 3
		return bench.Answer{Octets: octets}
	}
	try(t, verdicts(1, map[string]Verdict{"A04": Fail, "A06": Fail}), altering("0D 01 14", spontaneous))
	try(t, verdicts(1, map[string]Verdict{"A04": Fail, "A06": Fail}), func(station *bench.Odd, _ *slave.Slave) {
		station.Alter = func(octets []byte) []bench.Answer {
			if octets[2] == 20 {
				return []bench.Answer{spontaneous(bytes.Clone(octets))}
			}
			return []bench.Answer{{Octets: octets}}
		}
	})
}

func TestASlowApplicationFailsNothing(t *testing.T) {
	for _, by := range []time.Duration{300 * time.Millisecond, 1500 * time.Millisecond} {
		try(t, verdicts(1, map[string]Verdict{"L14": Pass, "C03": Pass, "C04": Pass}), altering("", late(by)))
	}
}

func TestABacklogFailsNothing(t *testing.T) {
	try(t, verdicts(1, map[string]Verdict{"A01": Pass, "C04": Pass}), func(station *bench.Odd, _ *slave.Slave) {
		station.Serve = func(request []byte) ([]bench.Answer, bool) {
			if request[0] == byte(asdu.DoubleCommand) || request[0] == byte(asdu.TestCommand) {
				for range 350 {
					station.Hold(bench.Answer{Octets: bench.Hex("1E 01 03 01 E903 01 08CF1A090E031A")})
				}
			}
			return nil, false
		}
	})
}
