package hexlog

import (
	"strconv"
	"strings"
)

// span is the tokens from one position to below another.
type span struct{ from, to int }

func (s span) empty() bool { return s.to <= s.from }

// runEnd returns the end of the hex tokens that stand in a row from token i on.
func (l *line) runEnd(i int) int {
	for l.is(i, octets) {
		i++
	}
	return i
}

// nextRun returns the first row of hex tokens from token i on, which is empty if there is none.
func (l *line) nextRun(i int) span {
	for i < len(l.tokens) && !l.is(i, octets) {
		i++
	}
	return span{from: i, to: l.runEnd(i)}
}

// tokensOver returns the tokens of a run that hold its octets from start to below end.
func (l *line) tokensOver(run span, start, end int) span {
	base := l.octetAt(run.from)
	s := span{from: run.from, to: run.from + 1}
	for s.from+1 < run.to && l.octetAt(s.from+1) <= base+start {
		s.from++
	}
	for s.to < run.to && l.octetAt(s.to) < base+end {
		s.to++
	}
	return s
}

// soundCore returns the tokens of a run from its first sound frame to its last.
func (l *line) soundCore(run span) (span, bool) {
	start, end, found := l.framing.soundExtent(l.octetsOf(run))
	return l.tokensOver(run, start, end), found
}

// damagedCore returns the tokens of a frame that has its shape, but is not sound.
func (l *line) damagedCore(run span) (span, bool) {
	const leadingNumbers = 4
	for i := run.from; i < min(run.to, run.from+leadingNumbers); i++ {
		rest := span{from: i, to: run.to}
		if n := l.framing.damagedLength(l.octetsOf(rest)); n > 0 && !l.isCounting(rest) {
			return l.tokensOver(rest, 0, n), true
		}
	}
	return span{}, false
}

// isCounting reports rising decimal numbers, as in "stations 10 12 14 16".
func (l *line) isCounting(s span) bool {
	for i := s.from; i < s.to; i++ {
		if !l.isDecimal(i) || l.tokens[i].digits > 2 || i > s.from && l.octets[l.octetAt(i)] <= l.octets[l.octetAt(i-1)] {
			return false
		}
	}
	return true
}

// gapStrength is how clearly a gap parts two tokens, beside the gap that parts octets in this line.
type gapStrength uint8

const (
	joins gapStrength = iota
	widens
	parts
)

func strengthOf(gap, usual string) gapStrength {
	switch {
	case gap == usual:
		return joins
	case strings.ContainsAny(gap, `:：[](){}|="'`) || strings.Contains(gap, " - "):
		return parts
	}
	return widens
}

// usualGap is the gap between the octets of some tokens.
func (l *line) usualGap(s span) string {
	if s.to-s.from < 2 {
		return " "
	}
	return l.gapBefore(s.from + 1)
}

// writtenLike reports whether token i is written as the octets of a span are.
func (l *line) writtenLike(i int, s span) bool {
	const compared = 8
	t := l.tokens[i]
	if t.marked != l.tokens[s.from].marked {
		return false
	}
	for _, other := range l.tokens[s.from:min(s.to, s.from+compared)] {
		if t.marked || t.digits == other.digits {
			return true
		}
	}
	// The last group of a line may be short.
	return i >= s.to && t.digits%2 == 0 && t.digits < l.tokens[s.from].digits
}

// isLength reports a token that counts the octets of a span, in decimal or hex.
func (l *line) isLength(i int, s span) bool {
	n := uint64(len(l.octetsOf(s)))
	digits, _ := stripMarks(l.textOf(i), false)
	decimal, decimalErr := strconv.ParseUint(digits, 10, 32)
	hex, hexErr := strconv.ParseUint(digits, 16, 32)
	return decimalErr == nil && decimal == n || hexErr == nil && hex == n
}

// grow adds to a frame's tokens the neighbours that are octets too: noise, single characters and parts of other frames.
func (f *finder) grow(core, run span, open bool) span {
	l := &f.line
	usual := l.usualGap(core)
	isOctet := func(i int, gap string) bool {
		strength := strengthOf(gap, usual)
		switch {
		case !l.writtenLike(i, core) && !isSingle(l.octetsOf(span{from: i, to: i + 1})):
			return false
		case strength == widens:
			return open || !l.isDecimal(i) || l.is(i+1, octets) && i >= core.to
		}
		return strength == joins
	}

	s := core
	for s.to < run.to-f.layout.trailing && isOctet(s.to, l.gapBefore(s.to)) {
		s.to++
	}
	if s.to > core.to && l.beginsRemark(span{from: core.to, to: s.to}) {
		s.to = core.to
	}
	for s.from > run.from+f.layout.leading && isOctet(s.from-1, l.gapBefore(s.from)) {
		s.from--
	}
	if !open && s.from < core.from && l.isLength(s.from, span{from: s.from + 1, to: s.to}) {
		s.from++
	}
	return s
}

// beginsRemark reports tokens behind a frame that belong to the words after them, as in "12 ms" or "be quiet".
func (l *line) beginsRemark(s span) bool {
	if s.to-s.from > 1 || s.to == len(l.tokens) || isSingle(l.octetsOf(s)) {
		return false
	}
	wordLike := !strings.ContainsAny(l.textOf(s.from), "0123456789")
	text := l.textOf(s.from)
	return l.is(s.to, word) && (l.isDecimal(s.from) || wordLike && text != strings.ToUpper(text))
}

// segments cuts a run where its tokens are parted or change their width.
func (l *line) segments(run span) []span {
	var all []span
	s := span{from: run.from, to: run.from + 1}
	for i := run.from + 1; i < run.to; i++ {
		gap := l.gapBefore(i)
		repeats := i+1 < run.to && gap == l.gapBefore(i+1) || i-1 > run.from && gap == l.gapBefore(i-1)
		parted := strengthOf(gap, " ") == parts && !repeats && len(gap) > 1
		if parted || !l.writtenLike(i, s) {
			all = append(all, s)
			s.from = i
		}
		s.to = i + 1
	}
	return append(all, s)
}

// longestSegment returns the segment of a run with the most octets, and of equal ones the last.
func (l *line) longestSegment(run span) span {
	var longest span
	for _, s := range l.segments(run) {
		if longest.empty() || l.weight(s) >= l.weight(longest) {
			longest = s
		}
	}
	return longest
}

// weight counts a segment's octets. A lone number counts as less than one, and so does a word such as "decade".
func (l *line) weight(s span) int {
	first := l.textOf(s.from)
	isWord := len(first) > 2 && strings.Trim(first[1:], "abcdef") == "" && !isDigit(first[0]) && strings.Trim(first, "f") != ""
	if isWord || s.to-s.from == 1 && l.isDecimal(s.from) {
		return 0
	}
	return len(l.octetsOf(s))
}

// looksLikeOctets reports tokens that no sentence would hold: pairs of digits, with blanks between, that are not all numbers.
func (l *line) looksLikeOctets(s span) bool {
	const fewest = 4
	if len(l.octetsOf(s)) < fewest || l.tokens[s.from].digits != 2 || strings.ContainsAny(l.usualGap(s), ":-") {
		return false
	}
	for i := s.from; i < s.to; i++ {
		if !l.isDecimal(i) && strings.ContainsAny(l.textOf(i), "0123456789") {
			return true
		}
	}
	return false
}

// isMistyped reports a word that spoils the octets around it, as 4G or an odd number of digits does.
func (l *line) isMistyped(i int) bool {
	if !l.is(i, word) {
		return false
	}
	text := l.textOf(i)
	strange := strings.Trim(text, "0123456789abcdefABCDEF")
	if len(text) >= 7 && len(strange) <= 1 && (strings.HasPrefix(text, "68") || strings.HasPrefix(text, "10")) {
		return strings.HasSuffix(text, "16") || !l.isDecimal(i)
	}
	if len(text) > 3 || !l.is(i-1, octets) || l.tokens[i-1].digits != 2 || l.gapBefore(i) != " " {
		return false
	}
	return strings.ContainsAny(text, "0123456789") && len(text) == 2 || l.is(i+1, octets) && l.is(i-2, octets)
}
