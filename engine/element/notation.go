package element

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// Limits of a declaration.
const (
	maxBits  = 240 * 8 // what one ASDU can carry in any profile
	maxDepth = 8
)

// SyntaxError is a fault in a declaration. Column counts characters from 1.
type SyntaxError struct {
	Column int
	Reason string
}

func (e *SyntaxError) Error() string { return fmt.Sprintf("column %d: %s", e.Column, e.Reason) }

// ParseLayout reads a comma-separated list of elements in the notation of
// IEC 60870-5-4 clause 4. Each of them starts on an octet boundary.
func ParseLayout(text string) (*Layout, error) {
	p := &parser{text: text}
	all := p.list(topLevel)
	if p.skipSpace(); p.pos < len(text) {
		p.fail(p.pos, "expected a comma before %q", firstRune(text[p.pos:]))
	}
	seen := map[string]bool{}
	for i := range all.slots {
		s := &all.slots[i]
		if s.name == "" {
			s.name = "Value"
		}
		if seen[s.name] {
			p.fail(s.column, "the name %s is used twice: put another in front, as in Second:=", s.name)
		}
		seen[s.name] = true
	}
	if p.err != nil {
		return nil, p.err
	}
	return &Layout{slots: all.slots, size: all.bits / 8}, nil
}

// group is a parsed field: its slots, placed from bit 0, and its extent.
type group struct {
	slots  []slot
	bits   int
	placed bool // it gave its own bit position
}

type arrangement uint8

const (
	topLevel arrangement = iota
	compound             // positions run through the whole field (4.6)
	sequence             // positions start at 1 in each member
)

type parser struct {
	text  string
	pos   int
	depth int
	err   *SyntaxError
}

func (p *parser) fail(at int, format string, args ...any) {
	if p.err == nil {
		p.err = &SyntaxError{utf8.RuneCountInString(p.text[:at]) + 1, fmt.Sprintf(format, args...)}
	}
}

func firstRune(s string) rune {
	r, _ := utf8.DecodeRuneInString(s)
	return r
}

func (p *parser) skipSpace() {
	p.pos = len(p.text) - len(strings.TrimLeft(p.text[p.pos:], " \t"))
}

func (p *parser) take(token string) bool {
	p.skipSpace()
	if p.err != nil || !strings.HasPrefix(p.text[p.pos:], token) {
		return false
	}
	p.pos += len(token)
	return true
}

// match consumes the pattern if it stands next, and returns its groups.
func (p *parser) match(pattern *regexp.Regexp) []string {
	p.skipSpace()
	m := pattern.FindStringSubmatch(p.text[p.pos:])
	if m != nil {
		p.pos += len(m[0])
	}
	return m
}

func (p *parser) list(how arrangement) (all group) {
	for next, more := 0, true; more && p.err == nil; more = p.take(",") {
		p.skipSpace()
		start := p.pos
		g := p.item()
		if how == compound && g.placed {
			next = 0
		}
		for _, s := range g.slots {
			s.bit += next
			for _, other := range all.slots {
				if how == compound && s.bit < other.bit+other.width && other.bit < s.bit+s.width {
					p.fail(start, "these bits are already taken by %s", other.name)
				}
			}
			all.slots = append(all.slots, s)
		}
		if next += g.bits; how == topLevel {
			next = (next + 7) &^ 7
		}
		if all.bits = max(all.bits, next); all.bits > maxBits {
			p.fail(start, "the definition is longer than %d octets", maxBits/8)
		}
	}
	return all
}

var (
	namePattern     = regexp.MustCompile(`^(?:[^,{}\[<:=]+=\s*)?([^,{}\[<:=]*[^,{}\[<:=\s])\s*:=`)
	wordPattern     = regexp.MustCompile(`^(\d{0,4})([A-Za-z][\w.+]*)`)
	positionPattern = regexp.MustCompile(`^\[\s*(\d{1,4})\s*(?:\.\.\s*(\d{1,4})\s*)?\]`)
	codePattern     = regexp.MustCompile(`^<([^<>]*)>`)
	groupPattern    = regexp.MustCompile(`^(CP|SQ)(\d{0,4})$`)
	basicPattern    = regexp.MustCompile(`^(UI|I|UF|F|R|BS|OS)(\d{1,4})(?:\.(\d{1,3}))?(BCD|ASCII)?$`)
)

func number(digits string) int {
	n, _ := strconv.Atoi(digits) // the patterns pass a few digits or none
	return n
}

func (p *parser) item() group {
	var name string
	start := p.pos
	if m := p.match(namePattern); m != nil {
		name = m[1]
	}
	p.skipSpace()
	at := p.pos
	m := p.match(wordPattern)
	if m == nil {
		p.fail(at, "expected a data type such as UI8, or an element such as QDS")
		return group{}
	}
	g := p.field(m[2], at, name != "")
	for i := range g.slots {
		s := &g.slots[i]
		switch {
		case name == "":
		case len(g.slots) == 1 || s.name == "":
			s.name = name
		default:
			s.name = name + "." + s.name
		}
		if s.column == 0 {
			s.column = start
		}
	}
	if m[1] != "" {
		g = p.repeat(g, number(m[1]), at)
	}
	return g
}

// repeat implements 4.8. Repeated BCD digits are one number (5.1.2).
func (p *parser) repeat(g group, n, at int) (all group) {
	if n < 1 || n*g.bits > maxBits {
		p.fail(at, "a field is repeated at least once and fills at most %d octets", maxBits/8)
		return all
	}
	if len(g.slots) == 1 && g.slots[0].coding == unsignedBCD && g.bits == 4 {
		g.slots[0].width, g.bits, g.placed = 4*n, 4*n, false
		return g
	}
	for i := range n {
		for _, s := range g.slots {
			if s.name == "" {
				s.name = "Value"
			}
			s.name, s.bit = fmt.Sprintf("%s[%d]", s.name, i+1), s.bit+i*g.bits
			all.slots = append(all.slots, s)
		}
	}
	all.bits = n * g.bits
	return all
}

func (p *parser) field(word string, at int, hasName bool) group {
	if m := groupPattern.FindStringSubmatch(word); m != nil {
		return p.moved(p.members(m[1] == "CP", number(m[2]), at), at)
	}
	if m := basicPattern.FindStringSubmatch(word); m != nil {
		return p.basic(m, at)
	}
	g, ok := namedElement(word)
	if !ok {
		p.fail(at, "%s is neither a data type (UI, I, UF, F, R, BS, OS) nor a known element", word)
	}
	if len(g.slots) == 1 && g.slots[0].name == "" && !hasName {
		g.slots[0].name = word
	}
	return p.moved(g, at)
}

// moved applies a bit position that follows a compound or a named element.
func (p *parser) moved(g group, at int) group {
	from, to, ok := p.position()
	if g.placed = ok; !ok {
		return g
	}
	if to-from+1 != g.bits {
		p.fail(at, "the field has %d bits, but its position spans %d", g.bits, to-from+1)
	}
	for i := range g.slots {
		g.slots[i].bit += from - 1
	}
	g.bits = to
	return g
}

func (p *parser) position() (from, to int, ok bool) {
	p.skipSpace()
	at := p.pos
	m := p.match(positionPattern)
	if m == nil {
		if strings.HasPrefix(p.text[p.pos:], "[") {
			p.fail(at, "write a bit position as [3] or [3..16]")
		}
		return 0, 0, false
	}
	if from, to = number(m[1]), number(m[2]); m[2] == "" {
		to = from
	}
	if from < 1 || to < from {
		p.fail(at, "bit positions start at 1 and rise")
	}
	return from, to, true
}

func (p *parser) members(isCompound bool, size, at int) group {
	if !p.take("{") {
		p.fail(p.pos, "expected { and the list of fields")
	}
	if p.depth++; p.depth > maxDepth {
		p.fail(at, "fields are nested more than %d deep", maxDepth)
	}
	how := sequence
	if isCompound {
		how = compound
	}
	g := p.list(how)
	p.depth--
	if !p.take("}") {
		p.fail(p.pos, "expected a comma or }")
	}
	if size != 0 && g.bits > size {
		p.fail(at, "the fields take %d bits, but %d are declared", g.bits, size)
	}
	g.bits = max(g.bits, size)
	return g
}

// basic reads one of the seven data types of clause 5.
func (p *parser) basic(m []string, at int) group {
	s := slot{width: number(m[2]), point: number(m[3])}
	from, to, placed := p.position()
	if placed && m[1] == "BS" && from == to {
		s.width = 1 // 6.7 writes one bit of a two-bit string as BS2[7]
	}
	if placed {
		if s.bit = from - 1; to-from+1 != s.width {
			p.fail(at, "%s has %d bits, but its position spans %d", m[0], s.width, to-from+1)
		}
	}
	code := m[4]
	if c := p.match(codePattern); c != nil {
		code += strings.ToUpper(c[1])
	}
	if reason := s.setCoding(m[1], code, m[3] != ""); reason != "" {
		p.fail(at, "%s: %s", m[0], reason)
	}
	return group{slots: []slot{s}, bits: s.bit + s.width, placed: placed}
}
