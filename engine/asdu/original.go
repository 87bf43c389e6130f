package asdu

import "probe101/engine/message"

// Codec reads and writes ASDUs that have another layout than that of clause 7.
// It gives each the type and the cause that mean the same here, so that one code follows the traffic of every protocol.
type Codec interface {
	Decode(into *ASDU, octets []byte) error
	Encode(ASDU) ([]byte, error)
	Fields(l *message.Language, octets []byte, base int, labels Labels) Field
}

// Original is an ASDU as a Codec found it on the wire. What a person reads comes from it.
type Original interface {
	OnWire() (Type, Cause)
	Description(Labels) message.Text
	AppendJSON([]byte) []byte
}

// OnWire returns the type and the cause that the ASDU was sent with.
func (a ASDU) OnWire() (Type, Cause) {
	if a.Original != nil {
		return a.Original.OnWire()
	}
	return a.Type, a.Cause
}
