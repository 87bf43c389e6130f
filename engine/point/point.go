// Package point describes a station's data points: addresses, names, scaling
// and state texts. Both roles, the findings and the window read it.
package point

import (
	"cmp"

	"probe101/engine/asdu"
	"probe101/engine/message"
)

// Point is one row of a point list.
type Point struct {
	CA       asdu.CA   `json:"ca"` // 0 stands for the station's
	IOA      asdu.IOA  `json:"ioa"`
	Type     asdu.Type `json:"type"`
	Name     string    `json:"name"`
	Value    *float64  `json:"value,omitempty"` // where the simulator starts, in engineering units
	Unit     string    `json:"unit,omitempty"`
	Scale    float64   `json:"scale,omitempty"` // 0 stands for 1
	Offset   float64   `json:"offset,omitempty"`
	States   string    `json:"states,omitempty"` // texts for off and on: OPEN/CLOSED
	Group    uint8     `json:"group,omitempty"`
	Feedback asdu.IOA  `json:"feedback,omitempty"`
	Select   bool      `json:"select,omitempty"`
	Bay      string    `json:"bay,omitempty"`
	Simulate string    `json:"simulate,omitempty"` // a Rule
	Transmit Transmit  `json:"transmit,omitempty"`

	StartQuality StartQuality `json:"start_quality,omitempty"`
	// Rated and Factor scale a relay's measurand: its full scale is their product.
	Rated  float64 `json:"rated,omitempty"`
	Factor float64 `json:"factor,omitempty"`

	// Inferred is what was concluded from traffic, and may be wrong.
	Inferred Traits `json:"inferred,omitempty"`
	// Open is what nobody typed, so that traffic may set it. It belongs to a project, and to no list.
	Open Traits `json:"-"`
}

// Transmit is how a simulated point is sent besides interrogation.
type Transmit string

// The ways of transmission. The empty one is spontaneous.
const (
	Cyclic     Transmit = "cyclic"     // periodically, in place of spontaneously (7.4.3)
	Background Transmit = "background" // spontaneously and in the background scan (7.4.13)
	Double     Transmit = "double"     // each change without and with time tag (7.2.5)
	EventsOnly Transmit = "events"     // spontaneously, and left out of interrogations
)

// Key identifies a point. Devices do use one address in two families of Table 15.
type Key struct {
	CA     asdu.CA
	IOA    asdu.IOA
	Family asdu.Type
}

// KeyOf returns the key of an object of the given type.
func KeyOf(ca asdu.CA, ioa asdu.IOA, t asdu.Type) Key {
	return Key{
		CA:     ca,
		IOA:    ioa,
		Family: t.Family(),
	}
}

// Key returns the point's key.
func (p Point) Key() Key { return KeyOf(p.CA, p.IOA, p.Type) }

// Compare orders keys by address.
func (k Key) Compare(o Key) int {
	return cmp.Or(cmp.Compare(k.CA, o.CA), cmp.Compare(k.IOA, o.IOA), cmp.Compare(k.Family, o.Family))
}

// Title is the point's name, or its address if it has none.
func (p Point) Title() string { return p.TitleMessage().String() }

// TitleMessage is Title as a message.
func (p Point) TitleMessage() message.Text {
	if p.Name == "" {
		return message.New("object %d", p.IOA)
	}
	if standard := meaningOf(p.IOA).name; p.Name == standard.String() {
		return standard
	}
	return message.Literal(p.Name)
}

// InInterrogation reports a point that answers a station interrogation.
func (p Point) InInterrogation() bool { return p.Type.InInterrogation() && p.Transmit != EventsOnly }
