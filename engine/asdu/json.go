package asdu

import (
	"encoding/hex"
	"encoding/json"
	"math"
	"strconv"

	"probe101/engine/element"
)

// AppendJSON appends the ASDU in the form of docs/command-line.md.
func (a ASDU) AppendJSON(b []byte) []byte {
	if a.Original != nil {
		return a.Original.AppendJSON(b)
	}

	b = append(b, `{"type":`...)
	b = appendNumber(b, float64(a.Type))
	b = stringMember(b, "name", a.Mnemonic())
	b = boolMember(b, "sq", a.SQ)
	b = numberMember(b, "cause", float64(a.Cause))
	b = boolMember(b, "negative", a.Negative)
	b = boolMember(b, "test", a.Test)
	b = numberMember(b, "originator", float64(a.Originator))
	b = numberMember(b, "ca", float64(a.CA))

	present := a.spec().keys()
	b = appendKey(b, "objects")
	b = append(b, '[')
	for i := range a.Objects {
		if i > 0 {
			b = append(b, ',')
		}
		b = a.Objects[i].appendJSON(b, present)
	}
	b = append(b, ']')

	if len(a.Rest) > 0 {
		b = stringMember(b, "raw", hex.EncodeToString(a.Rest))
	}
	return append(b, '}')
}

func (o *Object) appendJSON(b []byte, present keys) []byte {
	b = append(b, `{"ioa":`...)
	b = appendNumber(b, float64(o.IOA))
	b = o.numberMembers(b, present)

	if present.has(keyTransient) {
		b = boolMember(b, "transient", o.Transient)
	}
	if present.has(keySelect) {
		b = boolMember(b, "select", o.Select)
	}
	if present.has(keyQuality) {
		b = stringsMember(b, "quality", o.Quality.Mnemonics())
	}
	if present.has(keyData) {
		b = stringMember(b, "data", hex.EncodeToString(o.Data))
	}
	if present.has(keyFields) {
		b = fieldsMember(b, "fields", o.Fields)
	}
	if present.has(keyTime) {
		b = stringMember(b, "time", o.Time.String())
		b = stringsMember(b, "time_flags", o.Time.Flags().Mnemonics())
	}
	if present.has(keyUntil) {
		b = stringMember(b, "until", o.Until.String())
	}
	return append(b, '}')
}

func (o *Object) numberMembers(b []byte, present keys) []byte {
	numbers := [...]struct {
		key   keys
		name  string
		value float64
	}{
		{keyValue, "value", o.Value},
		{keySequence, "sequence", float64(o.Sequence)},
		{keyChanged, "changed", float64(o.Changed)},
		{keyElapsed, "elapsed_ms", float64(o.Elapsed)},
		{keyNOF, "nof", float64(o.NOF)},
		{keyNOS, "nos", float64(o.NOS)},
		{keyLength, "length", float64(o.Length)},
		{keyQualifier, "qualifier", float64(o.Qualifier)},
		{keyChecksum, "checksum", float64(o.Checksum)},
	}
	for _, n := range numbers {
		if present.has(n.key) {
			b = numberMember(b, n.name, n.value)
		}
	}
	return b
}

// appendKey starts a member of a JSON object, other than its first.
func appendKey(b []byte, name string) []byte {
	b = append(b, `,"`...)
	b = append(b, name...)
	return append(b, `":`...)
}

func boolMember(b []byte, name string, v bool) []byte {
	b = appendKey(b, name)
	return strconv.AppendBool(b, v)
}

func numberMember(b []byte, name string, v float64) []byte {
	b = appendKey(b, name)
	return appendNumber(b, v)
}

func stringMember(b []byte, name, s string) []byte {
	b = appendKey(b, name)
	return appendString(b, s)
}

func stringsMember(b []byte, name string, list []string) []byte {
	b = appendKey(b, name)
	b = append(b, '[')
	for i, s := range list {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendString(b, s)
	}
	return append(b, ']')
}

func fieldsMember(b []byte, name string, fields []element.Field) []byte {
	b = appendKey(b, name)
	b = append(b, '{')
	for i, f := range fields {
		if i > 0 {
			b = append(b, ',')
		}
		b = appendString(b, f.Name)
		b = append(b, ':')
		if f.IsText {
			b = appendString(b, f.Text)
		} else {
			b = appendNumber(b, f.Number)
		}
	}
	return append(b, '}')
}

func appendNumber(b []byte, v float64) []byte {
	const exactBelow = 1 << 53
	switch {
	case !isFinite(v): // JSON has no such numbers
		return appendString(b, strconv.FormatFloat(v, 'g', -1, 64))
	case v == math.Trunc(v) && math.Abs(v) < exactBelow:
		return strconv.AppendInt(b, int64(v), 10)
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}

func appendString(b []byte, s string) []byte {
	quoted, _ := json.Marshal(s) // a string always marshals
	return append(b, quoted...)
}
