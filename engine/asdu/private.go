package asdu

import (
	"bytes"
	"errors"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"probe101/engine/element"
	"probe101/engine/message"
)

// MaxDefinitions is the size limit of a text of private types, in octets.
const MaxDefinitions = 64 << 10

// Private holds a vendor's types. A nil Private holds none.
type Private struct {
	specs   [256]*spec
	layouts [256]*element.Layout
}

// plainLines evens out the line ends and no-break spaces of pasted text.
var plainLines = strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ")

var definitionHead = regexp.MustCompile(`^\s*(\d{1,3})\s+([^\s:]+)\s*:=`)

// ParsePrivate reads one definition a line: a number from 128 to 255, a name,
// := and what follows the object address. An error names line and column.
func ParsePrivate(text string) (*Private, error) {
	if len(text) > MaxDefinitions {
		return nil, message.Errorf("the type definitions are longer than %d KiB", MaxDefinitions>>10)
	}

	p := &Private{}
	lines := strings.Split(plainLines.Replace(text), "\n")
	for i, line := range lines {
		line, _, _ = strings.Cut(line, "#")
		if strings.TrimSpace(line) == "" {
			continue
		}
		if err := p.define(line); err != nil {
			return nil, message.Errorf("line %d, %w", i+1, err)
		}
	}
	return p, nil
}

func (p *Private) define(line string) error {
	m := definitionHead.FindStringSubmatch(line)
	if m == nil {
		return element.NewSyntaxError(1, "start with a number, a name and :=, as in 140 M_LV_NA_1 := UI8")
	}
	head := m[0]
	number := m[1]
	name := m[2]

	n, err := strconv.ParseUint(number, 10, 8)
	t := Type(n)
	column := strings.Index(line, number) + 1
	if err != nil || !t.IsPrivate() {
		return element.NewSyntaxError(column, "private types are numbered 128 to 255")
	}
	if p.specs[t] != nil {
		return element.NewSyntaxError(column, message.New("type %s is defined twice", number))
	}

	layout, err := element.ParseLayout(line[len(head):])
	if syntax, ok := errors.AsType[*element.SyntaxError](err); ok {
		syntax.Column += utf8.RuneCountInString(head)
		return syntax
	}

	p.layouts[t] = layout
	p.specs[t] = &spec{
		mnemonic: name,
		title:    message.Literal(name),
		base:     t,
		form:     either,
		parts:    parts{layoutPart(layout)},
	}
	return nil
}

func (p *Private) spec(t Type) *spec {
	if p == nil || t.IsOfRelay() {
		return nil
	}
	return p.specs[t]
}

// Object builds an object of a private type from values such as "Level=-0.5, ER=1".
func (p *Private) Object(t Type, ioa IOA, values string, now time.Time) (Object, error) {
	if p.spec(t) == nil {
		return Object{}, message.Errorf("type %d is not defined: add it to the private types", t)
	}

	o := Object{IOA: ioa}
	data, err := p.layouts[t].Encode(values, now)
	if err != nil {
		return o, err
	}
	p.specs[t].parts[0].get(&o, data)
	return o, nil
}

// FieldsText lists the fields of a private object.
func (o *Object) FieldsText() string {
	var pairs []string
	for _, f := range o.Fields {
		pairs = append(pairs, f.Name+"="+strings.Map(printable, f.String()))
	}
	return strings.Join(pairs, ", ")
}

func printable(r rune) rune {
	if strconv.IsPrint(r) {
		return r
	}
	return '?'
}

// layoutPart is all that follows the address in an object of a private type.
func layoutPart(l *element.Layout) *part {
	p := &part{
		name: "Fields",
		size: l.Size(),
		keys: keyFields,
		get: func(o *Object, b []byte) {
			o.Data = bytes.Clone(b)
			o.Fields, o.Time = l.Decode(b)
			o.Quality |= qualityOf(o.Fields)
		},
		put:  func(b []byte, o *Object) []byte { return append(b, o.Data...) },
		text: privateText,
	}
	if hasField(l, "IV") {
		p.keys |= keyQuality
	}
	if l.HasTime() {
		p.keys |= keyTime
	}
	return p
}

// qualityOf takes the fields that are named like the bits of QDS as quality.
func qualityOf(fields []element.Field) (q element.Quality) {
	for _, bit := range qds.quality.Bits() {
		isSet := func(f element.Field) bool { return f.Number == 1 && f.Name == bit.Mnemonics()[0] }
		if slices.ContainsFunc(fields, isSet) {
			q |= bit
		}
	}
	return q
}

func hasField(l *element.Layout, name string) bool {
	fields, _ := l.Decode(make([]byte, l.Size()))
	return slices.ContainsFunc(fields, func(f element.Field) bool { return f.Name == name })
}

func privateText(b []byte, o *Object, l *message.Language) []byte {
	fields := o.FieldsText()
	b = append(b, fields...)
	if o.Time.IsZero() {
		return b
	}
	return appendAfter(b, when(fields != "", ", ").String(), timeText, o, l)
}
