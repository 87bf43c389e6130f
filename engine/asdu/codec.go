package asdu

import (
	"bytes"
	"math"

	"probe101/engine/message"
)

// maxObjects is the most objects that one ASDU can count (7.2.2.1).
const maxObjects = 127

// Offsets in the data unit identifier.
const (
	typeAt       = 0
	structureAt  = 1
	causeAt      = 2
	originatorAt = 3
)

// The bits above the number of objects (7.2.2) and above the cause (7.2.3).
const (
	sqBit       = 0x80
	negativeBit = 0x40
	testBit     = 0x80
)

// Decode's errors. With the last two, the header and all whole objects are still returned.
var (
	ErrShort       = message.Errorf("too short for an ASDU header")
	ErrUnknownType = message.Errorf("the type is not defined")
	ErrLength      = message.Errorf("the length does not fit the type")
)

// visitor is called with each object address (part nil) and each part, as they are read.
type visitor func(o *Object, pt *part, offset, size int)

// Decode reads an ASDU. It accepts any cause and either SQ form for any type,
// and leaves it to the caller to object.
func (p Profile) Decode(b []byte) (ASDU, error) {
	var a ASDU
	err := p.decode(&a, b, nil)
	return a, err
}

// DecodeInto is Decode in the room of an earlier ASDU, whose objects it overwrites.
func (p Profile) DecodeInto(a *ASDU, b []byte) error { return p.decode(a, b, nil) }

// decode takes a nil visitor.
func (p Profile) decode(a *ASDU, b []byte, visit visitor) error {
	if p.Codec != nil {
		return p.Codec.Decode(a, b)
	}

	*a = ASDU{Objects: a.Objects[:0]}
	if len(b) < p.HeaderSize() {
		return ErrShort
	}
	p.readHeader(a, b)
	if a.spec() == undefined {
		a.Rest = bytes.Clone(b[p.HeaderSize():])
		return ErrUnknownType
	}

	end := p.readObjects(a, b, visit)
	if len(a.Objects) < a.Count || end < len(b) {
		a.Rest = bytes.Clone(b[end:])
		return ErrLength
	}
	return nil
}

func (p Profile) readHeader(a *ASDU, b []byte) {
	a.Type = Type(b[typeAt])
	a.private = p.Private.spec(a.Type)

	a.SQ = b[structureAt]&sqBit != 0
	a.Count = int(b[structureAt] & maxObjects)

	a.Cause = Cause(b[causeAt] & maxCause)
	a.Negative = b[causeAt]&negativeBit != 0
	a.Test = b[causeAt]&testBit != 0
	if p.hasOriginator() {
		a.Originator = b[originatorAt]
	}

	a.CA = CA(readUint(b[p.caAt():p.HeaderSize()]))
}

// readObjects reads all whole objects, and returns the offset behind them.
func (p Profile) readObjects(a *ASDU, b []byte, visit visitor) int {
	s := a.spec()
	fixedSize := s.size()
	if most := min(a.Count, len(b)); a.Objects == nil || cap(a.Objects) < most {
		a.Objects = make([]Object, 0, most)
	}

	at := p.HeaderSize()
	for i := range a.Count {
		addressSize := p.IOA
		if a.SQ && i > 0 {
			addressSize = 0
		}
		end := at + addressSize + fixedSize
		if a.Type == Segment && end <= len(b) {
			end += int(b[end-1]) // LOS
		}
		if end > len(b) {
			break
		}

		a.Objects = append(a.Objects, Object{})
		o := &a.Objects[i]
		if addressSize == 0 {
			o.IOA = a.Objects[0].IOA + IOA(i)
		} else {
			o.IOA = IOA(readUint(b[at : at+addressSize]))
		}
		if visit != nil {
			visit(o, nil, at, addressSize)
		}

		at = s.readParts(o, b[:end], at+addressSize, visit)
	}
	return at
}

// readParts fills an object from offset at, and returns the offset behind it. A segment takes all that is left.
func (s *spec) readParts(o *Object, b []byte, at int, visit visitor) int {
	for _, pt := range s.parts {
		size := pt.size
		if pt == segment {
			size = len(b) - at
		}
		pt.get(o, b[at:at+size])
		if visit != nil {
			visit(o, pt, at, size)
		}
		at += size
	}
	return at
}

// Encode writes an ASDU. A value or address that does not fit its field is
// an error: nothing is wrapped or clamped.
func (p Profile) Encode(a ASDU) ([]byte, error) {
	if p.Codec != nil {
		return p.Codec.Encode(a)
	}
	if err := p.checkHeader(&a); err != nil {
		return nil, err
	}

	const slack = 4 // appendUint writes four octets before it cuts
	s := p.spec(a.Type)
	objectSize := p.IOA + s.size()
	b := make([]byte, 0, p.HeaderSize()+len(a.Objects)*objectSize+slack)
	b = p.appendHeader(b, &a)

	for i := range a.Objects {
		o := &a.Objects[i]
		if a.SQ && o.IOA != a.Objects[0].IOA+IOA(i) {
			return nil, message.Errorf("object address %d breaks the sequence", o.IOA)
		}
		if i == 0 || !a.SQ {
			if o.IOA > p.MaxIOA() {
				return nil, message.Errorf("object address %d is above %d: use a larger object address size", o.IOA, p.MaxIOA())
			}
			b = appendUint(b, uint32(o.IOA), p.IOA)
		}

		for _, pt := range s.parts {
			if err := pt.check(o); err != nil {
				return nil, err
			}
			b = pt.put(b, o)
		}
	}
	return append(b, a.Rest...), nil
}

// announced is the number of objects that the header is to give.
func announced(a *ASDU) int {
	if a.Rest != nil {
		return a.Count
	}
	return len(a.Objects)
}

func (p Profile) checkHeader(a *ASDU) error {
	switch {
	case a.CA > p.Global():
		return message.Errorf("common address %d does not fit %d octet: use a larger common address size", a.CA, p.CA)
	case announced(a) > maxObjects:
		return message.Errorf("%d objects are more than the %d of one ASDU", announced(a), maxObjects)
	case a.Type.IsOfRelay():
		return message.Errorf("type %d of a relay does not exist in this protocol", a.Type)
	case a.Cause > maxCause:
		return message.Errorf("cause %d is above %d", a.Cause, maxCause)
	case p.spec(a.Type) == undefined && len(a.Objects) > 0:
		return message.Errorf("type %d is not defined: add it to the private types", a.Type)
	}
	return nil
}

func (p Profile) appendHeader(b []byte, a *ASDU) []byte {
	structure := byte(announced(a)) | bitIf(a.SQ, sqBit)
	cause := byte(a.Cause) | bitIf(a.Negative, negativeBit) | bitIf(a.Test, testBit)
	b = append(b, byte(a.Type), structure, cause)
	if p.hasOriginator() {
		b = append(b, a.Originator)
	}
	return appendUint(b, uint32(a.CA), p.CA)
}

// check says why the object does not fit the part, if it does not.
func (p *part) check(o *Object) error {
	if p.has(keyValue) {
		if err := p.checkValue(o.Value); err != nil {
			return err
		}
	}

	switch {
	case p == qos && o.Qualifier > maxQL:
		return message.Errorf("qualifier %d is above %d", o.Qualifier, maxQL)
	case p != qos && p.has(keySelect) && o.Qualifier > maxQU:
		return message.Errorf("qualifier %d is above %d", o.Qualifier, maxQU)
	case p == lof && o.Length > maxLength:
		return message.Errorf("length %d is above %d", o.Length, maxLength)
	case p == segment && len(o.Data) > math.MaxUint8:
		return message.Errorf("a segment of %d octets is too long", len(o.Data))
	case p.has(keyFields) && len(o.Data) != p.size:
		return message.Errorf("the private type takes %d octets, not %d", p.size, len(o.Data))
	}
	return nil
}

func (p *part) checkValue(v float64) error {
	switch {
	case p == r32 && !isFinite(v): // IEEE 754 can carry it
		return nil
	case !p.values.Holds(v):
		return message.Errorf("value %g is outside %s", v, p.values)
	case p.values.Step == 1 && v != math.Trunc(v):
		return message.Errorf("value %g is not a whole number", v)
	}
	return nil
}

func isFinite(v float64) bool { return !math.IsNaN(v) && !math.IsInf(v, 0) }
