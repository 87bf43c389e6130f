package message

import (
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"math/rand/v2"
	"strings"
	"testing"
)

const russian = `{
	"open": "отключён",
	"%s is %s": "%[2]s: %[1]s",
	"%d events": {"one": "%d событие", "few": "%d события", "many": "%d событий", "other": "%d события"},
	"link %d lost %d frames": {"by": 2, "one": "канал %d, %d кадр", "other": "канал %d, %d кадров"},
	"%s cannot be read: %w": "%s не читается: %w",
	"it is empty": "он пуст",
	"not yet": ""
}`

func inRussian(t testing.TB) *Language {
	t.Helper()
	l, err := ReadLanguage("ru", []byte(russian))
	if err != nil {
		t.Fatal(err)
	}
	return l
}

func expect(t *testing.T, got, want string) {
	t.Helper()
	if got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

type state struct{}

func (state) Message() Text { return "open" }

func TestEnglishIsWhatSprintfGives(t *testing.T) {
	random := rand.New(rand.NewPCG(27, 1))
	verbs := []string{"%d", "%02X", "%5d", "%v", "%+d", "%q", "%.1f", "%g", "%s", "%.3s"}
	values := []any{6001, 10, -3, 7, 2, `a "b"`, 20.55, 1e-7, "50 %d \x01", "Überstrom"}
	for range 500 {
		code := "100 %% of"
		var args []any
		for range random.IntN(5) {
			i := random.IntN(len(verbs))
			code += " " + verbs[i]
			args = append(args, values[i])
		}
		expect(t, New(Text(code), args...).String(), fmt.Sprintf(code, args...))
	}
}

func TestArgumentsAreWordedAndAUsersNameIsNot(t *testing.T) {
	l := inRussian(t)
	expect(t, l.Word(New("%s is %s", "open", state{})), "отключён: open")
	expect(t, l.Word(Capital(Join(", ", "open", Literal("open")))), "Отключён, open")
	expect(t, l.Word(New("%q", Text("open"))), `"отключён"`)
	expect(t, l.Word("not yet"), "not yet")
	expect(t, l.Word("50 % done"), "50 % done")
}

type channel uint8

func (channel) Message() Text { return "IL1" }

func TestEnglishWordsAValueThatHasOnlyAMessage(t *testing.T) {
	expect(t, english.Sprintf("%s is %d", channel(1), channel(1)), "IL1 is 1")
	expect(t, string(Appendf(nil, "%s is %d", channel(1), channel(1))), "IL1 is 1")
	expect(t, Errorf("%s is %d", channel(1), channel(1)).Error(), "IL1 is 1")
}

func TestAWordWithTwoMeaningsHasTwoTranslations(t *testing.T) {
	l, err := ReadLanguage("de", []byte(`{"Line": "Leitung", "Line ## of a text": "Zeile"}`))
	if err != nil {
		t.Fatal(err)
	}
	both := Join(", ", "Line", "Line ## of a text", "Step ## of a ramp")
	expect(t, l.Word(both), "Leitung, Zeile, Step")
	expect(t, both.String(), "Line, Line, Step")
	expect(t, Text("Line ## of a text").String(), "Line")
}

func TestEachLanguageHasItsOwnPlurals(t *testing.T) {
	l := inRussian(t)
	for n, want := range map[int]string{1: "1 событие", 3: "3 события", 11: "11 событий", 21: "21 событие", 6000: "6000 событий"} {
		expect(t, l.Word(Plural(n, "%d event", "%d events")), want)
	}
	expect(t, l.Word(New("link %d lost %d frames", 5, 21)), "канал 5, 21 кадр")
	expect(t, Plural(1, "%d event", "%d events").String(), "1 event")
	expect(t, Plural(0, "%d event", "%d events").String(), "0 events")
}

func TestAnErrorIsWordedWithItsCause(t *testing.T) {
	empty := Errorf("it is empty")
	err := Errorf("%s cannot be read: %w", "a.csv", empty)
	expect(t, err.Error(), "a.csv cannot be read: it is empty")
	expect(t, inRussian(t).Word(OfError(errors.Join(err, io.EOF))), "a.csv не читается: он пуст\nEOF")
	if !errors.Is(err, empty) {
		t.Error("the cause is lost")
	}
}

func TestAStoredMessageIsWordedAgain(t *testing.T) {
	const stored = `{"code":"%s is %s","args":[{"text":"Q0"},{"code":"open"}]}`
	data, _ := json.Marshal(New("%s is %s", "Q0", state{}))
	expect(t, string(data), stored)

	var loaded Text
	if err := json.Unmarshal(data, &loaded); err != nil {
		t.Fatal(err)
	}
	expect(t, inRussian(t).Word(loaded), "отключён: Q0")
	expect(t, inRussian(t).Word(Or("", "open")), "open")
}

func TestABadCatalogueNamesItsEntry(t *testing.T) {
	for catalogue, reason := range map[string]string{
		`{"%d of %s": "%s von %d"}`:      "same placeholders",
		`{"%d of %s": "%d"}`:             "same placeholders",
		`{"%d events": {"one": "%d E"}}`: `lacks the form "other"`,
		`{"on": 1}`:                      `at "on"`,
		`[`:                              "cannot be read",
	} {
		_, err := ReadLanguage("de", []byte(catalogue))
		if err == nil || !strings.Contains(err.Error(), reason) {
			t.Errorf("%s: %v", catalogue, err)
		}
	}
}

func TestAStoredMessageCannotGrowWithoutEnd(t *testing.T) {
	grown := Text("x")
	for range 60 {
		grown = New("%[1]s%[1]s", grown)
	}
	if size := len(grown.String()); size > mostOctets {
		t.Error(size)
	}
}

func FuzzStoredMessage(f *testing.F) {
	f.Add(`{"code":"%d events","one":"%[3]s","args":[{"text":"2"}],"capital":true}`)
	f.Add(`{"between":{"code":"open"},"args":[{},{"code":"\u0002"}]}`)
	f.Add(russian)
	l := inRussian(f)
	f.Fuzz(func(t *testing.T, data string) {
		_, _ = ReadLanguage("ru", []byte(data))
		var loaded Text
		_ = json.Unmarshal([]byte(data), &loaded)
		if size := len(l.Word(loaded)); size > 2*mostOctets+len(data) {
			t.Error(size)
		}
	})
}

func FuzzCatalogue(f *testing.F) {
	f.Add(`{"%d of %s": {"by": 1, "one": "%[2]s: %[1]d", "other": "%d von %s"}}`, 1)
	f.Fuzz(func(t *testing.T, catalogue string, n int) {
		l, err := ReadLanguage("ru", []byte(catalogue))
		if err == nil && !strings.Contains(l.Sprintf("%d of %s", n, "Q0"), "Q0") {
			t.Error("an argument was lost")
		}
	})
}

func TestACapitalChangesNoNameOfAFileOrAPort(t *testing.T) {
	for text, want := range map[string]string{
		"job.p101 does not exist":  "job.p101 does not exist",
		"tcp://rtu:2404 is closed": "tcp://rtu:2404 is closed",
		"eth0 is switched off":     "eth0 is switched off",
		"refused. Try again":       "Refused. Try again",
		"row 2 of job.csv is bad":  "Row 2 of job.csv is bad",
	} {
		if got := Capital(Literal(text)).String(); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}
