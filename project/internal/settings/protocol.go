package settings

import (
	"cmp"
	"slices"

	"probe101/engine/protocols"
	"probe101/engine/trace"
)

// Descriptor says what the settings' protocol is like.
func (s Settings) Descriptor() *protocols.Descriptor { return s.Protocol.Descriptor() }

// ProtocolInUse is never empty, though settings of an early release name no protocol.
func (s Settings) ProtocolInUse() trace.Protocol { return trace.Protocol(s.Descriptor().Number) }

// Is104 reports that the protocol is IEC 104. The program itself asks the Descriptor for a trait.
func (s Settings) Is104() bool { return s.Protocol == trace.IEC104 }

var protocolField = field("protocol", "Protocol", "101 on a serial line, 104 on a network, 103 to protection relays", protocol())

func protocol() access {
	a := oneOf(func(s *Settings) *trace.Protocol { return &s.Protocol }, trace.Protocols()...)
	a.Get = func(s Settings) string { return string(cmp.Or(s.Protocol, s.ProtocolInUse())) }
	return as(ProtocolForm, a)
}

// trait is what a setting needs of a protocol.
type trait func(*protocols.Descriptor) bool

func onNetwork(d *protocols.Descriptor) bool    { return d.Network }
func onSerialLine(d *protocols.Descriptor) bool { return !d.Network }
func hasFreeSizes(d *protocols.Descriptor) bool { return !d.HasFixedSizes() }

// only marks fields that are of the protocols with a trait.
func only(needs trait, fields ...Field) []Field {
	all := trace.Protocols()
	first := slices.IndexFunc(all, func(p trace.Protocol) bool { return needs(p.Descriptor()) })
	for i := range fields {
		fields[i].needs = needs
		fields[i].Protocol = all[first]
	}
	return fields
}

func serial(f Field) Field { return only(onSerialLine, f)[0] }
func sized(f Field) Field  { return only(hasFreeSizes, f)[0] }

// AppliesTo reports whether the settings' protocol has the field.
func (f Field) AppliesTo(s Settings) bool { return f.needs == nil || f.needs(s.Descriptor()) }
