package asdurules

import (
	"errors"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/findings/finding"
	"probe101/engine/message"
	"probe101/engine/point"
)

// stationKey is a station as one receiver sees it.
type stationKey struct {
	stream Stream
	ca     asdu.CA
}

type stationState struct {
	ca           asdu.CA
	link         *Link // behind which its values were last seen
	connection   uint32
	current      bool // it has sent values since they last became old
	tagSize      int  // of its last time tag
	lastASDU     time.Time
	epoch        int // counts the settings of its clock
	points       map[asdu.IOA]*pointState
	everSelected map[asdu.IOA]bool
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

func (a *Auditor) station(ca asdu.CA) *stationState {
	key := stationKey{stream: a.message.Stream, ca: ca}
	s := a.stations[key]
	if s == nil {
		s = &stationState{ca: ca, points: map[asdu.IOA]*pointState{}, everSelected: map[asdu.IOA]bool{}}
		a.stations[key] = s
	}
	return s
}

func (a *Auditor) seeUnreadable() {
	if !errors.Is(a.message.Err, asdu.ErrUnknownType) {
		a.misfits++
		a.log.Raise(wrongLength, 0, a.misfitText(), len(a.message.Octets))
		return
	}

	u := a.message.ASDU
	a.usage.see(u)
	if !u.Type.IsPrivate() {
		a.misfits++
	}
	if !u.Refused() {
		a.log.Raise(unknownType, uint64(u.Type), "Type %d is not defined.", u.Type)
	}
}

func (a *Auditor) misfitText() message.Text {
	if a.cfg.Protocol.Relays {
		return "An ASDU of %d octets does not fit its type. The device may speak another protocol."
	}
	return "An ASDU of %d octets does not fit its type with these field sizes."
}

func (a *Auditor) seeHeader(u *asdu.ASDU) {
	t := u.Type
	switch {
	case t.IsPrivate() || u.Cause.IsUnknown():
	case u.Cause.IsInterrogated() && t.TimeSize() > 0 && t.InInterrogation():
		a.log.Raise(taggedAnswer, uint64(t), "An interrogation was answered with %s, which has a time tag.", u.Mnemonic())
	case !t.Permits(u.Cause):
		typeAndCause := uint64(t)<<8 | uint64(u.Cause)
		a.log.Raise(wrongCause, typeAndCause, "%s came with the cause %q (%d), which is not defined for it.", u.Mnemonic(), u.Cause, u.Cause)
	}

	if t.IsStandard() && !t.PermitsStructure(u.SQ, u.Count) {
		sq := a.message.Octets[1] >> 7
		a.log.Raise(wrongForm, uint64(t), "%s is not defined with %d objects and SQ = %d.", u.Mnemonic(), u.Count, sq)
	}
	a.seeProtocol(u)
	if u.CA == 0 {
		a.log.Raise(zeroAddress, 0, "An ASDU has the common address 0.")
	}
}

// seeProtocol looks for types of the other companion standard. A refusal of one is right.
func (a *Auditor) seeProtocol(u *asdu.ASDU) {
	switch {
	case u.Refused(), a.cfg.Protocol.Permits(u.Type):
	case u.Type.IsOnlyIn104():
		a.log.Raise(foreignType, uint64(u.Type), "%s (type %d) belongs to IEC 104.", u.Mnemonic(), u.Type)
	default:
		a.log.Raise(foreignType, uint64(u.Type), "%s (type %d) is not permitted in %s.", u.Mnemonic(), u.Type, a.cfg.Protocol.Name())
	}
}

// subject is what findings about one point are folded by.
func subject(ca asdu.CA, ioa asdu.IOA) uint64 { return uint64(ca)<<32 | uint64(ioa) }

func (a *Auditor) pointName(u *asdu.ASDU, ioa asdu.IOA) string {
	address := a.cfg.Points.Address(ioa)
	if a.cfg.Points.IsBare() && !ioa.IsOfRelay() {
		return address
	}
	return strings.TrimSpace(address + " " + a.cfg.Points.Describe(u.CA, ioa, u.Type).Name)
}

// raiseAbout raises a finding whose first placeholder is a point's address and name.
func (a *Auditor) raiseAbout(u *asdu.ASDU, ioa asdu.IOA, r *finding.Rule, format message.Text, args ...any) {
	a.log.Raise(r, subject(u.CA, ioa), format, append([]any{a.pointName(u, ioa)}, args...)...)
}

func (a *Auditor) seeObject(u *asdu.ASDU, o *asdu.Object, s *stationState) {
	const longestSegment = 240
	t := u.Type
	switch {
	case o.Reserved:
		a.log.Raise(reservedBits, uint64(t), "%s has reserved bits set.", u.Mnemonic())
	case t == asdu.Segment && len(o.Data) > longestSegment:
		a.log.Raise(longSegment, 0, "A segment has %d octets, and %d is the most allowed.", len(o.Data), longestSegment)
	case o.IOA == 0 && t < asdu.EndOfInit:
		a.log.Raise(zeroAddress, uint64(t), "%s has the object address 0.", u.Mnemonic())
	case t.Base() == asdu.SetNormalized && u.Cause == asdu.Activation && o.Value == t.Range().Max:
		a.raiseAbout(u, o.IOA, clippedNormal, "Object %s was set to the very end of its range.")
	}

	if o.Time.CountsFrom1900() {
		a.log.Raise(yearFrom1900, uint64(u.CA), "A time tag of common address %d has a year above 99, and was read as %s.", u.CA, o.Time)
	}
	if t.IsTimedCommand() && u.Cause == asdu.Activation {
		a.seeCommandTime(u, o)
	}
	if t.IsMonitor() && u.HasValues() && !u.Test {
		a.seeValue(u, o, s)
	}
}

func (a *Auditor) seeValue(u *asdu.ASDU, o *asdu.Object, s *stationState) {
	family := u.Type.Family()
	p := s.points[o.IOA]
	if p == nil {
		p = &pointState{family: family}
		s.points[o.IOA] = p
		a.compareWithList(u, o.IOA)
	}
	if p.family != family {
		a.raiseAbout(u, o.IOA, twoFamilies, "Object %s comes both as %q and as %q.", p.family, family)
		return
	}

	if u.Type.WithoutTime() == asdu.Counter {
		a.seeSequence(u, o, p)
	}
	if u.IsEvent() && family <= asdu.DoublePoint && o.Value != p.value {
		a.seeChange(u, o, p)
	}
	if !o.Time.IsZero() {
		a.seeTime(u, o, s, p)
	}
	p.value = o.Value
	p.quality = o.Quality
}

// compareWithList looks at the type of a point that is seen for the first time.
func (a *Auditor) compareWithList(u *asdu.ASDU, ioa asdu.IOA) {
	points := a.cfg.Points
	listed, ok := points.Monitored(u.CA, ioa)
	if !ok || points.Describe(u.CA, ioa, u.Type).Key() == listed.Key() {
		return
	}
	if _, listedAsBoth := points.Find(point.KeyOf(u.CA, ioa, u.Type)); listedAsBoth {
		return
	}
	a.log.Raise(typeDiffers, subject(u.CA, ioa), "Object %s %s is listed as %s but came as %s.",
		points.Address(ioa), listed.Name, listed.Type.Mnemonic(), u.Mnemonic())
}

// seeSequence follows a counter's sequence number, which counts modulo 32 (7.2.6.9).
func (a *Auditor) seeSequence(u *asdu.ASDU, o *asdu.Object, p *pointState) {
	last := p.sequence - 1
	step := (int(o.Sequence) - last + 32) % 32
	if last >= 0 && step > 1 {
		a.raiseAbout(u, o.IOA, counterGap, "Object %s jumped from sequence number %d to %d.", last, o.Sequence)
	}
	p.sequence = int(o.Sequence) + 1
}

// seeChange counts the changes of a single or double point.
func (a *Auditor) seeChange(u *asdu.ASDU, o *asdu.Object, p *pointState) {
	const window = 5 * time.Second
	const often = 10

	p.changes++
	switch {
	case p.changes == 1 || a.log.Since(p.since) > window:
		p.since = a.message.Time
		p.changes = 1
	case p.changes >= often && !p.since.IsZero():
		a.raiseAbout(u, o.IOA, chatter, "Object %s changed %d times within %s.", p.changes, window)
	}
}
