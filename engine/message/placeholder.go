package message

import (
	"iter"
	"strconv"
	"strings"
)

// piece is words, or a placeholder with the position of its argument.
type piece struct {
	words string
	verb  string
	index int
}

// pieces splits a text at the placeholders of package fmt, as in %d, %5.1f and %[2]s.
func pieces(text string) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		var next int
		for rest := text; rest != ""; {
			var p piece
			p, rest = firstPiece(rest, next)
			if p.verb != "" {
				next = p.index + 1
			}
			if !yield(p) {
				return
			}
		}
	}
}

func firstPiece(text string, next int) (p piece, rest string) {
	switch at := strings.IndexByte(text, '%'); {
	case at < 0:
		return piece{words: text}, ""
	case at > 0:
		return piece{words: text[:at]}, text[at:]
	}

	letter := len(text) - len(strings.TrimLeft(text[1:], "+-# .0123456789[]"))
	if letter == len(text) || !strings.Contains("%bcdefgqstvwxX", text[letter:letter+1]) {
		return piece{words: "%"}, text[1:]
	}
	verb, rest := text[:letter+1], text[letter+1:]
	if text[letter] == '%' {
		return piece{words: "%"}, rest
	}

	flags, numbered, hasPosition := strings.Cut(verb, "[")
	if !hasPosition {
		return piece{verb: verb, index: next}, rest
	}
	digits, kind, _ := strings.Cut(numbered, "]")
	position, err := strconv.ParseUint(digits, 10, 8)
	if err != nil || position < 1 {
		return piece{verb: verb, index: next}, rest
	}
	return piece{verb: flags + kind, index: int(position) - 1}, rest
}
