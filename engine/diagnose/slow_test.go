package diagnose

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/master"
)

func TestWhenAStationsValuesBecomeOld(t *testing.T) {
	const values = "S 01 01 14 01 E903 00; S 01 01 14 02 E903 00; + 1s; idle;"
	for name, c := range map[string]struct {
		script string
		want   []string
	}{
		"not while it answers":       {times(10, "+ 20s; idle;"), nil},
		"nor on a repeat":            {"T 5B; + 1s; T 5B; R= E5", nil},
		"nor with its neighbour":     {times(6, "T= 10 49 02 4B 16; + 1s;") + "T= 10 40 02 42 16", nil},
		"when the repeats run out":   {times(4, "T 5B; + 1s;") + "T 49", []string{"1 since 1.13s", "2 since 1.13s"}},
		"when its link is reset":     {"+ 1s; T 40", []string{"1 since 1.13s", "2 since 1.13s"}},
		"when the line falls silent": {"+ 31s; idle", []string{"1 since 1.13s", "2 since 1.13s"}},
		"when it restarts":           {"S 46 01 04 02 0000 00", []string{"2 since 1.15s"}},
	} {
		var got []string
		cfg := testConfig()
		cfg.Repeats = 3
		cfg.Silence = 30 * time.Second
		cfg.OnLoss = func(ca asdu.CA, since time.Time) {
			got = append(got, fmt.Sprint(ca, " since ", since.Sub(bench.Start)))
		}
		playWith(cfg, "idle; idle;"+values+c.script)
		slices.Sort(got)
		if !slices.Equal(got, c.want) {
			t.Errorf("%s: %v", name, got)
		}
	}
}

func TestTheOutcomesOfOthersStayTrueToo(t *testing.T) {
	const setPoint = "M 32 01 06 01 0100 0000AC41 00;"
	for name, c := range map[string]struct {
		script string
		want   master.Outcome
	}{
		"an earlier termination":    {tap + "S 2F 01 0A 01 7217 02; + 11s; idle", master.Unknown},
		"an earlier negative one":   {tap + "S 2F 01 4A 01 7217 02;" + tapDone, master.Done},
		"another value's mirror":    {setPoint + "S 32 01 07 01 0100 0000A441 00; S 32 01 47 01 0100 0000AC41 00", master.Refused},
		"a restart":                 {gi + "S 46 01 04 01 0000 00", master.Unknown},
		"a backlog of short frames": {tap + times(350, "+ 20ms; S "+event+";") + tapDone, master.Done},
	} {
		var last master.Report
		cfg := testConfig()
		cfg.OnOperation = func(r master.Report) { last = r }
		playWith(cfg, c.script)
		if last.Outcome != c.want {
			t.Errorf("%s: %s", name, last.Result())
		}
	}
}

func TestOurHalfOfABalancedStartUpMakesNoValueOld(t *testing.T) {
	const event = "+ 11s; R 40; T= E5; R 73 01 01 03 01 E9 03 01; T= E5;"
	for script, want := range map[string]int{
		event + "T C0":              0,
		event + "+ 11s; T C0":       1,
		event + "T C0; R= E5; T C0": 1,
		"+ 11s; T C0; R= E5;" + event[len("+ 11s;"):] + "T C0": 1,
		event + "R 40": 1,
	} {
		var losses int
		cfg := testConfig()
		cfg.Balanced = true
		cfg.OnLoss = func(asdu.CA, time.Time) { losses++ }
		playWith(cfg, script)
		if losses != want {
			t.Errorf("%s: %d losses, want %d", script, losses, want)
		}
	}
}
