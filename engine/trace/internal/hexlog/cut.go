package hexlog

import "regexp"

// cutMark is what loggers write behind a frame that they have cut short.
var cutMark = regexp.MustCompile(`^(?i)[,\]'"]* ?[(\[<]?(?:\.{2,4}(?:$|[ (\[\])>'"])|…)` +
	`|^(?i)[\s,\]'".]*[(\[<]?(?:\+ ?\d+|\d+ more|truncated|snip|cut\b|gekürzt|tronqué|truncado|обрезано|截断)`)

// dropCutMark cuts off all behind such a mark, since its numbers and the frame's last octets would be read as its next ones.
func (l *line) dropCutMark() {
	for run := l.nextRun(0); !run.empty(); run = l.nextRun(run.to) {
		for i := run.from + 1; i < run.to; i++ {
			if len(l.gapBefore(i)) > 1 && cutMark.MatchString(l.text[l.tokens[i-1].end:]) && l.isUnfinished(span{from: run.from, to: i}) {
				l.cut(i)
				return
			}
		}
	}
}

func (l *line) isUnfinished(s span) bool {
	const leadingNumbers = 4
	for i := s.from; i < min(s.to, s.from+leadingNumbers); i++ {
		b := l.octetsOf(span{from: i, to: s.to})
		if n := l.framing.damagedLength(b); n > 0 {
			return n > len(b)
		}
	}
	return false
}

// isCut reports a piece that leaves its frame open, and that the logger has marked or has cut at its usual length.
func (f *finder) isCut(p piece) bool {
	l := &f.line
	if p.inDump || !f.progress[p.sign.direction].open() {
		return false
	}
	return len(l.octetsOf(p.span)) == f.layout.cutAt || cutMark.MatchString(l.text[l.tokens[p.to-1].end:])
}

// cuts finds the length at which a logger cuts without a mark: no line is longer, and no frame that it leaves open goes on.
type cuts struct {
	longest   int
	open      int // the length of the last piece, if it left a frame open
	abandoned map[int]int
	continued bool
}

func (c *cuts) see(length int, beginsFrame, leavesOpen bool) {
	switch {
	case c.open == 0:
	case beginsFrame:
		c.abandoned[c.open]++
	default:
		c.continued = true
	}

	c.longest = max(c.longest, length)
	c.open = 0
	if leavesOpen {
		c.open = length
	}
}

// length is 0 where there is none. One frame alone may have been cut on the line.
func (c *cuts) length() int {
	const shortest = 16
	if c.continued || c.longest < shortest || c.abandoned[c.longest] < 2 {
		return 0
	}
	return c.longest
}
