package asdu103

import (
	"encoding/binary"
	"math"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// cursor moves through an ASDU, and reads or writes each element. So one layout serves both, and the field tree.
type cursor struct {
	octets  []byte
	at      int
	writing bool
	isShort bool // an element was read that is not there

	// onField, if set, is told of each element that was read.
	onField func(name, value message.Text, offset, size int)
}

var le = binary.LittleEndian

func (c *cursor) left() int { return len(c.octets) - c.at }

// move writes the octets of an element, or reads them in place.
func (c *cursor) move(octets []byte) {
	switch {
	case c.writing:
		c.octets = append(c.octets, octets...)
		c.at = len(c.octets)
	case c.isShort || c.left() < len(octets):
		c.isShort = true
	default:
		c.at += copy(octets, c.octets[c.at:])
	}
}

// shows reports that the element which has just been moved goes into a field tree.
func (c *cursor) shows() bool { return c.onField != nil && !c.isShort }

func (c *cursor) show(name, value message.Text, size int) { c.onField(name, value, c.at-size, size) }

// wordsOf is a value's own message, or else its number.
func wordsOf[T ~uint8 | ~uint16](v T) message.Text {
	if source, has := any(v).(message.Source); has {
		return source.Message()
	}
	return message.Number(v)
}

func octet[T ~uint8](c *cursor, name message.Text, v *T) {
	b := [1]byte{byte(*v)}
	c.move(b[:])
	*v = T(b[0])
	if c.shows() {
		c.show(name, wordsOf(*v), len(b))
	}
}

func word[T ~uint16](c *cursor, name message.Text, v *T) {
	var b [2]byte
	le.PutUint16(b[:], uint16(*v))
	c.move(b[:])
	*v = T(le.Uint16(b[:]))
	if c.shows() {
		c.show(name, wordsOf(*v), len(b))
	}
}

func (c *cursor) fourOctets(v *uint32) {
	var b [4]byte
	le.PutUint32(b[:], *v)
	c.move(b[:])
	*v = le.Uint32(b[:])
}

func (c *cursor) float(name message.Text, v *float32) {
	const size = 4
	bits := math.Float32bits(*v)
	c.fourOctets(&bits)
	*v = math.Float32frombits(bits)
	if c.shows() {
		c.show(name, message.Literal(asdu.Float.ValueText(float64(*v))), size)
	}
}

func (c *cursor) time(name message.Text, v *element.Time, size int) {
	b := v.Octets(size)
	c.move(b)
	if !c.writing {
		*v = element.ParseTime(b)
	}
	if c.shows() {
		c.show(name, timeText(*v), size)
	}
}

func (c *cursor) unused() {
	var zero uint8
	octet(c, "Not used", &zero)
}

// repeat moves some elements. When reading, it stops at the first that is not whole, and leaves that out.
func repeat[T any](c *cursor, list *[]T, count int, each func(*T)) {
	if c.writing {
		for i := range *list {
			each(&(*list)[i])
		}
		return
	}

	for range count {
		var next T
		each(&next)
		if c.isShort {
			return
		}
		*list = append(*list, next)
	}
}
