package element

import (
	"regexp"
	"strings"
	"unicode/utf8"

	"probe101/engine/message"
)

// parser reads a declaration, and keeps the first fault.
type parser struct {
	text  string
	pos   int
	depth int
	err   *SyntaxError
}

func (p *parser) fail(at int, format message.Text, args ...any) {
	if p.err != nil {
		return
	}
	p.err = NewSyntaxError(utf8.RuneCountInString(p.text[:at])+1, message.New(format, args...))
}

func (p *parser) rest() string { return p.text[p.pos:] }

func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

func (p *parser) skipSpace() {
	rest := strings.TrimLeft(p.rest(), " \t")
	p.pos = len(p.text) - len(rest)
}

// take consumes the token if it stands next. After a fault it takes nothing.
func (p *parser) take(token string) bool {
	p.skipSpace()
	if p.err != nil || !strings.HasPrefix(p.rest(), token) {
		return false
	}
	p.pos += len(token)
	return true
}

// match consumes the pattern if it stands next, and returns its groups.
func (p *parser) match(pattern *regexp.Regexp) []string {
	p.skipSpace()
	m := pattern.FindStringSubmatch(p.rest())
	if m != nil {
		p.pos += len(m[0])
	}
	return m
}
