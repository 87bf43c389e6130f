package slave

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/point"
)

// The kinds of parameter (7.2.6.24).
const (
	threshold = 1 + iota
	smoothing
	lowLimit
	highLimit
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

// load takes a parameter, and reports whether it makes sense. convert gives a value in the measurement's units.
func (f *filter) load(r request, convert func(float64) float64) bool {
	o := r.First()
	valid := r.Type.Range().Holds(o.Value)
	switch o.Qualifier {
	case threshold:
		f.threshold = math.Abs(convert(o.Value) - convert(0))
		valid = valid && o.Value >= 0
	case smoothing:
		f.smoothing = o.Value
		valid = o.Value >= 0 && o.Value < 1
	case lowLimit:
		f.low = new(convert(o.Value))
	case highLimit:
		f.high = new(convert(o.Value))
	}
	f.loaded[o.Qualifier] = o.Value

	inOrder := f.low == nil || f.high == nil || *f.low <= *f.high
	return valid && inOrder
}

// loadParameter takes a parameter at its own listed address, whose feedback
// column names the measurement. Like many devices, it also takes one at the
// measurement's address.
func (sec *sector) loadParameter(r request) {
	o := r.First()
	own := sec.cell(point.KeyOf(sec.ca, o.IOA, r.Type))
	target := sec.monitored(o.IOA)
	if own != nil {
		target = sec.monitored(own.Feedback)
	}
	if target == nil || !target.Type.IsMeasured() {
		sec.reply(serviceReplies, r.Mirror(asdu.UnknownIOA, true))
		return
	}
	if o.Qualifier < threshold || o.Qualifier > highLimit {
		sec.reply(serviceReplies, r.Mirror(asdu.Confirmation, true))
		return
	}

	convert := func(v float64) float64 {
		if own == nil {
			return v
		}
		return target.Unscale(own.Engineering(v))
	}
	trial := target.filter
	accepted := trial.load(r, convert)
	if accepted && !r.Test {
		target.filter = trial
		if own != nil {
			own.object = o
		}
	}

	// The confirmation holds the value now in operation (7.4.9).
	span := r.Type.Range()
	inOperation := span.Round(target.filter.loaded[o.Qualifier])
	o.Value = max(span.Min, min(span.Max, inOperation))
	confirmation := r.Mirror(asdu.Confirmation, !accepted)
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
