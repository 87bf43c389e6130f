package message

import (
	"iter"
	"regexp"
	"strconv"
)

// placeholder matches those of package fmt, as in %d, %5.1f and %[2]s.
var placeholder = regexp.MustCompile(`%([-+# 0]*\d{0,3}(?:\.\d{0,3})?)(?:\[([1-9]\d?)\])?([a-zA-Z%])`)

// piece is words, or a placeholder with the position of its argument.
type piece struct {
	words string
	verb  string
	index int
}

func pieces(code string) iter.Seq[piece] {
	return func(yield func(piece) bool) {
		var from, next int
		for _, at := range placeholder.FindAllStringSubmatchIndex(code, -1) {
			flags, letter := code[at[2]:at[3]], code[at[6]:at[7]]
			if at[4] >= 0 {
				position, _ := strconv.Atoi(code[at[4]:at[5]]) // it is one or two digits
				next = position - 1
			}

			p := piece{words: "%"}
			if letter != "%" {
				p = piece{verb: "%" + flags + letter, index: next}
				next++
			}
			if !yield(piece{words: code[from:at[0]]}) || !yield(p) {
				return
			}
			from = at[1]
		}
		yield(piece{words: code[from:]})
	}
}
