package hexlog

import (
	"strings"
	"time"
)

// Order is the order of a date's numbers. The zero Order is not known.
type Order uint8

// The orders. They are bits, so that an Order can also be a set of them.
const (
	DayFirst Order = 1 << iota
	MonthFirst
	YearFirst

	anyOrder = DayFirst | MonthFirst | YearFirst
)

var orders = [...]Order{DayFirst, MonthFirst, YearFirst}

// date is a date as it is written. With open set, its numbers stand in the order day, month, year, whatever they mean.
type date struct {
	year, month, day int // year is 0 if there is none
	open             bool
	dotted           bool // as in 14.03.2026, which no country reads month first
}

// in reads the date in one order, and reports whether that day exists.
func (d date) in(o Order) (date, bool) {
	switch {
	case !d.open:
	case o == MonthFirst:
		d.day, d.month = d.month, d.day
	case o == YearFirst:
		d.day, d.year = d.year, d.day
	}
	if d.open && d.year < 100 {
		d.year += 2000
	}
	d.open = false

	const leapYear = 2000 // for a date without year
	year := d.year
	if year == 0 {
		year = leapYear
	}
	t := time.Date(year, time.Month(d.month), d.day, 0, 0, 0, 0, time.UTC)
	return d, t.Day() == d.day && int(t.Month()) == d.month && year >= 1970 && year < 2100
}

// possible returns the orders in which the date exists.
func (d date) possible() Order {
	var set Order
	for _, o := range orders {
		if _, exists := d.in(o); exists {
			set |= o
		}
	}
	return set
}

// settled returns the date if all orders of the set in which it exists make it the same day.
func (d date) settled(set Order) (date, bool) {
	if !d.open {
		return d, true
	}
	set &= d.possible()
	if d.dotted && set&DayFirst != 0 {
		set = DayFirst
	}

	var found date
	for _, o := range orders {
		if set&o == 0 {
			continue
		}
		reading, _ := d.in(o)
		if found.year != 0 && reading != found {
			return date{}, false
		}
		found = reading
	}
	return found, found.year != 0
}

func (c *cursor) readDate() (date, bool) {
	start := *c
	for _, read := range [...]func(*cursor) (date, bool){(*cursor).readNumericDate, (*cursor).readNamedDate, (*cursor).readCompactDate} {
		d, ok := read(c)
		if ok && d.possible() != 0 {
			return d, true
		}
		*c = start
	}
	return date{}, false
}

// readNumericDate reads 2026-03-14, 14/03/2026, 14.03.26, 2026年3月14日, or 03-14 before a time.
func (c *cursor) readNumericDate() (date, bool) {
	yearFirst := c.digitsAhead() == 4
	amongOctets := c.amongOctets('-') || c.amongOctets('.')
	first, ok := c.number(1, 4)
	if ok && yearFirst && c.skip("年") {
		return c.readChineseDate(first)
	}
	separator := c.peek(0)
	if !ok || amongOctets || separator != '-' && separator != '/' && separator != '.' {
		return date{}, false
	}

	c.at++
	second, ok := c.number(1, 2)
	if ok && c.peek(0) == ' ' && !yearFirst {
		return date{month: 1, day: 1}, c.clockFollows() // without a year it is of no use
	}
	if !ok || c.peek(0) != separator {
		return date{}, false
	}

	c.at++
	digits := c.digitsAhead()
	third, ok := c.number(1, 4)
	switch {
	case !ok:
		return date{}, false
	case yearFirst:
		return date{year: first, month: second, day: third}, digits <= 2
	}
	// With a short year, only a time behind it tells a date from octets or a version.
	d := date{day: first, month: second, year: third, open: true, dotted: separator == '.'}
	return d, digits == 4 || digits == 2 && c.clockFollows()
}

func (c *cursor) readChineseDate(year int) (date, bool) {
	month, hasMonth := c.number(1, 2)
	marked := c.skip("月")
	day, hasDay := c.number(1, 2)
	return date{year: year, month: month, day: day}, hasMonth && marked && hasDay && c.skip("日")
}

func (c *cursor) clockFollows() bool {
	ahead := *c
	ahead.skipAny(" \tT_,;-")
	return ahead.at > c.at && ahead.readClock(&stamp{}, false)
}

// readCompactDate reads 20260314 before a time.
func (c *cursor) readCompactDate() (date, bool) {
	if c.digitsAhead() != 8 || c.peek(0) != '2' || c.peek(1) != '0' {
		return date{}, false
	}
	d := date{year: c.take(4), month: c.take(2), day: c.take(2)}
	ahead := *c
	ahead.skipAny(" T_-")
	return d, ahead.readClock(&stamp{}, true)
}

// readNamedDate reads 14 Mar 2026, 14-Mar-26, March 14, 2026, 2026-Mar-14, or Mar 14 before a time.
func (c *cursor) readNamedDate() (date, bool) {
	const between = " -./,"
	var d date
	start := c.at
	if c.digitsAhead() == 4 {
		d.year = c.take(4)
	} else {
		d.day, _ = c.number(1, 2)
	}
	if d.year+d.day > 0 {
		c.skipAny(between)
	}
	d.month = c.readMonth()
	if d.month == 0 {
		return d, false
	}
	if d.day == 0 {
		c.skipAny(between)
		d.day, _ = c.number(1, 2)
	}

	if d.year == 0 && !c.clockFollows() {
		c.skipAny(between)
		d.year, _ = c.number(2, 4)
		if d.year == 0 {
			return d, false
		}
	}
	if d.year > 0 && d.year < 100 {
		d.year += 2000
	}
	mayBeOctets := strings.Trim(c.text[start:c.at], "0123456789abcdefABCDEF ") == "" // as dec7 0015 is
	return d, !mayBeOctets || c.clockFollows() || d.year/100 == 20 && strings.Count(c.text[start:c.at], " ") == 2
}

// readYear reads the year that stands behind the time in "Sat Mar 14 09:26:53 2026".
func (c *cursor) readYear(d *date) {
	ahead := *c
	ahead.skipAny(" ")
	year, ok := ahead.number(4, 4)
	if ok && year/100 == 20 && !isLetter(ahead.peek(0)) {
		d.year = year
		*c = ahead
	}
}

// monthNames are in English, German, French, Spanish and Russian. A name may be cut short after three letters.
var monthNames = [12]string{
	"january januar janvier enero января",
	"february februar février febrero февраля",
	"march märz mrz mars marzo марта",
	"april avril abril апреля",
	"may mai mayo мая",
	"june juni juin junio июня",
	"july juli juillet julio июля",
	"august août agosto августа",
	"september septembre septiembre сентября",
	"october oktober octobre octubre октября",
	"november novembre noviembre ноября",
	"december dezember décembre diciembre декабря",
}

// months maps each name, and each way of cutting it short, to its number.
var months = func() map[string]int {
	all := map[string]int{}
	for i, names := range monthNames {
		for name := range strings.FieldsSeq(names) {
			letters := []rune(name)
			for n := 3; n <= len(letters); n++ {
				all[string(letters[:n])] = i + 1
			}
		}
	}
	return all
}()

// readMonth returns 0 if no month's name is next.
func (c *cursor) readMonth() int {
	const shortest, longest = 3, 16 // octets
	n := 0
	for isLetter(c.peek(n)) || c.peek(n) >= 0x80 {
		n++
	}
	if n < shortest || n > longest {
		return 0
	}
	month := months[strings.ToLower(c.text[c.at:c.at+n])]
	c.at += n
	return month
}
