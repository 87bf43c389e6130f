package bridge

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/point"
)

// valueTaker is the gateway's master, which hands each value on.
type valueTaker struct {
	*master.Master
	bridge *Bridge
}

// Deliver implements link.User.
func (v valueTaker) Deliver(from ft12.Address, octets []byte, now time.Time) {
	v.Master.Deliver(from, octets, now)

	b := v.bridge
	var a asdu.ASDU
	if b.below.Descriptor().Decode(b.below.Format().ASDU, &a, octets, false) != nil || !a.HasValues() {
		return
	}
	for _, o := range a.Objects {
		for _, r := range b.byField[point.KeyOf(a.CA, o.IOA, a.Type)] {
			b.queue.at(b.due(r, now), func() { b.passUp(r, o, a.IsEvent()) })
		}
	}
}

func (b *Bridge) due(r Route, now time.Time) time.Time {
	due := now.Add(b.cfg.Delay + r.Delay)
	if b.cfg.Batch > 0 {
		return due.Truncate(b.cfg.Batch).Add(b.cfg.Batch)
	}
	return due
}

// convert gives a wire value of one side as that of the other.
func convert(from, to point.Point, inverts bool, value float64) float64 {
	off, on, hasStates := from.OffOn()
	theirOff, theirOn, _ := to.OffOn()
	if inverts {
		off, on = on, off
	}

	r := to.Type.Range()
	switch {
	case hasStates && value == on:
		return theirOn
	case hasStates && value == off:
		return theirOff
	}
	return max(r.Min, min(r.Max, r.Round(to.Unscale(from.Engineering(value)))))
}

func (b *Bridge) passUp(r Route, from asdu.Object, isEvent bool) {
	o := asdu.Object{IOA: r.Upper.IOA, Value: convert(r.Field, r.Upper, r.Invert, from.Value), Quality: from.Quality & r.Upper.Type.QualityBits()}
	if r.DropsQuality {
		o.Quality = 0
	}
	if r.InvalidAbove != 0 && from.Value > r.InvalidAbove {
		o.Quality |= element.Invalid
	}

	at, isTagged := from.Time.Instant(b.below.ZoneOf(r.Field.CA), time.Now())
	if !isTagged || r.OwnTime {
		at = time.Now()
	}
	o.Time = element.NewTime(at.In(b.above.ZoneOf(r.Upper.CA)))

	old, isKnown := b.latest[r.Upper.Key()]
	isChange := isKnown && (old.Value != o.Value || old.Quality != o.Quality)
	b.latest[r.Upper.Key()] = o
	switch {
	case !isEvent && !isChange:
		b.send(r.Upper, o, asdu.Interrogated)
	case b.cfg.OnlyPeriodic && r.Upper.IsAnalog(), b.isLost():
		b.send(r.Upper, o, asdu.Interrogated)
	case r.Twice:
		b.send(r.Upper, o, asdu.Spontaneous)
		b.send(r.Upper, o, asdu.Spontaneous)
	case r.AskedAt != 0:
		b.sendEvent(r.Upper.Type, r.Upper.CA, o)
		o.IOA = r.AskedAt
		b.send(r.Upper, o, asdu.Interrogated)
	case b.cfg.TagsLater > 0:
		b.sendEvent(r.Upper.Type.Base(), r.Upper.CA, o)
		b.send(r.Upper, o, asdu.Interrogated)
		b.queue.after(b.cfg.TagsLater, func() { b.sendEvent(r.Upper.Type, r.Upper.CA, o) })
	default:
		b.send(r.Upper, o, asdu.Spontaneous)
	}
}

// isLost reports an event that a faulty gateway has no room for.
func (b *Bridge) isLost() bool {
	const room = 30
	return (b.cfg.LosesInBurst && b.queue.length() > room) || (b.cfg.HasNoBuffer && !b.upperIsUp)
}

// send gives the upper line's station a value. Only a spontaneous one is an event.
func (b *Bridge) send(p point.Point, o asdu.Object, cause asdu.Cause) {
	if cause == asdu.Spontaneous && b.cfg.StaleInterrogation {
		b.sendEvent(p.Type, p.CA, o)
		return
	}
	b.upper.Do(func(now time.Time) { b.station.Replay(asdu.New(p.Type, cause, p.CA, o), now) })
}

// sendEvent leaves the value that an interrogation has as it is.
func (b *Bridge) sendEvent(t asdu.Type, ca asdu.CA, o asdu.Object) {
	b.upper.Do(func(time.Time) { b.emit(asdu.New(t, asdu.Spontaneous, ca, o)) })
}

// emit sends an ASDU as it stands. It is called on the upper line's goroutine.
func (b *Bridge) emit(a asdu.ASDU) {
	octets, _ := b.above.Format().ASDU.Encode(a) // the routes fit the line
	b.station.Send(b.above.First().Link, octets)
}

func (b *Bridge) markAll() {
	for _, r := range b.cfg.Routes {
		o, isKnown := b.latest[r.Upper.Key()]
		if isKnown && r.Upper.Type.InInterrogation() && o.Quality&element.NotTopical == 0 {
			o.Quality |= element.NotTopical & r.Upper.Type.QualityBits()
			o.Time = element.NewTime(time.Now())
			b.latest[r.Upper.Key()] = o
			b.send(r.Upper, o, asdu.Spontaneous)
		}
	}
}

func (b *Bridge) sendPeriodically() {
	b.queue.after(b.cfg.Period, b.sendPeriodically)
	for _, r := range b.cfg.Routes {
		o, isKnown := b.latest[r.Upper.Key()]
		cause := asdu.Cyclic
		if !r.Upper.Type.IsMeasured() {
			cause = asdu.Background
		}
		if isKnown && b.upperIsUp && r.Upper.Type.InInterrogation() {
			b.upper.Do(func(time.Time) { b.emit(asdu.New(r.Upper.Type.Base(), cause, r.Upper.CA, o)) })
		}
	}
}
