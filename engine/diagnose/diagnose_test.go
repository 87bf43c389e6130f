package diagnose

import (
	"bytes"
	"fmt"
	"math/rand/v2"
	"os"
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
)

const size = ft12.AddressSize(1)

func testConfig() Config {
	return Config{
		Format: trace.Format{Link: 1, ASDU: bench.Profile}, CharTime: bench.CharTime, Timeout: 450 * time.Millisecond,
		Points: bench.Points(), Zone: func(asdu.CA) *time.Location { return time.UTC },
	}
}

func codes(a *Analyzer) (all []string) {
	for _, f := range a.Findings() {
		all = append(all, f.Code)
	}
	return all
}

// play reads a script after a start-up. "T 49" and "R 0B" are fixed frames by
// control octet, "T= …" and "R= …" raw octets, "M …" and "S …" ASDUs in sound
// exchanges, "idle" an empty poll, and "+ 5s" a pause.
func play(script string) *Analyzer { return playWith(testConfig(), script) }

func playWith(cfg Config, script string) *Analyzer {
	return playFrom(cfg, "T 49; R 0B; T 40; R= E5;"+script)
}

func playFrom(cfg Config, script string) *Analyzer {
	a, now, fcb := New(cfg), bench.Start, false
	see := func(d trace.Direction, raw []byte, marks trace.Marks) {
		a.See(&trace.Entry{Time: now, Direction: d, Frame: size.Parse(raw), Marks: marks})
		now = now.Add(10 * time.Millisecond)
	}
	counted := func(r ft12.Request, octets []byte) {
		fcb = !fcb
		see(trace.TX, size.New(r.Control(fcb), 1, octets).Raw, 0)
	}
	script = strings.ReplaceAll(script, "NOW", "08CF1A090E031A")
	for step := range strings.SplitSeq(script, ";") {
		verb, rest, _ := strings.Cut(strings.TrimSpace(step), " ")
		octets, direction := bench.Hex(rest), map[bool]trace.Direction{true: trace.TX, false: trace.RX}[strings.HasPrefix(verb, "T")]
		switch verb {
		case "T", "R":
			see(direction, size.New(ft12.Control(octets[0]), 1, octets[1:]).Raw, 0)
		case "T=", "R=":
			see(direction, octets, 0)
		case "notice":
			a.See(&trace.Entry{Time: now, Marks: trace.Notice, Frame: ft12.Frame{Raw: []byte(rest)}})
		case "echo":
			see(trace.RX, octets, trace.Echo)
		case "M":
			counted(ft12.SendConfirm, octets)
			see(trace.RX, bench.Hex("10 20 01 21 16"), 0)
		case "S":
			counted(ft12.RequestClass1, nil)
			see(trace.RX, size.New(8, 1, octets).Raw, 0)
		case "idle":
			counted(ft12.RequestClass2, nil)
			see(trace.RX, []byte{0xE5}, 0)
		case "+":
			d, _ := time.ParseDuration(rest)
			now = now.Add(d)
		}
	}
	return a
}

const (
	gi       = "M 64 01 06 01 0000 14; S 64 01 07 01 0000 14;"
	giValues = "S 01 01 14 01 E903 00; S 03 01 14 01 B90B 01; S 05 01 14 01 AD0D 09 00; S 0D 01 14 01 A10F 0000A441 00;"
	giEnd    = "S 64 01 0A 01 0000 14;"
	tap      = "M 2F 01 06 01 7217 02;"
	tapDone  = "S 2F 01 07 01 7217 02; S 2F 01 0A 01 7217 02;"
	balanced = "T C9; R 0B; R 49; T 8B; R 40; T= E5;"
	event    = "01 01 03 01 E903 01"
)

func times(n int, script string) string { return strings.Repeat(script, n) }

// cases holds, for each rule, a script that raises it and a near one that raises nothing.
var cases = map[string][2]string{
	"computer-paused":         {"notice paused 9s; + 9s; notice resumed", "+ 9s; idle"},
	"computer-clock-set":      {"notice clock-set -1h", "idle"},
	"computer-dropped":        {"notice dropped 12", "idle"},
	"bad-checksum":            {"T 49; R= 10 0B 01 0D 16", "T 49; R= 10 0B 01 0C 16"},
	"bad-frame":               {"T 49; R= 10 0B 01 00 0C 16", "T 49; R 0B"},
	"noise":                   {"R= FF FF", "idle"},
	"echo":                    {"T 49; echo 10 49 01 4A 16", "T 49; R 0B"},
	"a2":                      {"T 7B; R= A2", "T 7B; R 09; T 5B; R= E5"},
	"no-reply":                {"T 7B; + 1s; T 7B", "T 7B; R= E5; + 1s; T 5B"},
	"dead-station":            {times(5, "T 49; + 1s;"), times(5, "T 49; R 0B;")},
	"late-reply":              {"T 7B; + 1s; T 7B; R= E5; R= E5", "T 7B; + 300ms; R= E5"},
	"surplus-reply":           {"T 7B; R= E5; R= E5", "idle; idle"},
	"wrong-address":           {"T 49; R= 10 0B 02 0D 16", "T= 10 49 02 4B 16; R= 10 0B 02 0D 16"},
	"reply-not-permitted":     {"T 49; R= E5", "T 49; R 0F"},
	"data-in-acknowledgement": {"T 73 68 01 06 01 0000 AA55; R 08 68 01 07 01 0000 AA55", "M 68 01 06 01 0000 AA55; S 68 01 07 01 0000 AA55"},
	"function-not-permitted":  {"T 45", "T 48; R 0B"},
	"fcv-wrong":               {"T 4B", "T 7B"},
	"fcb-not-toggled":         {"T 7B; R= E5; T 7A", "T 7B; R= E5; T 5A"},
	"fcb-toggled-early":       {"T 7B; + 1s; T 5B", "T 7B; R= E5; T 5B"},
	"fcb-after-reset":         {"T 5B", "T 7B"},
	"repeat-differs":          {"T 7B; R 08" + event + "; T 7B; R 08 01 01 03 01 E903 00", "T 7B; R 08" + event + "; T 7B; R 08" + event},
	"acd-ignored":             {times(3, "T 7B; R 29; T 5B; R 29;"), "T 7B; R 29; T 5A; R 09"},
	"acd-never-set":           {times(3, "T 7B; R 08"+event+"; T 5B; R 08"+event+";"), times(3, "T 7B; R 08"+event+"; T 5B; R 09;")},
	"acd-always-set":          {times(4, "T 7A; R 29; T 5A; R 29;"), times(4, "T 7A; R 29; T 5A; R 09;")},
	"dfc-stuck":               {"T 49; R 1B; + 6s; T 49; R 1B", "T 49; R 1B; + 6s; T 49; R 0B"},
	"two-masters":             {"idle; R 7B", "idle; idle"},
	"balanced-address":        {balanced + "T C9; R= 10 0B 00 0B 16", balanced},
	"dir-reversed":            {balanced + "T C9; R 8B", balanced},
	"data-before-reset":       {"T C9; R 0B; R 73" + event, balanced + "R 73" + event},

	"length-mismatch":           {"S 01 01 03 01 E90300 01", "S " + event},
	"unknown-type":              {"S C8 01 03 01 0100 00", "S C8 01 6C 01 0100 00"},
	"cause-not-permitted":       {"M 66 01 05 01 E903; S 66 01 07 01 E903", "M 66 01 05 01 E903; S 01 01 05 01 E903 00; + 1m; idle"},
	"sq-not-permitted":          {"S 1E 81 03 01 E903 01 NOW", "S 01 81 03 01 E903 01"},
	"reserved-bits":             {"S 01 01 03 01 E903 03", "S 01 01 03 01 E903 F1"},
	"address-zero":              {"S 01 01 03 01 0000 01", "S 46 01 04 01 0000 00"},
	"address-in-two-families":   {"S 01 01 03 01 0100 01; S 03 01 03 01 0100 01", "S 01 01 03 01 0100 01; S 1E 01 03 01 0100 01 NOW"},
	"mixed-time-tags":           {"S 02 01 03 01 0100 01 08CF1A; S 1E 01 03 01 0200 01 NOW", "S 02 01 03 01 0100 01 08CF1A; S 1E 01 03 02 0200 01 NOW"},
	"interrogation-time-tagged": {gi + "S 1E 01 14 01 E903 00 NOW", gi + "S 1E 01 03 01 E903 00 NOW"},
	"interrogation-wrong-cause": {gi + strings.ReplaceAll(giValues, " 14 ", " 15 ") + giEnd, gi + giValues + giEnd},
	"interrogation-incomplete":  {gi + "S 01 01 14 01 E903 00;" + giEnd, gi + giValues + giEnd},
	"global-address-in-reply":   {"M 64 01 06 FF 0000 14; S 64 01 07 FF 0000 14", "M 64 01 06 FF 0000 14; S 64 01 07 01 0000 14;" + giValues + giEnd + "+ 1m; idle"},
	"unasked-confirmation":      {"S 68 01 07 01 0000 AA55", "S 67 01 03 01 0000 NOW"},
	"no-confirmation":           {tap + "+ 11s; idle", tap + "S 2F 01 47 01 7217 02; + 11s; idle"},
	"no-termination":            {tap + "S 2F 01 07 01 7217 02; + 11s; idle", tap + tapDone + "M 31 01 06 01 0100 0000 00; S 31 01 07 01 0100 0000 00; + 11s; idle"},
	"late-answer":               {tap + "+ 11s; idle;" + tapDone, tap + "+ 9s; idle;" + tapDone},
	"negative-request":          {"M 2F 01 46 01 7217 02", tap + "S 2F 01 47 01 7217 02"},
	"execute-without-select":    {"M 2E 01 06 01 7117 02", "M 2E 01 06 01 7117 82; S 2E 01 07 01 7117 82; M 2E 01 06 01 7117 02"},
	"type-differs":              {"S 01 01 03 01 B90B 01", "S 03 01 03 01 B90B 01"},
	"event-out-of-order":        {"S 1E 02 03 01 E903 01 NOW E903 00 00CF1A090E031A", "S 1E 02 03 01 E903 01 NOW EA03 00 00CF1A090E031A"},
	"event-duplicated":          {times(2, "S 1E 01 03 01 E903 01 NOW;"), "S 1E 02 03 01 E903 01 NOW E903 00 NOW"},
	"chattering-point":          {times(5, "S 01 02 03 01 E903 01 E903 00; idle;"), times(5, "S 01 02 03 01 E903 01 E903 00; idle; + 2s;")},
	"counter-sequence-gap":      {"S 0F 01 25 01 591B 00000000 01; S 0F 01 25 01 591B 00000000 03", "S 0F 01 25 01 591B 00000000 1F; S 0F 01 25 01 591B 00000000 00"},
	"clock-offset":              {"+ 1m; idle; S 1E 01 03 01 E903 01 NOW", "+ 1m; S 1E 01 03 01 E903 01 NOW"},
	"time-invalid":              {"S 1E 01 03 01 E903 01 08CF9A090E031A", "S 1E 01 03 01 E903 01 NOW"},
	"time-impossible":           {"S 1E 01 03 01 E903 01 08CF1A091E021A", "S 1E 01 03 01 E903 01 08CF1A091C021A"},
	"summer-time-flag":          {"S 1E 01 03 01 E903 01 08CF1A890E031A", "S 1E 01 03 01 E903 01 NOW"},
	"hour-inferred":             {"+ 33m8s; S 02 01 03 01 E903 01 90E23B", "+ 33m6s; S 02 01 03 01 E903 01 90E23B"},
	"segment-too-long":          {"S 7D 01 0D 01 0100 0100 01 F3" + times(243, "00"), "S 7D 01 0D 01 0100 0100 01 F0" + times(240, "00")},
	"set-point-at-limit":        {"M 30 01 06 01 0100 FF7F 00", "M 30 01 06 01 0100 0040 00"},
}

func TestEachRuleIsRaisedAndNot(t *testing.T) {
	manual, _ := os.ReadFile("../../docs/findings.md")
	for _, r := range finding.Rules() {
		c := cases[r.Code]
		play := play
		if twins, on104 := networkCases[r.Code]; on104 {
			c = twins
			play = playNetwork
		}
		if twins, atRelay := relayCases[r.Code]; atRelay {
			c = twins
			play = playRelay
		}
		if got := codes(play(c[0])); !slices.Contains(got, r.Code) {
			t.Errorf("%s was not raised: %v", r.Code, got)
		}
		if got := codes(play(c[1])); got != nil {
			t.Errorf("the sound twin of %s raised %v", r.Code, got)
		}
		_, section, _ := bytes.Cut(manual, []byte("### `"+r.Code+"`"))
		section, _, _ = bytes.Cut(section, []byte("\n#"))
		if !bytes.Contains(section, []byte(r.Remedy)) {
			t.Errorf("%s is not in the manual with its remedy", r.Code)
		}
	}
}

func TestALateAnswerWithdrawsTheFindingThatNoneCame(t *testing.T) {
	if got := codes(play(tap + "S 2F 01 07 01 7217 02; + 11s; idle; S 2F 01 0A 01 7217 02")); !slices.Equal(got, []string{"late-answer"}) {
		t.Error(got)
	}
}

func TestARestartBetweenTwoRepeatsLeavesAWatchedOutcomeUnknown(t *testing.T) {
	var last master.Report
	cfg := testConfig()
	cfg.OnOperation = func(r master.Report) { last = r }

	const execute = "T 73 2F 01 06 01 7217 02;"
	playWith(cfg, execute+"+ 1s;"+execute+"R= E5; T 5A; R 08 46 01 04 01 0000 00; T 7A; R 08 2F 01 07 01 7217 02; T 5A; R 08 2F 01 0A 01 7217 02")
	if last.Outcome != master.Unknown || !strings.Contains(last.Detail, "twice") {
		t.Error(last.Result())
	}
}

func TestRepeatsAreFolded(t *testing.T) {
	a := play(times(3, "T 49; + 1s; T 49; + 20ms; R 0B;"))
	if f, s := a.Findings(), a.Statistics()[0]; len(f) != 1 || f[0].Count != 3 || s.NoAnswer != 3 || s.Slowest.Round(time.Millisecond) != 24*time.Millisecond {
		t.Errorf("%+v, %+v", f, s)
	}
}

func TestRecordings(t *testing.T) {
	// The only deviation: the recorded slave fills its segments to 243 octets, and 7.2.6.36 allows 240.
	for name, want := range map[string][]string{"unbalanced": nil, "balanced": nil, "file-transfer": {"segment-too-long"}} {
		cfg, sizes := Config{Format: trace.Format{Link: 1, ASDU: bench.Profile}, CharTime: bench.CharTime}, "1 1 1 2 false"
		if name == "balanced" {
			cfg.Format, sizes = trace.Format{Link: 2, ASDU: asdu.Profile{COT: 2, CA: 2, IOA: 3}}, "2 2 2 3 true"
		}
		log, _ := os.ReadFile("../trace/testdata/conversations/" + name + ".log")
		var sample Sample
		a := New(cfg)
		assembler := trace.Assembler{Size: cfg.Format.Link, Emit: func(e *trace.Entry) { a.See(e) }}
		for c, err := range trace.Read(bytes.NewReader(log)) {
			if err != nil {
				t.Fatal(err)
			}
			assembler.Add(c)
			sample.Add(c)
		}
		if got := codes(a); !slices.Equal(got, want) || a.Totals().RX < 25 {
			t.Errorf("%s: %+v", name, a.Findings())
		}
		d := sample.Detect()
		if c := d.Candidates[0]; !d.Conclusive || fmt.Sprint(c.LinkSize, c.COTSize, c.CASize, c.IOASize, c.Balanced) != sizes || c.CA != 1 || c.LinkAddr != 1 {
			t.Errorf("%s: %+v", name, d)
		}
	}
}

// eachProfile gives a simulated station in each of the 36 size profiles, with random addresses.
func eachProfile(rounds int, test func(want Candidate, cfg link.Config, station link.Endpoint, points *point.List)) {
	r := rand.New(rand.NewPCG(6, 6))
	for i := range 36 * rounds {
		c := Candidate{LinkSize: ft12.AddressSize(i % 3), COTSize: 1 + i/3%2, CASize: 1 + i/6%2, IOASize: 1 + i/12%3}
		c.Balanced, c.LinkAddr = c.LinkSize == 0 || r.IntN(2) == 0, ft12.Address(1+r.IntN(9))&c.LinkSize.Broadcast()
		c.CA = asdu.CA(1 + r.IntN([]int{9, int(c.Profile().Global()) - 1}[i/36%2]))
		var points []point.Point
		for n, t := range []asdu.Type{30, 30, 31, 13, 13, 11, 37, 45}[r.IntN(5):] {
			points = append(points, point.Point{IOA: asdu.IOA(8*r.IntN(int(c.Profile().MaxIOA())/8) + n + 1), Type: t, Simulate: "toggle 2s"})
		}
		list, cfg := point.NewList(points, c.CA, point.AddressFormat{}), bench.Link
		cfg.Size, cfg.Balanced = c.LinkSize, c.Balanced
		s := slave.New(slave.Config{Profile: c.Profile(), LinkSize: c.LinkSize, Stations: []slave.Station{{Link: c.LinkAddr, CAs: []asdu.CA{c.CA}, Zone: time.UTC}}}, list, bench.Start)
		test(c, cfg, link.NewControlled(cfg, []ft12.Address{c.LinkAddr}, s), list)
	}
}

func TestSoundTrafficInEveryProfile(t *testing.T) {
	decided := 0
	eachProfile(4, func(want Candidate, cfg link.Config, station link.Endpoint, points *point.List) {
		target := master.Station{Link: want.LinkAddr, CA: want.CA}
		m := master.New(master.Config{Profile: want.Profile(), LinkSize: want.LinkSize, Balanced: want.Balanced, Stations: []master.Station{target},
			Interrogate: true, Timeouts: master.Timeouts{Confirm: 5 * time.Second, Terminate: 10 * time.Second}})
		cfg.DIR = true
		l := bench.New(want.LinkSize, link.NewControlling(cfg, []ft12.Address{want.LinkAddr}, m), station)
		var sample Sample
		a := New(Config{Format: trace.Format{Link: want.LinkSize, ASDU: want.Profile()}, Balanced: want.Balanced, Points: points, Zone: testConfig().Zone})
		l.Observe = func(e *trace.Entry) {
			sample.Add(trace.Chunk{Time: e.Time, Direction: e.Direction, Data: e.Frame.Raw})
			a.See(e)
		}
		m.SetLocked(false, l.Now)
		for _, r := range []master.Request{master.Test{}, master.Clock{Zone: time.UTC, Delay: true}, master.Counters{Action: master.FreezeCounters}, master.Counters{}, master.List{}} {
			l.Run(3 * time.Second)
			m.Start(target, r, l.Now, nil)
		}
		l.Run(12 * time.Second)
		d := sample.Detect()
		if !slices.ContainsFunc(d.Candidates, func(c Candidate) bool { return c.String() == want.String() }) || codes(a) != nil {
			t.Errorf("%s: findings %v, candidates %v", want, a.Findings(), d.Candidates)
		}
		if d.Conclusive {
			decided++
		}
	})
	if t.Logf("%d of 144 decided", decided); decided < 72 {
		t.Error("too few")
	}
}

func TestProbeInEveryProfile(t *testing.T) {
	eachProfile(2, func(want Candidate, cfg link.Config, station link.Endpoint, _ *point.List) {
		p := Probe{Link: cfg, Call: 160 * time.Millisecond, Listen: time.Second, Modes: []bool{false, true}, Progress: func(string) {}}
		for i := range 12 {
			p.Profiles = append(p.Profiles, asdu.Profile{COT: 1 + i%2, CA: 1 + i/2%2, IOA: 1 + i/4})
			p.Addresses = append(p.Addresses, ft12.Address(i)&cfg.Size.Broadcast())
		}
		ended := false
		l := bench.New(want.LinkSize, link.NewScript(func(s *link.Script) { p.Run(s); ended = true }), station)
		l.Observe = func(e *trace.Entry) {
			f, r := e.Frame, e.Frame.Control.Request()
			if e.Direction == trace.TX && f.IsPrimary() && r != ft12.RequestStatus && r != ft12.ResetLink && !r.IsPoll() && f.ASDU[0] != byte(asdu.Interrogation) {
				t.Errorf("sent % X", f.Raw)
			}
		}
		l.Until(20*time.Second, func() bool { return ended })
		if !p.Found.Conclusive || p.Found.Candidates[0].String() != want.String() {
			t.Errorf("%s: found %v", want, p.Found)
		}
	})
}
