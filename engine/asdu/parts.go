package asdu

import (
	"encoding/binary"
	"math"

	"probe101/engine/element"
	"probe101/engine/message"
)

// keys says which fields of an Object a part fills.
type keys uint16

const (
	keyValue keys = 1 << iota
	keyTransient
	keySequence
	keyChanged
	keyQuality
	keyElapsed
	keyNOF
	keyNOS
	keyLength
	keyQualifier
	keySelect
	keyChecksum
	keyData
	keyFields
	keyTime
	keyUntil
)

func (k keys) has(key keys) bool { return k&key != 0 }

// part is one information element of 7.2.6.
type part struct {
	name    message.Text
	size    int
	keys    keys
	values  Range
	quality element.Quality
	get     func(o *Object, b []byte)
	put     func(b []byte, o *Object) []byte
	value   valueWords
	text    objectWords // all else that is worth saying
}

func (p *part) has(key keys) bool { return p.keys.has(key) }

var le = binary.LittleEndian

// status is an octet with a value in its low bits and quality bits above.
func status(name message.Text, mask byte, q element.Quality, value valueWords) *part {
	p := &part{
		name:    name,
		size:    1,
		values:  wholeNumbers(0, float64(mask)),
		quality: q,
		value:   value,
	}
	if mask != 0 {
		p.keys |= keyValue
	}
	if q != 0 {
		p.keys |= keyQuality
		p.text = qualityText
	}

	reserved := ^(mask | byte(q))
	p.get = func(o *Object, b []byte) {
		if mask != 0 {
			o.Value = float64(b[0] & mask)
		}
		o.Quality |= element.Quality(b[0]) & q
		if b[0]&reserved != 0 {
			o.Reserved = true
		}
	}
	p.put = func(b []byte, o *Object) []byte {
		state := byte(int64(o.Value)) & mask
		return append(b, state|byte(o.Quality&q))
	}
	return p
}

// The octet of a command: its state, QU and S/E (7.2.6.26).
const (
	stateMask = 0x03
	quShift   = 2
	maxQU     = 0x1F
	selectBit = 0x80
)

// command is an octet with a state in its low bits and QOC above.
func command(name message.Text, mask byte, value valueWords) *part {
	reserved := stateMask &^ mask
	return &part{
		name:   name,
		size:   1,
		keys:   keyValue | keyQualifier | keySelect,
		values: wholeNumbers(0, float64(mask)),
		value:  value,
		text:   commandText,
		get: func(o *Object, b []byte) {
			o.Value = float64(b[0] & mask)
			o.Qualifier = (b[0] >> quShift) & maxQU
			o.Select = b[0]&selectBit != 0
			o.Reserved = b[0]&reserved != 0
		},
		put: func(b []byte, o *Object) []byte {
			qoc := o.Qualifier<<quShift | bitIf(o.Select, selectBit)
			return append(b, byte(o.Value)|qoc)
		},
	}
}

// word is a 16-bit value, signed if its range is.
func word(name message.Text, r Range, value valueWords) *part {
	return &part{
		name:   name,
		size:   2,
		keys:   keyValue,
		values: r,
		value:  value,
		get: func(o *Object, b []byte) {
			raw := le.Uint16(b)
			if r.Min < 0 {
				o.Value = float64(int16(raw)) * r.Step
			} else {
				o.Value = float64(raw)
			}
		},
		put: func(b []byte, o *Object) []byte {
			steps := int32(math.Round(o.Value / r.Step))
			return le.AppendUint16(b, uint16(steps))
		},
	}
}

func octet(name message.Text, k keys, field func(*Object) *uint8, text octetWords) *part {
	words := tabled(text)
	return &part{
		name: name,
		size: 1,
		keys: k,
		get:  func(o *Object, b []byte) { *field(o) = b[0] },
		put:  func(b []byte, o *Object) []byte { return append(b, *field(o)) },
		text: func(b []byte, o *Object, l *message.Language) []byte { return append(b, words(*field(o), l)...) },
	}
}

func qualifier(name message.Text, text octetWords) *part {
	return octet(name, keyQualifier, func(o *Object) *uint8 { return &o.Qualifier }, text)
}

func uint16Part(name message.Text, k keys, field func(*Object) *uint16, text message.Text) *part {
	return &part{
		name: name,
		size: 2,
		keys: k,
		get:  func(o *Object, b []byte) { *field(o) = le.Uint16(b) },
		put:  func(b []byte, o *Object) []byte { return le.AppendUint16(b, *field(o)) },
		text: func(b []byte, o *Object, l *message.Language) []byte { return appendCount(b, l, text, *field(o)) },
	}
}

func timeTag(name message.Text, size int) *part {
	return &part{
		name: name,
		size: size,
		keys: keyTime,
		text: timeText,
		get: func(o *Object, b []byte) {
			o.Time = element.ParseTime(b)
			if o.Time.ReservedSet() {
				o.Reserved = true
			}
		},
		put: func(b []byte, o *Object) []byte { return append(b, o.Time.Octets(size)...) },
	}
}

func bitIf(set bool, bit byte) byte {
	if set {
		return bit
	}
	return 0
}

// readUint reads up to four octets, the lowest first.
func readUint(b []byte) (v uint32) {
	for i, o := range b {
		v |= uint32(o) << (8 * i)
	}
	return v
}

// appendUint appends the lowest size octets of v.
func appendUint(b []byte, v uint32, size int) []byte {
	end := len(b) + size
	b = le.AppendUint32(b, v)
	return b[:end]
}
