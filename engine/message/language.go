package message

import (
	"cmp"
	"fmt"
	"regexp"
	"slices"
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

// Tag is as in "de".
func (l *Language) Tag() string {
	if l == nil {
		return "en"
	}
	return l.tag.String()
}

// Word returns a message in this language. What the catalogue lacks stays English.
func (l *Language) Word(t Text) string {
	if l == nil && t.isConstant() {
		return t.withoutContext()
	}
	if t != "" && t[0] == literalKind {
		return string(t[1:])
	}

	w := wording{language: l, left: mostOctets}
	return string(w.append(make([]byte, 0, len(t)), t))
}

// Sprintf is Word of New.
func (l *Language) Sprintf(code Text, args ...any) string {
	if l == nil && code.isConstant() && len(args) > 0 && !slices.ContainsFunc(args, hasOnlyMessage) {
		return fmt.Sprintf(code.withoutContext(), args...)
	}
	if len(args) == 0 {
		return l.Word(code)
	}
	return l.Word(New(code, args...))
}

// Appendf is fmt.Appendf for a constant code, in English.
func Appendf(b []byte, code Text, args ...any) []byte {
	if slices.ContainsFunc(args, hasOnlyMessage) {
		return english.Append(b, New(code, args...))
	}
	format := code.String()
	if worded, isPlain := appendPlain(b, format, args); isPlain {
		return worded
	}
	return fmt.Appendf(b, format, args...)
}

// hasOnlyMessage reports an argument whose words package fmt cannot find.
func hasOnlyMessage(arg any) bool {
	switch arg.(type) {
	case fmt.Stringer, error:
		return false
	case Source:
		return true
	}
	return false
}

// Append is Word for a line that is built piece by piece.
func (l *Language) Append(b []byte, t Text) []byte { return append(b, l.Word(t)...) }

// wording is the work on one message.
type wording struct {
	language *Language
	left     int
}

func (w *wording) append(b []byte, t Text) []byte {
	w.left--
	switch {
	case w.left < 0:
		return b
	case t.isConstant():
		return w.appendWords(b, w.language.formOf(t, "", nil))
	case t[0] == literalKind:
		return w.appendWords(b, string(t[1:]))
	}

	n := t.node()
	w.left -= len(n.parts)
	switch n.kind {
	case filledKind:
		return w.appendFilled(b, n.parts[0], n.parts[1], n.parts[2:])
	case joinedKind:
		return w.appendJoined(b, n.parts[0], n.parts[1:])
	}
	return append(b, capital(string(w.append(nil, n.parts[0])))...)
}

func (w *wording) appendWords(b []byte, words string) []byte {
	w.left -= len(words)
	if w.left < 0 {
		return b
	}
	return append(b, words...)
}

func (w *wording) appendFilled(b []byte, code, one Text, args []Text) []byte {
	w.left -= len(code) + len(one)
	for p := range pieces(w.language.formOf(code, one, args)) {
		b = w.appendWords(b, p.words)
		if p.verb != "" && p.index < len(args) {
			b = w.append(b, args[p.index])
		}
	}
	return b
}

func (w *wording) appendJoined(b []byte, separator Text, parts []Text) []byte {
	for i, part := range parts {
		if i > 0 {
			b = w.append(b, separator)
		}
		b = w.append(b, part)
	}
	return b
}

// nameFirst is a text that begins with the name of a file or a port, which a capital would make another name.
var nameFirst = regexp.MustCompile(`^[^\s\d./\\_]*(?:[\d/\\_]|\.\pL\w)`)

// capital passes over what stands before a first letter, as Spanish's ¿ does.
func capital(text string) string {
	isLead := func(r rune) bool { return r == '¿' || r == '¡' || unicode.Is(unicode.Cf, r) }
	rest := strings.TrimLeftFunc(text, isLead)
	first, size := utf8.DecodeRuneInString(rest)
	if !unicode.IsLower(first) || nameFirst.MatchString(rest) {
		return text
	}
	return text[:len(text)-len(rest)] + string(unicode.ToUpper(first)) + rest[size:]
}

// formOf returns the text of a code that suits its numbers, with its placeholders still in it.
func (l *Language) formOf(code, one Text, args []Text) string {
	if l == nil {
		return cmp.Or(one, code).withoutContext()
	}
	chosen := choice{args: args}
	_ = l.entries.Context(l.tag, &chosen).Execute(string(code)) // then nothing is chosen
	return cmp.Or(chosen.form, string(one), code.withoutContext())
}

// choice takes the form that the catalogue selects.
type choice struct {
	args []Text
	form string
}

// Render implements catmsg.Renderer.
func (c *choice) Render(s string) { c.form += s }

// Arg implements catmsg.Renderer. It counts from 1.
func (c *choice) Arg(i int) any {
	if i < 1 || i > len(c.args) {
		return nil
	}
	digits := strings.TrimPrefix(string(c.args[i-1]), string(rune(literalKind)))
	n, err := strconv.Atoi(strings.TrimSpace(digits))
	if err != nil {
		return nil
	}
	return n
}
