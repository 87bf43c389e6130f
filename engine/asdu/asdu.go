// Package asdu encodes, decodes and describes application service data units
// (clause 7), all from one table of types.
package asdu

import (
	"slices"

	"probe101/engine/element"
)

// CA is a common address (7.2.4).
type CA uint16

// IOA is an information object address (7.2.5).
type IOA uint32

// ASDU is one application service data unit.
type ASDU struct {
	Type       Type
	SQ         bool
	Cause      Cause
	Negative   bool
	Test       bool
	Originator uint8
	CA         CA
	Objects    []Object

	// Count and Rest keep the announced number of objects and the octets that
	// could not be read as objects: all of them if the type is unknown.
	Count int
	Rest  []byte

	// Original is set where a Codec has read the ASDU.
	Original Original

	private *spec
}

// Object is one information object. Its type decides which fields are used.
type Object struct {
	IOA       IOA
	Value     float64 // as on the wire; a normalized value is its fraction
	Quality   element.Quality
	Time      element.Time
	Transient bool   // step position
	Select    bool   // S/E of a command
	Qualifier uint8  // QU or QL in commands, else the whole qualifier octet
	Sequence  uint8  // counter reading; a relay's SIN, RII or SCN
	Elapsed   uint16 // protection events, in milliseconds
	Changed   uint16 // packed single points
	Reserved  bool   // a reserved bit arrived set; never sent

	NOF      uint16 // name of file; a relay's fault number
	NOS      uint8  // name of section
	Length   uint32
	Checksum uint8
	Until    element.Time // the end of the span that an archive query asks for
	Data     []byte       // a segment, or the octets of a private type

	Fields []element.Field // of a private type
}

// New returns an ASDU with the given objects.
func New(t Type, cause Cause, ca CA, objects ...Object) ASDU {
	return ASDU{
		Type:    t,
		Cause:   cause,
		CA:      ca,
		Objects: objects,
	}
}

// First returns the first object, or the zero Object if there is none.
func (a ASDU) First() Object {
	if len(a.Objects) == 0 {
		return Object{}
	}
	return a.Objects[0]
}

// Clone returns a copy that outlasts DecodeInto.
func (a ASDU) Clone() *ASDU {
	a.Objects = slices.Clone(a.Objects)
	return &a
}

// Mirror returns the ASDU as a controlled station answers it (7.2.3).
func (a ASDU) Mirror(cause Cause, negative bool) ASDU {
	a.Cause = cause
	a.Negative = negative
	return a
}

// Refused reports a negative confirmation or one of the causes 44 to 47.
func (a ASDU) Refused() bool { return a.Negative || a.Cause.IsUnknown() }

// HasValues reports process information in monitor direction, standard or private.
func (a ASDU) HasValues() bool {
	if a.Cause.IsUnknown() {
		return false
	}
	if a.Type.IsMonitor() {
		return true
	}
	// A private type has no direction of its own, so its cause must tell.
	return a.private != nil && !a.Cause.isOfCommand()
}

// IsEvent reports values that the station sent because they changed.
func (a ASDU) IsEvent() bool { return a.HasValues() && a.Cause.isOfChange() }

// Mnemonic is the type's name in the standard or in its private definition.
func (a ASDU) Mnemonic() string {
	if a.Type.IsSecurity() || a.Original != nil {
		onWire, _ := a.OnWire()
		return onWire.Mnemonic()
	}
	return a.spec().mnemonic
}

func (a ASDU) spec() *spec {
	if a.private != nil {
		return a.private
	}
	return a.Type.spec()
}
