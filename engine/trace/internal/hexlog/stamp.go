package hexlog

import (
	"strings"
	"time"
)

// stamp is the date and the time of day that a line holds, as they are written.
type stamp struct {
	date     date
	hasDate  bool
	clock    time.Duration // since midnight
	hasClock bool
	zone     *time.Location // nil is local time
}

// cursor reads a line from left to right. A copy of it is a place to go back to.
type cursor struct {
	text string
	at   int
}

func isDigit(b byte) bool  { return b >= '0' && b <= '9' }
func isLetter(b byte) bool { return b|0x20 >= 'a' && b|0x20 <= 'z' }
func isHex(b byte) bool    { return isDigit(b) || b|0x20 >= 'a' && b|0x20 <= 'f' }

// peek returns the octet that many places ahead, or 0 outside the line.
func (c *cursor) peek(ahead int) byte {
	if i := c.at + ahead; i >= 0 && i < len(c.text) {
		return c.text[i]
	}
	return 0
}

// skip passes over a word, in either case, if it is next.
func (c *cursor) skip(word string) bool {
	end := c.at + len(word)
	if end > len(c.text) || !strings.EqualFold(c.text[c.at:end], word) {
		return false
	}
	c.at = end
	return true
}

// skipAny passes over all of these characters that are next.
func (c *cursor) skipAny(characters string) {
	for c.at < len(c.text) && strings.IndexByte(characters, c.text[c.at]) >= 0 {
		c.at++
	}
}

// digitsAhead counts the digits that are next.
func (c *cursor) digitsAhead() int {
	n := 0
	for isDigit(c.peek(n)) {
		n++
	}
	return n
}

// take reads that many digits, which must be there.
func (c *cursor) take(digits int) int {
	n := 0
	for range digits {
		n = 10*n + int(c.text[c.at]-'0')
		c.at++
	}
	return n
}

// number reads a whole number, if it has that many digits.
func (c *cursor) number(least, most int) (int, bool) {
	digits := c.digitsAhead()
	if digits < least || digits > most {
		return 0, false
	}
	return c.take(digits), true
}

// pairAhead reports two hex digits that stand alone, that many places ahead.
func (c *cursor) pairAhead(ahead int) bool {
	after := c.peek(ahead + 2)
	return isHex(c.peek(ahead)) && isHex(c.peek(ahead+1)) && !isDigit(after) && !isLetter(after)
}

// amongOctets reports that the cursor stands inside something like 68:09:09:68.
func (c *cursor) amongOctets(separator byte) bool {
	return c.peek(-1) == separator && c.pairAhead(-3) && !isDigit(c.peek(-4)) && !isLetter(c.peek(-4))
}

// readStamp reads a date, a time of day or both.
func (c *cursor) readStamp() (stamp, bool) {
	var s stamp
	if c.readEpoch(&s) {
		return s, true
	}
	s.date, s.hasDate = c.readDate()
	if !s.hasDate {
		return s, c.readClock(&s, false)
	}

	afterDate := *c
	c.skipAny(" \tT_,;-:@")
	if !c.readClock(&s, true) {
		*c = afterDate
	}
	if s.date.year == 0 && s.hasClock {
		c.readYear(&s.date)
	}
	return s, true
}

// readEpoch reads seconds since 1970 with a fraction, from 2001 to 2033.
func (c *cursor) readEpoch(s *stamp) bool {
	if c.peek(0) != '1' || c.digitsAhead() != 10 || c.peek(10) != '.' || !isDigit(c.peek(11)) {
		return false
	}
	t := time.Unix(int64(c.take(10)), 0)
	c.at++
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	*s = stamp{
		date:     date{year: year, month: int(month), day: day},
		hasDate:  true,
		clock:    sinceMidnight(hour, minute, second) + c.readFraction(),
		hasClock: true,
	}
	return true
}

func sinceMidnight(hour, minute, second int) time.Duration {
	return time.Duration(3600*hour+60*minute+second) * time.Second
}

// readClock reads a time of day. Behind a date, it need not have colons.
func (c *cursor) readClock(s *stamp, behindDate bool) bool {
	start := *c
	afternoon := c.skip("下午")
	twelveHours := afternoon || c.skip("上午")
	if twelveHours {
		c.skipAny(" ")
	}
	hour, minute, second, ok := c.readHours(behindDate)
	if !ok || hour > 24 || minute > 59 || second > 60 {
		*c = start
		return false
	}

	fraction := c.readSubsecond()
	if pm, said := c.readHalfDay(); said {
		afternoon = pm
		twelveHours = true
	}
	if twelveHours {
		hour %= 12
	}
	if afternoon {
		hour += 12
	}
	s.clock = sinceMidnight(hour, minute, second) + fraction
	s.hasClock = true
	s.zone = c.readZone()
	return true
}

func (c *cursor) readHours(behindDate bool) (hour, minute, second int, ok bool) {
	if behindDate && c.digitsAhead() == 6 {
		return c.take(2), c.take(2), c.take(2), true
	}
	if !behindDate && c.amongOctets(':') {
		return 0, 0, 0, false
	}

	hour, ok = c.number(1, 2)
	separator := c.peek(0)
	if !ok || separator != ':' && separator != '.' && (separator != '-' || !behindDate) {
		return 0, 0, 0, false
	}
	c.at++
	minute, ok = c.number(2, 2)
	if !ok || c.peek(0) != separator {
		return hour, minute, 0, ok && behindDate && separator == ':' && !isLetter(c.peek(0))
	}
	c.at++
	second, ok = c.number(2, 2)

	moreOctets := c.peek(0) == separator && c.pairAhead(1) && (separator != '.' || c.peek(3) == '.')
	dottedWithFraction := behindDate || separator != '.' || isDigit(c.peek(1)) && isDigit(c.peek(3))
	return hour, minute, second, ok && !moreOctets && dottedWithFraction
}

// readSubsecond reads what follows the seconds behind a point, a comma or a colon.
func (c *cursor) readSubsecond() time.Duration {
	mark := c.peek(0)
	rest := cursor{text: c.text, at: c.at + 1}
	digits := rest.digitsAhead()
	switch {
	case digits == 0 || digits > 9:
		return 0
	case mark == '.':
	case isHex(rest.peek(digits)): // octets that are run together
		return 0
	case mark == ':' && digits >= 3:
	case mark == ',' && (digits != 2 || !rest.pairAhead(3)): // else a cell of octets follows
	default:
		return 0
	}
	*c = rest
	return c.readFraction()
}

func (c *cursor) readFraction() time.Duration {
	var fraction time.Duration
	for unit := time.Second / 10; isDigit(c.peek(0)); unit /= 10 {
		fraction += unit * time.Duration(c.take(1))
	}
	return fraction
}

func (c *cursor) readHalfDay() (afternoon, said bool) {
	start := *c
	c.skipAny(" ")
	afternoon = c.skip("PM") || c.skip("p.m.")
	said = afternoon || c.skip("AM") || c.skip("a.m.")
	if !said || isLetter(c.peek(0)) {
		*c = start
		return false, false
	}
	return afternoon, true
}

// readZone reads Z, UTC, +01:00 or +0100.
func (c *cursor) readZone() *time.Location {
	start := *c
	if c.skip("Z") && !isLetter(c.peek(0)) {
		return time.UTC
	}
	*c = start
	c.skip(" ")
	named := c.skip("UTC") || c.skip("GMT")
	if offset, ok := c.readOffset(); ok {
		return time.FixedZone("", offset)
	}
	if named {
		return time.UTC
	}
	*c = start
	return nil
}

// readOffset returns seconds east of Greenwich.
func (c *cursor) readOffset() (int, bool) {
	sign := c.peek(0)
	rest := cursor{text: c.text, at: c.at + 1}
	digits := rest.digitsAhead()
	if sign != '+' && sign != '-' || digits != 4 && (digits != 2 || rest.peek(2) != ':') {
		return 0, false
	}
	hours := rest.take(2)
	rest.skip(":")
	minutes, ok := rest.number(2, 2)
	if !ok || hours > 14 || minutes%15 != 0 || isLetter(rest.peek(0)) {
		return 0, false
	}

	*c = rest
	offset := 3600*hours + 60*minutes
	if sign == '-' {
		return -offset, true
	}
	return offset, true
}
