package point

import (
	"cmp"
	"fmt"
	"math"
	"regexp"
	"strconv"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// IsAnalog reports a type whose value has a scale and a unit.
func (p Point) IsAnalog() bool {
	t := p.Type
	return t.IsMeasured() || t.IsSetPoint() || t.IsParameter() || t.Base() == asdu.Counter || t.Base() == asdu.StepPosition
}

func (p Point) scale() float64 {
	if p.isMeasurand() {
		return p.measurandScale()
	}
	return cmp.Or(p.Scale, 1)
}

// typeName is the type as it stands inside a sentence.
func (p Point) typeName() message.Text { return p.Type.WithoutTime().Message() }

// Engineering converts a wire value.
func (p Point) Engineering(wire float64) float64 {
	if !p.IsAnalog() {
		return wire
	}
	return wire*p.scale() + p.Offset
}

// Unscale converts an engineering value, without regard to range or resolution.
func (p Point) Unscale(value float64) float64 {
	if !p.IsAnalog() {
		return value
	}
	return (value - p.Offset) / p.scale()
}

// Wire converts an engineering value to the nearest wire value. One that the
// type cannot carry is an error, never wrapped or clamped.
func (p Point) Wire(value float64) (float64, error) {
	const tolerance = 1e-9

	r := p.Type.Range()
	exact := p.Unscale(value)
	wire := r.Round(exact)
	if !r.Holds(wire) {
		return 0, message.Errorf("%g is outside the range of the type %q, %s", value, p.typeName(), p.rangeText())
	}

	countsWhole := r.Step == 1 && p.scale() == 1
	if countsWhole && math.Abs(wire-exact) > tolerance {
		return 0, message.Errorf("%g is not a whole number: round it, or give the point a scale", value)
	}
	return wire, nil
}

// rangeText gives the range in engineering units, whose ends a negative scale swaps.
func (p Point) rangeText() message.Text {
	r := p.Type.Range()
	first := p.Engineering(r.Min)
	last := p.Engineering(r.Max)
	return message.New("%.10g to %s", min(first, last), p.withUnit(fmt.Sprintf("%.10g", max(first, last))))
}

// OffOn gives the wire values of the two states of a switching type.
func (p Point) OffOn() (off, on float64, ok bool) {
	switch p.Type.Base() {
	case asdu.SinglePoint, asdu.SingleCommand:
		return 0, 1, true
	case asdu.DoublePoint, asdu.ProtectionEvent, asdu.DoubleCommand, asdu.StepCommand:
		return 1, 2, true
	}
	return 0, 0, false
}

// Text gives a wire value as the technician knows it: CLOSED, 20.5 kV.
func (p Point) Text(wire float64) string {
	if own, has := p.ownText(wire); has {
		return own
	}
	return p.Type.ValueText(wire)
}

// ValueMessage is Text as a message. The list's own words are never translated.
func (p Point) ValueMessage(wire float64) message.Text {
	if p.IsUnscaled() {
		return message.New("%s %% of full scale", p.Number(wire))
	}
	if own, has := p.ownText(wire); has {
		return message.Literal(own)
	}
	return p.Type.ValueMessage(wire)
}

func (p Point) ownText(wire float64) (text string, has bool) {
	if p.IsAnalog() {
		return p.withUnit(p.Number(wire)), true
	}

	off, on, switching := p.OffOn()
	labels, sure := p.labels()
	if switching && sure {
		switch wire {
		case off:
			return labels.off.text, true
		case on:
			return labels.on.text, true
		}
	}
	return "", false
}

// Word writes a wire value so that ParseValue reads it as the same again.
func (p Point) Word(wire float64) string {
	off, on, switching := p.OffOn()
	switch {
	case switching && wire == off:
		return p.stateWord(off, on)
	case switching && wire == on:
		return p.stateWord(on, off)
	}

	short := p.Number(wire)
	again, err := p.ParseValue(short)
	if err == nil && again == wire {
		return short
	}
	return strconv.FormatFloat(p.Engineering(wire), 'g', -1, 64)
}

// Number gives the engineering value with no more digits than the wire resolves.
func (p Point) Number(wire float64) string {
	v := p.Engineering(wire)
	wireStep := p.Type.Range().Step
	step := wireStep * math.Abs(p.scale())
	switch {
	case !isFinite(v):
		return strconv.FormatFloat(v, 'g', -1, 64)
	case step == 0:
		return asdu.Float.ValueText(v)
	case wireStep == 1:
		v = withoutBinaryNoise(v)
	default:
		v = roundToDecimalOf(v, step)
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

// withoutBinaryNoise turns 0.30000000000000004 into 0.3.
func withoutBinaryNoise(v float64) float64 {
	const digits = 14
	text := strconv.FormatFloat(v, 'g', digits, 64)
	rounded, _ := strconv.ParseFloat(text, 64)
	return rounded
}

// roundToDecimalOf rounds at the first decimal place that tells two steps apart.
func roundToDecimalOf(v, step float64) float64 {
	decimals := math.Ceil(-math.Log10(step))
	factor := math.Pow(10, decimals)
	return math.Round(v*factor) / factor
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }

func (p Point) withUnit(number string) string {
	if p.ShownUnit() == "" {
		return number
	}
	return number + " " + p.ShownUnit()
}

// ParseValue reads a typed value and returns the wire value. It takes the
// point's state texts, on, off, lower, higher, or a number in engineering units.
// A word with two meanings is refused.
func (p Point) ParseValue(text string) (float64, error) {
	text = strings.TrimSpace(text)
	if off, on, switching := p.OffOn(); switching {
		return p.parseState(text, off, on)
	}

	number := strings.TrimSpace(strings.TrimSuffix(text, p.ShownUnit()))
	v, ok := ParseNumber(number)
	switch {
	case thousandsOrDecimals.MatchString(number):
		whole := strings.Replace(number, ",", "", 1)
		decimal := strings.Replace(number, ",", ".", 1)
		return 0, message.Errorf("%q has two meanings, since a comma can mark thousands or decimals: write %s or %s", text, whole, decimal)
	case !ok:
		return 0, message.Errorf("%q is not a number: write it as 20.5", text)
	}
	return p.Wire(v)
}

// thousandsOrDecimals is a number such as 1,000.
var thousandsOrDecimals = regexp.MustCompile(`^[-−+]?[1-9]\d{0,2},\d{3}$`)

// ParseNumber reads a finite number with a decimal point or comma, or in hex with 0x.
// It refuses one such as 1,000, whose comma may mark thousands.
func ParseNumber(text string) (float64, bool) {
	const exactBits = 53 // of a float64

	text = strings.ToLower(strings.TrimSpace(text))
	text = strings.ReplaceAll(text, "−", "-")
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		n, err := strconv.ParseUint(digits, 16, exactBits)
		return float64(n), err == nil
	}

	if strings.Contains(text, ",") && thousandsOrDecimals.MatchString(text) {
		return 0, false
	}

	text = strings.Replace(text, ",", ".", 1)
	v, err := strconv.ParseFloat(text, 64)
	isGoSyntax := strings.ContainsAny(text, "_x") // which ParseFloat takes too
	return v, err == nil && isFinite(v) && !isGoSyntax
}
