// Package iec101 describes IEC 60870-5-101. Its frames, link and line are the public packages ft12, link and line.
package iec101

import (
	"probe101/engine/asdu"
	"probe101/engine/point"
	"probe101/engine/protocols"
)

// Descriptor is IEC 101.
var Descriptor = &protocols.Descriptor{
	Number:          "101",
	ConformanceTest: "IEC 60870-5-601",

	LinkAddresses: true,
	LinkResets:    true,

	Permits:   func(t asdu.Type) bool { return !t.IsOnlyIn104() },
	Addresses: func(chosen point.AddressFormat) point.AddressFormat { return chosen },
	Decode:    decode,
}

func decode(sizes asdu.Profile, into *asdu.ASDU, octets []byte, _ bool) error {
	return sizes.DecodeInto(into, octets)
}
