// Package point describes a station's data points: addresses, names, scaling
// and state texts. Both roles, the findings and the window read it.
package point

import (
	"cmp"
	"fmt"
	"math"
	"strconv"
	"strings"

	"probe101/engine/asdu"
)

// Point is one row of a point list.
type Point struct {
	CA       asdu.CA   `json:"ca"` // 0 stands for the station's
	IOA      asdu.IOA  `json:"ioa"`
	Type     asdu.Type `json:"type"`
	Name     string    `json:"name"`
	Value    *float64  `json:"value,omitempty"` // where the simulator starts, in engineering units
	Unit     string    `json:"unit,omitempty"`
	Scale    float64   `json:"scale,omitempty"` // 0 stands for 1
	Offset   float64   `json:"offset,omitempty"`
	States   string    `json:"states,omitempty"` // texts for off and on: OPEN/CLOSED
	Group    uint8     `json:"group,omitempty"`
	Feedback asdu.IOA  `json:"feedback,omitempty"`
	Select   bool      `json:"select,omitempty"`
	Bay      string    `json:"bay,omitempty"`
	Simulate string    `json:"simulate,omitempty"` // a Rule
	Transmit Transmit  `json:"transmit,omitempty"`
}

// Transmit is how a simulated point is sent besides interrogation.
type Transmit string

// The ways of transmission. The empty one is spontaneous.
const (
	Cyclic     Transmit = "cyclic"     // periodically, in place of spontaneously (7.4.3)
	Background Transmit = "background" // spontaneously and in the background scan (7.4.13)
	Double     Transmit = "double"     // each change without and with time tag (7.2.5)
)

// Key identifies a point. Devices do use one address in two families of Table 15.
type Key struct {
	CA     asdu.CA
	IOA    asdu.IOA
	Family asdu.Type
}

// KeyOf returns the key of an object of the given type.
func KeyOf(ca asdu.CA, ioa asdu.IOA, t asdu.Type) Key { return Key{ca, ioa, t.Family()} }

// Key returns the point's key.
func (p Point) Key() Key { return KeyOf(p.CA, p.IOA, p.Type) }

// Compare orders keys by address.
func (k Key) Compare(o Key) int {
	return cmp.Or(cmp.Compare(k.CA, o.CA), cmp.Compare(k.IOA, o.IOA), cmp.Compare(k.Family, o.Family))
}

// Title is the point's name, or its address if it has none.
func (p Point) Title() string {
	if p.Name == "" {
		return "object " + strconv.Itoa(int(p.IOA))
	}
	return p.Name
}

// IsAnalog reports a type whose value has a scale and a unit.
func (p Point) IsAnalog() bool {
	t := p.Type
	return t.IsMeasured() || t.IsSetPoint() || t.IsParameter() || t.Base() == asdu.Counter || t.Base() == asdu.StepPosition
}

// Engineering converts a wire value.
func (p Point) Engineering(wire float64) float64 {
	if !p.IsAnalog() {
		return wire
	}
	return wire*cmp.Or(p.Scale, 1) + p.Offset
}

// Unscale converts an engineering value, without regard to range or resolution.
func (p Point) Unscale(value float64) float64 {
	if !p.IsAnalog() {
		return value
	}
	return (value - p.Offset) / cmp.Or(p.Scale, 1)
}

// Wire converts an engineering value to the nearest wire value. One that the
// type cannot carry is an error, never wrapped or clamped.
func (p Point) Wire(value float64) (float64, error) {
	r := p.Type.Range()
	wire := r.Round(p.Unscale(value))
	switch {
	case !r.Holds(wire):
		low, high := p.Engineering(r.Min), p.Engineering(r.Max)
		return 0, fmt.Errorf("%g is outside the range of a %s, %.10g to %s", value, strings.ToLower(p.Type.Base().String()),
			min(low, high), p.withUnit(fmt.Sprintf("%.10g", max(low, high))))
	case r.Step == 1 && cmp.Or(p.Scale, 1) == 1 && math.Abs(wire-p.Unscale(value)) > 1e-9:
		return 0, fmt.Errorf("%g is not a whole number: round it, or give the point a scale", value)
	}
	return wire, nil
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
	if p.IsAnalog() {
		return p.withUnit(p.Number(wire))
	}
	if off, on, ok := p.OffOn(); ok {
		switch offText, onText, named := strings.Cut(p.States, "/"); {
		case named && wire == off:
			return strings.TrimSpace(offText)
		case named && wire == on:
			return strings.TrimSpace(onText)
		}
	}
	return p.Type.ValueText(wire)
}

// Number gives the engineering value with no more digits than the wire resolves.
func (p Point) Number(wire float64) string {
	v := p.Engineering(wire)
	step := p.Type.Range().Step * math.Abs(cmp.Or(p.Scale, 1))
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return strconv.FormatFloat(v, 'g', -1, 64)
	case step == 0:
		return asdu.Float.ValueText(v)
	case p.Type.Range().Step == 1: // exact but for binary fractions
		v, _ = strconv.ParseFloat(strconv.FormatFloat(v, 'g', 14, 64), 64)
	default:
		unit := math.Pow(10, math.Ceil(-math.Log10(step)))
		v = math.Round(v*unit) / unit
	}
	return strconv.FormatFloat(v, 'f', -1, 64)
}

func (p Point) withUnit(number string) string {
	if p.Unit == "" {
		return number
	}
	return number + " " + p.Unit
}

// ParseValue reads a typed value and returns the wire value. It takes the
// point's state texts, on, off, lower, higher, or a number in engineering units.
func (p Point) ParseValue(text string) (float64, error) {
	text = strings.TrimSpace(text)
	off, on, switching := p.OffOn()
	if switching {
		// The standard's words come first, so that no list can turn "on" around.
		for _, word := range []func(float64) string{p.Type.ValueText, p.Text} {
			for _, wire := range []float64{off, on} {
				if strings.EqualFold(text, word(wire)) {
					return wire, nil
				}
			}
		}
	}
	v, ok := ParseNumber(strings.TrimSuffix(text, p.Unit))
	switch {
	case switching && (!ok || p.Type.IsCommand() && v != off && v != on):
		return 0, fmt.Errorf("%q is no state of a %s: use %s (%g) or %s (%g)", text, strings.ToLower(p.Type.Base().String()),
			strings.ToLower(p.Text(off)), off, strings.ToLower(p.Text(on)), on)
	case !ok:
		return 0, fmt.Errorf("%q is not a number: write it as 20.5", text)
	}
	return p.Wire(v)
}

// ParseNumber reads a finite number with a decimal point or comma, or in hex with 0x.
func ParseNumber(text string) (float64, bool) {
	text = strings.ReplaceAll(strings.ToLower(strings.TrimSpace(text)), "−", "-")
	if digits, ok := strings.CutPrefix(text, "0x"); ok {
		n, err := strconv.ParseUint(digits, 16, 53)
		return float64(n), err == nil
	}
	v, err := strconv.ParseFloat(strings.Replace(text, ",", ".", 1), 64)
	return v, err == nil && !math.IsNaN(v) && !math.IsInf(v, 0) && !strings.ContainsAny(text, "_x")
}
