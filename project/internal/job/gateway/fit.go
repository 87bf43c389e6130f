package gateway

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"probe101/engine/asdu"
	"probe101/engine/element"
)

// sample is a value that the station sent, with what came for it.
type sample struct {
	sent float64
	came asdu.Object
}

// fit gives the target the simplest scale and offset that explain all samples, and reports whether there are any.
func (l *learnt) fit() bool {
	r := l.Upper.Type.Range()
	samples := keep(l.samples, func(s sample) bool {
		return s.came.Quality&(notGood|element.Overflow) == 0 && s.came.Value > r.Min+r.Step && s.came.Value < r.Max
	})
	slices.SortFunc(samples, func(a, b sample) int { return cmp.Compare(a.sent, b.sent) })
	if len(samples) < 2 || samples[0].came.Value == samples[len(samples)-1].came.Value {
		return false
	}

	low := samples[0]
	high := samples[len(samples)-1]
	scale := (l.Field.Engineering(high.sent) - l.Field.Engineering(low.sent)) / (high.came.Value - low.came.Value)
	smallest := slices.MinFunc(samples, func(a, b sample) int { return cmp.Compare(math.Abs(a.came.Value), math.Abs(b.came.Value)) })

	for _, candidate := range slices.Concat([]float64{cmp.Or(l.Field.Scale, 1)}, simpler(scale)) {
		offset := l.Field.Engineering(smallest.sent) - candidate*smallest.came.Value
		for _, simple := range slices.Concat([]float64{0, l.Field.Offset}, simpler(offset)) {
			l.setScale(candidate, simple)
			if l.explains(samples) {
				return true
			}
		}
	}
	return false
}

func (l *learnt) setScale(scale, offset float64) {
	l.Upper.Scale = scale
	if scale == 1 {
		l.Upper.Scale = 0
	}
	l.Upper.Offset = offset
}

// explains allows one step, for a gateway that cuts off where it should round.
func (l *learnt) explains(samples []sample) bool {
	c := conversionOf(l.Mapping)
	return !slices.ContainsFunc(samples, func(s sample) bool {
		return !(math.Abs(c.exact(s.sent)-s.came.Value) < c.resolution(s.sent)) && c.exact(s.sent) != s.came.Value
	})
}

// simpler returns a number with ever more digits. A normalized value's count brings a factor of 32768 into a scale.
func simpler(v float64) (all []float64) {
	const mostDigits, fullScale = 9, 32768.0
	for digits := 1; digits <= mostDigits; digits++ {
		for _, unit := range []float64{1, fullScale, 1 / fullScale} {
			rounded, _ := strconv.ParseFloat(strconv.FormatFloat(v/unit, 'g', digits, 64), 64)
			all = append(all, rounded*unit)
		}
	}
	return all
}
