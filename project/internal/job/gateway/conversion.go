package gateway

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/project/pointlist"
)

// kind is what a point's value is like.
type kind uint8

const (
	untestable kind = iota
	switching       // on and off
	analogue        // a number with a scale
	pattern         // bits
)

func kindOf(t asdu.Type) kind {
	p := point.Point{Type: t}
	_, _, hasStates := p.OffOn()
	switch {
	case !t.IsMonitor() && !t.IsCommand():
		return untestable
	case hasStates:
		return switching
	case p.IsAnalog():
		return analogue
	}
	return pattern
}

// conversion is what a sound gateway does to the values of one row. All of them are wire values.
type conversion struct {
	from, to point.Point
	inverts  bool
}

// conversionOf goes up for a monitored point, and down for a command.
func conversionOf(m pointlist.Mapping) conversion {
	if m.Upper.Type.IsCommand() {
		return conversion{from: m.Upper, to: m.Field, inverts: m.Invert}
	}
	return conversion{from: m.Field, to: m.Upper, inverts: m.Invert}
}

// as returns the conversion for a value that has come in another type.
func (c conversion) as(t asdu.Type) conversion {
	c.to.Type = t
	return c
}

func (c conversion) inverted() conversion {
	c.inverts = !c.inverts
	return c
}

// exact is the value that is to arrive, before it is rounded.
func (c conversion) exact(sent float64) float64 {
	if kindOf(c.from.Type) == analogue {
		return c.to.Unscale(c.from.Engineering(sent))
	}

	off, on, hasStates := c.from.OffOn()
	theirOff, theirOn, theyHaveStates := c.to.OffOn()
	switch {
	case !hasStates || !theyHaveStates || (sent != off && sent != on):
		return sent
	case (sent == on) != c.inverts:
		return theirOn
	}
	return theirOff
}

// holds reports a value that is right, within the rounding of both types.
func (c conversion) holds(sent, arrived float64) bool {
	if kindOf(c.from.Type) != analogue {
		return arrived == c.exact(sent)
	}
	return math.Abs(arrived-c.exact(sent)) <= c.tolerance(sent)
}

// ratio is how much the value that arrives changes for a change of 1 in the one that is sent.
func (c conversion) ratio() float64 { return math.Abs(c.exact(1) - c.exact(0)) }

// resolution is one step of the type that arrives. A gateway may compute a float with 24 bits.
func (c conversion) resolution(sent float64) float64 {
	const floatPrecision = 1e-6
	if step := c.to.Type.Range().Step; step > 0 {
		return step
	}
	return floatPrecision * max(math.Abs(c.exact(sent)), math.Abs(c.exact(0)))
}

func (c conversion) tolerance(sent float64) float64 {
	const fullScale = 32768
	isCopied := c.from.Type.Range() == c.to.Type.Range() && c.exact(0) == 0 && math.Abs(c.exact(1)-1) < 1e-9
	if isCopied {
		return c.resolution(sent) / 2
	}

	// A gateway may cut off where it should round, and may take 32767 for a normalized value's full scale.
	tolerance := c.resolution(sent) + c.ratio()*c.from.Type.Range().Step/2
	if isNormalized(c.from.Type) || isNormalized(c.to.Type) {
		tolerance += math.Abs(c.exact(sent)-c.exact(0)) / fullScale
	}
	return tolerance * (1 + 1e-9)
}

func isNormalized(t asdu.Type) bool {
	return t.Family() == asdu.Normalized || t.Base() == asdu.SetNormalized
}

// span is the values that can be sent and can arrive too. Two floats have no ends worth trying, so they get those of a scaled value.
func (c conversion) span() (low, high float64) {
	ours := c.from.Type.Range()
	theirs := c.to.Type.Range()
	if ours.Step == 0 && theirs.Step == 0 {
		ours.Min = -math.MaxInt16
		ours.Max = math.MaxInt16
	}

	first := c.from.Unscale(c.to.Engineering(theirs.Min))
	last := c.from.Unscale(c.to.Engineering(theirs.Max))
	low = max(ours.Min, min(first, last))
	high = min(ours.Max, max(first, last))
	if ours.Step == 0 {
		return ours.Round(low), ours.Round(high)
	}

	const noise = 1e-6 // of a step, from the division by a scale
	return math.Ceil(low/ours.Step-noise) * ours.Step, math.Floor(high/ours.Step+noise) * ours.Step
}

// within returns the value that lies a share of the way from the low end of the span to its high end.
func (c conversion) within(share float64) float64 {
	low, high := c.span()
	return c.from.Type.Range().Round(low + share*(high-low))
}

// hasRoom reports a span with enough values that can be told apart.
func (c conversion) hasRoom() bool {
	const least = 10
	low, high := c.span()
	isFinite := !math.IsInf(c.ratio(), 0) && !math.IsNaN(c.ratio())
	return isFinite && high-low >= least*c.from.Type.Range().Step && (high-low)*c.ratio() > least*c.tolerance(high)
}

// mask has the bits that both types can hold.
func (c conversion) mask() uint32 {
	return uint32(min(c.from.Type.Range().Max, c.to.Type.Range().Max))
}
