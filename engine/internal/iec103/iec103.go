// Package iec103 describes IEC 60870-5-103. It has IEC 101's frames, link and line.
// Its ASDUs, disturbance records and findings are in the folders below.
package iec103

import (
	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/point"
	"probe101/engine/protocols"
)

// Descriptor is IEC 103, which protection relays speak.
var Descriptor = &protocols.Descriptor{
	Number:                "103",
	ConformanceTest:       "IEC 60870-5-6",
	Relays:                true,
	LinkAddresses:         true,
	LinkResets:            true,
	AnswersOvertakeEvents: true,
	FixedSizes:            asdu103.Profile,
	Permits:               permits,
	Addresses:             func(point.AddressFormat) point.AddressFormat { return point.RelayAddresses() },
	Decode:                decode,
	Vote:                  vote,
}

func permits(t asdu.Type) bool {
	return t.IsOfRelay() || t == asdu.Interrogation || t == asdu.ClockSync || t == asdu.EndOfInit
}

func decode(_ asdu.Profile, into *asdu.ASDU, octets []byte, isRequest bool) error {
	return asdu103.Decode(into, octets, isRequest)
}

// vote tells IEC 103 from IEC 101, which has the same frames.
func vote(f ft12.Frame) int {
	switch {
	case f.IsPrimary() && f.Control.Request() == ft12.ResetFrameCount:
		return 1
	case len(f.ASDU) == 0:
		return 0
	}

	isOurs := fits(f)
	isTheirs := fitsAnySizes(f.ASDU)
	switch {
	case isOurs && !isTheirs:
		return 1
	case isTheirs && !isOurs:
		return -1
	}
	return 0
}

func fits(f ft12.Frame) bool {
	u, err := asdu103.Parse(f.ASDU)
	return err == nil && u.IsKnown() && u.HasRightCause()
}

// fitsAnySizes reports an ASDU that could be a sound one of IEC 101.
func fitsAnySizes(octets []byte) bool {
	for cot := 1; cot <= 2; cot++ {
		for ca := 1; ca <= 2; ca++ {
			for ioa := 1; ioa <= 3; ioa++ {
				a, err := asdu.Profile{COT: cot, CA: ca, IOA: ioa}.Decode(octets)
				if err == nil && a.Type.Permits(a.Cause) && a.Type.PermitsStructure(a.SQ, a.Count) {
					return true
				}
			}
		}
	}
	return false
}
