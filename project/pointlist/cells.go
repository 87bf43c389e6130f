package pointlist

import (
	"fmt"
	"math"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"unicode/utf8"

	"probe101/engine/asdu"
	"probe101/engine/message"
	"probe101/engine/point"
)

const longestText = 500 // characters in a cell

var (
	yes = []string{"yes", "y", "true", "1", "1.0", "x", "sbo", "ja", "wahr", "oui", "vrai", "si", "sí", "verdadero", "да", "истина", "是"}
	no  = []string{"no", "n", "false", "0", "0.0", "", "direct", "nein", "falsch", "non", "faux", "falso", "нет", "ложь", "否"}

	// grouped is a number with marks between its thousands that cannot be a decimal mark.
	grouped = regexp.MustCompile(spacedThousands + "|" + commaThousands + "|" + pointThousands)
)

const (
	spacedThousands = `^[-+]?\d{1,3}(?:[ \x{a0}\x{202f}']\d{3})+(?:[.,]\d+)?$` // 1 234,5 or 1'234
	commaThousands  = `^[-+]?\d{1,3}(?:,\d{3})+\.\d+$`                         // 1,234.5
	pointThousands  = `^[-+]?\d{1,3}(?:\.\d{3})+,\d+$`                         // 1.234,5
)

// ungroup drops the marks between a number's thousands.
func ungroup(text string) string {
	isBare := strings.Trim(text, "0123456789") == "" // which is far quicker to see
	if isBare || !grouped.MatchString(text) {
		return text
	}

	kept := "-0123456789"
	if decimalMark := strings.LastIndexAny(text, ".,"); decimalMark >= 0 {
		kept += text[decimalMark : decimalMark+1]
	}
	return strings.Map(func(r rune) rune {
		if strings.ContainsRune(kept, r) {
			return r
		}
		return -1
	}, text)
}

func whole(text string, most uint32) (uint32, error) {
	n, ok := point.ParseWhole(ungroup(text))
	if text != "" && (!ok || n > most) {
		return 0, message.Errorf("write a whole number from 0 to %d", most)
	}
	return n, nil
}

func number(text string) (float64, error) {
	v, ok := point.ParseNumber(ungroup(text))
	if text != "" && !ok {
		return 0, message.Errorf("write a number such as 20.5")
	}
	return v, nil
}

// Set reads text into one column of a point. The empty text clears an optional one.
func Set(p *point.Point, column Column, text string, format point.AddressFormat) error {
	text = withoutControls(strings.TrimSpace(text))
	if utf8.RuneCountInString(text) > longestText {
		return message.Errorf("keep it under %d characters", longestText)
	}
	if column != Name && column != Type && column != IOA && isBlank(text) {
		text = ""
	}

	switch {
	case slices.Contains(relayAddressColumns, column):
		return setRelayPart(p, column, text)
	case column == Type && format.IsOfRelay():
		return setRelayType(p, text)
	case column.isAddress():
		return setAddress(p, column, text, format)
	case column == Type:
		return setType(p, typesOf(text))
	case column == Value:
		return setValue(p, text)
	case column == Scale || column == Offset || column == Group || column == Rated || column == Factor:
		return setNumber(p, column, text)
	case column == Select:
		return setSelect(p, strings.ToLower(text))
	}
	return setText(p, column, text)
}

// withoutControls puts one space for each run of control characters inside a text.
func withoutControls(text string) string {
	return strings.Join(strings.FieldsFunc(text, isControl), " ")
}

func isControl(r rune) bool { return r < ' ' }

func setAddress(p *point.Point, column Column, text string, format point.AddressFormat) (err error) {
	var n uint32
	switch column {
	case CA:
		n, err = whole(text, math.MaxUint16-1)
		p.CA = asdu.CA(n)
	case ca1, ca2:
		n, err = whole(text, math.MaxUint8)
		p.CA |= asdu.CA(n) << octetShift(CA, column)
	case IOA:
		p.IOA, err = format.Parse(ungroup(text))
	case ioa1, ioa2, ioa3:
		n, err = whole(text, math.MaxUint8)
		p.IOA |= asdu.IOA(n) << octetShift(IOA, column)
	case Feedback:
		p.Feedback = 0
		if text != "" {
			p.Feedback, err = format.Parse(ungroup(text))
		}
	}
	return err
}

// octetShift is the position of an octet's lowest bit in its address.
func octetShift(address, octet Column) int { return 8 * slices.Index(address.octets(), octet) }

func setType(p *point.Point, meanings []asdu.Type) error {
	if len(meanings) != 1 {
		return message.Errorf("write a type of IEC 60870-5-101, such as 13, M_ME_NC_1 or Float value")
	}
	p.Type = meanings[0]
	return nil
}

// setValue takes a number, or one of the point's state texts.
func setValue(p *point.Point, text string) error {
	p.Value = nil
	if text == "" {
		return nil
	}
	v, err := number(text)
	if err != nil {
		state, stateErr := p.ParseValue(text)
		if _, sure := p.StatesNote(); stateErr != nil && !sure {
			return stateErr
		}
		if stateErr != nil {
			return err
		}
		v = p.Engineering(state)
	}
	p.Value = &v
	return nil
}

func setNumber(p *point.Point, column Column, text string) (err error) {
	const lastGroup = 16
	switch column {
	case Scale:
		p.Scale, err = number(text)
		if err == nil && text != "" && p.Scale == 0 {
			return message.Errorf("a scale of 0 makes every value the same: leave it empty for 1")
		}
	case Offset:
		p.Offset, err = number(text)
	case Rated:
		p.Rated, err = positive(text)
	case Factor:
		p.Factor, err = positive(text)
	case Group:
		var n uint32
		n, err = whole(text, lastGroup)
		p.Group = uint8(n)
	}
	return err
}

func setSelect(p *point.Point, word string) error {
	p.Select = slices.Contains(yes, word)
	if !p.Select && !slices.Contains(no, word) {
		return message.Errorf("write yes or no")
	}
	return nil
}

func setText(p *point.Point, column Column, text string) error {
	switch column {
	case Name:
		p.Name = text
	case Unit:
		p.Unit = text
	case Bay:
		p.Bay = text
	case States:
		return setStates(p, text)
	case Simulate:
		return setSimulate(p, text)
	case Transmit:
		return setTransmit(p, strings.ToLower(text))
	case StartQuality:
		return p.StartQuality.UnmarshalText([]byte(text))
	case Inferred:
		return p.Inferred.UnmarshalText([]byte(text))
	}
	return nil
}

func setStates(p *point.Point, text string) error {
	off, on, _ := strings.Cut(text, "/")
	hasBoth := strings.TrimSpace(off) != "" && strings.TrimSpace(on) != ""
	if text != "" && !hasBoth {
		return message.Errorf("write the texts for off and on, as in OPEN/CLOSED")
	}
	p.States = text
	return nil
}

func setSimulate(p *point.Point, text string) error {
	if _, err := point.ParseRule(text); err != nil {
		return message.Errorf("write " + point.RuleHelp)
	}
	p.Simulate = text
	return nil
}

func setTransmit(p *point.Point, word string) error {
	if word == "spontaneous" {
		word = ""
	}
	p.Transmit = point.Transmit(word)
	switch p.Transmit {
	case "", point.Cyclic, point.Background, point.Double, point.EventsOnly:
		return nil
	}
	return message.Errorf("write spontaneous, cyclic, background, double or events")
}

// Get gives one column of a point as Set reads it.
func Get(p point.Point, column Column, format point.AddressFormat) string {
	switch column {
	case CA:
		return unlessZero(float64(p.CA))
	case IOA:
		return format.Text(p.IOA)
	case Function, Information, Element:
		return getRelayPart(p, column)
	case Rated:
		return unlessZero(p.Rated)
	case Factor:
		return unlessZero(p.Factor)
	case Type:
		if p.Type.IsOfRelay() {
			return fmt.Sprintf("%d", p.Type)
		}
		return p.Type.Mnemonic()
	case Value:
		if p.Value != nil {
			return plainNumber(*p.Value)
		}
	case Scale:
		return unlessZero(p.Scale)
	case Offset:
		return unlessZero(p.Offset)
	case Group:
		return unlessZero(float64(p.Group))
	case Feedback:
		if p.Feedback != 0 {
			return format.Text(p.Feedback)
		}
	case Select:
		if p.Select {
			return "yes"
		}
	default:
		return getText(p, column)
	}
	return ""
}

func plainNumber(v float64) string { return strconv.FormatFloat(v, 'f', -1, 64) }

func unlessZero(v float64) string {
	if v == 0 {
		return ""
	}
	return plainNumber(v)
}

func getText(p point.Point, column Column) string {
	switch column {
	case Name:
		return p.Name
	case Unit:
		return p.Unit
	case States:
		return p.States
	case Bay:
		return p.Bay
	case Simulate:
		return p.Simulate
	case Transmit:
		return string(p.Transmit)
	case StartQuality:
		return p.StartQuality.String()
	case Inferred:
		return p.Inferred.String()
	}
	return ""
}

// Verify checks a point's columns against each other, and names the one at fault.
func Verify(p point.Point) (Column, error) {
	const lastCounterGroup = 4

	t := p.Type
	if t.IsOfRelay() {
		if column, err := verifyRelayPoint(p); err != nil {
			return column, err
		}
	}

	isFunction := t >= asdu.EndOfInit && !t.IsParameter() && !t.IsPrivate() && !t.IsOfRelay()
	switch {
	case isFunction:
		return Type, message.Errorf("%q is a function, not a point: use types 1 to 51 or 110 to 112", t)
	case t.Base() == asdu.Counter && p.Group > lastCounterGroup:
		return Group, message.Errorf("counter groups are numbered 1 to 4")
	case p.Value != nil && t.IsMonitor():
		if _, err := p.Wire(*p.Value); err != nil {
			return Value, err
		}
	}
	return "", nil
}
