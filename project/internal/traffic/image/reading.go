package image

import (
	"cmp"
	"math"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/traffic"
)

// Reading is one value of one point.
type Reading struct {
	Point   point.Point // with the type in which the value came
	Object  asdu.Object
	Cause   asdu.Cause
	Arrival time.Time
	Frame   int // index of its frame; -1 for the simulator's own values
	// Announced is the time that its station had last sent unasked, if it had.
	Announced element.Time

	standing  traffic.Standing
	wireCause asdu.Cause
}

// WireCause is the cause as it was sent. A relay numbers its causes in its own way.
func (r Reading) WireCause() asdu.Cause { return cmp.Or(r.wireCause, r.Cause) }

// FaultMessage says when in which fault a relay's event came. It is empty for any other.
func (r Reading) FaultMessage() message.Text {
	if !isOfFault(r.Point.Type) || r.Cause.IsInterrogated() {
		return ""
	}
	return message.New("%s into fault %d", r.RelativeTime(), r.Object.NOF)
}

// RelativeTime is the time from the start of the protection to a relay's event.
func (r Reading) RelativeTime() message.Text {
	if r.Object.Elapsed == math.MaxUint16 {
		return message.New("at least %d ms", r.Object.Elapsed)
	}
	return message.New("%d ms", r.Object.Elapsed)
}

// ReadingOf returns object i of an entry that has just been analysed.
func ReadingOf(list *point.List, e *trace.Entry, i int) Reading {
	var standing traffic.Standing
	switch {
	case e.Has(trace.Rejected):
		standing = traffic.Rejected
	case e.ASDU.Test:
		standing = traffic.Tested
	}

	o := e.ASDU.Objects[i]
	_, wireCause := e.ASDU.OnWire()
	return Reading{
		Point:     list.Describe(e.ASDU.CA, o.IOA, e.ASDU.Type),
		Object:    o,
		Cause:     e.ASDU.Cause,
		Arrival:   e.Time,
		Frame:     e.Index,
		Announced: e.Announced,
		standing:  standing,
		wireCause: wireCause,
	}
}

// Text is the value as the technician knows it.
func (r Reading) Text() string { return r.ValueMessage().String() }

// ValueMessage is Text as a message.
func (r Reading) ValueMessage() message.Text {
	text := message.JoinFilled("", r.Point.ValueMessage(r.Object.Value), message.Literal(r.Object.FieldsText()))
	if r.Object.Transient {
		text = message.New("%s (moving)", text)
	}

	switch r.standing {
	case traffic.Tested:
		text = message.New("%s (test bit)", text)
	case traffic.Rejected:
		text = message.New("%s (frame rejected)", text)
	}
	return text
}

// DeviceTime is the time tag as sent, with its marks. A tag without date is
// completed from the station's announcement or the arrival time, and says so.
func (r Reading) DeviceTime(zone *time.Location) string { return r.DeviceTimeMessage(zone).String() }

// DeviceTimeMessage is DeviceTime as a message.
func (r Reading) DeviceTimeMessage(zone *time.Location) message.Text {
	tag := r.Object.Time
	text := message.Literal(strings.Replace(tag.String(), "T", " ", 1))
	switch {
	case tag.IsZero():
		return ""
	case !tag.Possible():
		text = message.New("%s (impossible)", text)
	case tag.Size() == element.CP32:
		if at, _ := tag.Instant(zone, r.Arrival); trace.IsDated(r.Arrival) {
			text = message.New("%s (date inferred)", trace.FormatTime(at, trace.LogTime))
		}
	case tag.Size() == element.CP24:
		if at, _ := tag.InstantAfter(r.Announced, zone, r.Arrival); trace.IsTimed(at) {
			text = message.New("%s (hour inferred)", trace.FormatTime(at, trace.LogTime))
		}
	}
	return message.JoinFilled(" ", text, message.Literal(strings.Join(tag.Flags().Mnemonics(), " ")))
}

// MomentText gives a time with its date, or as much of it as its log had.
func MomentText(t time.Time) message.Text {
	return cmp.Or(message.Literal(trace.FormatTime(t.Local(), time.DateTime)), "an unknown time")
}

// ShortMoment gives a time of day, with its date unless that is today.
func ShortMoment(t time.Time) message.Text {
	t = t.Local()
	if !trace.IsDated(t) {
		return MomentText(t)
	}
	if t.Format(time.DateOnly) == time.Now().Format(time.DateOnly) {
		return message.Literal(t.Format(time.TimeOnly))
	}
	return message.Literal(t.Format(time.DateTime))
}
