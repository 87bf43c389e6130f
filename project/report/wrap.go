package report

import (
	"strings"

	"github.com/go-text/typesetting/segmenter"
)

// wrap breaks a text where Unicode allows it (UAX #14), which in Chinese is between most characters.
// A word that is longer than a line is broken anywhere.
func wrap(text string, fits func(line string) bool) (lines []string) {
	for paragraph := range strings.SplitSeq(text, "\n") {
		if fits(paragraph) {
			lines = append(lines, paragraph)
			continue
		}
		lines = append(lines, wrapParagraph(paragraph, fits)...)
	}
	return lines
}

func wrapParagraph(text string, fits func(line string) bool) (lines []string) {
	var line string
	for _, word := range wordsOf(text, fits) {
		if line != "" && !fits(strings.TrimRight(line+word, " ")) {
			lines = append(lines, strings.TrimRight(line, " "))
			line = ""
		}
		line += word
	}
	return append(lines, strings.TrimRight(line, " "))
}

// wordsOf gives each word with the spaces after it, and one that does not fit as its characters.
func wordsOf(text string, fits func(line string) bool) (words []string) {
	var s segmenter.Segmenter
	s.Init([]rune(text))
	for each := s.LineIterator(); each.Next(); {
		word := string(each.Line().Text)
		if fits(strings.TrimRight(word, " ")) {
			words = append(words, word)
			continue
		}
		words = append(words, strings.Split(word, "")...)
	}
	return words
}
