package hexlog

import (
	"bytes"
	"regexp"
	"strconv"
	"strings"
	"unicode/utf8"
)

// dump follows a hex dump: lines with an offset before their octets, and perhaps those again as text behind.
type dump struct {
	active   bool
	offset   string // of the last line
	length   int    // of its octets
	wordWise bool   // some line had groups of four digits
}

// radices in which offsets are written: most tools use hex, and od octal.
var radices = [...]int{16, 10, 8}

// offsetText returns the digits of token i if it could be an offset.
func (l *line) offsetText(i int) string {
	if !l.is(i, octets) && !l.is(i, word) {
		return ""
	}
	digits, _ := stripMarks(l.textOf(i), false)
	if len(digits) < 2 || len(digits) > 16 || strings.Trim(digits, "0123456789abcdefABCDEF") != "" {
		return ""
	}
	return digits
}

// continues reports the offset that follows from the last line.
func (d *dump) continues(offset string) bool {
	if !d.active || len(offset) != len(d.offset) {
		return false
	}
	for _, radix := range radices {
		last, lastErr := strconv.ParseUint(d.offset, radix, 64)
		next, nextErr := strconv.ParseUint(offset, radix, 64)
		if lastErr == nil && nextErr == nil && next == last+uint64(d.length) {
			return true
		}
	}
	return false
}

// offsetAt reports whether token i is an offset with octets behind it.
func (d *dump) offsetAt(l *line, i int) bool {
	offset := l.offsetText(i)
	if offset == "" || !l.is(i+1, octets) {
		return false
	}

	gap := l.gapBefore(i + 1)
	labelled := strings.Contains(gap, ": ") || strings.Contains(gap, ":\t") || strings.Contains(gap, " - ") || strings.Contains(gap, "|")
	wide := len(offset) > 2 && (len(gap) > 1 || gap == "\t" || int(l.tokens[i+1].digits) != len(offset))
	if !labelled && !wide {
		return i == 0 && len(offset) > 2 && d.continues(offset)
	}
	startsBlock := strings.Trim(offset, "0") == ""
	startsExcerpt := !d.active && i == 0 && len(offset) >= 4 && offset[0] == '0' && strings.HasSuffix(offset, "0")
	return startsBlock || startsExcerpt || d.continues(offset)
}

// find returns the octets of a line of a dump.
func (d *dump) find(l *line) (span, bool) {
	for i := range l.tokens {
		if d.offsetAt(l, i) {
			s := l.octetColumn(i + 1)
			d.active = true
			d.offset = l.offsetText(i)
			d.length = len(l.octetsOf(s))
			d.wordWise = d.wordWise || l.tokens[s.from].digits == 4
			return s, true
		}
		if l.is(i, octets) && l.is(i+1, octets) && l.is(i+2, octets) {
			break // the octets have begun
		}
	}
	return span{}, false
}

// octetColumn ends where the tokens stop being written as the first is. What follows is text, whatever it looks like.
func (l *line) octetColumn(from int) span {
	const widestGap = 3
	s := span{from: from, to: from + 1}
	for l.is(s.to, octets) && l.writtenLike(s.to, s) {
		gap := l.gapBefore(s.to)
		isFirstGap := s.to == from+1
		isUsual := gap == l.gapBefore(from+1) && (len(gap) <= widestGap || !isFirstGap || l.is(s.to+1, octets))
		partsHalves := len(gap) <= widestGap && strings.Trim(gap, " -|:") == "" && len(l.octetsOf(s))%4 == 0
		touchesText := strings.HasPrefix(l.text[l.tokens[s.to].end:], ".")
		if !isUsual && (!partsHalves || touchesText) {
			break
		}
		s.to++
	}
	return s
}

// streamLine is a line of Wireshark's "Follow TCP stream", which indents one end, and counts each end's offsets by themselves.
var streamLine = regexp.MustCompile(`(?m)^([ \t]*)0{8}  [[:xdigit:]]{2} `)

func indentsOneEnd(head string) bool {
	var plain, indented bool
	for _, m := range streamLine.FindAllStringSubmatch(head, mostNames) {
		plain = plain || m[1] == ""
		indented = indented || m[1] != ""
	}
	return plain && indented
}

// turnTo takes up the dump of the end that a line's indent shows.
func (f *finder) turnTo(text string) {
	d := Sent
	if text[0] == ' ' || text[0] == '\t' {
		d = Received
	}
	if d != f.carried.direction {
		f.dump, f.otherDump = f.otherDump, f.dump
	}
	f.carried = sign{direction: d, certainty: byHint}
	f.headed = true
}

// isEnd reports the line with the total length that closes some dumps.
func (d *dump) isEnd(l *line) bool {
	if len(l.tokens) != 1 {
		return false
	}
	offset := l.offsetText(0)
	padded := dump{active: d.active, offset: d.offset, length: d.length - 1}
	return d.continues(offset) || d.wordWise && padded.continues(offset)
}

// dropGutter cuts off a column that shows the line's octets once more, as text.
func (l *line) dropGutter() {
	const longest = 64 // octets in a line of a dump
	for i := 1; i < len(l.tokens) && l.octetAt(i) <= longest+8; i++ {
		if !l.is(i-1, octets) {
			continue
		}
		gap := l.gapBefore(i)
		if len(gap) > 1 && showsAsText(l.text[l.tokens[i-1].end:], l.octets[:l.octetAt(i)]) {
			l.cut(i)
			return
		}
	}
}

// showsAsText reports whether a text is the last of some octets, with dots for what cannot be printed.
func showsAsText(text string, b []byte) bool {
	text = strings.TrimSpace(text)
	inner := strings.TrimSpace(strings.TrimPrefix(text, ";"))
	if len(text) > 2 && strings.Contains("|| >< [] \"\"", text[:1]+text[len(text)-1:]) {
		inner = strings.TrimSpace(text[1 : len(text)-1])
	}
	b = bytes.TrimRight(b, " ")
	return endsAs(b, text) || endsAs(b, inner) || endsAs(b, joinHalves(text))
}

// joinHalves drops the blank that some dumps put behind the eighth character.
func joinHalves(text string) string {
	const half = 8
	if len(text) <= half || text[half] != ' ' {
		return text
	}
	return text[:half] + text[half+1:]
}

func endsAs(b []byte, text string) bool {
	n := utf8.RuneCountInString(text)
	if n == 0 || n > len(b) {
		return false
	}
	b = b[len(b)-n:]
	for _, r := range text {
		printable := b[0] >= ' ' && b[0] <= '~'
		if printable && r != rune(b[0]) || !printable && r != '.' && r != ' ' && r < utf8.RuneSelf {
			return false
		}
		b = b[1:]
	}
	return true
}
