package message

import (
	"encoding/json"
	"errors"
	"fmt"
	"maps"
	"slices"

	"golang.org/x/text/feature/plural"
	"golang.org/x/text/language"
	"golang.org/x/text/message/catalog"
)

// mostCatalogue is the size limit of a catalogue's file.
const mostCatalogue = 4 << 20

// entry is a translation: one text, or one for each plural form.
type entry struct {
	// By is the placeholder, counted from 1, whose number chooses the form. Left out, it is the first %d.
	By    int    `json:"by"`
	One   string `json:"one"`
	Few   string `json:"few"`
	Many  string `json:"many"`
	Other string `json:"other"`
}

// ReadLanguage reads a catalogue: a JSON object from English texts to their translations. tag is as in "de".
func ReadLanguage(tag string, catalogue []byte) (*Language, error) {
	if len(catalogue) > mostCatalogue {
		return nil, fmt.Errorf("the catalogue of %q is larger than %d octets", tag, mostCatalogue)
	}
	parsed, tagErr := language.Parse(tag)
	var entries map[string]json.RawMessage
	err := errors.Join(tagErr, json.Unmarshal(catalogue, &entries))
	if err != nil {
		return nil, fmt.Errorf("the catalogue of %q cannot be read: %w", tag, err)
	}

	l := &Language{tag: parsed, entries: catalog.NewBuilder()}
	for _, code := range slices.Sorted(maps.Keys(entries)) {
		err := l.add(code, entries[code])
		if err != nil {
			return nil, fmt.Errorf("the catalogue of %q, at %q: %w", tag, code, err)
		}
	}
	return l, nil
}

func (l *Language) add(code string, translation json.RawMessage) error {
	var e entry
	if json.Unmarshal(translation, &e.Other) != nil {
		err := json.Unmarshal(translation, &e)
		if err != nil {
			return errors.New("give a text, or an object with a text for each plural form")
		}
	}

	var cases []any
	for _, form := range []struct{ name, text string }{{"one", e.One}, {"few", e.Few}, {"many", e.Many}, {"other", e.Other}} {
		if form.text == "" {
			continue
		}
		if !hasPlaceholdersOf(code, form.text) {
			return errors.New("it must have the same placeholders as the English text")
		}
		cases = append(cases, form.name, form.text)
	}

	switch {
	case e.Other == "" && len(cases) > 0:
		return errors.New(`it lacks the form "other"`)
	case e.Other == "":
		return nil
	case e.One+e.Few+e.Many == "":
		return l.entries.SetString(l.tag, code, e.Other)
	case e.By == 0:
		e.By = firstNumber(code)
	}
	return l.entries.Set(l.tag, code, plural.Selectf(e.By, "%d", cases...))
}

// hasPlaceholdersOf lets a translation change their order, as %[2]s does.
func hasPlaceholdersOf(code, translation string) bool {
	verbs := func(text string) map[int]string {
		byArgument := map[int]string{}
		for p := range pieces(text) {
			if p.verb != "" {
				byArgument[p.index] = p.verb
			}
		}
		return byArgument
	}
	return maps.Equal(verbs(code), verbs(translation))
}

func firstNumber(code string) int {
	for p := range pieces(code) {
		if p.verb == "%d" {
			return p.index + 1
		}
	}
	return 1
}
