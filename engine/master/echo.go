package master

import (
	"math"

	"probe101/engine/asdu"
)

// likeness is how well a station's mirror agrees with a request.
type likeness uint8

const (
	different likeness = iota
	rounded            // it is this request's, or that of one with a value close by
	exact
)

// echoOf compares a command with a mirror of its type and address.
func echoOf(request, mirror asdu.ASDU) likeness {
	if len(mirror.Objects) == 0 {
		if mirror.Refused() {
			return exact
		}
		return different
	}

	sent, echoed := request.First(), mirror.First()
	if mirror.Cause == asdu.Termination {
		echoed.Select = false // only an execute is terminated, though some stations set S/E in it
	}
	if echoed.Select != sent.Select {
		return different
	}
	return compareEcho(request.Type, sent.Value, echoed.Value)
}

// compareEcho allows for a station that keeps a value less finely than the wire does.
func compareEcho(t asdu.Type, sent, echoed float64) likeness {
	switch {
	case t.Range().Round(sent) == echoed:
		return exact
	case t == asdu.SetNormalized || t == asdu.ParameterNormal:
		return compareNormalized(sent, echoed)
	case t == asdu.SetFloat || t == asdu.ParameterFloat:
		return compareFloat(sent, echoed)
	}
	return different
}

// compareNormalized allows for a converter of 12 bits or more, whose unused low bits are 0 (7.2.6.6).
func compareNormalized(sent, echoed float64) likeness {
	const fullScale, coarsestStep = 32768, 16
	counts := int(math.Round(echoed * fullScale))
	off := math.Abs(sent-echoed) * fullScale

	step := 1
	for step < coarsestStep && counts%(2*step) == 0 {
		step *= 2
	}
	if off <= 1 || off < float64(step) {
		return rounded
	}
	return different
}

// compareFloat allows for the last bits, for a store of 16 bits, and for fewer decimals.
func compareFloat(sent, echoed float64) likeness {
	const lastBits, sixteenBits, mostLost = 1e-6, 1e-4, 1e-2
	off := math.Abs(sent - echoed)
	switch {
	case off <= lastBits*math.Abs(sent):
		return exact
	case off <= sixteenBits*math.Abs(sent):
		return rounded
	case off > mostLost*math.Abs(sent):
		return different
	}

	for decimals := range 7 {
		unit := math.Pow10(decimals)
		for _, shortened := range []float64{math.Round(sent * unit), math.Trunc(sent * unit)} {
			if float32(shortened/unit) == float32(echoed) {
				return rounded
			}
		}
	}
	return different
}
