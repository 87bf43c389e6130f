// Package echo tells whether a station's mirror is about the value that was sent.
package echo

import (
	"math"

	"probe101/engine/asdu"
)

// Likeness is how well a station's mirror agrees with a request.
type Likeness uint8

// The degrees of likeness.
const (
	Different Likeness = iota
	Rounded            // it is this request's, or that of one with a value close by
	Exact
)

// Of compares a command with a mirror of its type and address.
func Of(request, mirror asdu.ASDU) Likeness {
	if len(mirror.Objects) == 0 {
		if mirror.Refused() {
			return Exact
		}
		return Different
	}

	sent, echoed := request.First(), mirror.First()
	if request.Type.IsOfRelay() && sent.Sequence != 0 { // a relay's answer has the command's RII
		return exactIf(sent.Sequence == echoed.Sequence)
	}
	if mirror.Cause == asdu.Termination {
		echoed.Select = false // only an execute is terminated, though some stations set S/E in it
	}
	if echoed.Select != sent.Select {
		return Different
	}
	return OfValue(request.Type, sent.Value, echoed.Value)
}

func exactIf(agrees bool) Likeness {
	if agrees {
		return Exact
	}
	return Different
}

// OfValue allows for a station that keeps a value less finely than the wire does.
func OfValue(t asdu.Type, sent, echoed float64) Likeness {
	switch {
	case t.Range().Round(sent) == echoed:
		return Exact
	case t.Base() == asdu.SetNormalized || t == asdu.ParameterNormal:
		return compareNormalized(sent, echoed)
	case t.Base() == asdu.SetFloat || t == asdu.ParameterFloat:
		return compareFloat(sent, echoed)
	}
	return Different
}

// compareNormalized allows for a converter of 12 bits or more, whose unused low bits are 0 (7.2.6.6).
func compareNormalized(sent, echoed float64) Likeness {
	const fullScale, coarsestStep = 32768, 16
	counts := int(math.Round(echoed * fullScale))
	off := math.Abs(sent-echoed) * fullScale

	step := 1
	for step < coarsestStep && counts%(2*step) == 0 {
		step *= 2
	}
	if off <= 1 || off < float64(step) {
		return Rounded
	}
	return Different
}

// compareFloat allows for the last bits, for a store of 16 bits, and for fewer decimals.
func compareFloat(sent, echoed float64) Likeness {
	const lastBits, sixteenBits, mostLost = 1e-6, 1e-4, 1e-2
	off := math.Abs(sent - echoed)
	switch {
	case off <= lastBits*math.Abs(sent):
		return Exact
	case off <= sixteenBits*math.Abs(sent):
		return Rounded
	case off > mostLost*math.Abs(sent):
		return Different
	}

	for decimals := range 7 {
		unit := math.Pow10(decimals)
		for _, shortened := range []float64{math.Round(sent * unit), math.Trunc(sent * unit)} {
			if float32(shortened/unit) == float32(echoed) {
				return Rounded
			}
		}
	}
	return Different
}

// Moved reports an object of a command's feedback point that has left its state. before is nil if that is not known.
// A measurement moves by itself, so it counts only as return information.
func Moved(event asdu.ASDU, o asdu.Object, before *float64) bool {
	if !event.IsEvent() || (event.Type.IsMeasured() && event.Cause != asdu.ReturnRemote) {
		return false
	}
	return before == nil || o.Value != *before || o.Transient
}
