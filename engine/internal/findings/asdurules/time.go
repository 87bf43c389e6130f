package asdurules

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// clockTolerance is the offset from which a station's clock counts as wrong.
const clockTolerance = 3 * time.Second

func (a *Auditor) seeTagSize(u *asdu.ASDU, s *stationState) {
	size := u.Type.TimeSize()
	if size == 0 || !u.Type.IsMonitor() || size == s.tagSize {
		return
	}
	if s.tagSize != 0 {
		a.log.Raise(mixedTags, uint64(u.CA), "Common address %d uses time tags both with and without a date.", u.CA)
	}
	s.tagSize = size
}

func (a *Auditor) seeTime(u *asdu.ASDU, o *asdu.Object, s *stationState, p *pointState) {
	m := &a.message
	at, possible := o.Time.InstantAfter(m.Announced, a.zone(u.CA), m.Time)
	flags := o.Time.Flags()
	switch {
	case !possible:
		a.log.Raise(timeAbsurd, uint64(u.CA), "Common address %d sent the impossible time %s.", u.CA, o.Time)
		return
	case flags&element.TimeInvalid != 0:
		a.log.Raise(timeInvalid, uint64(u.CA), "Common address %d marks its time tags as invalid.", u.CA)
		return
	case flags&element.SummerTime != 0 && !at.IsDST():
		a.log.Raise(summerFlag, uint64(u.CA), "Common address %d marks summer time, which its time zone does not have on that day.", u.CA)
	}
	if !u.IsEvent() || !m.Dated && o.Time.Size() != element.CP56 {
		return
	}

	isDuplicate := o.Time == p.tag && o.Value == p.value && o.Quality == p.quality
	switch {
	case m.Doubtful && (a.hasPaused || !isDuplicate):
	case isDuplicate && !a.log.HasRaised(duplicate):
		a.log.Raise(duplicate, subject(u.CA, o.IOA), "Object %s sent its event of %s twice.", a.pointName(u, o.IOA), o.Time)
	case !isDuplicate && at.Before(p.at) && p.epoch == s.epoch:
		a.log.Raise(outOfOrder, subject(u.CA, o.IOA), "Object %s sent an event of %s after one of %s.", a.pointName(u, o.IOA), o.Time, p.tag)
	}
	p.tag = o.Time
	p.at = at
	p.epoch = s.epoch

	if m.Dated {
		a.compareWithArrival(u.CA, o.Time, at, s)
	}
}

// compareWithArrival takes an event's time tag, and the instant that it stands for.
func (a *Auditor) compareWithArrival(ca asdu.CA, tag element.Time, at time.Time, s *stationState) {
	arrival := a.message.Time
	if tag.Size() == element.CP24 && !a.log.HasRaised(hourInferred) && at.Hour() != arrival.In(at.Location()).Hour() {
		a.log.Raise(hourInferred, uint64(ca), "A time tag without hour was put in the hour of %s, not that of its arrival.", at.Format(time.TimeOnly))
	}

	offset := at.Sub(arrival)
	if offset > clockTolerance || offset < -clockTolerance && !a.mayHaveWaited(s) {
		a.offset(ca, offset)
	}
}

// mayHaveWaited reports an event that may come from a buffer, so that its old tag proves nothing.
// Without polls, only a pause before it shows that the buffer was empty.
func (a *Auditor) mayHaveWaited(s *stationState) bool {
	if !a.message.Prompt {
		return true
	}
	return !a.message.Polled && a.log.Since(s.lastASDU) <= time.Second
}

func (a *Auditor) offset(ca asdu.CA, d time.Duration) {
	if a.log.HasRaised(clockOffset) {
		return
	}

	size := d.Abs().Round(100 * time.Millisecond)
	format := message.Text("The clock of common address %d is %s ahead.")
	if d < 0 {
		format = "The clock of common address %d is %s behind."
	}
	if isWholeHours(d) {
		a.log.Raise(clockOffset, uint64(ca), message.Join(" ", message.New(format, ca, size), "Whole hours point to another time zone, such as UTC."))
		return
	}
	a.log.Raise(clockOffset, uint64(ca), format, ca, size)
}

func isWholeHours(d time.Duration) bool {
	const widestZone = 14 * time.Hour
	hours := d.Round(time.Hour)
	return hours != 0 && hours.Abs() <= widestZone && (d-hours).Abs() <= clockTolerance
}

func commandTimeText(d time.Duration) message.Text {
	if d < 0 {
		return "Object %s was commanded with a time that is %s behind."
	}
	return "Object %s was commanded with a time that is %s ahead."
}

// seeCommandTime looks for what makes a station drop a time-tagged command (104, clause 8).
func (a *Auditor) seeCommandTime(u *asdu.ASDU, o *asdu.Object) {
	const usualLimit = 10 * time.Second
	at, possible := o.Time.Instant(a.zone(u.CA), a.message.Time)
	switch {
	case !possible:
		a.raiseAbout(u, o.IOA, commandTime, "Object %s was commanded with the impossible time %s.", o.Time)
	case at.IsDST() && o.Time.Flags()&element.SummerTime == 0:
		a.raiseAbout(u, o.IOA, commandTime, "Object %s was commanded in summer time without SU, which a station may take as an hour off.")
	case a.message.Dated && at.Sub(a.message.Time).Abs() > usualLimit:
		off := at.Sub(a.message.Time)
		a.raiseAbout(u, o.IOA, commandTime, commandTimeText(off), off.Abs().Round(100*time.Millisecond))
	}
}
