package request

import (
	"encoding/csv"
	"errors"
	"io"
	"regexp"
	"slices"
	"strings"
	"unicode"

	"github.com/spf13/pflag"

	"probe101/engine/message"
)

var negativeNumber = regexp.MustCompile(`^-[.,]?\d`)

// ShieldNegatives gives negative numbers a minus sign that no flag begins with, unless they are a flag's value.
func ShieldNegatives(words []string, lookup func(name string) *pflag.Flag) []string {

	shielded := append([]string{}, words...)
	for i, word := range words {
		if negativeNumber.MatchString(word) && (i == 0 || !takesValue(words[i-1], lookup)) {
			shielded[i] = "−" + word[1:]
		}
	}
	return shielded
}

func takesValue(word string, lookup func(name string) *pflag.Flag) bool {
	name, isLong := strings.CutPrefix(word, "--")
	if !isLong {
		return word == "-o"
	}
	return lookup(name) != nil && lookup(name).NoOptDefVal == ""
}

// Word is one word of a text.
type Word struct {
	Text   string
	Quoted bool
}

// Texts returns the words without their quotes.
func Texts(words []Word) []string {
	var texts []string
	for _, w := range words {
		texts = append(texts, w.Text)
	}
	return texts
}

// Arguments returns the words that are neither a flag nor a flag's value.
func Arguments(words []Word, lookup func(name string) *pflag.Flag) []Word {
	var args []Word
	for i := 0; i < len(words); i++ {
		word := words[i]
		switch {
		case word.Text == "--":
			return append(args, words[i+1:]...)
		case takesValue(word.Text, lookup):
			i++
		case !looksLikeFlag(word.Text):
			args = append(args, word)
		}
	}
	return args
}

// Unshielded undoes ShieldNegatives, for a word that is no number after all.
func Unshielded(word string) string {
	if rest, shielded := strings.CutPrefix(word, "−"); shielded && negativeNumber.MatchString("-"+rest) {
		return "-" + rest
	}
	return word
}

// Split cuts a text at its blanks. Quotes are as in CSV, so a backslash in a path is only that.
func Split(text string) ([]Word, error) {
	if len(text) > MaxText {
		return nil, message.Errorf("a request has at most %d characters", MaxText)
	}
	line := strings.Join(strings.FieldsFunc(strings.TrimSpace(text), unicode.IsControl), " ")
	r := csv.NewReader(strings.NewReader(line))
	r.Comma = ' '
	r.TrimLeadingSpace = true
	texts, err := r.Read()
	switch {
	case errors.Is(err, io.EOF):
		return nil, message.Errorf("the request is empty")
	case err != nil:
		return nil, message.Errorf(`a quotation mark is out of place: put a word with blanks between two, and write one within it as ""`)
	}

	words := make([]Word, len(texts))
	for i, text := range texts {
		_, column := r.FieldPos(i)
		words[i] = Word{Text: text, Quoted: strings.HasPrefix(line[column-1:], `"`)}
	}
	return words, nil
}

// Quote writes a word so that Split reads it as one, and no comment begins in it.
func Quote(word string) string {
	if word != "" && !strings.ContainsFunc(word, unicode.IsSpace) && !strings.ContainsAny(word, `"#“”„`) {
		return word
	}
	return `"` + strings.ReplaceAll(word, `"`, `""`) + `"`
}

// choose returns the position of a word among the allowed ones.
func choose(word string, allowed ...string) (int, error) {
	i := slices.Index(allowed, strings.ToLower(word))
	if i < 0 {
		return 0, message.Errorf("%q is none of %s", word, strings.Join(allowed, ", "))
	}
	return i, nil
}
