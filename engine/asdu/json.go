package asdu

import (
	"encoding/hex"
	"encoding/json"
	"math"
	"strconv"
)

// AppendJSON appends the ASDU in the form of docs/command-line.md.
func (a ASDU) AppendJSON(b []byte) []byte {
	b = strconv.AppendInt(append(b, `{"type":`...), int64(a.Type), 10)
	b = appendString(key(b, "name"), a.Mnemonic())
	b = strconv.AppendBool(key(b, "sq"), a.SQ)
	b = appendNumber(key(b, "cause"), float64(a.Cause))
	b = strconv.AppendBool(key(b, "negative"), a.Negative)
	b = strconv.AppendBool(key(b, "test"), a.Test)
	b = appendNumber(key(b, "originator"), float64(a.Originator))
	b = appendNumber(key(b, "ca"), float64(a.CA))
	var present keys
	for _, p := range a.spec().parts {
		present |= p.keys
	}
	b = append(key(b, "objects"), '[')
	for i := range a.Objects {
		b = a.Objects[i].appendJSON(append(b, when(i > 0, ",")...), present)
	}
	b = append(b, ']')
	if len(a.Rest) > 0 {
		b = appendString(key(b, "raw"), hex.EncodeToString(a.Rest))
	}
	return append(b, '}')
}

func (o *Object) appendJSON(b []byte, present keys) []byte {
	b = appendNumber(append(b, `{"ioa":`...), float64(o.IOA))
	for _, n := range [...]struct {
		key   keys
		name  string
		value float64
	}{
		{keyValue, "value", o.Value}, {keySequence, "sequence", float64(o.Sequence)},
		{keyChanged, "changed", float64(o.Changed)}, {keyElapsed, "elapsed_ms", float64(o.Elapsed)},
		{keyNOF, "nof", float64(o.NOF)}, {keyNOS, "nos", float64(o.NOS)}, {keyLength, "length", float64(o.Length)},
		{keyQualifier, "qualifier", float64(o.Qualifier)}, {keyChecksum, "checksum", float64(o.Checksum)},
	} {
		if present&n.key != 0 {
			b = appendNumber(key(b, n.name), n.value)
		}
	}
	if present&keyTransient != 0 {
		b = strconv.AppendBool(key(b, "transient"), o.Transient)
	}
	if present&keySelect != 0 {
		b = strconv.AppendBool(key(b, "select"), o.Select)
	}
	if present&keyQuality != 0 {
		b = appendStrings(key(b, "quality"), o.Quality.Mnemonics())
	}
	if present&keyData != 0 {
		b = appendString(key(b, "data"), hex.EncodeToString(o.Data))
	}
	if present&keyFields != 0 {
		b = append(key(b, "fields"), '{')
		for i, f := range o.Fields {
			b = append(appendString(append(b, when(i > 0, ",")...), f.Name), ':')
			if f.IsText {
				b = appendString(b, f.Text)
			} else {
				b = appendNumber(b, f.Number)
			}
		}
		b = append(b, '}')
	}
	if present&keyTime != 0 {
		b = appendString(key(b, "time"), o.Time.String())
		b = appendStrings(key(b, "time_flags"), o.Time.Flags().Mnemonics())
	}
	return append(b, '}')
}

func key(b []byte, name string) []byte { return append(append(append(b, `,"`...), name...), `":`...) }

func appendNumber(b []byte, v float64) []byte {
	switch {
	case math.IsNaN(v) || math.IsInf(v, 0):
		return appendString(b, strconv.FormatFloat(v, 'g', -1, 64))
	case v == math.Trunc(v) && math.Abs(v) < 1<<53:
		return strconv.AppendInt(b, int64(v), 10)
	}
	return strconv.AppendFloat(b, v, 'g', -1, 64)
}

func appendString(b []byte, s string) []byte {
	quoted, _ := json.Marshal(s) // a string always marshals
	return append(b, quoted...)
}

func appendStrings(b []byte, list []string) []byte {
	b = append(b, '[')
	for i, s := range list {
		b = appendString(append(b, when(i > 0, ",")...), s)
	}
	return append(b, ']')
}
