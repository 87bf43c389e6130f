package message

import (
	"cmp"
	"fmt"
	"strconv"
	"strings"
	"unicode"
	"unicode/utf8"

	"golang.org/x/text/language"
	"golang.org/x/text/message/catalog"
)

// mostOctets bounds a worded message, since a stored one may be anybody's.
const mostOctets = 1 << 20

// Language words messages. The nil Language is English. It is safe for concurrent use.
type Language struct {
	tag     language.Tag
	entries *catalog.Builder
}

var english *Language

// Word returns a message in this language. What the catalogue lacks stays English.
func (l *Language) Word(t Text) string {
	if l == nil && t.isConstant() {
		return string(t)
	}
	if literal, is := strings.CutPrefix(string(t), literalMark); is {
		return literal
	}

	w := wording{language: l, left: mostOctets}
	return w.word(t.node())
}

// Sprintf is Word of New.
func (l *Language) Sprintf(code Text, args ...any) string {
	if l == nil && code.isConstant() && len(args) > 0 {
		return fmt.Sprintf(string(code), args...)
	}
	if len(args) == 0 {
		return l.Word(code)
	}
	return l.Word(New(code, args...))
}

// Append is Word for a line that is built piece by piece.
func (l *Language) Append(b []byte, t Text) []byte { return append(b, l.Word(t)...) }

// wording is the work on one message.
type wording struct {
	language *Language
	left     int
}

func (w *wording) word(n node) string {
	w.left -= 1 + len(n.Code) + len(n.Literal)
	if w.left < 0 {
		return ""
	}

	text := w.fill(n)
	if n.Capital && text != "" {
		first, size := utf8.DecodeRuneInString(text)
		return string(unicode.ToUpper(first)) + text[size:]
	}
	return text
}

func (w *wording) fill(n node) string {
	if n.Between != nil {
		var parts []string
		for _, part := range n.Args {
			parts = append(parts, w.word(part))
		}
		separator := w.word(*n.Between)
		w.left -= len(separator) * len(parts)
		if w.left < 0 {
			return ""
		}
		return strings.Join(parts, separator)
	}
	if n.Code == "" {
		return n.Literal
	}

	form := w.language.formOf(n)
	if n.Args == nil {
		return form
	}
	var text strings.Builder
	for p := range pieces(form) {
		text.WriteString(p.words)
		if p.verb != "" && p.index < len(n.Args) {
			text.WriteString(w.word(n.Args[p.index]))
		}
	}
	return text.String()
}

// formOf returns the text of a code that suits its numbers, with its placeholders still in it.
func (l *Language) formOf(n node) string {
	chosen := choice{args: n.Args}
	if l != nil {
		_ = l.entries.Context(l.tag, &chosen).Execute(n.Code) // then nothing is chosen
	}
	return cmp.Or(chosen.form, n.One, n.Code)
}

// choice takes the form that the catalogue selects.
type choice struct {
	args []node
	form string
}

// Render implements catmsg.Renderer.
func (c *choice) Render(s string) { c.form += s }

// Arg implements catmsg.Renderer. It counts from 1.
func (c *choice) Arg(i int) any {
	if i < 1 || i > len(c.args) {
		return nil
	}
	n, err := strconv.Atoi(strings.TrimSpace(c.args[i-1].Literal))
	if err != nil {
		return nil
	}
	return n
}
