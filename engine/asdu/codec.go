package asdu

import (
	"bytes"
	"errors"
	"fmt"
	"math"
)

// maxObjects is the most objects that one ASDU can count (7.2.2.1).
const maxObjects = 127

// Decode's errors. With the last two, the header and all whole objects are still returned.
var (
	ErrShort       = errors.New("too short for an ASDU header")
	ErrUnknownType = errors.New("the type is not defined")
	ErrLength      = errors.New("the length does not fit the type")
)

// Profile holds what both ends must agree on: the field sizes in octets, and
// any private types.
type Profile struct {
	COT, CA, IOA int
	Private      *Private
}

// Global is the common address of all stations (7.2.4).
func (p Profile) Global() CA { return CA(1<<(8*p.CA) - 1) }

// MaxIOA is the largest object address.
func (p Profile) MaxIOA() IOA { return IOA(1<<(8*p.IOA) - 1) }

// HeaderSize is the length of the data unit identifier.
func (p Profile) HeaderSize() int { return 2 + p.COT + p.CA }

// Capacity is the number of objects of type t that fit an ASDU of limit octets.
func (p Profile) Capacity(t Type, sq bool, limit int) int {
	s, room := p.spec(t), limit-p.HeaderSize()
	switch {
	case s.form == one:
		return 1
	case sq:
		return min(maxObjects, (room-p.IOA)/s.size())
	}
	return min(maxObjects, room/(p.IOA+s.size()))
}

func (p Profile) spec(t Type) *spec {
	if s := p.Private.spec(t); s != nil {
		return s
	}
	return t.spec()
}

// Decode reads an ASDU. It accepts any cause and either SQ form for any type,
// and leaves it to the caller to object.
func (p Profile) Decode(b []byte) (ASDU, error) { return p.decode(b, nil) }

// decode calls visit, if given, with each object address (part nil) and each part.
func (p Profile) decode(b []byte, visit func(o *Object, pt *part, offset, size int)) (ASDU, error) {
	at := p.HeaderSize()
	if len(b) < at {
		return ASDU{}, ErrShort
	}
	a := ASDU{
		Type: Type(b[0]), SQ: b[1]&0x80 != 0, Count: int(b[1] & 0x7F),
		Cause: Cause(b[2] & 0x3F), Negative: b[2]&0x40 != 0, Test: b[2]&0x80 != 0,
		CA: CA(readUint(b[2+p.COT : at])), private: p.Private.spec(Type(b[0])),
	}
	if p.COT == 2 {
		a.Originator = b[3]
	}
	s := a.spec()
	if s == undefined {
		a.Rest = bytes.Clone(b[at:])
		return a, ErrUnknownType
	}
	fixed := s.size()
	a.Objects = make([]Object, 0, min(a.Count, len(b)))
	for i := range a.Count {
		address := p.IOA
		if a.SQ && i > 0 {
			address = 0
		}
		end := at + address + fixed
		if a.Type == Segment && end <= len(b) {
			end += int(b[end-1])
		}
		if end > len(b) {
			break
		}
		a.Objects = append(a.Objects, Object{IOA: IOA(readUint(b[at : at+address]))})
		o := &a.Objects[i]
		if address == 0 {
			o.IOA = a.Objects[0].IOA + IOA(i)
		}
		if visit != nil {
			visit(o, nil, at, address)
		}
		at += address
		for _, pt := range s.parts {
			size := pt.size
			if pt == segment {
				size = end - at
			}
			pt.get(o, b[at:at+size])
			if visit != nil {
				visit(o, pt, at, size)
			}
			at += size
		}
	}
	if len(a.Objects) < a.Count || at < len(b) {
		a.Rest = bytes.Clone(b[at:])
		return a, ErrLength
	}
	return a, nil
}

// Encode writes an ASDU. A value or address that does not fit its field is
// an error: nothing is wrapped or clamped.
func (p Profile) Encode(a ASDU) ([]byte, error) {
	s, count := p.spec(a.Type), len(a.Objects)
	if a.Rest != nil {
		count = a.Count
	}
	switch {
	case a.CA > p.Global():
		return nil, fmt.Errorf("common address %d does not fit %d octet: use a larger common address size", a.CA, p.CA)
	case count > maxObjects:
		return nil, fmt.Errorf("%d objects are more than the %d of one ASDU", count, maxObjects)
	case a.Cause > 63:
		return nil, fmt.Errorf("cause %d is above 63", a.Cause)
	case s == undefined && len(a.Objects) > 0:
		return nil, fmt.Errorf("type %d is not defined: add it to the private types", a.Type)
	}
	b := make([]byte, 0, p.HeaderSize()+len(a.Objects)*(p.IOA+s.size())+4)
	b = append(b, byte(a.Type), byte(count)|topBit(a.SQ), byte(a.Cause)|topBit(a.Negative)>>1|topBit(a.Test))
	if p.COT == 2 {
		b = append(b, a.Originator)
	}
	b = appendUint(b, uint32(a.CA), p.CA)
	for i := range a.Objects {
		o := &a.Objects[i]
		switch {
		case a.SQ && o.IOA != a.Objects[0].IOA+IOA(i):
			return nil, fmt.Errorf("object address %d breaks the sequence", o.IOA)
		case a.SQ && i > 0:
		case o.IOA > p.MaxIOA():
			return nil, fmt.Errorf("object address %d is above %d: use a larger object address size", o.IOA, p.MaxIOA())
		default:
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

func (p *part) check(o *Object) error {
	const maxLength, maxQU, maxQL = 1<<24 - 1, 31, 127
	r := p.values
	switch {
	case p == r32 && (math.IsNaN(o.Value) || math.IsInf(o.Value, 0)):
	case p.keys&keyValue != 0 && !r.Holds(o.Value):
		return fmt.Errorf("value %g is outside %s", o.Value, r)
	case p.keys&keyValue != 0 && r.Step == 1 && o.Value != math.Trunc(o.Value):
		return fmt.Errorf("value %g is not a whole number", o.Value)
	case p == qos && o.Qualifier > maxQL:
		return fmt.Errorf("qualifier %d is above %d", o.Qualifier, maxQL)
	case p != qos && p.keys&keySelect != 0 && o.Qualifier > maxQU:
		return fmt.Errorf("qualifier %d is above %d", o.Qualifier, maxQU)
	case p == lof && o.Length > maxLength:
		return fmt.Errorf("length %d is above %d", o.Length, maxLength)
	case p == segment && len(o.Data) > math.MaxUint8:
		return fmt.Errorf("a segment of %d octets is too long", len(o.Data))
	case p.keys&keyFields != 0 && len(o.Data) != p.size:
		return fmt.Errorf("the private type takes %d octets, not %d", p.size, len(o.Data))
	}
	return nil
}

// Holds reports whether v lies in the range.
func (r Range) Holds(v float64) bool { return v >= r.Min && v <= r.Max }

// Round returns the nearest value on the range's grid, inside the range or not.
func (r Range) Round(v float64) float64 {
	if r.Step == 0 {
		return float64(float32(v))
	}
	return math.Round(v/r.Step) * r.Step
}

func (r Range) String() string { return fmt.Sprintf("%.10g to %.10g", r.Min, r.Max) }
