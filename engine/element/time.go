package element

import "time"

// Sizes of the binary times in octets.
const (
	CP24 = 3
	CP56 = 7
)

// TimeFlags are the marks that a time tag carries beside the time (7.2.6.18).
type TimeFlags uint8

// The time tag's marks.
const (
	TimeInvalid     TimeFlags = 1 << iota // IV
	SummerTime                            // SU
	TimeSubstituted                       // GEN
)

// Mnemonics returns the standard's abbreviations of the set flags.
func (f TimeFlags) Mnemonics() []string {
	var names []string
	for i, name := range [...]string{"IV", "SU", "GEN"} {
		if f&(1<<i) != 0 {
			names = append(names, name)
		}
	}
	return names
}

// Time is a CP24Time2a or CP56Time2a kept as sent, so that an impossible date
// can still be shown. The zero Time is no time tag.
type Time struct {
	raw  [CP56]byte
	size uint8
}

// ParseTime reads a time tag of CP24 or CP56 octets.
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
	return Time{size: CP56, raw: [CP56]byte{
		byte(ms), byte(ms >> 8), byte(minute), byte(hour), byte(day), byte(month), byte(year % 100),
	}}
}

// WithWeekday sets the day of the week, where Monday is 1 and Sunday 7.
func (t Time) WithWeekday(d time.Weekday) Time {
	t.raw[4] = t.raw[4]&0x1F | byte((d+6)%7+1)<<5
	return t
}

// WithFlags adds marks to the tag.
func (t Time) WithFlags(f TimeFlags) Time {
	if f&TimeInvalid != 0 {
		t.raw[2] |= 0x80
	}
	if f&TimeSubstituted != 0 {
		t.raw[2] |= 0x40
	}
	if f&SummerTime != 0 {
		t.raw[3] |= 0x80
	}
	return t
}

// Size is CP24, CP56, or 0 where there is no tag.
func (t Time) Size() int { return int(t.size) }

// IsZero reports that there is no time tag.
func (t Time) IsZero() bool { return t.size == 0 }

// Octets returns the first size octets; CP24Time2a is the head of CP56Time2a (7.2.6.19).
func (t Time) Octets(size int) []byte { return t.raw[:size] }

// Flags returns the tag's marks.
func (t Time) Flags() TimeFlags {
	var f TimeFlags
	if t.raw[2]&0x80 != 0 {
		f |= TimeInvalid
	}
	if t.raw[2]&0x40 != 0 {
		f |= TimeSubstituted
	}
	if t.raw[3]&0x80 != 0 {
		f |= SummerTime
	}
	return f
}

// Weekday is 1 for Monday to 7 for Sunday, or 0 where it is not used.
func (t Time) Weekday() int { return int(t.raw[4] >> 5) }

// ReservedSet reports a set bit in RES2, RES3 or RES4.
func (t Time) ReservedSet() bool { return t.raw[3]&0x60|t.raw[5]&0xF0|t.raw[6]&0x80 != 0 }

func (t Time) milliseconds() int { return int(t.raw[0]) | int(t.raw[1])<<8 }
func (t Time) minute() int       { return int(t.raw[2] & 0x3F) }
func (t Time) hour() int         { return int(t.raw[3] & 0x1F) }
func (t Time) day() int          { return int(t.raw[4] & 0x1F) }
func (t Time) month() int        { return int(t.raw[5] & 0x0F) }
func (t Time) year() int         { return 2000 + int(t.raw[6]&0x7F) }

// Possible reports whether the fields name a time that exists.
func (t Time) Possible() bool {
	if t.size == 0 || t.milliseconds() > 59999 || t.minute() > 59 {
		return false
	}
	if t.size == CP24 {
		return true
	}
	if t.hour() > 23 || t.month() < 1 || t.month() > 12 || t.year() > 2099 {
		return false
	}
	return time.Date(t.year(), time.Month(t.month()), t.day(), 0, 0, 0, 0, time.UTC).Day() == t.day()
}

// mostAhead is how fast a station's clock may be before its CP24Time2a is put into the hour before.
const mostAhead = 5 * time.Minute

// HourOf returns the start of the hour on t's wall clock, which in some zones is no full hour of UTC.
func HourOf(t time.Time) time.Time {
	into := time.Duration(t.Minute()*60+t.Second())*time.Second + time.Duration(t.Nanosecond())
	return t.Round(0).Add(-into)
}

// Instant reads the tag in the station's zone. A CP24Time2a takes the latest
// hour that puts it at most a few minutes after its arrival, since buffered
// events may be old. It returns false for an impossible time.
func (t Time) Instant(zone *time.Location, arrival time.Time) (time.Time, bool) {
	switch {
	case !t.Possible():
		return time.Time{}, false
	case t.size != CP24:
		return t.dated(zone), true
	}

	latest := arrival.Add(mostAhead).In(zone)
	at := HourOf(latest).Add(t.intoHour())
	if at.After(latest) {
		at = at.Add(-time.Hour)
	}
	return at, true
}

// InstantAfter is Instant for a station that has announced its time (7.3.4.4):
// a CP24Time2a lies in that hour. The announcement may be the zero Time.
func (t Time) InstantAfter(announced Time, zone *time.Location, arrival time.Time) (time.Time, bool) {
	if t.size != CP24 || !t.Possible() || !announced.Possible() {
		return t.Instant(zone, arrival)
	}
	return HourOf(announced.dated(zone)).Add(t.intoHour()), true
}

func (t Time) intoHour() time.Duration {
	return time.Duration(t.minute())*time.Minute + time.Duration(t.milliseconds())*time.Millisecond
}

// dated reads a possible CP56Time2a.
func (t Time) dated(zone *time.Location) time.Time {
	minute := time.Date(t.year(), time.Month(t.month()), t.day(), t.hour(), t.minute(), 0, 0, zone)
	at := minute.Add(time.Duration(t.milliseconds()) * time.Millisecond)
	summer := t.Flags()&SummerTime != 0
	if summer == at.IsDST() {
		return at
	}

	// When summer time ends one hour comes twice, and SU tells which is meant.
	for _, other := range [...]time.Time{at.Add(-time.Hour), at.Add(time.Hour)} {
		if other.Hour() == at.Hour() && other.IsDST() == summer {
			return other
		}
	}
	return at
}

// AppendText appends the time as sent: 2026-03-14T09:26:53.589, or 26:53.589.
func (t Time) AppendText(b []byte) ([]byte, error) {
	if t.size == 0 {
		return b, nil
	}
	if t.size == CP56 {
		b = append(pad2(pad2(b, t.year()/100), t.year()%100), '-')
		b = append(pad2(b, t.month()), '-')
		b = append(pad2(b, t.day()), 'T')
		b = append(pad2(b, t.hour()), ':')
	}
	ms := t.milliseconds()
	b = append(pad2(b, t.minute()), ':')
	b = append(pad2(b, ms/1000), '.', byte('0'+ms/100%10))
	return pad2(b, ms%100), nil
}

func (t Time) String() string {
	b, _ := t.AppendText(nil)
	return string(b)
}

func pad2(b []byte, n int) []byte { return append(b, byte('0'+n/10), byte('0'+n%10)) }
