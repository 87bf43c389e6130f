package diagnose

import (
	"slices"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/trace"
)

// conversation is a script of IEC 104 that is being played. "C …" and "S …" are the client's and the
// server's ASDUs, soundly numbered and acknowledged; "C= …" and "S= …" raw octets; "open" a new, started
// connection; "C closes", "S closes", "S gap" and "join" notices; and "+ 5s" a pause.
type conversation struct {
	*Analyzer
	now        time.Time
	connection trace.ConnectionID
	next       [3]apci.Number
	entries    []trace.Entry
}

func playNetwork(script string) *Analyzer { return converse("open;" + script).Analyzer }

func converse(script string) *conversation {
	cfg := testConfig()
	cfg.Format = trace.Format{ASDU: asdu.Profile104, Protocol: trace.IEC104}
	cfg.CharTime = 0
	c := &conversation{Analyzer: New(cfg), now: bench.Start}
	for step := range strings.SplitSeq(strings.ReplaceAll(script, "NOW", "08CF1A090E031A"), ";") {
		verb, rest, _ := strings.Cut(strings.TrimSpace(step), " ")
		c.step(verb, rest)
	}
	return c
}

func (c *conversation) step(verb, rest string) {
	d := trace.RX
	if strings.HasPrefix(verb, "C") {
		d = trace.TX
	}
	switch {
	case verb == "":
	case verb == "open":
		c.begin(trace.Opened)
		c.frame(trace.TX, apci.StartAct.Frame())
		c.frame(trace.RX, apci.StartCon.Frame())
	case verb == "join":
		c.begin(trace.Joined)
	case verb == "+":
		pause, _ := time.ParseDuration(rest)
		c.now = c.now.Add(pause)
	case rest == "closes":
		c.notice(d, trace.Closed, "")
	case rest == "gap":
		c.notice(d, trace.Gap, "")
	case strings.HasSuffix(verb, "="):
		c.frame(d, bench.Hex(rest))
	default:
		c.frame(d, apci.Data(c.next[d], c.next[d.Opposite()], bench.Hex(rest)))
		c.next[d]++
		c.frame(d.Opposite(), apci.Acknowledgement(c.next[d]))
	}
}

func (c *conversation) begin(how trace.Change) {
	c.connection++
	c.next = [3]apci.Number{}
	c.notice(trace.TX, how, "10.0.0.1:50000 to 10.0.0.2:2404")
}

func (c *conversation) notice(d trace.Direction, change trace.Change, detail string) {
	e := trace.Entry{Direction: d}
	e.SetNotice(change, detail)
	c.see(e)
}

func (c *conversation) frame(d trace.Direction, raw []byte) {
	e := trace.Entry{Direction: d}
	e.SetAPDU(apci.Parse(raw))
	c.see(e)
}

func (c *conversation) see(e trace.Entry) {
	e.Index = len(c.entries)
	e.Time = c.now
	e.Connection = c.connection
	c.See(&e)
	c.entries = append(c.entries, e)
	c.now = c.now.Add(time.Millisecond)
}

const (
	cyclicValue = "0D 01 01 00 0100 A10F00 0000A441 00"
	raiseTap    = "C 2F 01 06 00 0100 721700 02; S 2F 01 07 00 0100 721700 02;"
	tapMoved    = "S 05 01 0B 00 0100 AD0D00 0A 00;"
	tapEnded    = "S 2F 01 0A 00 0100 721700 02;"
	stopping    = "C= 68 04 13 00 00 00; S= 68 04 23 00 00 00;"
)

func unacknowledged(frames int) (script string) {
	for n := range apci.Number(frames) {
		script += "S= " + bench.Text(apci.Data(n, 0, bench.Hex(cyclicValue))) + ";"
	}
	return script
}

// networkCases has for each rule a script that raises it, and a sound twin.
var networkCases = map[string][2]string{
	"bad-apdu":             {"S= 48 54 54 50", "S gap; S= 48 54 54 50"},
	"send-number-wrong":    {"S= 68 12 04 00 00 00" + cyclicValue, "S gap; S= 68 12 04 00 00 00" + cyclicValue},
	"receive-number-wrong": {"C= 68 04 01 00 2E 04", "join; S= 68 12 A0 42 00 00" + cyclicValue + "; C= 68 04 01 00 9E 42"},
	"first-send-number":    {"S= 68 12 02 00 00 00" + cyclicValue, "S " + cyclicValue},
	"first-receive-number": {"S= 68 12 00 00 0E 00" + cyclicValue, "join; S= 68 12 00 00 0E 00" + cyclicValue},
	"data-while-stopped":   {stopping + unacknowledged(1), stopping + "S= 68 04 43 00 00 00"},
	"unknown-function":     {"S= 68 04 0F 00 00 00", "S= 68 04 43 00 00 00"},
	"unasked-control":      {"S= 68 04 83 00 00 00", "C= 68 04 43 00 00 00; S= 68 04 83 00 00 00"},
	"window-exceeded":      {unacknowledged(13), unacknowledged(12)},
	"late-acknowledgement": {unacknowledged(1) + "+ 14s; C= 68 04 01 00 02 00", unacknowledged(1) + "+ 10s; C= 68 04 01 00 02 00"},
	"no-acknowledgement":   {unacknowledged(1) + "+ 12s; S closes", unacknowledged(1) + "+ 12s; C closes"},
	"closed-without-cause": {"S " + cyclicValue + "; + 15s; S closes", stopping + "S closes"},
	"reconnecting":         {"S closes; open; S closes; open; S closes", "C closes; open; C closes; open; C closes"},

	"type-not-permitted":         {"C 6A 01 06 00 0100 000000 0000", "C 6B 01 06 00 0100 000000 0000 NOW"},
	"year-above-99":              {"C 67 01 06 00 0100 000000 08CF1A090E036D", "C 67 01 06 00 0100 000000 NOW"},
	"command-time":               {"C 3C 01 06 00 0100 721700 02 08CF1A080E031A", "C 3C 01 06 00 0100 721700 02 NOW"},
	"originator-lost":            {"C 2F 01 06 07 0100 721700 02; S 2F 01 07 00 0100 721700 02", "C 2F 01 06 07 0100 721700 02; S 2F 01 07 07 0100 721700 02"},
	"feedback-after-termination": {raiseTap + tapEnded + tapMoved, raiseTap + tapMoved + tapEnded},
	"global-answered-singly":     {"C 64 01 06 00 FFFF 000000 14; S 64 01 07 00 0100 000000 14", "C 64 01 06 00 0100 000000 14; S 64 01 07 00 0100 000000 14"},
}

func TestWhatPeersDoWrongWithTheRulesOf101(t *testing.T) {
	const asked = "C 64 01 06 00 0100 000000 14; S 64 01 07 00 0100 000000 14;"
	for script, want := range map[string]string{
		"C 66 01 05 00 0100 A10F00; S 66 01 07 00 0100 A10F00": `cause "confirmation" (7)`,
		asked + "S 01 01 25 00 0100 E90300 00":                 "(37), which is not defined",
		asked + "S 1E 01 14 00 0100 E90300 00 NOW":             "which has a time tag",
		"S 1E 01 03 00 0100 E90300 00 08CF1A0A0E031A":          "1h0m0s ahead. Whole hours",
		"C 67 01 06 00 0100 000000 08CF1A090E036D":             "read as 2009-03-14",
		unacknowledged(2) + "C= 68 04 01 00 2E 04":             "N(R) 535, and only 0 to 2",
	} {
		findings := playNetwork(script).Findings()
		if !slices.ContainsFunc(findings, func(f Finding) bool { return strings.Contains(f.Text, want) }) {
			t.Errorf("%s: %+v", script, findings)
		}
	}
}

func TestAServerThatDiesWithinOurT2IsNoFaultOfOurs(t *testing.T) {
	dies := func(after string) string { return unacknowledged(1) + "+ " + after + "; S closes; open;" }
	for script, want := range map[string][]string{
		dies("7s"):              {"closed-without-cause"},
		dies("7s") + dies("4s"): {"closed-without-cause"},
		dies("7s") + dies("7s"): {"no-acknowledgement", "closed-without-cause"}, // its t1 is 7 s
	} {
		if got := codes(playNetwork(script)); !slices.Equal(got, want) {
			t.Errorf("%s: %v", script, got)
		}
	}
}

func TestAStationThatWaitsForOurAcknowledgementIsNotBlamed(t *testing.T) {
	script := "C 64 01 06 00 0100 000000 15; S 64 01 07 00 0100 000000 15;" +
		"S= 68 0E 02 00 02 00 01 01 15 00 0100 E90300 00; S= 68 0E 04 00 02 00 03 01 15 00 0100 B90B00 01;" +
		"+ 10s; C= 68 04 01 00 06 00; + 1s; S= 68 0E 06 00 02 00 64 01 0A 00 0100 000000 15"
	if got := codes(playNetwork(script)); got != nil {
		t.Error(got)
	}
}

func TestASecurityTypeIsNamedAndNoFault(t *testing.T) {
	c := converse("open; S 51 01 0E 00 0100 C0 01 02")
	e := &c.entries[3]
	text := string(c.cfg.Format.AppendDescription(nil, e, nil))
	if !strings.HasPrefix(text, "Authentication challenge") || !strings.HasSuffix(text, "C0 01 02") || e.Has(trace.Faulty) || e.ASDU.Mnemonic() != "S_CH_NA_1" {
		t.Errorf("%s: %v", text, codes(c.Analyzer))
	}
}

func TestEventsThatGoAgainOnANewConnectionAreMarked(t *testing.T) {
	const on, off = "S 01 01 03 00 0100 E90300 01;", "S 01 01 03 00 0100 E90300 00;"
	for script, want := range map[string][]bool{
		on + "S closes; open;" + on + off + on:                  {false, true, false, false},
		on + stopping + "open;" + on:                            {false, false},
		on + "+ 1m; S= 68 04 43 00 00 00; S closes; open;" + on: {false, false},
	} {
		var got []bool
		for _, e := range converse("open;" + script).entries {
			if e.Has(trace.Event) {
				got = append(got, e.Has(trace.Doubtful))
			}
		}
		if !slices.Equal(got, want) {
			t.Errorf("%s: %v", script, got)
		}
	}
}

const (
	interrogate104 = "64 01 06 00 01 00 00 00 00 14"
	confirm104     = "64 01 07 00 01 00 00 00 00 14"
	terminate104   = "64 01 0A 00 01 00 00 00 00 14"
)

func TestTheClientsOfOneServerAreKeptApart(t *testing.T) {
	c := converse("open; C " + interrogate104 + "; S " + confirm104)
	first := *c
	c.step("open", "")
	c.step("C", interrogate104)
	c.step("S", confirm104)
	c.step("S", terminate104)
	first.now = c.now
	first.step("S", terminate104)
	if slices.Contains(codes(c.Analyzer), "unasked-confirmation") {
		t.Error(codes(c.Analyzer))
	}
}

func TestAnAnswerThatACaptureMissedIsNotBlamedOnTheStation(t *testing.T) {
	const later = "; + 12s; C= 68 04 43 00 00 00"
	for gap, blamed := range map[string]bool{"": true, "; S gap": false} {
		found := codes(playNetwork("C " + interrogate104 + gap + later))
		if slices.Contains(found, "no-confirmation") != blamed {
			t.Errorf("%q: %v", gap, found)
		}
	}
}

func TestEachRequestThatExpiresAtOneFrameIsCounted(t *testing.T) {
	a := playNetwork("C 2D 01 06 00 01 00 01 00 00 01; C 2D 01 06 00 01 00 02 00 00 01; + 12s; C= 68 04 43 00 00 00")
	i := slices.Index(codes(a), "no-confirmation")
	if i < 0 || a.Findings()[i].Count != 2 {
		t.Error(a.Findings())
	}
}

func TestInALogANewStartMakesTheValuesOld(t *testing.T) {
	var losses int
	cfg := testConfig()
	cfg.Format = trace.Format{ASDU: asdu.Profile104, Protocol: trace.IEC104}
	cfg.OnLoss = func(asdu.CA, time.Time) { losses++ }
	c := &conversation{Analyzer: New(cfg), now: bench.Start}
	c.step("S", "01 01 03 00 01 00 E9 03 00 01")
	c.frame(trace.TX, apci.StartAct.Frame())
	if losses != 1 {
		t.Errorf("%d losses", losses)
	}
}
