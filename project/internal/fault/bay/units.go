package bay

import (
	"regexp"
	"strings"

	"probe101/engine/record"
)

// Quantity is what a channel measures.
type Quantity int

// The quantities.
const (
	Other Quantity = iota
	Current
	Voltage
)

// Unit is a quantity, and the factor to amperes or volts.
type Unit struct {
	Quantity Quantity
	Factor   float64
}

var units = map[string]Unit{
	"A": {Current, 1}, "AMP": {Current, 1}, "AMPS": {Current, 1}, "AMPERE": {Current, 1}, "AMPERES": {Current, 1},
	"KA": {Current, 1e3}, "MA": {Current, 1e-3}, "А": {Current, 1}, "КА": {Current, 1e3}, "安": {Current, 1}, "千安": {Current, 1e3},
	"V": {Voltage, 1}, "VOLT": {Voltage, 1}, "VOLTS": {Voltage, 1}, "B": {Voltage, 1}, "伏": {Voltage, 1}, "千伏": {Voltage, 1e3},
	"KV": {Voltage, 1e3}, "MV": {Voltage, 1e-3}, "В": {Voltage, 1}, "КВ": {Voltage, 1e3}, "KB": {Voltage, 1e3}, "КB": {Voltage, 1e3},
}

// unitRemark says on which side a unit is, as in "A (pri)".
var unitRemark = regexp.MustCompile(`[ _(\[]+(?:PRI|SEC|PEAK|ПЕРВ|ВТОР)\pL*[.)\]]*$|[()\[\]]`)

// UnitOf reads a channel's unit field, or its name if that is empty. An unknown unit has the factor 1.
func UnitOf(c record.Channel) Unit { return UnitOn(c, record.PrimarySide) }

// UnitOn is UnitOf for one side. A pair such as V/kV is the secondary unit and the primary one.
func UnitOn(c record.Channel, side record.Side) Unit {
	const mostKilo = 1500 // no primary rating in kV or kA is greater

	text := unitRemark.ReplaceAllString(strings.ToUpper(strings.TrimSpace(c.Unit)), "")
	if unit, known := units[text]; known {
		return unit
	}
	if text == "" {
		return Unit{Quantity: readName(c.Name).quantity, Factor: 1}
	}

	first, second, _ := strings.Cut(text, "/")
	secondary := units[strings.TrimSpace(first)]
	primary := units[strings.TrimSpace(second)]
	switch {
	case secondary.Quantity == Other || secondary.Quantity != primary.Quantity:
		return Unit{Factor: 1}
	case side == record.SecondarySide || c.Primary > mostKilo:
		return secondary
	}
	return primary
}
