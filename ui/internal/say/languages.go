package say

import (
	"encoding/json"
	"io/fs"
	"path"
	"slices"
	"strings"
	"sync"

	"golang.org/x/text/language"

	"probe101/assets"
	"probe101/engine/message"
)

// Tag names a language as its catalogue's file does, as in "de".
type Tag string

// English needs no catalogue.
const English Tag = "en"

// ownName is the entry in which a catalogue names its language.
const ownName message.Text = "English ## the name of this language in itself"

// Tags lists the languages that have a catalogue.
func Tags() (all []Tag) {
	files, _ := fs.Glob(assets.Languages, "languages/*.json") // the pattern is sound
	for _, file := range files {
		all = append(all, Tag(strings.TrimSuffix(path.Base(file), ".json")))
	}
	return all
}

func (t Tag) catalogue() ([]byte, error) {
	return assets.Languages.ReadFile("languages/" + string(t) + ".json")
}

var names = sync.OnceValue(func() map[Tag]string {
	all := map[Tag]string{}
	for _, t := range Tags() {
		var entries map[message.Text]json.RawMessage
		name := string(t)
		data, _ := t.catalogue()           // Load reports a broken one
		_ = json.Unmarshal(data, &entries) // and its tag stands for its name
		_ = json.Unmarshal(entries[ownName], &name)
		all[t] = name
	}
	return all
})

// Name is the language's own.
func (t Tag) Name() string { return names()[t] }

// Load reads a language's catalogue. It is nil for English.
func (t Tag) Load() (*message.Language, error) {
	if t == English {
		return nil, nil
	}
	data, err := t.catalogue()
	if err != nil {
		return nil, err
	}
	return message.ReadLanguage(string(t), data)
}

// Match finds the language of a locale such as "de-AT" or "zh_CN.UTF-8". It is English where there is no catalogue.
func Match(locale string) (t Tag, found bool) {
	locale, _, _ = strings.Cut(locale, ".")
	parsed, err := language.Parse(locale)
	base, sure := parsed.Base()
	t = Tag(base.String())
	if err != nil || sure != language.Exact || !slices.Contains(Tags(), t) {
		return English, false
	}
	return t, true
}

// InUse is the tag of the window's language.
func InUse() Tag { return Tag(Language().Tag()) }

// Asked is the language that the command line has named for the window, if it has.
var Asked Tag
