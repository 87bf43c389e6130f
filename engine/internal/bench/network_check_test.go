package bench

import (
	"bytes"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/check"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
	"probe101/engine/point"
)

// checked is a run of the check against our slave, which a test may give a defect.
type checked struct {
	*Network
	how     check.Network
	cfg     check.Config
	station link104.Parameters
	faults  link104.Faults
}

func newChecked() *checked {
	return &checked{
		Network: NewNetwork(),
		how:     check.Network{Parameters: link104.Defaults(), Zone: time.UTC},
		cfg:     check.Config{Profile: asdu.Profile104, CA: 1, Points: Points()},
		station: link104.Defaults(),
	}
}

func (c *checked) run() map[string]check.Result {
	results := map[string]check.Result{}
	c.cfg.OnResult = func(r check.Result, _, _ int) { results[r.ID] = r }
	server := link104.NewServer(link104.ServerConfig{Parameters: c.station, Link: 1}, c.Side(1), slave104(Start))
	server.Faults = c.faults

	ended := false
	c.Ends[0] = c.how.Endpoint(c.Side(0), c.cfg, func(bool) { ended = true })
	c.Ends[1] = server
	c.Until(10*time.Minute, func() bool { return ended })
	return results
}

// replace swaps each frame of one side that begins with some octets for others, or for none.
func (c *checked) replace(side int, prefix string, with ...string) {
	c.Tamper = func(from int, raw []byte) [][]byte {
		if from != side || !bytes.HasPrefix(raw, Hex(prefix)) {
			return [][]byte{raw}
		}
		var frames [][]byte
		for _, text := range with {
			frames = append(frames, Hex(text))
		}
		return frames
	}
}

func TestOurSlavePassesThe104Check(t *testing.T) {
	c := newChecked()
	command, _ := Points().Find(point.KeyOf(1, 6001, asdu.DoubleCommand))
	command.Type = command.Type.WithFullTime()
	c.cfg.Unlocked = check.Unlocked{Command: &command, Value: 2, Clock: time.UTC, Freeze: true}

	results := c.run()
	for id, r := range results {
		if r.Verdict != check.Pass && id != "C07" {
			t.Errorf("%s %s: %s", id, r.Verdict, r.Evidence)
		}
	}
	if len(results) != 51 || c.Now.Sub(Start) > 2*time.Minute {
		t.Errorf("%d cases in %s", len(results), c.Now.Sub(Start))
	}
}

func TestTheCheckMeasuresKAndTheTimers(t *testing.T) {
	c := newChecked()
	c.station = link104.Parameters{K: 7, W: 4, T1: 9 * time.Second, T2: 4 * time.Second, T3: 25 * time.Second}
	results := c.run()
	for id, want := range map[string]string{"N04": "t3 is about 25s", "N12": "k is 7", "N13": "t2 is about 4s", "N14": "t1 is about 9s"} {
		if r := results[id]; !strings.Contains(r.Evidence, want) || !r.Measured {
			t.Errorf("%s: %+v", id, r)
		}
	}
}

func TestACheckThatMayNotStartSendsNoStart(t *testing.T) {
	c := newChecked()
	c.how.NoStart = true
	c.Tamper = func(_ int, raw []byte) [][]byte {
		if apci.Parse(raw).Function == apci.StartAct {
			t.Error("STARTDT act was sent")
		}
		return [][]byte{raw}
	}
	results := c.run()
	if results["N02"].Verdict != check.Pass || results["A01"].Verdict != check.Skip {
		t.Errorf("%+v, %+v", results["N02"], results["A01"])
	}
}

func TestEachLinkCaseOf104FailsOnItsDefect(t *testing.T) {
	const (
		testAct  = "68 04 43 00 00 00"
		testCon  = "68 04 83 00 00 00"
		startCon = "68 04 0B 00 00 00"
		stopCon  = "68 04 23 00 00 00"
		event    = "68 0E 00 00 00 00 01 01 03 00 01 00 E9 03 00 01"
	)
	defects := map[string]func(*checked){
		"N01": func(c *checked) { c.Down = true },
		"N02": func(c *checked) { c.faults.IgnoreTests = true },
		"N03": func(c *checked) { c.replace(1, testCon, testCon, event) },
		"N04": func(c *checked) { c.replace(1, testAct); c.station.T3 = 5 * time.Second },
		"N05": func(c *checked) { c.replace(1, stopCon) },
		"N06": func(c *checked) { c.replace(0, "68 16 00 00 00 00 6B") },
		"N08": func(c *checked) { c.replace(1, startCon) },
		"N09": func(c *checked) { c.dropSecondStart() },
		"N10": func(c *checked) { c.faults.IgnoreTests = true },
		"N11": func(c *checked) { c.replace(1, stopCon, stopCon, event) },
		"N12": func(c *checked) { c.station.K = 15 },
		"N13": func(c *checked) { c.station.T2 = 18 * time.Second; c.station.T1 = 22 * time.Second },
		"N14": func(c *checked) { c.station.T1 = time.Minute },
		"N15": func(c *checked) { c.replace(0, "68 16 0A 00", testAct) },
		"N16": func(c *checked) { c.replace(0, "68 04 01 00 20 4E") },
		"N17": func(c *checked) { c.replace(1, testCon, testCon, "68 04 0F 00 00 00") },
		"N18": func(c *checked) { c.faults.WrongNumber = 3 },
		"N19": func(c *checked) {
			c.replace(1, testCon, testCon, "68 11 00 00 00 00 02 01 03 00 01 00 E9 03 00 01 00 00 00")
		},
	}
	for id, plant := range defects {
		c := newChecked()
		plant(c)
		if r := c.run()[id]; r.Verdict != check.Fail {
			t.Errorf("%s %s: %s", id, r.Verdict, r.Evidence)
		}
	}
}

func (c *checked) dropSecondStart() {
	var starts []link104.ID
	c.Tamper = func(_ int, raw []byte) [][]byte {
		if apci.Parse(raw).Function != apci.StartAct {
			return [][]byte{raw}
		}
		if slices.Contains(starts, c.lastID) {
			return nil
		}
		starts = append(starts, c.lastID)
		return [][]byte{raw}
	}
}
