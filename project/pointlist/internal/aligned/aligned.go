// Package aligned cuts text whose columns are lined up by spaces into cells.
package aligned

import (
	"slices"
	"strings"
	"unicode"

	"golang.org/x/text/width"
)

// MaxWidth is how many positions of a line are looked at. Any rest belongs to the last word.
const MaxWidth = 4096

// word is a run of characters without blanks, or a quoted text, and the positions that it covers on the screen.
type word struct {
	text     string
	from, to int
}

func widthOf(r rune, position int) int {
	const tabStop = 8
	if r == '\t' {
		return tabStop - position%tabStop
	}
	if r < 0x1100 {
		return 1
	}
	kind := width.LookupRune(r).Kind()
	if kind == width.EastAsianWide || kind == width.EastAsianFullwidth {
		return 2
	}
	return 1
}

func wordsOf(line string) []word {
	var words []word
	position := 0
	start := -1 // of the open word, in the line
	quoted := false
	for i, r := range line {
		parts := unicode.IsSpace(r) && !quoted && position < MaxWidth
		switch {
		case parts && start >= 0:
			words[len(words)-1].finish(line[start:i], position)
			start = -1
		case !parts && start < 0:
			words = append(words, word{from: position})
			start = i
			quoted = r == '"' && strings.Contains(line[i+1:], `"`)
		case r == '"':
			quoted = false
		}
		position += widthOf(r, position)
	}
	if start >= 0 {
		words[len(words)-1].finish(line[start:], position)
	}
	return words
}

func (w *word) finish(text string, position int) {
	if len(text) >= 2 && text[0] == '"' && text[len(text)-1] == '"' {
		text = text[1 : len(text)-1]
	}
	w.text = text
	w.to = position
}

// IsRule reports a line that only draws, as under a header.
func IsRule(line string) bool {
	return len(line) >= 3 && strings.Trim(line, "-=_+|:─═ \t") == ""
}

// Columns are the places of a table's columns.
type Columns struct {
	titles []word
	// byPlace is set where the lines keep to their columns, so that a place tells more than a count.
	byPlace bool
}

// Titles returns a header's titles: its words, joined where together they are a title.
func Titles(header string, isTitle func(string) bool) []string {
	return textsOf(titlesOf(header, isTitle))
}

func titlesOf(header string, isTitle func(string) bool) []word {
	const mostWords = 6
	words := wordsOf(header)
	var titles []word
	for len(words) > 0 {
		n := 1
		for more := 2; more <= min(mostWords, len(words)) && adjoin(words[more-2], words[more-1]); more++ {
			if isTitle(join(words[:more]).text) {
				n = more
			}
		}
		titles = append(titles, join(words[:n]))
		words = words[n:]
	}
	return titles
}

func adjoin(a, b word) bool { return b.from-a.to == 1 }

func join(words []word) word {
	return word{
		text: strings.Join(textsOf(words), " "),
		from: words[0].from,
		to:   words[len(words)-1].to,
	}
}

func textsOf(words []word) []string {
	texts := make([]string, len(words))
	for i, w := range words {
		texts[i] = w.text
	}
	return texts
}

// Find places the columns by a header and some lines below it.
func Find(header string, lines []string, isTitle func(string) bool) Columns {
	var rows [][]word
	for _, line := range lines {
		rows = append(rows, wordsOf(line))
	}

	c := Columns{titles: titlesOf(header, isTitle)}
	fitting := 0
	for _, row := range rows {
		if !slices.ContainsFunc(row, c.straddles) {
			fitting++
		}
	}
	c.byPlace = 2*fitting > len(rows)
	if c.byPlace {
		c.joinIdle(rows)
	}
	return c
}

// joinIdle makes one title of neighbouring words, where one of them has nothing below it.
func (c *Columns) joinIdle(rows [][]word) {
	used := make([]bool, len(c.titles))
	for _, row := range rows {
		for _, w := range row {
			used[c.columnOf(w)] = true
		}
	}
	for i := len(c.titles) - 1; i > 0; i-- {
		if adjoin(c.titles[i-1], c.titles[i]) && (!used[i] || !used[i-1]) {
			c.titles = slices.Replace(c.titles, i-1, i+1, join(c.titles[i-1:i+1]))
			used[i-1] = used[i-1] || used[i]
		}
	}
}

// Header returns the titles.
func (c Columns) Header() []string { return textsOf(c.titles) }

// firstBehind returns the first title that ends behind a position.
func (c Columns) firstBehind(position int) int {
	i, _ := slices.BinarySearchFunc(c.titles, position+1, func(title word, p int) int { return title.to - p })
	return i
}

// straddles reports a word that lies under two titles.
func (c Columns) straddles(w word) bool {
	i := c.firstBehind(w.from)
	return i+1 < len(c.titles) && w.to > c.titles[i+1].from
}

// columnOf returns the title above a word, or else the one to its left.
func (c Columns) columnOf(w word) int {
	i := c.firstBehind(w.from)
	if i < len(c.titles) && w.to > c.titles[i].from {
		return i
	}
	return max(0, i-1)
}

// Cells cuts a line. One that does not keep to the columns is cut at its wide gaps, or else at each gap.
func (c Columns) Cells(line string) []string {
	words := wordsOf(line)
	phrases := phrasesOf(words)
	switch {
	case len(phrases) == len(c.titles):
		return textsOf(phrases)
	case c.byPlace && !slices.ContainsFunc(words, c.straddles):
		return c.cellsByPlace(words)
	case len(words) > len(c.titles):
		last := len(c.titles) - 1
		return append(textsOf(words[:last]), join(words[last:]).text)
	}
	return textsOf(words)
}

func phrasesOf(words []word) []word {
	var phrases []word
	start := 0
	for i := range words {
		if i+1 == len(words) || !adjoin(words[i], words[i+1]) {
			phrases = append(phrases, join(words[start:i+1]))
			start = i + 1
		}
	}
	return phrases
}

func (c Columns) cellsByPlace(words []word) []string {
	cells := make([]string, len(c.titles))
	for _, w := range words {
		i := c.columnOf(w)
		cells[i] = strings.TrimSpace(cells[i] + " " + w.text)
	}
	return cells
}
