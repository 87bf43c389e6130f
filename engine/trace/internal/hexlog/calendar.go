package hexlog

import (
	"fmt"
	"time"
)

// Undated is the year of a time that came without its date.
const Undated = 2

// calendar turns the stamps of a log's lines into times.
type calendar struct {
	orders Order // in which all dates so far exist
	// lookAhead, if set, narrows the orders by the whole file until a date is settled.
	lookAhead func(orders Order, d date) Order
	day       date // that the next time of day lies on; its year is 0 while there is none
	last      time.Time

	timed   bool   // some line had a time
	doubt   string // the first date whose order could not be told
	misfits bool   // a date exists in none of the orders that the others allow
}

// narrow keeps the orders in which a date exists too. It reports whether there are any.
func (c *calendar) narrow(d date) bool {
	fitting := c.orders & d.possible()
	if d.open && fitting != 0 {
		c.orders = fitting
	}
	return !d.open || fitting != 0
}

func (c *calendar) settle(d date) (date, bool) {
	if d.year == 0 && !d.open {
		return date{}, false
	}
	if !c.narrow(d) {
		c.misfits = true
		return date{}, false
	}
	if day, settled := d.settled(c.orders); settled {
		return day, true
	}

	if c.lookAhead != nil {
		c.orders = c.lookAhead(c.orders, d)
		c.lookAhead = nil
	}
	day, settled := d.settled(c.orders)
	if !settled && c.doubt == "" {
		c.doubt = fmt.Sprintf("%02d/%02d/%02d", d.day, d.month, d.year)
	}
	return day, settled
}

// begin dates the lines before the first that has a date.
func (c *calendar) begin(first stamp) {
	if day, settled := c.settle(first.date); settled && first.hasDate {
		c.day = day
		c.last = at(day, first)
	}
}

// see returns the time of a line, which for one without is that of the line before.
func (c *calendar) see(s stamp) time.Time {
	dated := false
	if s.hasDate {
		var day date
		day, dated = c.settle(s.date)
		if dated {
			c.day = day
		}
	}
	if !s.hasClock {
		if dated {
			c.last = at(c.day, s)
		}
		if !c.timed {
			return time.Time{}
		}
		return c.last
	}

	t := at(c.day, s)
	switch {
	case dated || c.last.IsZero():
	case c.last.Sub(t) > 12*time.Hour: // past midnight
		t = c.shift(s, 1)
	case !c.timed && t.Sub(c.last) > 12*time.Hour && c.last.Hour()+c.last.Minute()+c.last.Second() > 0: // before the midnight that precedes the first date
		t = c.shift(s, -1)
	}
	c.timed = true
	c.last = t
	return t
}

func (c *calendar) shift(s stamp, days int) time.Time {
	year, month, day := at(c.day, stamp{}).AddDate(0, 0, days).Date()
	c.day = date{year: year, month: int(month), day: day}
	return at(c.day, s)
}

// at is a stamp's time of day on a day.
func at(d date, s stamp) time.Time {
	if d.year == 0 {
		d = date{year: Undated, month: 1, day: 1}
	}
	zone := s.zone
	if zone == nil {
		zone = time.Local
	}
	seconds := int(s.clock / time.Second)
	nanoseconds := int(s.clock % time.Second)
	return time.Date(d.year, time.Month(d.month), d.day, 0, 0, seconds, nanoseconds, zone)
}
