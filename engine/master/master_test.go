package master

import (
	"errors"
	"strings"
	"testing"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/bench"
	"probe101/engine/point"
	"probe101/engine/transfer"
)

func testConfig() Config {
	return Config{
		Profile: bench.Profile, LinkSize: 1, Stations: []Station{{1, 1}},
		Timeouts: Timeouts{Confirm: 5 * time.Second, Terminate: 10 * time.Second, Select: 20 * time.Second, FileReady: 2 * time.Minute},
	}
}

var (
	breaker   = point.Point{IOA: 6001, Type: asdu.DoubleCommand, Feedback: 3001}
	closeNow  = Command{Point: breaker, Value: 2}
	closeSBO  = Command{Point: breaker, Value: 2, Mode: SelectExecute}
	closeStep = Command{Point: breaker, Value: 2, Mode: StepByStep}
	file      = transfer.Entry{Name: transfer.Name{IOA: 30000, NOF: 1}}
	keep      = func(transfer.File) error { return nil }
)

// The ASDUs that many scripts share.
var words = strings.NewReplacer(
	"select/6", "2E 01 06 01 7117 82", "select/7", "2E 01 07 01 7117 82", "select/8", "2E 01 08 01 7117 82", "select/9", "2E 01 09 01 7117 82",
	"exec/6", "2E 01 06 01 7117 02", "exec/7", "2E 01 07 01 7117 02", "exec/10", "2E 01 0A 01 7117 02",
	"exec/-7", "2E 01 47 01 7117 02", "exec/-10", "2E 01 4A 01 7117 02", "restarted", "46 01 04 01 0000 00",
	"all/20", "< 01 01 14 01 E903 00; < 03 01 14 01 B90B 01; < 05 01 14 01 AD0D 09 00; < 0D 01 14 01 A10F 0000A441 00",
	"closed/11", "03 01 0B 01 B90B 02",
	"gi/6", "64 01 06 01 0000 14", "gi/7", "64 01 07 01 0000 14", "gi/10", "64 01 0A 01 0000 14",
	"SELECT", "7A 01 0D 01 3075 0100 00 01", "READY", "78 01 0D 01 3075 0100 020000 00", "CALL", "7A 01 0D 01 3075 0100 00 02",
	"SECTION", "79 01 0D 01 3075 0100 01 020000 00", "FETCH", "7A 01 0D 01 3075 0100 01 06", "SEGMENT", "7D 01 0D 01 3075 0100 01 02 0102",
	"LAST", "7B 01 0D 01 3075 0100 01 03 03", "WRONG", "7B 01 0D 01 3075 0100 01 03 04", "GOOD", "7C 01 0D 01 3075 0100 01 03",
	"AGAIN", "7C 01 0D 01 3075 0100 01 24", "END", "7B 01 0D 01 3075 0100 01 01 03", "THANKS", "7C 01 0D 01 3075 0100 00 01",
	"STOP", "7A 01 0D 01 3075 0100 00 03",
)

const offered = "> SELECT; < READY; > CALL; < SECTION; > FETCH; < SEGMENT;"

var dialogues = map[string]struct {
	request Request
	script  string
	result  string
}{
	"direct command":            {closeNow, "> exec/6; < exec/7; < closed/11; < exec/10", "Done: Breaker is CLOSED"},
	"select then execute":       {closeSBO, "> select/6; > -; < select/7; > exec/6; < exec/7; < exec/10", "Done"},
	"step by step":              {closeStep, "> select/6; < select/7; + 19s; > -; execute; > exec/6; < exec/7; < exec/10", "Done"},
	"cancelled selection":       {closeStep, "> select/6; < select/7; cancel; > select/8; < select/9", "Not sent: cancelled by the user; the selection was cancelled"},
	"countdown runs out":        {closeStep, "> select/6; < select/7; + 20s; execute; > select/8; < select/9", "Not sent: the time to execute ran out"},
	"lock closes when selected": {closeStep, "> select/6; < select/7; lock; > select/8; < select/9", "Not sent: commands are locked"},
	"lock closes while queued":  {closeNow, "lock", "Not sent: commands are locked"},
	"early execute is ignored":  {closeStep, "> select/6; execute; < select/7; > -; down", "Not sent: the link was lost after the select"},
	"select refused":            {closeSBO, "> select/6; < 2E 01 47 01 7117 82", "Refused: select: negative confirmation (cause 7)"},
	"select unanswered":         {closeSBO, "> select/6; + 5s", "Not sent: the select was not confirmed"},
	"select confirmed twice":    {closeSBO, "> select/6; < select/7; > exec/6; < select/7; + 5s", "Outcome unknown"},
	"unknown address":           {closeNow, "> exec/6; < 2E 01 6F 01 7117 02", "Refused: unknown object address (cause 47)"},
	"no confirmation":           {closeNow, "> exec/6; + 5s", "Outcome unknown: no answer within 5s"},
	"no termination":            {closeNow, "> exec/6; < exec/7; + 10s", "Confirmed without termination"},
	"negative termination":      {closeNow, "> exec/6; < exec/7; < 2E 01 4A 01 7117 02; + 10s", "Refused: the station confirmed it, then"},
	"an older command's end":    {closeNow, "< exec/7; > exec/6; < exec/10; < 2E 01 47 01 7117 02; + 1s", "Refused"},

	"negative termination after a move": {closeNow, "> exec/6; < exec/7; < 03 01 03 01 B90B 00; < exec/-10; + 10s", "Outcome unknown: the station confirmed it, and a negative termination came, but the feedback left"},
	"refusal after a move":              {closeNow, "> exec/6; < 03 01 03 01 B90B 00; < exec/-7", "Outcome unknown: a negative confirmation"},
	"refusal ahead of a move":           {closeNow, "> exec/6; < exec/-7; + 500ms; < closed/11", "Outcome unknown: a negative confirmation"},
	"refusal beside a test value":       {closeNow, "> exec/6; < 03 01 83 01 B90B 02; < exec/-7; + 1s", "Refused"},
	"refusal with the old state again":  {closeSBO, "> select/6; < 03 01 14 01 B90B 01; < select/7; > exec/6; < 03 01 03 01 B90B 01; < exec/-7; + 1s", "Refused"},
	"restart between two repeats":       {closeNow, "repeated; > exec/6; < restarted; < exec/7; < exec/10", "Outcome unknown: the frame had to be repeated"},
	"refusal after such a restart":      {closeNow, "repeated; > exec/6; < restarted; < exec/-7; + 1s", "Outcome unknown: the frame had to be repeated"},
	"repeat without a restart":          {closeNow, "repeated; > exec/6; < exec/7; < exec/10", "Done"},

	"link drops while queued": {closeNow, "down; up", "Not sent: the link to the station is down"},
	"link drops when sent":    {closeNow, "lost; > exec/6; down; up", "Outcome unknown: the link was lost"},
	"single command, test bit and pulse": {Command{Point: point.Point{IOA: 1, Type: 45}, Value: 1, Qualifier: 2, Test: true},
		"> 2D 01 86 01 0100 09; < 2D 01 87 01 0100 09; < 2D 01 8A 01 0100 09", "Done"},
	"step command":         {Command{Point: point.Point{IOA: 1, Type: 47}, Value: 1}, "> 2F 01 06 01 0100 01; < 2F 01 6C 01 0100 01", "Refused: unknown type"},
	"normalized set point": {Command{Point: point.Point{IOA: 1, Type: 48}, Value: -0.5}, "> 30 01 06 01 0100 00C0 00; < 30 01 07 01 0100 00C0 00; + 3s", "Confirmed without"},
	"scaled set point":     {Command{Point: point.Point{IOA: 1, Type: 49}, Value: -2, Qualifier: 5}, "> 31 01 06 01 0100 FEFF 05; + 5s", "Outcome unknown"},
	"float set point":      {Command{Point: point.Point{IOA: 1, Type: 50}, Value: 20.5, Mode: SelectExecute}, "> 32 01 06 01 0100 0000A441 80; + 5s", "Not sent"},
	"bitstring":            {Command{Point: point.Point{IOA: 1, Type: 51}, Value: 0xDEADBEEF}, "> 33 01 06 01 0100 EFBEADDE; + 5s", "Outcome unknown"},
	"out of range":         {Command{Point: point.Point{IOA: 1, Type: 48}, Value: 14.45}, "", "Not sent: the value 14.45 is outside"},

	"interrogation": {Interrogation{}, "> gi/6; < gi/7; < 01 82 14 01 E903 00 01; < 1F 01 03 01 B90B 01 0000000E031A1A; < gi/10",
		"Done: 3 points, 2 missing (3501 Tap, 4001 Voltage), 1 unlisted (1002)"},
	"group interrogation":      {Interrogation{1}, "> 64 01 06 01 0000 15; < 01 01 15 01 E903 00; < 03 01 15 01 B90B 01; < 64 01 0A 01 0000 15; + 5s", "Done: 2 points"},
	"interrogation refused":    {Interrogation{}, "> gi/6; < 64 01 6E 01 0000 14", "Refused: unknown common address (cause 46)"},
	"interrogation unanswered": {Interrogation{}, "> gi/6; < 01 01 03 01 E903 00; + 5s", "Outcome unknown"},
	"interrogation unended":    {Interrogation{}, "> gi/6; < gi/7; all/20; + 10s", "Confirmed without termination"},
	"unended, beyond the list": {Interrogation{}, "> gi/6; < gi/7; all/20; < 01 01 14 01 0900 00; + 10s", "Outcome unknown: incomplete: no termination came"},
	"interrogation garbled":    {Interrogation{}, "> gi/6; < gi/7; all/20; < 01 02 14 01 0900 00; < gi/10", "Outcome unknown: incomplete: a part"},
	"interrogation cut off":    {Interrogation{}, "> gi/6; < gi/7; down", "Outcome unknown: incomplete: the link was lost"},
	"read counters":            {Counters{}, "> 65 01 06 01 0000 05; < 65 01 07 01 0000 05; < 0F 01 25 01 591B 40E2010001; < 65 01 0A 01 0000 05", "Done: 1 point"},
	"freeze":                   {Counters{FreezeCounters, 2}, "> 65 01 06 01 0000 42; < 65 01 07 01 0000 42; < 65 01 0A 01 0000 42", "Done"},
	"freeze and reset":         {Counters{FreezeAndReset, 0}, "> 65 01 06 01 0000 85; < 65 01 47 01 0000 85", "Refused"},
	"reset counters":           {Counters{ResetCounters, 4}, "> 65 01 06 01 0000 C4; + 5s", "Outcome unknown"},

	"clock is stamped late": {Clock{Zone: time.UTC, Weekday: true}, "+ 589ms; > 67 01 06 01 0000 55D11A09CE031A; < 67 01 07 01 0000 6DCD1A090E031A", "Done: the station's clock was 1s behind"},
	"clock after a repeat": {Clock{Zone: time.UTC}, "repeated; > 67 01 06 01 0000 08CF1A090E031A; + 1s; < 67 01 07 01 0000 08CF1A090E031A;" +
		"> 67 01 06 01 0000 F0D21A090E031A; < 67 01 07 01 0000 F0D21A090E031A", "Done: the reply has the time that we sent"},
	"typed time, unasked 103": {Clock{Zone: time.UTC, Time: bench.Start.Add(time.Hour)}, "> 67 01 06 01 0000 08CF1A0A0E031A; < 67 01 03 01 0000 08CF1A090E031A; + 5s", "Outcome unknown"},
	"clock refused":           {Clock{Zone: time.UTC}, "> 67 01 06 01 0000 08CF1A090E031A; < 67 01 47 01 0000 08CF1A090E031A", "Refused"},
	"clock broadcast":         {Clock{Zone: time.UTC, Broadcast: true}, "> 67 01 06 FF 0000 08CF1A090E031A", "Done: broadcast"},
	"delay":                   {Delay{}, "> 6A 01 06 01 0000 08CF; + 8s; < 6A 01 07 01 0000 9803; > 6A 01 03 01 0000 2800", "Done: line delay 40 ms"},
	"delay refused":           {Clock{Delay: true}, "> 6A 01 06 01 0000 08CF; < 6A 01 6C 01 0000 08CF", "Refused: the delay was not acquired, so the clock was not set"},
	"delay unanswered":        {Delay{}, "> 6A 01 06 01 0000 08CF; + 15s", "Outcome unknown"},

	"read":             {Read{4001}, "> 66 01 05 01 A10F; < 66 01 07 01 A10F; < 0D 01 05 01 A10F 0000A441 00", "Done: Voltage is 20.5 kV, good"},
	"read refused":     {Read{9}, "> 66 01 05 01 0900; < 66 01 6F 01 0900", "Refused: unknown object address"},
	"read unanswered":  {Read{9}, "> 66 01 05 01 0900; + 5s", "Outcome unknown"},
	"test":             {Test{}, "> 68 01 06 01 0000 AA55; < 68 01 07 01 0000 AA55", "Done"},
	"test garbled":     {Test{}, "> 68 01 06 01 0000 AA55; < 68 01 07 01 0000 55AA", "Refused: the test pattern"},
	"unasked 104":      {Test{}, "< 68 01 07 01 0000 AA55; > 68 01 06 01 0000 AA55; < 68 01 03 01 0000 AA55; + 5s", "Outcome unknown"},
	"reset":            {Reset{}, "> 69 01 06 01 0000 01; < 69 01 07 01 0000 01", "Done"},
	"reset refused":    {Reset{true}, "> 69 01 06 01 0000 02; < 69 01 47 01 0000 02", "Refused"},
	"reset unanswered": {Reset{}, "> 69 01 06 01 0000 01; + 5s", "Outcome unknown"},
	"parameter":        {Parameter{point.Point{IOA: 1, Type: 111}, HighLimit, 300}, "> 6F 01 06 01 0100 2C01 04; < 6F 01 07 01 0100 2C01 04", "Done: in operation: 300"},
	"parameter refused": {Parameter{point.Point{IOA: 1, Type: 111}, Threshold, 300}, "> 6F 01 06 01 0100 2C01 01; < 6F 01 47 01 0100 0A00 01",
		"Refused: negative confirmation (cause 7); in operation: 10"},
	"parameter unanswered": {Parameter{point.Point{IOA: 1, Type: 112}, Smoothing, 0.5}, "> 70 01 06 01 0100 0000003F 02; + 5s", "Outcome unknown"},
	"stop cyclic":          {Activate{1, false}, "> 71 01 08 01 0100 03; < 71 01 09 01 0100 03", "Done"},
	"start cyclic refused": {Activate{1, true}, "> 71 01 06 01 0100 03; < 71 01 6F 01 0100 03", "Refused"},
	"raw ASDU":             {Raw{Octets: bench.Hex("C8 01 06 01 0100")}, "> C8 01 06 01 0100; < C8 01 6C 01 0100", "Refused: unknown type"},

	"directory in two ASDUs": {List{}, "> 7A 01 05 01 0000 0000 00 00; < 7E 81 05 01 0100 0100 000000 00 08CF1A090E031A; < 7E 81 05 01 0500 0200 000000 60 08CF1A090E031A", "Done: 2 entries"},
	"directory refused":      {List{}, "> 7A 01 05 01 0000 0000 00 00; < 7A 01 6C 01 0000 0000 00 00", "Refused"},
	"download from a slow gateway": {Download{file, keep}, "> SELECT; + 100s; < 78 01 0D 01 3075 0100 000000 00; > CALL; < SECTION; > FETCH; < SEGMENT; < LAST; > GOOD;" +
		"< 7B 01 0D 01 3075 0100 02 01 03; > THANKS", "Done: 2 octets; sections: 1"},
	"bad section, offered again": {Download{file, keep}, offered + "< WRONG; > AGAIN; < SECTION; > FETCH; < SEGMENT; < LAST; > GOOD; < END; > THANKS", "Done: 2 octets"},
	"bad section, asked again":   {Download{file, keep}, offered + "< WRONG; > AGAIN; + 3s; > FETCH; < SEGMENT; < LAST; > GOOD; < END; > THANKS", "Done: 2 octets"},
	"bad section for good":       {Download{file, keep}, offered + strings.Repeat("< WRONG; > AGAIN; < SECTION; > FETCH; < SEGMENT;", 3) + "< WRONG; > STOP", "Failed: section 1 arrived 4 times"},
	"bad file checksum":          {Download{file, keep}, offered + "< LAST; > GOOD; < 7B 01 0D 01 3075 0100 01 01 09; > 7C 01 0D 01 3075 0100 00 22", "Failed: the file's checksum"},
	"not stored, not acknowledged": {Download{file, func(transfer.File) error { return errors.New("disk full") }},
		offered + "< LAST; > GOOD; < END; > 7C 01 0D 01 3075 0100 00 12", "Failed: the file could not be stored"},
	"download cancelled": {Download{file, keep}, offered + "cancel; > STOP", "Cancelled"},
	"download stalls":    {Download{file, keep}, offered + "+ 10s; > STOP", "Failed: the transfer stalled"},
	"download cut off":   {Download{file, keep}, offered + "down; up", "Failed: the link was lost"},
	"download refused":   {Download{file, keep}, "> SELECT; < 78 01 0D 01 3075 0100 000000 80", "Refused"},
	"upload": {Upload{transfer.File{Entry: file, Sections: [][]byte{{1, 2}}}},
		"> READY; < CALL; > SECTION; < FETCH; > SEGMENT; > LAST; < AGAIN; > SECTION; < FETCH; > SEGMENT; > LAST; < GOOD; > END; < THANKS", "Done: 2 octets"},
	"upload cancelled": {Upload{transfer.File{Entry: file, Sections: [][]byte{{1, 2}}}}, "> READY; < CALL; cancel; > 7B 01 0D 01 3075 0100 00 02 00", "Cancelled"},
	"delete":           {Delete{file.Name}, "> 7A 01 0D 01 3075 0100 00 04; < 78 01 0D 01 3075 0100 000000 00", "Done"},
	"delete refused":   {Delete{file.Name}, "> 7A 01 0D 01 3075 0100 00 04; < 78 01 0D 01 3075 0100 000000 80", "Refused"},
}

// converse returns the report of a request after the script, and checks that nothing more is ever sent.
func converse(t *testing.T, cfg Config, locked bool, r Request, script string) (last Report) {
	t.Helper()
	m := New(cfg)
	m.SetPoints(bench.Points())
	m.SetLocked(locked, bench.Start)
	var task *Task
	bench.PlayASDUs(t, m, bench.Actions{
		"start": func(now time.Time) {
			task = m.Start(cfg.Stations[len(cfg.Stations)-1], r, now, func(r Report) { last = r })
		},
		"cancel":  func(now time.Time) { task.Cancel(now) },
		"execute": func(now time.Time) { task.Execute(now) },
		"lock":    func(now time.Time) { m.SetLocked(true, now) },
		"drained": func(time.Time) { m.Drained(1) },
		"ended": func(time.Time) {
			if m.Busy() {
				t.Error("still running at the end of the script")
			}
		},
	}, words.Replace("start;"+script+"; ended; > -; + 1h; > -"))
	return last
}

func TestDialogues(t *testing.T) {
	for name, d := range dialogues {
		t.Run(name, func(t *testing.T) {
			cfg := testConfig()
			if _, ok := d.request.(Delay); ok {
				cfg.Timeouts.Confirm = 15 * time.Second // so that the reply comes in the next minute
			}
			if got := converse(t, cfg, false, d.request, d.script).Result(); !strings.HasPrefix(got, d.result) {
				t.Errorf("got  %s\nwant %s", got, d.result)
			}
		})
	}
}

func TestTheLockStopsAllThatChangesAStation(t *testing.T) {
	for _, r := range []Request{
		closeNow, closeSBO, Clock{}, Clock{Broadcast: true}, Delay{}, Counters{Action: FreezeCounters}, Counters{Action: ResetCounters},
		Reset{}, Parameter{Point: point.Point{Type: 110}}, Activate{}, Raw{Octets: []byte{1}}, Raw{Octets: []byte{1}, Frame: true},
		LinkService{ft12.ResetProcess}, LinkService{ft12.ResetLink}, Upload{transfer.File{Sections: [][]byte{{1}}}}, Delete{},
	} {
		if got := converse(t, testConfig(), true, r, "").Result(); got != "Not sent: commands are locked" {
			t.Errorf("%s: %s", Title(r), got)
		}
	}
}

func TestGlobalInterrogation(t *testing.T) {
	cfg := testConfig()
	cfg.Stations = []Station{{1, 255}}
	const ask, data = "> 64 01 06 FF 0000 14;", "< 01 01 14 02 0100 00; < 01 01 14 03 0100 00;"
	for _, script := range []string{
		ask + "< 64 01 07 02 0000 14; < 01 01 14 02 0100 00; < 64 01 0A 02 0000 14; + 1s; < 64 01 07 03 0000 14; < 01 01 14 03 0100 00; < 64 01 0A 03 0000 14; + 2s",
		ask + "< 64 01 07 FF 0000 14;" + data + "< 64 01 0A FF 0000 14",
	} {
		if r := converse(t, cfg, true, Interrogation{}, script); r.Outcome != Done || !strings.HasPrefix(r.Detail, "CA 2: 1 point") || !strings.Contains(r.Detail, "CA 3: 1 point") {
			t.Error(r.Result())
		}
	}
}

func TestOriginatorAddress(t *testing.T) {
	cfg := testConfig()
	cfg.Profile.COT, cfg.Originator = 2, 7
	if r := converse(t, cfg, true, Test{}, "> 68 01 06 07 01 0000 AA55; < 68 01 47 09 01 0000 AA55; < 68 01 07 07 01 0000 AA55"); r.Outcome != Done {
		t.Error(r.Result())
	}
}

func TestRoutines(t *testing.T) {
	cfg := testConfig()
	cfg.Interrogate, cfg.InterrogateEvery = true, time.Minute
	m := New(cfg)
	const round = "> gi/6; < gi/7; < gi/10; > -;"
	bench.PlayASDUs(t, m, bench.Actions{
		"arm": func(now time.Time) {
			m.SetLocked(false, now)
			m.Repeat(Station{1, 1}, Reset{}, 10*time.Second, now)
		},
		"lock": func(now time.Time) { m.SetLocked(true, now) },
	}, words.Replace(round+"< 46 01 04 01 0000 00;"+round+"down; up;"+round+"+ 60s;"+round+
		"arm;"+strings.Repeat("> 69 01 06 01 0000 01; < 69 01 07 01 0000 01; + 10s;", 2)+"lock; + 20s; > -"))
}
