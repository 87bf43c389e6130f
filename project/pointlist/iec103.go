package pointlist

import (
	"math"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

// The columns that only a relay's list has. The first three stand in place of the object address.
const (
	Function    Column = "fun"
	Information Column = "inf"
	Element     Column = "element"
	Rated       Column = "rated"
	Factor      Column = "factor"
)

var (
	relayAddressColumns = []Column{Function, Information, Element}
	relayColumns        = []Column{Function, Information, Element, Rated, Factor}
	ownOfRelay          = []Column{CA, Function, Information, Element, Type, Name, Value, Unit, Rated, Factor, Scale, Offset, States, Feedback, Bay, Simulate, Transmit, StartQuality, Inferred}
)

// OwnFor lists the project's own columns for points with such addresses, in the order of an export.
func OwnFor(format point.AddressFormat) []Column {
	if format.IsOfRelay() {
		return ownOfRelay
	}
	return Own
}

// settleRelay decides whose list this is. A station's list may name the relay's signal beside each of its own addresses.
func (l *Layout) settleRelay(format point.AddressFormat) {
	has := func(columns ...Column) bool {
		return slices.ContainsFunc(l.meanings, func(m meaning) bool { return slices.Contains(columns, m.column) })
	}
	hasParts := has(Function) && has(Information)
	l.isOfRelay = format.IsOfRelay() || (hasParts && !has(IOA, ioa1))

	for i, m := range l.meanings {
		isForeign := !l.isOfRelay && slices.Contains(relayColumns, m.column)
		isDoubled := l.isOfRelay && hasParts && (m.column == IOA || slices.Contains(IOA.octets(), m.column))
		switch {
		case isForeign || isDoubled:
			l.meanings[i] = meaning{column: Ignore}
		case l.isOfRelay && m.column == Scale && m.rank != chosen && factorWords.hasAnyOf(wordsOf(l.Titles[i])):
			l.meanings[i].column = Factor
		case l.isOfRelay && m.column == Ambiguous: // a relay's ASDU number is its type
			l.meanings[i].column = Type
		}
	}
}

var factorWords = vocabularyOf("factor faktor facteur коэффициент 系数")

func (l Layout) hasRelayParts() bool { return l.has(Function) && l.has(Information) }

func setRelayPart(p *point.Point, column Column, text string) error {
	if text == "" && column != Element {
		return message.Errorf("the address is missing")
	}
	n, err := whole(text, math.MaxUint8)
	var parts [3]uint8
	parts[0], parts[1], parts[2] = p.IOA.RelayParts()
	parts[slices.Index(relayAddressColumns, column)] = uint8(n)
	p.IOA = asdu.RelayAddress(parts[0], parts[1], parts[2])
	return err
}

func getRelayPart(p point.Point, column Column) string {
	function, information, position := p.IOA.RelayParts()
	switch column {
	case Function:
		return plainNumber(float64(function))
	case Information:
		return plainNumber(float64(information))
	}
	return unlessZero(float64(position))
}

func setRelayType(p *point.Point, text string) error {
	t, _ := point.RelayAddresses().ParseType(text)
	if !t.IsMonitor() && t != asdu.GeneralCommand {
		return message.Errorf("write a relay's type of point: 1, 2, 3, 4, 9 or 20")
	}
	p.Type = t
	return nil
}

func positive(text string) (float64, error) {
	v, err := number(text)
	if err == nil && text != "" && v <= 0 {
		return 0, message.Errorf("write a number above 0, or leave it empty")
	}
	return v, err
}

func verifyRelayPoint(p point.Point) (Column, error) {
	const mostElements = 120 // which a frame can hold
	_, _, position := p.IOA.RelayParts()
	isMeasurand := p.Type == asdu.MeasurandsI || p.Type == asdu.MeasurandsII
	switch {
	case isMeasurand && (position == 0 || position > mostElements):
		return Element, message.Errorf("a measurand needs its position in the ASDU, from 1 to %d", mostElements)
	case !isMeasurand && position != 0:
		return Element, message.Errorf("only a measurand has a position: leave it empty")
	case !isMeasurand && (p.Rated != 0 || p.Factor != 0):
		return Rated, message.Errorf("only a measurand has a rated value and a factor: leave them empty")
	case p.Select:
		return Select, message.Errorf("a relay's command has no select: leave it empty")
	case p.Type.Family() == asdu.DoublePoint && p.Value != nil && *p.Value != 1 && *p.Value != 2:
		return Value, message.Errorf("a relay's signal is 1 for off, or 2 for on")
	}
	return "", nil
}

func (r *rowReader) checkScaling(pt point.Point) {
	switch {
	case (pt.Rated == 0) != (pt.Factor == 0):
		r.warn(Rated, "a measurand needs both its rated value and its factor, so this one stays in per cent of full scale")
	case pt.Factor != 0 && pt.Factor != 1.2 && pt.Factor != 2.4:
		r.warn(Factor, "the standard's factors are 1.2 and 2.4; this one was kept")
	}
}
