package manual

import (
	"io/fs"
	"regexp"
	"slices"
	"testing"

	"fyne.io/fyne/v2/test"

	"probe101/docs"
)

func opened(t *testing.T) *Viewer {
	v, err := NewViewer(test.NewTempApp(t))
	if err != nil {
		t.Fatal(err)
	}
	v.Show(Start)
	return v
}

func TestEachPageIsInTheContents(t *testing.T) {
	b := opened(t).book
	files, _ := fs.Glob(docs.Files, "*.md")
	for _, file := range files {
		if b.find(Topic(file)) == nil {
			t.Error(file)
		}
	}
}

func TestEachLinkAndPictureLeadsSomewhere(t *testing.T) {
	b := opened(t).book
	picture := regexp.MustCompile(`\]\((images/[^)]+)\)`)
	for _, p := range b.pages {
		for _, topic := range p.links() {
			if b.find(topic) == nil {
				t.Errorf("%s links to %s", p.file, topic)
			}
		}
		for _, match := range picture.FindAllSubmatch(p.source, -1) {
			if _, err := fs.Stat(docs.Files, string(match[1])); err != nil {
				t.Error(err)
			}
		}
	}
}

func TestSearchPutsATitleFirstAndEnterOpensIt(t *testing.T) {
	v := opened(t)
	test.Type(v.search, "OLD values")
	v.search.OnSubmitted("")
	if v.Topic() != "master.md#old-values" || len(v.listed) < 2 {
		t.Error(v.Topic(), len(v.listed))
	}
}

func TestSearchFindsAWordInATable(t *testing.T) {
	found := opened(t).book.search("dialout")
	if !slices.ContainsFunc(found, func(s *section) bool { return s.topic == "troubleshooting.md#the-port-cannot-be-opened" }) {
		t.Error(found)
	}
}

func TestASearchWithoutResultSaysSo(t *testing.T) {
	v := opened(t)
	test.Type(v.search, "xyzzy")
	if !v.nothing.Visible() || len(v.listed) != 0 {
		t.Error(v.listed)
	}
}

func TestBackReturnsFromALink(t *testing.T) {
	v := opened(t)
	v.follow(FindingTopic("no-reply"))
	if v.current.title != "no-reply" {
		t.Error(v.current.title)
	}
	test.Tap(v.back)
	if v.Topic() != Start || !v.back.Disabled() {
		t.Error(v.Topic())
	}
}

func TestNextLeadsThroughEverySection(t *testing.T) {
	v := opened(t)
	var seen []*section
	for len(seen) < len(v.book.sections) {
		seen = append(seen, shown(v.current)...)
		v.current = v.following()
	}
	if !slices.Equal(seen, v.book.sections) {
		t.Errorf("%d sections of %d", len(seen), len(v.book.sections))
	}
}
