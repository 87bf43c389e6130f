// Package manual shows the manual that is built into the program.
package manual

import (
	"io/fs"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/yuin/goldmark"
	"github.com/yuin/goldmark/ast"
	"github.com/yuin/goldmark/extension"
	"github.com/yuin/goldmark/text"
)

// contentsPage links to each other page, in their order.
const contentsPage = "README.md"

// Topic is a place in the manual, written as its links are: "master.md#operate", or "master.md" for a page's start.
type Topic string

// FindingTopic is the section on the finding with a code.
func FindingTopic(code string) Topic { return Topic("findings.md#" + code) }

// section is a heading, and what stands below it up to the next heading.
type section struct {
	topic  Topic
	page   *page
	title  string
	level  int
	blocks []ast.Node
	words  string // all its text in lower case, for the search
}

// page is one file. Its first section has its title.
type page struct {
	file     string
	source   []byte
	sections []*section
}

// book is all pages.
type book struct {
	files    fs.FS
	pages    []*page
	sections []*section
}

func readBook(files fs.FS) (*book, error) {
	b := &book{files: files}
	err := b.addPage(contentsPage)
	if err != nil {
		return nil, err
	}

	for _, link := range b.pages[0].links() {
		err = b.addPage(string(link))
		if err != nil {
			return nil, err
		}
	}
	return b, nil
}

func (b *book) addPage(file string) error {
	source, err := fs.ReadFile(b.files, file)
	if err != nil {
		return err
	}
	p := &page{file: file, source: source}
	document := goldmark.New(goldmark.WithExtensions(extension.Table)).Parser().Parse(text.NewReader(source))

	for node := document.FirstChild(); node != nil; node = node.NextSibling() {
		if heading, isHeading := node.(*ast.Heading); isHeading {
			p.beginSection(heading)
		} else {
			last := p.sections[len(p.sections)-1]
			last.blocks = append(last.blocks, node)
		}
		p.sections[len(p.sections)-1].words += strings.ToLower(p.textOf(node)) + "\n"
	}

	b.pages = append(b.pages, p)
	b.sections = append(b.sections, p.sections...)
	return nil
}

func (p *page) beginSection(heading *ast.Heading) {
	s := &section{topic: Topic(p.file), page: p, title: p.textOf(heading), level: heading.Level}
	if len(p.sections) > 0 {
		s.topic += Topic("#" + anchorOf(s.title))
	}
	p.sections = append(p.sections, s)
}

// anchorOf names a heading as web views of Markdown do, so that one link serves both.
func anchorOf(title string) string {
	return strings.Map(func(r rune) rune {
		switch {
		case r == ' ' || r == '-':
			return '-'
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			return unicode.ToLower(r)
		}
		return -1
	}, title)
}

// textOf returns a node's text without its markup.
func (p *page) textOf(node ast.Node) string {
	switch node := node.(type) {
	case *ast.Text:
		return string(node.Value(p.source))
	case *ast.FencedCodeBlock:
		return strings.TrimSuffix(string(node.Lines().Value(p.source)), "\n")
	}

	var all strings.Builder
	for child := node.FirstChild(); child != nil; child = child.NextSibling() {
		if child.Type() == ast.TypeBlock && all.Len() > 0 {
			all.WriteString(" ")
		}
		all.WriteString(p.textOf(child))
	}
	return all.String()
}

// links returns where the page's links lead.
func (p *page) links() (topics []Topic) {
	visit := func(node ast.Node, entering bool) (ast.WalkStatus, error) {
		if link, isLink := node.(*ast.Link); isLink && entering {
			topics = append(topics, p.target(link))
		}
		return ast.WalkContinue, nil
	}
	for _, s := range p.sections {
		for _, block := range s.blocks {
			_ = ast.Walk(block, visit) // visit gives no error
		}
	}
	return topics
}

func (p *page) target(link *ast.Link) Topic {
	destination := string(link.Destination)
	if strings.HasPrefix(destination, "#") {
		return Topic(p.file + destination)
	}
	return Topic(destination)
}

// find returns nil for a topic that the manual lacks.
func (b *book) find(topic Topic) *section {
	i := slices.IndexFunc(b.sections, func(s *section) bool { return s.topic == topic })
	if i < 0 {
		return nil
	}
	return b.sections[i]
}

// search returns the sections that have all the words. Those that have them in their title come first.
func (b *book) search(query string) []*section {
	words := strings.Fields(strings.ToLower(query))
	hasAll := func(text string) bool {
		return !slices.ContainsFunc(words, func(word string) bool { return !hasWordStart(text, word) })
	}

	var inTitle, inText []*section
	for _, s := range b.sections {
		switch {
		case hasAll(strings.ToLower(s.title)):
			inTitle = append(inTitle, s)
		case hasAll(s.words):
			inText = append(inText, s)
		}
	}
	return append(inTitle, inText...)
}

// hasWordStart reports a word of the text that begins so, which keeps "older" from finding "folder".
func hasWordStart(text, start string) bool {
	for {
		before, after, found := strings.Cut(text, start)
		last, _ := utf8.DecodeLastRuneInString(before)
		if !found || !unicode.IsLetter(last) {
			return found
		}
		text = after
	}
}

// contents returns each page, and the main sections of the one that is open.
func (b *book) contents(open *page) []*section {
	const mainLevel = 2

	var listed []*section
	for _, s := range b.sections {
		if s.level == 1 || (s.level == mainLevel && s.page == open) {
			listed = append(listed, s)
		}
	}
	return listed
}
