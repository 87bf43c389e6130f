package element

import (
	"encoding/binary"
	"time"
)

// Sizes of the binary times in octets.
const (
	CP24 = 3
	CP32 = 4 // a relay's: the time of day, with no date
	CP56 = 7
)

// The octets of a time tag that follow its two of milliseconds (7.2.6.18).
const (
	minuteAt = 2
	hourAt   = 3
	dayAt    = 4
	monthAt  = 5
	yearAt   = 6
)

// The fields of those octets.
const (
	minuteMask     = 0x3F
	substitutedBit = 0x40
	invalidBit     = 0x80

	hourMask     = 0x1F
	hourReserved = 0x60
	summerBit    = 0x80

	dayMask      = 0x1F
	weekdayShift = 5

	monthMask     = 0x0F
	monthReserved = 0xF0

	yearMask     = 0x7F
	yearReserved = 0x80
)

// TimeFlags are the marks that a time tag carries beside the time (7.2.6.18).
type TimeFlags uint8

// The time tag's marks.
const (
	TimeInvalid     TimeFlags = 1 << iota // IV
	SummerTime                            // SU
	TimeSubstituted                       // GEN
)

var timeFlagNames = [...]string{"IV", "SU", "GEN"}

// Mnemonics returns the standard's abbreviations of the set flags.
func (f TimeFlags) Mnemonics() []string {
	var names []string
	for i, name := range timeFlagNames {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// Time is a CP24Time2a, CP32Time2a or CP56Time2a kept as sent, so that an impossible date
// can still be shown. The zero Time is no time tag.
type Time struct {
	raw  [CP56]byte
	size uint8
}

// ParseTime reads a time tag of CP24, CP32 or CP56 octets.
func ParseTime(b []byte) Time {
	var t Time
	t.size = uint8(copy(t.raw[:], b))
	return t
}

// NewTime returns the CP56Time2a of t's wall clock, without a day of the week.
func NewTime(t time.Time) Time {
	year, month, day := t.Date()
	hour, minute, second := t.Clock()
	ms := second*1000 + t.Nanosecond()/1e6

	tag := Time{size: CP56}
	binary.LittleEndian.PutUint16(tag.raw[:], uint16(ms))
	tag.raw[minuteAt] = byte(minute)
	tag.raw[hourAt] = byte(hour)
	tag.raw[dayAt] = byte(day)
	tag.raw[monthAt] = byte(month)
	tag.raw[yearAt] = byte(year % 100)
	return tag
}

// NewFlaggedTime is NewTime with SU set in summer time.
func NewFlaggedTime(t time.Time) Time {
	if t.IsDST() {
		return NewTime(t).WithFlags(SummerTime)
	}
	return NewTime(t)
}

// WithWeekday sets the day of the week, where Monday is 1 and Sunday 7.
func (t Time) WithWeekday(d time.Weekday) Time {
	sinceMonday := (d + 6) % 7
	t.raw[dayAt] &= dayMask
	t.raw[dayAt] |= byte(sinceMonday+1) << weekdayShift
	return t
}

// WithFlags adds marks to the tag.
func (t Time) WithFlags(f TimeFlags) Time {
	if f&TimeInvalid != 0 {
		t.raw[minuteAt] |= invalidBit
	}
	if f&TimeSubstituted != 0 {
		t.raw[minuteAt] |= substitutedBit
	}
	if f&SummerTime != 0 {
		t.raw[hourAt] |= summerBit
	}
	return t
}

// Size is CP24, CP32, CP56, or 0 where there is no tag.
func (t Time) Size() int { return int(t.size) }

// IsZero reports that there is no time tag.
func (t Time) IsZero() bool { return t.size == 0 }

// Octets returns the first size octets; CP24Time2a is the head of CP56Time2a (7.2.6.19).
func (t Time) Octets(size int) []byte { return t.raw[:size] }

// Flags returns the tag's marks.
func (t Time) Flags() TimeFlags {
	var f TimeFlags
	if t.raw[minuteAt]&invalidBit != 0 {
		f |= TimeInvalid
	}
	if t.raw[minuteAt]&substitutedBit != 0 {
		f |= TimeSubstituted
	}
	if t.raw[hourAt]&summerBit != 0 {
		f |= SummerTime
	}
	return f
}

// Weekday is 1 for Monday to 7 for Sunday, or 0 where it is not used.
func (t Time) Weekday() int { return int(t.raw[dayAt] >> weekdayShift) }

// ReservedSet reports a set bit in RES2, RES3 or RES4.
func (t Time) ReservedSet() bool {
	return t.raw[hourAt]&hourReserved != 0 || t.raw[monthAt]&monthReserved != 0 || t.raw[yearAt]&yearReserved != 0
}

func (t Time) milliseconds() int { return int(binary.LittleEndian.Uint16(t.raw[:])) }
func (t Time) minute() int       { return int(t.raw[minuteAt] & minuteMask) }
func (t Time) hour() int         { return int(t.raw[hourAt] & hourMask) }
func (t Time) day() int          { return int(t.raw[dayAt] & dayMask) }
func (t Time) month() int        { return int(t.raw[monthAt] & monthMask) }
func (t Time) year() int         { return 2000 + int(t.raw[yearAt]&yearMask)%100 }

// CountsFrom1900 reports a year above 99, which 7.2.6.18 does not allow. Devices send 109 for 2009.
func (t Time) CountsFrom1900() bool { return t.raw[yearAt]&yearMask > 99 }

// Possible reports whether the fields name a time that exists.
func (t Time) Possible() bool {
	if t.size == 0 || t.milliseconds() > 59999 || t.minute() > 59 {
		return false
	}
	if t.size == CP24 {
		return true
	}
	if t.size == CP32 {
		return t.hour() <= 23
	}
	if t.hour() > 23 || t.month() < 1 || t.month() > 12 {
		return false
	}

	if t.day() <= 28 {
		return t.day() >= 1
	}
	// A day that the month lacks runs over into another.
	date := time.Date(t.year(), time.Month(t.month()), t.day(), 0, 0, 0, 0, time.UTC)
	return date.Day() == t.day()
}

// AppendText appends the time as sent: 2026-03-14T09:26:53.589, 09:26:53.589 or 26:53.589.
func (t Time) AppendText(b []byte) ([]byte, error) {
	if t.size == 0 {
		return b, nil
	}
	if t.size == CP56 {
		b = pad2(b, t.year()/100)
		b = pad2Then(b, t.year()%100, '-')
		b = pad2Then(b, t.month(), '-')
		b = pad2Then(b, t.day(), 'T')
	}
	if t.size >= CP32 {
		b = pad2Then(b, t.hour(), ':')
	}

	ms := t.milliseconds()
	b = pad2Then(b, t.minute(), ':')
	b = pad2Then(b, ms/1000, '.')
	b = append(b, digit(ms/100%10))
	return pad2(b, ms%100), nil
}

func (t Time) String() string {
	var room [len("2026-03-14T09:26:53.589")]byte
	b, _ := t.AppendText(room[:0])
	return string(b)
}

func digit(n int) byte { return byte('0' + n) }

// pad2 appends n as two digits.
func pad2(b []byte, n int) []byte { return append(b, digit(n/10), digit(n%10)) }

func pad2Then(b []byte, n int, separator byte) []byte {
	b = pad2(b, n)
	return append(b, separator)
}
