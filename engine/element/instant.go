package element

import "time"

// mostAhead is how fast a station's clock may be before its CP24Time2a is put into the hour before.
const mostAhead = 5 * time.Minute

// HourOf returns the start of the hour on t's wall clock, which in some zones is no full hour of UTC.
func HourOf(t time.Time) time.Time {
	into := time.Duration(t.Minute()*60+t.Second())*time.Second + time.Duration(t.Nanosecond())
	return t.Round(0).Add(-into)
}

// Instant reads the tag in the station's zone. A CP24Time2a takes the latest
// hour that puts it at most a few minutes after its arrival, since buffered
// events may be old. A CP32Time2a takes its day likewise. It returns false for an impossible time.
func (t Time) Instant(zone *time.Location, arrival time.Time) (time.Time, bool) {
	switch {
	case !t.Possible():
		return time.Time{}, false
	case t.size == CP32:
		return t.onDayOf(arrival.In(zone)), true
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
	hour := HourOf(announced.dated(zone))
	return hour.Add(t.intoHour()), true
}

// onDayOf gives a time of day its date. It may lie some hours ahead, since a relay may keep another zone.
func (t Time) onDayOf(arrival time.Time) time.Time {
	const mostAhead = 3 * time.Hour
	latest := arrival.Add(mostAhead)
	at := t.on(latest)
	if at.After(latest) {
		return t.on(latest.AddDate(0, 0, -1))
	}
	return at
}

// on reads the tag's time of day on another time's date.
func (t Time) on(day time.Time) time.Time {
	minute := time.Date(day.Year(), day.Month(), day.Day(), t.hour(), t.minute(), 0, 0, day.Location())
	return t.withSummerFlag(minute.Add(time.Duration(t.milliseconds()) * time.Millisecond))
}

func (t Time) intoHour() time.Duration {
	return time.Duration(t.minute())*time.Minute + time.Duration(t.milliseconds())*time.Millisecond
}

// dated reads a possible CP56Time2a.
func (t Time) dated(zone *time.Location) time.Time {
	minute := time.Date(t.year(), time.Month(t.month()), t.day(), t.hour(), t.minute(), 0, 0, zone)
	return t.withSummerFlag(minute.Add(time.Duration(t.milliseconds()) * time.Millisecond))
}

func (t Time) withSummerFlag(at time.Time) time.Time {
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
