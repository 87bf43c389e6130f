package asdu

import (
	"bytes"
	"errors"
	"fmt"
	"regexp"
	"slices"
	"strconv"
	"strings"
	"time"
	"unicode/utf8"

	"probe101/engine/element"
)

// MaxDefinitions is the size limit of a text of private types, in octets.
const MaxDefinitions = 64 << 10

// Private holds a vendor's types. A nil Private holds none.
type Private struct {
	specs   [256]*spec
	layouts [256]*element.Layout
}

var definitionHead = regexp.MustCompile(`^\s*(\d{1,3})\s+([^\s:]+)\s*:=`)

// ParsePrivate reads one definition a line: a number from 128 to 255, a name,
// := and what follows the object address. An error names line and column.
func ParsePrivate(text string) (*Private, error) {
	if len(text) > MaxDefinitions {
		return nil, fmt.Errorf("the type definitions are longer than %d KiB", MaxDefinitions>>10)
	}
	p := &Private{}
	for i, line := range strings.Split(strings.NewReplacer("\r\n", "\n", "\r", "\n", "\u00a0", " ").Replace(text), "\n") {
		line, _, _ = strings.Cut(line, "#")
		if strings.TrimSpace(line) == "" {
			continue
		}
		if err := p.define(line); err != nil {
			return nil, fmt.Errorf("line %d, %w", i+1, err)
		}
	}
	return p, nil
}

func (p *Private) define(line string) error {
	m := definitionHead.FindStringSubmatch(line)
	if m == nil {
		return &element.SyntaxError{Column: 1, Reason: "start with a number, a name and :=, as in 140 M_LV_NA_1 := UI8"}
	}
	t, err := strconv.ParseUint(m[1], 10, 8)
	if column := strings.Index(line, m[1]) + 1; err != nil || !Type(t).IsPrivate() {
		return &element.SyntaxError{Column: column, Reason: "private types are numbered 128 to 255"}
	} else if p.specs[t] != nil {
		return &element.SyntaxError{Column: column, Reason: "type " + m[1] + " is defined twice"}
	}
	layout, err := element.ParseLayout(line[len(m[0]):])
	if syntax, ok := errors.AsType[*element.SyntaxError](err); ok {
		syntax.Column += utf8.RuneCountInString(m[0])
		return syntax
	}
	p.layouts[t] = layout
	p.specs[t] = &spec{mnemonic: m[2], title: m[2], base: Type(t), form: either, parts: parts{layoutPart(layout)}}
	return nil
}

func (p *Private) spec(t Type) *spec {
	if p == nil {
		return nil
	}
	return p.specs[t]
}

// Object builds an object of a private type from values such as "Level=-0.5, ER=1".
func (p *Private) Object(t Type, ioa IOA, values string, now time.Time) (Object, error) {
	if p.spec(t) == nil {
		return Object{}, fmt.Errorf("type %d is not defined: add it to the private types", t)
	}
	data, err := p.layouts[t].Encode(values, now)
	o := Object{IOA: ioa}
	if err == nil {
		p.specs[t].parts[0].get(&o, data)
	}
	return o, err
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

func layoutPart(l *element.Layout) *part {
	p := &part{
		name: "Fields", size: l.Size(), keys: keyFields,
		put: func(b []byte, o *Object) []byte { return append(b, o.Data...) },
		text: func(o *Object) string {
			return join(o.FieldsText(), when(!o.Time.IsZero(), timeText(o)))
		},
		get: func(o *Object, b []byte) {
			o.Data = bytes.Clone(b)
			o.Fields, o.Time = l.Decode(b)
			for _, bit := range qds.quality.Bits() { // fields named like quality bits are quality
				if slices.ContainsFunc(o.Fields, func(f element.Field) bool { return f.Name == bit.Mnemonics()[0] && f.Number == 1 }) {
					o.Quality |= bit
				}
			}
		},
	}
	if fields, _ := l.Decode(make([]byte, l.Size())); slices.ContainsFunc(fields, func(f element.Field) bool { return f.Name == "IV" }) {
		p.keys |= keyQuality
	}
	if l.HasTime() {
		p.keys |= keyTime
	}
	return p
}
