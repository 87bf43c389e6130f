package sequence

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"
	"unicode/utf16"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/point"
	"probe101/project/internal/line/request"
	"probe101/project/internal/settings"
	"probe101/project/internal/testing/fixture"
)

var station = []point.Point{
	{IOA: 3001, Type: 31, Name: "Breaker Q0", States: "OPEN/CLOSED"},
	{IOA: 3002, Type: 31, Name: "Twin"},
	{IOA: 3003, Type: 31, Name: "twin"},
	{IOA: 3004, Type: 30, Name: "Pump #1 läuft"},
	{IOA: 4001, Type: 13, Name: "Voltage", Unit: "kV"},
	{IOA: 4002, Type: 11, Name: "Current", Scale: 0.1},
	{IOA: 6001, Type: 46, Name: "Breaker Q0", States: "OPEN/CLOSE", Feedback: 3001},
	{IOA: 6101, Type: 49, Name: "Target"},
	{CA: 2, IOA: 6001, Type: 45, Name: "Far pump"},
}

func compileAs(role settings.Role, text string) *Program {
	s := settings.Default()
	s.Role = role
	return Compile(text, s, s.List(station))
}

func compile(text string) *Program { return compileAs(settings.Master, text) }

func TestAnErrorNamesItsLineAndTheNearestRightWord(t *testing.T) {
	for line, reason := range map[string]string{
		"interogate":                       `nearest is "interrogate"`,
		"expekt 3001 open":                 `nearest is "expect"`,
		"refused comand 46 6001 open":      `nearest is "command"`,
		"refused wait 1s":                  "no request",
		"refused":                          "write the request",
		"command 46 6001 open --selct":     `nearest is "--select"`,
		"command 46 6001 opn":              "use open (1) or close (2)",
		`command 46 "Braker Q0" open`:      `nearest is "Breaker Q0"`,
		`command 45 "Breaker Q0" on`:       "does not fit",
		"command 49 Target 40000":          "outside the range",
		"command 46 70000 on":              "above 65535",
		"command 46 6001 on --ca 300":      "above 255",
		"expect 3001 clsed":                `nearest is "closed"`,
		"expect 9 clsed":                   "not listed",
		"expect 3001 open --witin 2s":      `nearest is "--within"`,
		"expect 3001 open --within 2":      "with its unit",
		"expect 3001 open --quality wrong": "no quality",
		"expect 3001 open --quality OV":    "no such bit",
		"expect 3001 open --tolerance 1":   "no tolerance",
		"expect 4001 20 --tolerance -1":    "no tolerance",
		"expect 4002 5000":                 "outside the range",
		"expect 6001 open":                 "is a command",
		"expect twin on":                   "2 points are named",
		"expect Breaker Q0 open":           "in quotes",
		`expect "Breaker Q0 open`:          "quotation mark",
		"set 3001 open":                    "only a slave",
		"wait":                             "how long",
		"wait 200h":                        "to 168h",
		"watch":                            "must end",
		"ask":                              "write the question",
		"end":                              "no repeat",
		"repeat 2":                         "no end",
		"repeat 0\nend":                    "from 1 to 10000",
		"put 1 missing.bin":                "missing.bin",
		"get 1 -o missing/folder/file.bin": "folder",
	} {
		err := compile("# a comment\n\ntest\n" + line).Err()
		fixture.Refused(t, err, "line 4: ")
		fixture.Refused(t, err, reason)
	}
}

func TestASlavesStepsAreCheckedAgainstItsOwnPoints(t *testing.T) {
	fixture.Must(t, compileAs(settings.Slave, `expect "Breaker Q0" close`+"\n"+`set "Breaker Q0" closed --quality IV,NT`).Err())
	for line, reason := range map[string]string{
		"interrogate":               "sends no request",
		"set 9 on":                  "not in the point list",
		"expect 3001 open":          "cannot take",
		"set 3001 on --quality any": "no quality",
	} {
		fixture.Refused(t, compileAs(settings.Slave, line).Err(), reason)
	}
}

func TestTheLimitsHold(t *testing.T) {
	nested := func(depth, times int) string {
		return strings.Repeat(fmt.Sprintln("repeat", times), depth) + "test\n" + strings.Repeat("end\n", depth)
	}
	fixture.Must(t, compile(nested(MaxNesting, 1)).Err())
	fixture.Refused(t, compile(nested(MaxNesting+1, 1)).Err(), "8 deep")
	fixture.Equal(t, len(compile(nested(5, 10)).Steps()), MaxSteps)
	fixture.Must(t, compile(nested(5, 10)).Err())
	fixture.Refused(t, compile(nested(5, 10)+"test").Err(), "more than 100000")
	fixture.Refused(t, compile(nested(MaxNesting, MaxRepeats)).Err(), "more than 100000")
	fixture.Refused(t, compile(strings.Repeat("#", MaxSize+1)).Err(), "1024 KiB")
	fixture.Refused(t, compile("# nothing\n").Err(), "no step")
	fixture.Equal(t, strings.Count(compile(strings.Repeat("expect frog on\n", 1000)).Err().Error(), "\n"), mostErrors)
}

func TestANameFindsItsStationAndItsDirection(t *testing.T) {
	p := compile("command 45 \"far  PUMP\" on\ncommand 46 \"Breaker Q0\" close --yes\nexpect \"Breaker Q0\" closed")
	fixture.Must(t, p.Err())
	fixture.Equal(t, p.Stations(), []asdu.CA{2, 1})
	fixture.Equal(t, p.Lines[2].Wanted.Point.IOA, 3001)
	fixture.Equal(t, p.Effects(), []string{"Line 1: Far pump: ON, sends ON (1) to 2/6001", "Line 2: Breaker Q0: CLOSE, sends ON (2) to 1/6001"})
}

func TestFilesFromNotepadAreFine(t *testing.T) {
	const text = "Expect\t\"Pump #1 läuft\"  ON # eins\r\n\r\nexpect “Breaker Q0”\u00a0Open\r\nWAIT 1,5 s"
	wide := []byte{0xFF, 0xFE}
	for _, unit := range utf16.Encode([]rune(text)) {
		wide = append(wide, byte(unit), byte(unit>>8))
	}
	ansi := strings.NewReplacer("ä", "\xe4", "“", "\x93", "”", "\x94", "\u00a0", "\xa0").Replace(text)

	for _, data := range []string{text, "\ufeff" + text, string(wide), ansi} {
		path := filepath.Join(t.TempDir(), "a.seq")
		fixture.Must(t, os.WriteFile(path, []byte(data), 0o600))
		read, err := ReadFile(path)
		fixture.Must(t, err)
		p := compile(read)
		fixture.Must(t, p.Err())
		fixture.Equal(t, p.Lines[0].Wanted.Point.IOA, 3004)
		fixture.Equal(t, p.Lines[3].Span, 1500*time.Millisecond)
	}
}

func TestWhatMeetsAnExpectation(t *testing.T) {
	for _, c := range []struct {
		line   string
		typ    asdu.Type
		object asdu.Object
		met    bool
	}{
		{"expect 3001 closed", 3, asdu.Object{Value: 2}, true},
		{"expect 3001 closed", 31, asdu.Object{Value: 1}, false},
		{"expect 3001 closed", 3, asdu.Object{Value: 2, Quality: element.NotTopical}, false},
		{"expect 3001 closed --quality NT", 3, asdu.Object{Value: 2, Quality: element.NotTopical}, true},
		{"expect 3001 closed --quality NT", 3, asdu.Object{Value: 2}, false},
		{"expect 3001 closed --quality any", 3, asdu.Object{Value: 2, Quality: element.Invalid}, true},
		{"expect 3001 0", 3, asdu.Object{Value: 0}, true},
		{"expect 4001 20.3", 13, asdu.Object{Value: float64(float32(20.3))}, true},
		{"expect 4001 -20.3", 13, asdu.Object{Value: 20.3}, false},
		{"expect 4001 20 --tolerance 0.3", 13, asdu.Object{Value: float64(float32(20.3))}, true},
		{"expect 4001 20 --tolerance 0.3", 13, asdu.Object{Value: 20.31}, false},
		{"expect 4002 12.3", 11, asdu.Object{Value: 123}, true},
		{"expect 4002 12.34 --tolerance 0.05", 11, asdu.Object{Value: 124}, false},
		{"expect 9 on", 1, asdu.Object{Value: 1}, true},
		{"expect 9 on", 3, asdu.Object{Value: 1}, false},
	} {
		p := compile(c.line)
		fixture.Must(t, p.Err())
		if p.Lines[0].Wanted.IsMetBy(c.typ, c.object) != c.met {
			t.Errorf("%s, by %+v: want %t", c.line, c.object, c.met)
		}
	}
}

func randomWord(r *rand.Rand) string {
	parts := []string{"a", "Я", " ", `"`, "#", "-", "--", "1", ".", `\`, "Q0", "“"}
	word := parts[r.IntN(len(parts))]
	for range r.IntN(4) {
		word += parts[r.IntN(len(parts))]
	}
	return word
}

func randomStep(r *rand.Rand) Step {
	span := time.Duration(r.IntN(1e7)) * time.Millisecond
	switch r.IntN(6) {
	case 0:
		return Step{Kind: Expect, Point: randomWord(r), Value: randomWord(r), Span: span, Tolerance: r.Float64(), CA: asdu.CA(r.IntN(3))}
	case 1:
		return Step{Kind: Set, Point: randomWord(r), Value: fmt.Sprint(r.NormFloat64()), Quality: "not topical"}
	case 2:
		return Step{Kind: Wait, Span: span}
	case 3:
		return Step{Kind: Ask, Question: "Is " + randomWord(r) + "?"}
	case 4:
		return Step{Kind: Repeat, Times: 1 + r.IntN(MaxRepeats)}
	}
	s := Step{Kind: Send, Request: request.New(request.Command, "46", "x"+randomWord(r), "on"), Refused: r.IntN(2) == 0, CA: asdu.CA(r.IntN(3))}
	s.Request.Select = r.IntN(2) == 0
	return s
}

func TestEveryStepReadsBackFromItsLine(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 1))
	for range 5000 {
		want := randomStep(r)
		text, comment := cutComment(want.String() + " # and \"more")
		got, err := ParseStep(text)
		fixture.Must(t, err)
		fixture.Equal(t, got, want)
		fixture.Equal(t, comment, `and "more`)
	}
}

// randomBlock returns some lines, and the waits that they come to.
func randomBlock(r *rand.Rand, depth int) (text string, waits []time.Duration) {
	for range 1 + r.IntN(3) {
		if depth > 0 && r.IntN(2) == 0 {
			times := 1 + r.IntN(3)
			inner, innerWaits := randomBlock(r, depth-1)
			text += fmt.Sprintf("repeat %d\n%send\n", times, inner)
			for range times {
				waits = append(waits, innerWaits...)
			}
			continue
		}
		seconds := r.IntN(50)
		text += fmt.Sprintf("wait %ds\n", seconds)
		waits = append(waits, time.Duration(seconds)*time.Second)
	}
	return text, waits
}

func TestRepeatsAreCountedOutInOrder(t *testing.T) {
	r := rand.New(rand.NewPCG(17, 2))
	for range 500 {
		text, want := randomBlock(r, 4)
		p := compile(text)
		fixture.Must(t, p.Err())
		var got []time.Duration
		for _, l := range p.Steps() {
			got = append(got, l.Span)
		}
		fixture.Equal(t, got, want)
	}
}

func FuzzSequence(f *testing.F) {
	f.Add("repeat 2\n command 46 \"Breaker Q0\" close --select # x\n expect 3001 closed --within 2s\nend\nask \"a\"", false)
	f.Add("set 4001 -2,5 --quality IV\r\nexpect 6001 open\r\nwait 1s", true)
	f.Add("refused parameter 112 4001 1 --kind low\nwatch --for 1s\nread Voltage --ca 1", false)
	f.Fuzz(func(t *testing.T, text string, asSlave bool) {
		if strings.Contains(strings.ToLower(text), "put") { // it would read any file of this computer
			return
		}
		role := settings.Master
		if asSlave {
			role = settings.Slave
		}
		p := compileAs(role, text)
		if p.Err() != nil {
			return
		}

		steps := p.Steps()
		if len(steps) == 0 || len(steps) > MaxSteps || p.Changes() && len(p.Effects()) == 0 || asSlave && p.Changes() {
			t.Errorf("%d steps, with the effects %q", len(steps), p.Effects())
		}
	})
}

func TestAFileNeverReplacesWhatWasEditedInTheProject(t *testing.T) {
	store := fixture.Store(t)
	for _, s := range []Sequence{
		{Name: "bay", Text: "edited"},
		{Name: "bay", Text: "first", FromFile: true},
		{Name: "bay", Text: "second", FromFile: true},
	} {
		_, err := Save(store, s)
		fixture.Must(t, err)
	}
	all, err := List(store)
	fixture.Must(t, err)
	fixture.Equal(t, all, []Sequence{{ID: 1, Name: "bay", Text: "edited"}, {ID: 2, Name: "bay (2)", Text: "second", FromFile: true}})
}
