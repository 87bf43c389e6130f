package slave

import (
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/bench"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

func testConfig() Config {
	return Config{Profile: bench.Profile, LinkSize: 1, Stations: []Station{{1, []asdu.CA{1}, time.UTC}}}
}

var words = strings.NewReplacer(
	"NOW", "08CF1A090E031A", // the start of the bench
	"select/6", "2E 01 06 01 7117 82", "select/7", "2E 01 07 01 7117 82", "exec/6", "2E 01 06 01 7117 02",
	"exec/7", "2E 01 07 01 7117 02", "exec/no", "2E 01 47 01 7117 02", "exec/10", "2E 01 0A 01 7117 02",
	"freeze/6", "65 01 06 01 0000 45", "freeze/7", "65 01 07 01 0000 45", "freeze/10", "65 01 0A 01 0000 45",
	"count/6", "65 01 06 01 0000 05", "count/7", "65 01 07 01 0000 05", "count/10", "65 01 0A 01 0000 05",
	"SELECT", "7A 01 0D 01 3075 0100 00 01", "READY", "78 01 0D 01 3075 0100 020000 00", "CALL", "7A 01 0D 01 3075 0100 00 02",
	"SECTION", "79 01 0D 01 3075 0100 01 020000 00", "FETCH", "7A 01 0D 01 3075 0100 01 06", "SEGMENT", "7D 01 0D 01 3075 0100 01 02 0102",
	"LAST", "7B 01 0D 01 3075 0100 01 03 03", "GOOD", "7C 01 0D 01 3075 0100 01 03", "END", "7B 01 0D 01 3075 0100 01 01 03",
	"THANKS", "7C 01 0D 01 3075 0100 00 01", "MISSING", "78 01 0D 01 3075 0100 000000 80",
)

const (
	selected = "< select/6; > select/7;"
	download = "< SELECT; > READY; < CALL; > SECTION; < FETCH; > SEGMENT; > LAST; < GOOD; > END; < THANKS;"
)

var dialogues = map[string]struct {
	script string
	points []point.Point
	config func(*Config)
}{
	"interrogation": {script: `< 64 01 06 01 0000 14; > 64 01 07 01 0000 14
		> 01 01 14 01 E903 00; > 03 01 14 01 B90B 01; > 05 01 14 01 AD0D 09 00; > 0D 01 14 01 A10F 0000A441 00; > 64 01 0A 01 0000 14`},
	"group, global address, sequence": {points: []point.Point{{IOA: 1, Type: 1, Group: 3}, {IOA: 2, Type: 30, Group: 3, Value: new(1.0)}, {CA: 2, IOA: 1, Type: 21, Group: 3}},
		config: func(c *Config) { c.Stations[0].CAs = []asdu.CA{1, 2} },
		script: `> 46 01 04 02 0000 00; < 64 01 06 FF 0000 17; > 64 01 07 01 0000 17; > 01 82 17 01 0100 00 01; > 64 01 0A 01 0000 17
		> 64 01 07 02 0000 17; > 15 01 17 02 0100 0000; > 64 01 0A 02 0000 17`},
	"an event overtakes the interrogation, which then has the new value": {script: `< 64 01 06 01 0000 15; > 64 01 07 01 0000 15
		trip; > 1E 01 03 01 E903 01 NOW; > 01 01 15 01 E903 01; < 64 01 08 01 0000 15; > 64 01 09 01 0000 15`},
	"refusals": {script: `< C8 01 06 01 0100; > C8 01 6C 01 0100; < 01 01 03 01 0100 00; > 01 01 6C 01 0100 00
		< 64 01 03 01 0000 14; > 64 01 6D 01 0000 14; < 64 01 06 09 0000 14; > 64 01 6E 09 0000 14
		< 2E 01 06 FF 7117 82; > 2E 01 6E FF 7117 82; < 2E 01 06 01 571B 85; > 2E 01 6F 01 571B 85
		< 64 01 06 01 0100 14; > 64 01 6F 01 0100 14; < 64 01 06 01 0000 63; > 64 01 47 01 0000 63; < 2E 01 06 01 7117; > 2E 01 47 01 7117`},
	"select then execute":                      {script: selected + "< exec/6; > exec/7; > 1F 01 0B 01 B90B 02 NOW; > exec/10; < exec/6; > exec/no"},
	"execute differs":                          {script: selected + "< 2E 01 06 01 7117 01; > 2E 01 47 01 7117 01; < exec/6; > exec/no"},
	"selection times out":                      {script: selected + "+ 30s; < exec/6; > exec/no"},
	"selection cancelled":                      {script: selected + "< 2E 01 08 01 7117 82; > 2E 01 09 01 7117 82; < exec/6; > exec/no; < 2E 01 08 01 7117 82; > 2E 01 49 01 7117 82"},
	"a reset ends a selection and old answers": {script: selected + "< 68 01 06 01 0000 AA55; reset; > -; < exec/6; > exec/no"},
	"forbidden state":                          {script: "< 2E 01 06 01 7117 83; > 2E 01 47 01 7117 83"},
	"the test bit moves nothing":               {script: "< 2F 01 86 01 7217 02; > 2F 01 87 01 7217 02; > 2F 01 8A 01 7217 02"},
	"step command":                             {script: "< 2F 01 06 01 7217 01; > 2F 01 07 01 7217 01; > 20 01 0B 01 AD0D 08 00 NOW; > 2F 01 0A 01 7217 01"},
	"float set point":                          {script: "< 32 01 06 01 D517 0000A841 00; > 32 01 07 01 D517 0000A841 00; > 0D 01 03 01 A10F 0000A841 00; > 32 01 0A 01 D517 0000A841 00"},
	"the other command types": {points: []point.Point{{IOA: 1, Type: 45, Feedback: 3001}, {IOA: 2, Type: 48, Scale: 100, Feedback: 5}, {IOA: 3, Type: 49, Feedback: 5},
		{IOA: 4, Type: 51, Feedback: 6}, {IOA: 5, Type: 11, Scale: 0.1}, {IOA: 6, Type: 7}},
		script: `< 2D 01 06 01 0100 01; > 2D 01 07 01 0100 01; > 1F 01 0B 01 B90B 02 NOW; > 2D 01 0A 01 0100 01
		< 30 01 06 01 0200 0040 00; > 30 01 07 01 0200 0040 00; > 0B 01 03 01 0500 F401 00; > 30 01 0A 01 0200 0040 00
		< 31 01 06 01 0300 FF7F 00; > 31 01 47 01 0300 FF7F 00 # beyond what the feedback can show
		< 33 01 06 01 0400 01020304; > 33 01 07 01 0400 01020304; > 07 01 03 01 0600 01020304 00; > 33 01 0A 01 0400 01020304`},
	"priorities of Table 16": {script: `< count/6; < 68 01 06 01 0000 AA55; trip; < select/6
		> select/7; > 1E 01 03 01 E903 01 NOW; > 68 01 07 01 0000 AA55; > count/7; reset`},
	"events keep their order and share frames": {script: `volts; volts; trip; volts
		> 0D 02 03 01 A10F 0000AC41 00 A10F 0000B441 00; > 1E 01 03 01 E903 01 NOW; > 0D 01 03 01 A10F 0000BC41 00`},
	"events survive the link": {script: "trip; volts; lost; > 1E 01 03 01 E903 01 NOW; down; reset; up; > 1E 01 03 01 E903 01 NOW; > 0D 01 03 01 A10F 0000AC41 00"},
	"overflow": {config: func(c *Config) { c.Buffer, c.OverflowIOA = 2, 99 },
		script: "volts; volts; volts; > 1E 01 03 01 6300 01 NOW; > 0D 02 03 01 A10F 0000B441 00 A10F 0000BC41 00; > 1E 01 03 01 6300 00 NOW"},
	"double transmission": {points: []point.Point{{IOA: 1, Type: 2, Transmit: point.Double}}, script: "one; > 01 01 03 01 0100 01; > 02 01 03 01 0100 01 08CF1A"},
	"packed points":       {points: []point.Point{{IOA: 1, Type: 20, Value: new(3.0)}}, script: "one; > 14 01 03 01 0100 0100 0200 00"},
	"protection event":    {points: []point.Point{{IOA: 1, Type: 39}}, script: "one; > 27 01 03 01 0100 01 00 0000 NOW"},
	"cyclic and background": {points: []point.Point{{IOA: 1, Type: 35, Transmit: point.Cyclic}, {IOA: 2, Type: 30, Transmit: point.Background}},
		script: "one; > -; + 61s; > 0B 01 01 01 0100 0100 00; > 01 01 02 01 0200 00; < 71 01 08 01 0100 03; > 71 01 09 01 0100 03; + 10s"},
	"a rule": {points: []point.Point{{IOA: 1, Type: 1, Simulate: "toggle 2s"}}, script: "+ 4s; > 01 02 03 01 0100 01 0100 00; reset"},
	"read":   {script: "< 66 01 05 01 B90B; > 03 01 05 01 B90B 01; < 66 01 05 01 7117; > 66 01 6F 01 7117"},
	"test":   {script: "< 68 01 06 01 0000 55AA; > 68 01 47 01 0000 55AA"},
	"reset":  {script: "trip; < 69 01 06 01 0000 02; > 69 01 07 01 0000 02; < 69 01 06 01 0000 01; > 69 01 07 01 0000 01; > 46 01 04 01 0000 02; < 69 01 06 01 0000 09; > 69 01 47 01 0000 09"},
	"clock and delay": {script: `< 6A 01 06 01 0000 56EA; + 30ms; > 6A 01 07 01 0000 1400; < 6A 01 03 01 0000 1E00
		< 67 01 06 01 0000 0000000001011E; > 67 01 07 01 0000 NOW; + 1s; trip; > 1E 01 03 01 E903 01 0604000001011E
		< 67 01 06 01 0000 000000001E021E; > 67 01 47 01 0000 000000001E021E # 30 February`},
	"counter mode C": {script: `< 65 01 06 01 0000 85; > 65 01 07 01 0000 85; > 65 01 0A 01 0000 85; < count/6; > count/7; > 0F 01 25 01 591B 40E20100 01; > count/10
		< freeze/6; > freeze/7; > freeze/10; < 65 01 06 01 0000 01; > 65 01 07 01 0000 01; > 0F 01 26 01 591B 00000000 02; > 65 01 0A 01 0000 01
		< 65 01 06 01 0000 C5; > 65 01 07 01 0000 C5; > 65 01 0A 01 0000 C5; < freeze/6; > freeze/7; > freeze/10; < count/6; > count/7; > 0F 01 25 01 591B 00000000 43; > count/10
		< 65 01 06 01 0000 00; > 65 01 47 01 0000 00`},
	"counter mode A": {config: func(c *Config) { c.CounterMode = ModeA }, script: "+ 60s; > 0F 01 03 01 591B 40E20100 01; < freeze/6; > 65 01 47 01 0000 45"},
	"counter mode B": {config: func(c *Config) { c.CounterMode = ModeB }, script: "+ 120s; > -; < count/6; > count/7; > 0F 01 25 01 591B 40E20100 02; > count/10"},
	"counter mode D": {config: func(c *Config) { c.CounterMode = ModeD }, script: "< freeze/6; > freeze/7; > 0F 01 03 01 591B 40E20100 01; > freeze/10"},
	"threshold": {points: []point.Point{{IOA: 1, Type: 112, Feedback: 4001}},
		script: `< 70 01 06 01 0100 00000040 01; > 70 01 07 01 0100 00000040 01; volts; > -; volts; > 0D 01 03 01 A10F 0000B441 00
		< 70 01 06 01 0100 000080BF 01; > 70 01 47 01 0100 00000040 01; < 70 01 06 01 0900 00000040 01; > 70 01 6F 01 0900 00000040 01`},
	"high limit": {script: "< 70 01 06 01 A10F 0000B041 04; > 70 01 07 01 A10F 0000B041 04; volts; > -; volts; > 0D 01 03 01 A10F 0000B441 00"},
	"smoothing": {points: []point.Point{{IOA: 1, Type: 11, Simulate: "random 100 100 1s"}},
		script: "< 6E 01 06 01 0100 0040 02; > 6E 01 07 01 0100 0040 02; + 2s; > 0B 02 03 01 0100 3200 00 0100 4B00 00"},
	"directory":                    {script: "offer; < 7A 01 05 01 0000 0000 00 00; > 7E 81 05 01 3075 0100 020000 20 NOW; < 7A 01 05 01 0900 0000 00 00; > 7A 01 6F 01 0900 0000 00 00"},
	"a download keeps the file":    {script: "offer;" + download + download},
	"a relay forgets it":           {config: func(c *Config) { c.DeleteFetched = true }, script: "offer;" + download + "> 7E 00 03 01; < SELECT; > MISSING"},
	"events pass between segments": {script: "offer; < SELECT; > READY; < CALL; > SECTION; < FETCH; > SEGMENT; trip; > 1E 01 03 01 E903 01 NOW; > LAST; reset"},
	"a stalled download":           {script: "offer; < SELECT; > READY; + 31s; > 7B 01 0D 01 3075 0100 00 02 00;" + download},
	"a cancelled download":         {script: "offer; < SELECT; > READY; < CALL; > SECTION; < FETCH; < 7A 01 0D 01 3075 0100 00 03; > -;" + download},
	"delete":                       {script: "offer; < 7A 01 0D 01 3075 0100 00 04; > 78 01 0D 01 3075 0100 000000 00; < SELECT; > MISSING"},
	"upload": {config: func(c *Config) { c.OnUpload = func(transfer.File) error { return nil } },
		script: "< READY; > CALL; < SECTION; > FETCH; < SEGMENT; < LAST; > GOOD; < END; > THANKS;" + download},
	"faults on demand": {script: "mute; < 2F 01 86 01 7217 02; > -; refuse; < select/6; > 2E 01 47 01 7117 82; restart; > 46 01 04 01 0000 01"},
}

func TestDialogues(t *testing.T) {
	for name, d := range dialogues {
		t.Run(name, func(t *testing.T) {
			cfg, points := testConfig(), bench.Points(d.points...)
			if d.config != nil {
				d.config(&cfg)
			}
			s := New(cfg, points, bench.Start)
			must := func(err error) {
				if err != nil {
					t.Fatal(err)
				}
			}
			raise := func(ioa asdu.IOA, keep float64) func(time.Time) {
				p, _ := points.Monitored(1, ioa)
				return func(now time.Time) { must(s.Set(p.Key(), State{Value: keep*s.Value(p.Key()) + 1}, now)) }
			}
			bench.PlayASDUs(t, s, bench.Actions{
				"trip": raise(1001, 0), "one": raise(1, 0), "volts": raise(4001, 1), "restart": s.Restart,
				"mute":   func(time.Time) { s.Faults = Faults{NoConfirmation: true, NoTermination: true} },
				"refuse": func(time.Time) { s.Faults = Faults{RefuseCommands: true} },
				"offer": func(now time.Time) {
					must(s.Offer(transfer.File{Entry: transfer.Entry{Name: transfer.Name{CA: 1, IOA: 30000, NOF: 1}}, Sections: [][]byte{{1, 2}}}, false, now))
				},
			}, words.Replace("> 46 01 04 01 0000 00;"+d.script+"\n> -"))
		})
	}
}

// FuzzRequests feeds arbitrary ASDUs. Whatever the slave answers must fit a frame.
func FuzzRequests(f *testing.F) {
	for _, d := range dialogues {
		var seed []byte
		for _, step := range strings.FieldsFunc(words.Replace(d.script), func(r rune) bool { return r == ';' || r == '\n' }) {
			if octets, ok := strings.CutPrefix(strings.TrimSpace(step), "<"); ok {
				seed = append(append(seed, byte(len(bench.Hex(octets)))), bench.Hex(octets)...)
			}
		}
		f.Add(seed)
	}
	f.Fuzz(func(t *testing.T, input []byte) {
		cfg, now := testConfig(), bench.Start
		cfg.OnUpload = func(transfer.File) error { return nil }
		s := New(cfg, bench.Points(), now)
		_ = s.Offer(transfer.File{Entry: transfer.Entry{Name: transfer.Name{CA: 1, IOA: 30000, NOF: 1}}, Sections: [][]byte{{1, 2}, {3}}}, false, now)
		for len(input) > 0 {
			n := min(int(input[0]), len(input)-1, cfg.LinkSize.MaxASDU())
			s.Deliver(1, input[1:1+n], now)
			input, now = input[1+n:], now.Add(time.Duration(n)*time.Second)
			s.Tick(now)
			for range n % 4 {
				if m := s.Take(1, link.Class2, now); m != nil && (len(m.ASDU) < 4 || len(m.ASDU) > cfg.LinkSize.MaxASDU()) {
					t.Fatalf("sent % X", m.ASDU)
				}
			}
		}
	})
}
