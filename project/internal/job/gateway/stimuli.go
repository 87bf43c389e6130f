package gateway

import (
	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
	"probe101/project/pointlist"
)

// stimulus is one state that the station's point is given.
type stimulus struct {
	value     float64 // on the wire
	isInvalid bool
	// isOptional marks the end of a passing signal, which a gateway may leave out or make up.
	isOptional bool
}

// stimuli are those of one row, in two halves. Each differs from the one before, and the last puts the point at rest.
type stimuli [2][]stimulus

func (s stimuli) first() stimulus { return s[0][0] }
func (s stimuli) rest() stimulus  { return s[1][len(s[1])-1] }

// whyUntestable is empty for a row that can be tested.
func whyUntestable(m pointlist.Mapping) message.Text {
	k := kindOf(m.Field.Type)
	switch {
	case k == untestable:
		return message.New("Type %d is neither a monitored point nor a command.", m.Field.Type)
	case k != kindOf(m.Upper.Type):
		return message.New("There is no rule for how type %d becomes type %d. Test this row by hand.", m.Field.Type, m.Upper.Type)
	case k == analogue && !conversionOf(m).hasRoom():
		return "The ranges of the two sides have too few values in common. Check the scales and the offsets."
	}
	return ""
}

// restOf is the value that a point has before and after its test.
func restOf(m pointlist.Mapping) float64 {
	off, _, _ := m.Field.OffOn()
	if kindOf(m.Field.Type) != analogue || whyUntestable(m) != "" {
		return off
	}
	low, high := conversionOf(m).span()
	return max(low, min(high, 0))
}

// stimuliOf plans a row's test. A counter goes on from its present value.
func stimuliOf(m pointlist.Mapping, present float64) stimuli {
	var s stimuli
	switch {
	case kindOf(m.Field.Type) == switching:
		s = switchStimuli(m)
	case kindOf(m.Field.Type) == pattern:
		s = patternStimuli(m)
	case m.Field.Type.Base() == asdu.Counter:
		s = counterStimuli(m, present)
	default:
		s = measurementStimuli(m)
	}

	s[1][len(s[1])-2].isInvalid = canBeInvalid(m.Field.Type) && canBeInvalid(m.Upper.Type)
	return s
}

func canBeInvalid(t asdu.Type) bool { return t.QualityBits()&element.Invalid != 0 }

func isPassing(m pointlist.Mapping) bool {
	return m.Field.IsPassing() || m.Field.Type.IsProtection() || m.Upper.Type.IsProtection()
}

func halves(first, second []float64) (s stimuli) {
	for i, values := range [][]float64{first, second} {
		for _, v := range values {
			s[i] = append(s[i], stimulus{value: v})
		}
	}
	return s
}

func switchStimuli(m pointlist.Mapping) stimuli {
	const intermediate, faulty = 0, 3
	off, on, _ := m.Field.OffOn()
	hasFourStates := m.Field.Type.Base() == asdu.DoublePoint && m.Upper.Type.Base() == asdu.DoublePoint && !m.Field.Type.IsOfRelay()
	if hasFourStates {
		return halves([]float64{on, intermediate}, []float64{faulty, on, off})
	}

	s := halves([]float64{on, off}, []float64{on, off})
	s[0][1].isOptional = isPassing(m)
	s[1][1].isOptional = isPassing(m)
	return s
}

func patternStimuli(m pointlist.Mapping) stimuli {
	const someBits, otherBits = 0x12345678, 0xEDCBA987 // which no swap of octets or words leaves as they are
	mask := conversionOf(m).mask()
	return halves([]float64{float64(someBits & mask), float64(otherBits & mask)}, []float64{float64(mask), 0})
}

func measurementStimuli(m pointlist.Mapping) stimuli {
	c := conversionOf(m)
	near, far := c.span()
	if far == restOf(m) {
		near, far = far, near
	}
	return halves([]float64{far, c.within(0.65), near}, []float64{c.within(0.85), restOf(m)})
}

func counterStimuli(m pointlist.Mapping, present float64) stimuli {
	c := conversionOf(m)
	low, high := c.span()
	const beyond16Bits = 23456 // by its third step
	advance := c.from.Type.Range().Round(min(max(beyond16Bits, 20*c.tolerance(high)/c.ratio()), (high-max(low, 0))/5))
	if present+4*advance > high {
		present = restOf(m)
	}
	return halves([]float64{present + advance, present + 2*advance}, []float64{present + 3*advance, present + 4*advance})
}
