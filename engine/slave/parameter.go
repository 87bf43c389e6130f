package slave

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// filter holds a measurement's parameters (7.2.6.24), in its own wire units.
type filter struct {
	threshold, smoothing float64
	low, high            *float64
	loaded               [5]float64 // by kind, as they were sent
	sent                 float64    // the value last reported
}

// passes reports whether a change is to be sent. With no parameter, every one is.
func (f *filter) passes(old, value float64) bool {
	outside := func(v float64) bool { return f.low != nil && v < *f.low || f.high != nil && v > *f.high }
	switch {
	case outside(old) != outside(value):
		return true
	case f.threshold > 0:
		return math.Abs(value-f.sent) >= f.threshold
	}
	return f.low == nil && f.high == nil || outside(value)
}

// loadParameter takes a parameter at its own listed address, whose feedback
// column names the measurement. Like many devices, it also takes one at the
// measurement's address.
func (sec *sector) loadParameter(r request) {
	const threshold, smoothing, lowLimit, highLimit = 1, 2, 3, 4
	o := r.First()
	own, target := sec.cell(point.KeyOf(sec.ca, o.IOA, r.Type)), sec.monitored(o.IOA)
	if own != nil {
		target = sec.monitored(own.Feedback)
	}
	if target == nil || !target.Type.IsMeasured() {
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
		return
	}
	convert := func(v float64) float64 {
		if own == nil {
			return v
		}
		return target.Unscale(own.Engineering(v))
	}
	f, accepted := target.filter, r.Type.Range().Holds(o.Value)
	switch o.Qualifier {
	case threshold:
		f.threshold, accepted = math.Abs(convert(o.Value)-convert(0)), accepted && o.Value >= 0
	case smoothing:
		f.smoothing, accepted = o.Value, o.Value >= 0 && o.Value < 1
	case lowLimit:
		f.low = new(convert(o.Value))
	case highLimit:
		f.high = new(convert(o.Value))
	default:
		sec.reply(serviceReplies, r.Mirror(asdu.Confirmation, true))
		return
	}
	if accepted = accepted && (f.low == nil || f.high == nil || *f.low <= *f.high); accepted && !r.Test {
		f.loaded[o.Qualifier] = o.Value
		if target.filter = f; own != nil {
			own.object = o
		}
	}
	// The confirmation holds the value now in operation (7.4.9).
	confirmation, span := r.Mirror(asdu.Confirmation, !accepted), r.Type.Range()
	o.Value = max(span.Min, min(span.Max, span.Round(target.filter.loaded[o.Qualifier])))
	confirmation.Objects = []asdu.Object{o}
	sec.reply(serviceReplies, confirmation)
}

func (sec *sector) activate(r request) {
	const cyclicTransmission = 3
	c := sec.monitored(r.First().IOA)
	if c == nil {
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
		return
	}
	accepted := c.Type.IsMeasured() && r.First().Qualifier == cyclicTransmission
	if accepted && !r.Test {
		c.cyclic = r.Cause == asdu.Activation
	}
	sec.reply(serviceReplies, r.Mirror(r.Cause+1, !accepted))
}
