// Package iec104 describes IEC 60870-5-104. Its frames, link, line, findings and check cases are in the folders below.
package iec104

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec101"
	"probe101/engine/protocols"
)

// Descriptor is IEC 104, which carries IEC 101's ASDUs over TCP.
var Descriptor = &protocols.Descriptor{
	Number:          "104",
	ConformanceTest: "IEC 60870-5-604",

	Network:               true,
	AlwaysBalanced:        true,
	RedundancyGroups:      true,
	AnswersOvertakeEvents: true,

	FixedSizes: asdu.Profile104,
	Permits:    func(t asdu.Type) bool { return !t.IsOnlyIn101() },
	Addresses:  iec101.Descriptor.Addresses,
	Decode:     iec101.Descriptor.Decode,
}

// OfSwitch gives the protocol of a configuration that has no descriptor, but the older switch for IEC 104.
func OfSwitch(on bool) *protocols.Descriptor {
	if on {
		return Descriptor
	}
	return iec101.Descriptor
}
