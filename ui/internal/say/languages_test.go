package say

import (
	"encoding/json"
	"regexp"
	"slices"
	"strings"
	"testing"

	"probe101/engine/message"
)

func entriesOf(t *testing.T, tag Tag) (entries map[string]json.RawMessage) {
	t.Helper()
	data, err := tag.catalogue()
	if err == nil {
		err = json.Unmarshal(data, &entries)
	}
	if err != nil {
		t.Fatal(err)
	}
	return entries
}

func load(t *testing.T, tag Tag) *message.Language {
	t.Helper()
	l, err := tag.Load()
	if err != nil {
		t.Fatal(err)
	}
	return l
}

// Load refuses a text with other placeholders than its original.
func TestEachCatalogueLoadsAndHasNoUnusedText(t *testing.T) {
	english := entriesOf(t, English)
	for _, tag := range Tags() {
		load(t, tag)
		entries := entriesOf(t, tag)
		for code := range entries {
			if english[code] == nil {
				t.Errorf("%s has the unused text %q", tag, code)
			}
		}
		if missing := len(english) - len(entries); missing > 0 {
			t.Logf("%s lacks %d texts, which stay English", tag, missing)
		}
	}
}

// technical are flags, mnemonics, file extensions and clauses, which no language changes.
var technical = regexp.MustCompile(`--[a-z][a-z0-9-]+|\b[A-Z]_[A-Z]{2}_[A-Z]{2}_\d|\b\d+(\.\d+){2,}|\b[a-z]+://`)

func TestATranslationKeepsWhatIsTypedOrLookedUp(t *testing.T) {
	for _, tag := range Tags() {
		for code, translation := range entriesOf(t, tag) {
			for _, kept := range technical.FindAllString(code, -1) {
				if !strings.Contains(string(translation), kept) {
					t.Errorf("%s lacks %q in %s", tag, kept, translation)
				}
			}
		}
	}
}

func TestNoTwoSafetyWordsAreAlike(t *testing.T) {
	for _, tag := range Tags() {
		var seen []string
		for _, word := range []message.Text{"ON", "OFF", "done", "refused", "not sent", "outcome unknown", "failed", "cancelled", "Locked", "UNLOCKED"} {
			worded := strings.ToLower(load(t, tag).Word(word))
			if slices.Contains(seen, worded) || entriesOf(t, tag)[string(word)] == nil {
				t.Errorf("%s has no word of its own for %q", tag, word)
			}
			seen = append(seen, worded)
		}
	}
}

func TestRussianHasItsThreePlurals(t *testing.T) {
	for n, want := range map[int]string{1: "1 ошибка", 3: "3 ошибки", 11: "11 ошибок", 21: "21 ошибка", 25: "25 ошибок"} {
		if got := load(t, "ru").Word(message.Plural(n, "%d error", "%d errors")); got != want {
			t.Errorf("%q, want %q", got, want)
		}
	}
}

func TestALocaleFindsItsLanguage(t *testing.T) {
	for locale, want := range map[string]Tag{"de-AT": "de", "zh_CN.UTF-8": "zh", "zh-Hans-CN": "zh", "es-419": "es", "RU": "ru", "fr-FR": English, "": English, "und": English, "C": English} {
		if got, _ := Match(locale); got != want {
			t.Errorf("%q: %s, want %s", locale, got, want)
		}
	}
	if name := Tag("es").Name(); name != "Español" {
		t.Error(name)
	}
}

func TestANumberWithTwoMeaningsIsRefusedWhereAPointMarksThousands(t *testing.T) {
	defer Use(nil)
	Use(load(t, "de"))
	for text, remedy := range map[string]string{"1.000": "1000 or 1", "1,500 kV": "1500 or 1,5", "-1.234": "-1234 or -1,2340"} {
		if err := CheckNumber(text); err == nil || !strings.HasSuffix(err.Error(), remedy) {
			t.Errorf("%s: %v", text, err)
		}
	}
	for _, text := range []string{"1000", "1,5", "-1,2340", "0.125", "20.5"} {
		if err := CheckNumber(text); err != nil {
			t.Error(err)
		}
	}

	Use(nil)
	if err := CheckNumber("1.000"); err != nil {
		t.Error(err)
	}
}
