package element

import (
	"cmp"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"probe101/engine/message"
)

// Limits of a declaration.
const (
	maxBits  = 240 * 8 // what one ASDU can carry in any profile
	maxDepth = 8
)

// defaultName is that of a value that was given none.
const defaultName = "Value"

// SyntaxError is a fault in a declaration. Column counts characters from 1.
type SyntaxError struct {
	Column int
	Reason string
	reason message.Text
}

// NewSyntaxError returns one that can be worded in any language.
func NewSyntaxError(column int, reason message.Text) *SyntaxError {
	return &SyntaxError{Column: column, Reason: reason.String(), reason: reason}
}

func (e *SyntaxError) Error() string { return e.Message().String() }

// Message implements message.Source.
func (e *SyntaxError) Message() message.Text {
	return message.New("column %d: %s", e.Column, message.Or(e.reason, e.Reason))
}

// ParseLayout reads a comma-separated list of elements in the notation of
// IEC 60870-5-4 clause 4. Each of them starts on an octet boundary.
func ParseLayout(text string) (*Layout, error) {
	p := &parser{text: text}
	all := p.list(topLevel)
	p.skipSpace()
	if p.rest() != "" {
		p.fail(p.pos, "expected a comma before %q", firstRune(p.rest()))
	}

	p.settleNames(all.slots)
	if p.err != nil {
		return nil, p.err
	}
	return &Layout{slots: all.slots, size: all.bits / 8}, nil
}

// settleNames sees that each slot has a name of its own.
func (p *parser) settleNames(slots []slot) {
	seen := map[string]bool{}
	for i := range slots {
		s := &slots[i]
		s.name = cmp.Or(s.name, defaultName)
		if seen[s.name] {
			p.fail(s.column, "the name %s is used twice: put another in front, as in Second:=", s.name)
		}
		seen[s.name] = true
	}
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

// list reads items with commas between them, and places one behind the other.
func (p *parser) list(how arrangement) (all group) {
	next := 0 // the bit at which the next item starts
	for p.err == nil {
		p.skipSpace()
		start := p.pos
		g := p.item()
		if how == compound && g.placed {
			next = 0
		}

		for _, s := range g.slots {
			s.bit += next
			if how == compound {
				p.checkFree(s, all.slots, start)
			}
			all.slots = append(all.slots, s)
		}

		next += g.bits
		if how == topLevel {
			next = wholeOctets(next)
		}
		all.bits = max(all.bits, next)
		if all.bits > maxBits {
			p.fail(start, "the definition is longer than %d octets", maxBits/8)
		}

		if !p.take(",") {
			break
		}
	}
	return all
}

func (p *parser) checkFree(s slot, taken []slot, at int) {
	for _, other := range taken {
		if s.overlaps(other) {
			p.fail(at, "these bits are already taken by %s", other.name)
		}
	}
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

// item reads a field, with any name and number of repeats in front of it.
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
	repeats := m[1]
	word := m[2]

	g := p.field(word, at, name != "")
	if name != "" {
		g.rename(name)
	}
	for i := range g.slots {
		if g.slots[i].column == 0 {
			g.slots[i].column = start
		}
	}
	if repeats != "" {
		g = p.repeat(g, number(repeats), at)
	}
	return g
}

// rename gives the name to a single value, and puts it in front of the names of several.
func (g *group) rename(name string) {
	for i := range g.slots {
		s := &g.slots[i]
		if len(g.slots) == 1 || s.name == "" {
			s.name = name
		} else {
			s.name = name + "." + s.name
		}
	}
}

func (g *group) isBCDDigit() bool {
	return len(g.slots) == 1 && g.slots[0].coding == unsignedBCD && g.bits == 4
}

// repeat implements 4.8. Repeated BCD digits are one number (5.1.2).
func (p *parser) repeat(g group, n, at int) (all group) {
	if n < 1 || n*g.bits > maxBits {
		p.fail(at, "a field is repeated at least once and fills at most %d octets", maxBits/8)
		return all
	}
	if g.isBCDDigit() {
		g.bits *= n
		g.slots[0].width = g.bits
		g.placed = false
		return g
	}

	for i := range n {
		for _, s := range g.slots {
			s.name = fmt.Sprintf("%s[%d]", cmp.Or(s.name, defaultName), i+1)
			s.bit += i * g.bits
			all.slots = append(all.slots, s)
		}
	}
	all.bits = n * g.bits
	return all
}

func (p *parser) field(word string, at int, hasName bool) group {
	if m := groupPattern.FindStringSubmatch(word); m != nil {
		how := sequence
		if m[1] == "CP" {
			how = compound
		}
		g := p.members(how, number(m[2]), at)
		return p.moved(g, at)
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
	from, to, placed := p.position()
	g.placed = placed
	if !placed {
		return g
	}

	span := to - from + 1
	if span != g.bits {
		p.fail(at, "the field has %d bits, but its position spans %d", g.bits, span)
	}
	for i := range g.slots {
		g.slots[i].bit += from - 1
	}
	g.bits = to
	return g
}

// position reads [3] or [3..16], if one stands next.
func (p *parser) position() (from, to int, ok bool) {
	p.skipSpace()
	at := p.pos
	m := p.match(positionPattern)
	if m == nil {
		if strings.HasPrefix(p.rest(), "[") {
			p.fail(at, "write a bit position as [3] or [3..16]")
		}
		return 0, 0, false
	}

	from = number(m[1])
	to = from
	if m[2] != "" {
		to = number(m[2])
	}
	if from < 1 || to < from {
		p.fail(at, "bit positions start at 1 and rise")
	}
	return from, to, true
}

// members reads the braces of a compound or a sequence. A size of 0 was not declared.
func (p *parser) members(how arrangement, size, at int) group {
	if !p.take("{") {
		p.fail(p.pos, "expected { and the list of fields")
	}

	p.depth++
	if p.depth > maxDepth {
		p.fail(at, "fields are nested more than %d deep", maxDepth)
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

// basic reads one of the seven data types of clause 5, from a match of basicPattern.
func (p *parser) basic(m []string, at int) group {
	word := m[0]
	dataType := m[1]
	s := slot{width: number(m[2]), point: number(m[3])}
	hasPoint := m[3] != ""
	code := m[4]

	from, to, placed := p.position()
	if placed {
		span := to - from + 1
		if dataType == "BS" && span == 1 {
			s.width = 1 // 6.7 writes one bit of a two-bit string as BS2[7]
		}
		if span != s.width {
			p.fail(at, "%s has %d bits, but its position spans %d", word, s.width, span)
		}
		s.bit = from - 1
	}

	if c := p.match(codePattern); c != nil {
		code += strings.ToUpper(c[1])
	}
	if reason := s.setCoding(dataType, code, hasPoint); reason != "" {
		p.fail(at, "%s: %s", word, reason)
	}
	return group{
		slots:  []slot{s},
		bits:   s.bit + s.width,
		placed: placed,
	}
}
