package asdu103

import (
	"fmt"

	"probe101/engine/message"
)

// The information numbers of the generic services (7.2.5.2).
const (
	ReadHeadings         = 240
	ReadGroup            = 241
	ReadEntryDirectory   = 243
	ReadEntry            = 244
	GenericInterrogation = 245
	firstWrite           = 248
	lastWrite            = 251
)

// GIN names an entry of a group (7.2.6.31). Entry 0 is the group's heading.
type GIN uint16

// NewGIN returns the number of an entry.
func NewGIN(group, entry uint8) GIN { return GIN(entry)<<8 | GIN(group) }

// Group is the first half of the number.
func (g GIN) Group() uint8 { return uint8(g) }

// Entry is the second half.
func (g GIN) Entry() uint8 { return uint8(g >> 8) }

func (g GIN) String() string { return fmt.Sprintf("%d.%d", g.Group(), g.Entry()) }

// Message implements message.Source.
func (g GIN) Message() message.Text { return message.Literal(g.String()) }

// Attribute is KOD: which description of an entry is meant (7.2.6.32).
type Attribute uint8

// Those that are read.
const (
	Value       Attribute = 1
	Unit        Attribute = 9
	Description Attribute = 10
)

var attributeNames = map[Attribute]message.Text{
	0: "no description", Value: "value", 2: "default", 3: "range", 5: "precision", 6: "factor", 7: "reference in per cent",
	8: "enumeration", Unit: "unit", Description: "description", 12: "password", 13: "read only", 14: "write only",
	19: "matching FUN and INF", 20: "matching event", 21: "text array", 22: "value array", 23: "related entries",
}

// Message implements message.Source.
func (a Attribute) Message() message.Text {
	if name, known := attributeNames[a]; known {
		return name
	}
	return message.New("kind of description %d", uint8(a))
}

// Entry is one description of one generic entry. In a command it has no data.
type Entry struct {
	GIN       GIN
	Attribute Attribute
	Data      Data
}

// IsWrite reports a generic ASDU that changes a relay's settings, or answers such a one.
func (u *ASDU) IsWrite() bool {
	writes := u.Cause == GenericWrite || u.Cause == WriteRefused || u.Cause == WriteConfirmed
	isGeneric := u.Type == GenericData || u.Type == GenericCommand
	return isGeneric && (writes || (u.Information >= firstWrite && u.Information <= lastWrite))
}

// entryCount moves NGD or NDE, and returns the number of entries.
func entryCount(c *cursor, u *ASDU) int {
	const countMask, toggleBit, moreBit = 0x3F, 0x40, 0x80
	b := uint8(len(u.Entries))
	if u.More {
		b |= moreBit
	}
	if u.Toggle {
		b |= toggleBit
	}
	octet(c, "Number of data sets (NGD)", &b)
	u.More = b&moreBit != 0
	u.Toggle = b&toggleBit != 0
	return int(b & countMask)
}

func genericData(c *cursor, u *ASDU) {
	returnIdentifier(c, u)
	repeat(c, &u.Entries, entryCount(c, u), func(e *Entry) {
		entryNumber(c, &e.GIN)
		attribute(c, e)
		data(c, &e.Data)
	})
}

func genericIdentification(c *cursor, u *ASDU) {
	var gin GIN
	if len(u.Entries) > 0 {
		gin = u.Entries[0].GIN
	}

	returnIdentifier(c, u)
	entryNumber(c, &gin)
	repeat(c, &u.Entries, entryCount(c, u), func(e *Entry) {
		e.GIN = gin
		attribute(c, e)
		data(c, &e.Data)
	})
}

func genericCommand(c *cursor, u *ASDU) {
	count := uint8(len(u.Entries))
	returnIdentifier(c, u)
	octet(c, "Number of entries (NOG)", &count)
	repeat(c, &u.Entries, int(count), func(e *Entry) {
		entryNumber(c, &e.GIN)
		attribute(c, e)
	})
}

func entryNumber(c *cursor, gin *GIN) { word(c, "Group and entry (GIN)", gin) }

func attribute(c *cursor, e *Entry) { octet(c, "Kind of description (KOD)", &e.Attribute) }

func data(c *cursor, d *Data) {
	const countMask, continuedBit = 0x7F, 0x80
	count := d.Count
	if d.Continued {
		count |= continuedBit
	}

	octet(c, "Data type", &d.Type)
	octet(c, "Data size", &d.Size)
	octet(c, "Number of data", &count)
	d.Count = count & countMask
	d.Continued = count&continuedBit != 0
	if !c.writing {
		d.Octets = make([]byte, min(d.length(), c.left()+1))
	}

	c.move(d.Octets)
	if c.shows() && len(d.Octets) > 0 {
		c.show("Data (GID)", d.Message(), len(d.Octets))
	}
}
