package hexlog

import (
	"strings"
	"unicode"
	"unicode/utf8"
)

type kind uint8

const (
	word    kind = iota
	octets       // hex digits, which may yet turn out to be a number or a word
	arrow        // to the right
	back         // an arrow to the left
	comment      // # or //
	moment       // a date or a time
)

// token is a piece of a line. It is small, since a line may hold a million.
type token struct {
	start, end int32 // in the line's text
	first      int32 // where its octets begin in the line's, or the next token's do
	digits     int32 // hex digits
	kind       kind
	marked     bool // with 0x, $ or H
}

// line is a line of text in pieces. Its slices are used again for the next line.
type line struct {
	framing  framing
	counters bool // TX and RX before a number are the names of fields
	text     string
	tokens   []token
	octets   []byte
	stamp    stamp
}

func (l *line) textOf(i int) string { return l.text[l.tokens[i].start:l.tokens[i].end] }

func (l *line) is(i int, k kind) bool { return i >= 0 && i < len(l.tokens) && l.tokens[i].kind == k }

// gapBefore is what stands between a token and the one before it.
func (l *line) gapBefore(i int) string {
	if i == 0 {
		return l.text[:l.tokens[0].start]
	}
	return l.text[l.tokens[i-1].end:l.tokens[i].start]
}

// octetAt is the position in the line's octets at which token i begins.
func (l *line) octetAt(i int) int {
	if i == len(l.tokens) {
		return len(l.octets)
	}
	return int(l.tokens[i].first)
}

func (l *line) octetsOf(s span) []byte { return l.octets[l.octetAt(s.from):l.octetAt(s.to)] }

// cut drops token i and all behind it.
func (l *line) cut(i int) {
	l.octets = l.octets[:l.octetAt(i)]
	l.tokens = l.tokens[:i]
}

func (l *line) add(k kind, start, end int) {
	l.tokens = append(l.tokens, token{start: int32(start), end: int32(end), first: int32(len(l.octets)), kind: k})
}

// split cuts a text into tokens.
func (l *line) split(text string) {
	*l = line{text: text, tokens: l.tokens[:0], octets: l.octets[:0]}
	c := cursor{text: text}
	closer := -1 // of a word or frame in angle brackets
	for c.at < len(text) {
		start := c.at
		r, size := utf8.DecodeRuneInString(text[start:])
		switch {
		case r == ' ' || start == closer:
			c.at++
		case r == '#' || r == '/' && c.peek(1) == '/' && c.peek(-1) != ':':
			l.add(comment, start, start+1)
			c.at++
		case r == '<' && bracketEnd(text, start) > 0:
			closer = bracketEnd(text, start)
			c.at++
		case isArrow(r):
			c.at += size
			l.addArrow(r, start, c.at)
		case unicode.IsLetter(r) || unicode.IsDigit(r):
			l.readWord(&c)
		default:
			c.at += size
		}
	}
}

const rightArrows, leftArrows = ">→⇒⟶▶►»➡↓", "<←⇐⟵◀◄«⬅↑"

func isArrow(r rune) bool {
	if r < utf8.RuneSelf {
		return r == '<' || r == '>'
	}
	return strings.ContainsRune(rightArrows+leftArrows, r)
}

func (l *line) addArrow(r rune, start, end int) {
	k := back
	if strings.ContainsRune(rightArrows, r) {
		k = arrow
	}
	if last := len(l.tokens) - 1; l.is(last, k) && int(l.tokens[last].end) == start {
		l.tokens[last].end = int32(end) // as in >>>
		return
	}
	l.add(k, start, end)
}

// bracketEnd returns the position of the > that closes the < at start, or -1 if that is an arrow.
func bracketEnd(text string, start int) int {
	const longest = 1024
	inside := text[start+1 : min(len(text), start+longest)]
	end := strings.IndexAny(inside, "<>")
	if end < 1 || inside[end] != '>' || strings.ContainsAny(inside[:1]+inside[end-1:end], " -=") {
		return -1
	}
	return start + 1 + end
}

// readWord reads what begins with a letter or a digit.
func (l *line) readWord(c *cursor) {
	start := c.at
	if l.mayBeStamp(c) {
		if s, ok := c.readStamp(); ok {
			l.noteStamp(s)
			l.add(moment, start, c.at)
			return
		}
		c.at = start
	}

	c.at = wordEnd(c.text, start)
	text := c.text[start:c.at]
	escaped := start > 0 && c.text[start-1] == '\\'
	switch {
	case l.addOctets(text, start, escaped):
	case l.addJoinedOctets(text, start):
	default:
		l.add(word, start, c.at)
	}
}

// mayBeStamp spares the octets of a line, which are most of it, the search for a date.
func (l *line) mayBeStamp(c *cursor) bool {
	if !c.pairAhead(0) || c.peek(2) != ' ' {
		return true
	}
	return isLetter(c.peek(3)) && isLetter(c.peek(5)) || c.peek(3) >= utf8.RuneSelf // the name of a month may follow
}

// noteStamp keeps a line's first date and first time. Later ones belong to remarks.
func (l *line) noteStamp(s stamp) {
	if s.hasDate && !l.stamp.hasDate && (!l.stamp.hasClock || l.is(len(l.tokens)-1, moment)) {
		l.stamp.date = s.date
		l.stamp.hasDate = true
	}
	if s.hasClock && !l.stamp.hasClock {
		l.stamp.clock = s.clock
		l.stamp.zone = s.zone
		l.stamp.hasClock = true
	}
}

// wordEnd passes over letters and digits, and over the marks that join them in names and numbers.
// Chinese has no blanks, so a change of script ends a word too.
func wordEnd(text string, start int) int {
	first, _ := utf8.DecodeRuneInString(text[start:])
	chinese := first >= utf8.RuneSelf && unicode.Is(unicode.Han, first)
	for i, r := range text[start:] {
		next := start + i + 1
		switch {
		case r < utf8.RuneSelf && (isDigit(byte(r)) || isLetter(byte(r))) && !chinese:
		case r >= utf8.RuneSelf && unicode.IsLetter(r) && unicode.Is(unicode.Han, r) == chinese:
		case (r == '.' || r == '_') && !chinese && next < len(text) && (isDigit(text[next]) || isLetter(text[next])):
		case i == 0:
		default:
			return start + i
		}
	}
	return len(text)
}

// addOctets adds a word that can be hex: 4A, 4a16, 0x4A, 04AH or A.
func (l *line) addOctets(text string, start int, escaped bool) bool {
	digits, marked := stripMarks(text, escaped)
	if digits == "" || len(digits) > 1 && len(digits)%2 != 0 {
		return false
	}
	for i := range len(digits) {
		if !isHex(digits[i]) {
			return false
		}
	}

	l.add(octets, start, start+len(text))
	t := &l.tokens[len(l.tokens)-1]
	t.digits = int32(len(digits))
	t.marked = marked || start > 0 && l.text[start-1] == '$'
	if len(digits) == 1 {
		l.octets = append(l.octets, nibble(digits[0]))
	}
	for i := 1; i < len(digits); i += 2 {
		l.octets = append(l.octets, nibble(digits[i-1])<<4|nibble(digits[i]))
	}
	return true
}

func stripMarks(text string, escaped bool) (digits string, marked bool) {
	last := len(text) - 1
	switch {
	case len(text) > 2 && text[0] == '0' && text[1]|0x20 == 'x':
		return text[2:], true
	case escaped && text[0] == 'x':
		return text[1:], true
	case len(text) == 4 && text[0] == '0' && text[last]|0x20 == 'h':
		return text[1:last], true
	case len(text) > 1 && text[last]|0x20 == 'h':
		return text[:last], true
	}
	return text, false
}

func nibble(digit byte) byte {
	if isDigit(digit) {
		return digit - '0'
	}
	return digit | 0x20 - 'a' + 10
}

// addJoinedOctets adds a word such as 10H49H01H, 0x100x49 or 10.49.01.4A.16, octet by octet.
func (l *line) addJoinedOctets(text string, start int) bool {
	const fewestDotted = 5 // four could be an IP address
	var width, step int
	switch {
	case len(text) < 6:
		return false
	case text[2]|0x20 == 'h':
		width, step = 3, 3
	case text[1]|0x20 == 'x':
		width, step = 4, 4
	case (text[2] == '.' || text[2] == '_') && len(text) >= 3*fewestDotted-1:
		width, step = 2, 3
	default:
		return false
	}

	before := len(l.tokens)
	for at := 0; at < len(text); at += step {
		if at+width > len(text) || !l.addOctets(text[at:at+width], start+at, false) {
			l.cut(before)
			return false
		}
	}
	return true
}

// isDecimal reports a token that could as well be a number.
func (l *line) isDecimal(i int) bool {
	return strings.Trim(l.textOf(i), "0123456789") == ""
}
