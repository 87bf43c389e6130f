package diagnose

import (
	"errors"
	"fmt"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/point"
	"probe101/engine/trace"
)

// clockTolerance is the offset from which a station's clock counts as wrong.
const clockTolerance = 3 * time.Second

type stationState struct {
	link     ft12.Address // behind which its values were last seen
	current  bool         // it has sent values since they last became old
	tagSizes int          // CP24 and CP56, added once each
	lastASDU time.Time
	epoch    int // counts the settings of its clock
	points   map[asdu.IOA]*pointState
	selects  map[asdu.IOA]selectState
}

type pointState struct {
	family   asdu.Type
	tag      element.Time
	at       time.Time
	value    float64
	quality  element.Quality
	epoch    int
	changes  int
	since    time.Time
	sequence int // of a counter, plus 1
}

func (a *Analyzer) station(ca asdu.CA) *stationState {
	s := a.stations[ca]
	if s == nil {
		s = &stationState{points: map[asdu.IOA]*pointState{}, selects: map[asdu.IOA]selectState{}}
		a.stations[ca] = s
	}
	return s
}

func (a *Analyzer) seeASDU(e *trace.Entry, link ft12.Address) {
	if errors.Is(e.Err, asdu.ErrUnknownType) {
		a.profile.seeASDU(e.ASDU)
		if t := e.ASDU.Type; !t.IsPrivate() {
			a.line.Misfits++
		}
		if !e.ASDU.Refused() {
			a.raise(unknownType, uint64(e.ASDU.Type), "Type %d is not defined.", e.ASDU.Type)
		}
		return
	}
	if e.Err != nil {
		a.line.Misfits++
		a.raise(wrongLength, 0, "An ASDU of %d octets does not fit its type with these field sizes.", len(e.Frame.ASDU))
		return
	}
	u, t := e.ASDU, e.ASDU.Type
	if u.HasValues() {
		a.line.Misfits = 0
	}
	a.profile.seeASDU(u)
	switch tagged := u.Cause.IsInterrogated() && t.TimeSize() > 0 && t.InInterrogation(); {
	case t.IsPrivate() || u.Cause.IsUnknown():
	case tagged:
		a.raise(taggedAnswer, uint64(t), "An interrogation was answered with %s, which has a time tag.", u.Mnemonic())
	case !t.Permits(u.Cause):
		a.raise(wrongCause, uint64(t)<<8|uint64(u.Cause), "%s came with the cause %q (%d), which is not defined for it.", u.Mnemonic(), u.Cause, u.Cause)
	}
	if t.IsStandard() && !t.PermitsStructure(u.SQ, u.Count) {
		a.raise(wrongForm, uint64(t), "%s is not defined with %d objects and SQ = %d.", u.Mnemonic(), u.Count, e.Frame.ASDU[1]>>7)
	}
	if u.CA == 0 {
		a.raise(zeroAddress, 0, "An ASDU has the common address 0.")
	}
	if a.tracker.Balanced && e.Frame.Control.Has(ft12.DIR) && t == asdu.EndOfInit {
		a.raise(wrongDIR, 0, "The controlled station sends DIR = 1.")
	}
	s := a.station(u.CA)
	a.seeContact(u, s, link)
	if size := t.TimeSize(); size > 0 && t.IsMonitor() && s.tagSizes != size {
		if s.tagSizes != 0 {
			a.raise(mixedTags, uint64(u.CA), "Common address %d uses time tags both with and without a date.", u.CA)
		}
		s.tagSizes = size
	}
	for i := range u.Objects {
		a.seeObject(u, &u.Objects[i], s, a.link(link))
	}
	s.lastASDU = e.Time
	a.follow(u, link)
}

// subject is what findings about one point are folded by.
func subject(ca asdu.CA, ioa asdu.IOA) uint64 { return uint64(ca)<<32 | uint64(ioa) }

func (a *Analyzer) pointName(u *asdu.ASDU, ioa asdu.IOA) string {
	return strings.TrimSpace(a.cfg.Points.Address(ioa) + " " + a.cfg.Points.Describe(u.CA, ioa, u.Type).Name)
}

func (a *Analyzer) seeObject(u *asdu.ASDU, o *asdu.Object, s *stationState, l *linkState) {
	const longestSegment = 240
	t := u.Type
	about := func(r *Rule, format string, args ...any) {
		a.raise(r, subject(u.CA, o.IOA), "Object %s %s", a.pointName(u, o.IOA), fmt.Sprintf(format, args...))
	}
	switch r := t.Range(); {
	case o.Reserved:
		a.raise(reservedBits, uint64(t), "%s has reserved bits set.", u.Mnemonic())
	case t == asdu.Segment && len(o.Data) > longestSegment:
		a.raise(longSegment, 0, "A segment has %d octets, and %d is the most allowed.", len(o.Data), longestSegment)
	case o.IOA == 0 && t < asdu.EndOfInit:
		a.raise(zeroAddress, uint64(t), "%s has the object address 0.", u.Mnemonic())
	case t == asdu.SetNormalized && u.Cause == asdu.Activation && o.Value == r.Max:
		about(clippedNormal, "was set to the very end of its range.")
	}
	if !t.IsMonitor() || !u.HasValues() {
		return
	}
	p := s.points[o.IOA]
	if p == nil {
		p = &pointState{family: t.Family()}
		s.points[o.IOA] = p
		if listed, ok := a.cfg.Points.Monitored(u.CA, o.IOA); ok && a.cfg.Points.Describe(u.CA, o.IOA, t).Key() != listed.Key() {
			if _, both := a.cfg.Points.Find(point.KeyOf(u.CA, o.IOA, t)); !both {
				a.raise(typeDiffers, subject(u.CA, o.IOA), "Object %s %s is listed as %s but came as %s.", a.cfg.Points.Address(o.IOA), listed.Name, listed.Type.Mnemonic(), u.Mnemonic())
			}
		}
	}
	if p.family != t.Family() {
		about(twoFamilies, "comes both as %s and as %s.", strings.ToLower(p.family.String()), strings.ToLower(t.Family().String()))
		return
	}
	if t.Base() == asdu.Counter {
		if step := (int(o.Sequence) + 33 - p.sequence) % 32; p.sequence > 0 && step > 1 {
			about(counterGap, "jumped from sequence number %d to %d.", p.sequence-1, o.Sequence)
		}
		p.sequence = int(o.Sequence) + 1
	}
	if u.IsEvent() && t.Family() <= asdu.DoublePoint && o.Value != p.value {
		const window, often = 5 * time.Second, 10
		if p.changes++; a.since(p.since) > window || p.changes == 1 {
			p.since, p.changes = a.entry.Time, 1
		} else if p.changes >= often && !p.since.IsZero() {
			about(chatter, "changed %d times within %s.", p.changes, window)
		}
	}
	if !o.Time.IsZero() {
		a.seeTime(u, o, s, p, l)
	}
	p.value, p.quality = o.Value, o.Quality
}

func (a *Analyzer) seeTime(u *asdu.ASDU, o *asdu.Object, s *stationState, p *pointState, l *linkState) {
	arrival, ca := a.entry.Time, uint64(u.CA)
	at, possible := o.Time.InstantAfter(a.entry.Announced, a.zone(u.CA), arrival)
	switch flags := o.Time.Flags(); {
	case !possible:
		a.raise(timeAbsurd, ca, "Common address %d sent the impossible time %s.", u.CA, o.Time)
		return
	case flags&element.TimeInvalid != 0:
		a.raise(timeInvalid, ca, "Common address %d marks its time tags as invalid.", u.CA)
		return
	case flags&element.SummerTime != 0 && !at.IsDST():
		a.raise(summerFlag, ca, "Common address %d marks summer time, which its time zone does not have on that day.", u.CA)
	}
	dated := trace.Chunk{Time: arrival}.Dated()
	if !u.IsEvent() || !dated && o.Time.Size() == element.CP24 {
		return
	}
	switch same := o.Time == p.tag && o.Value == p.value && o.Quality == p.quality; {
	case same:
		a.raise(duplicate, subject(u.CA, o.IOA), "Object %s sent its event of %s twice.", a.pointName(u, o.IOA), o.Time)
	case at.Before(p.at) && p.epoch == s.epoch:
		a.raise(outOfOrder, subject(u.CA, o.IOA), "Object %s sent an event of %s after one of %s.", a.pointName(u, o.IOA), o.Time, p.tag)
	}
	if p.tag, p.at, p.epoch = o.Time, at, s.epoch; !dated {
		return
	}
	if o.Time.Size() == element.CP24 && at.Hour() != arrival.In(at.Location()).Hour() {
		a.raise(hourInferred, ca, "A time tag without hour was put in the hour of %s, not that of its arrival.", at.Format("15:04:05"))
	}
	// An old tag proves nothing if the event may have waited in a buffer.
	fresh := !l.quietAt.IsZero() && a.since(l.quietAt) < time.Second
	if a.tracker.Balanced {
		fresh = !l.quietAt.IsZero() && a.since(l.quietAt) > 10*time.Second && a.since(s.lastASDU) > time.Second && l.silent == 0
	}
	if offset := at.Sub(arrival); offset > clockTolerance || offset < -clockTolerance && fresh {
		a.offset(u.CA, offset)
	}
}

func (a *Analyzer) offset(ca asdu.CA, d time.Duration) {
	way := "ahead"
	if d < 0 {
		way = "behind"
	}
	a.raise(clockOffset, uint64(ca), "The clock of common address %d is %s %s.", ca, d.Abs().Round(100*time.Millisecond), way)
}
