// Package protocols says how the protocols differ. Code outside a protocol's own
// folder asks a Descriptor for a trait, and never asks which protocol it is.
package protocols

import (
	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/message"
	"probe101/engine/point"
)

// Descriptor is one companion standard of IEC 60870-5. Its values are not to be changed.
type Descriptor struct {
	// Number names it in flags, in JSON and in the project file.
	Number string
	// ConformanceTest is the standard that the station check is not.
	ConformanceTest string

	// Network chooses the driver and its settings: TCP connections that are started and stopped, or else a serial line with FT1.2.
	Network bool
	// Relays says that the stations are protection relays. They are polled under a link address of one octet,
	// and have FUN and INF, general commands and disturbance records in place of objects, selects and files.
	Relays bool
	// LinkAddresses says that a station has one, besides its common address.
	LinkAddresses bool
	// LinkResets says that the link and the user process can be reset.
	LinkResets bool
	// AlwaysBalanced says that both ends send unasked, whatever the settings are.
	AlwaysBalanced bool
	// RedundancyGroups says that a station serves several masters, each with its own queue of events.
	RedundancyGroups bool
	// AnswersOvertakeEvents says that a command's feedback may well come after its termination.
	AnswersOvertakeEvents bool

	// FixedSizes are the field sizes, or zero where they are settings.
	FixedSizes asdu.Profile
	// Permits reports a type that may be sent, and so the requests that there are.
	Permits func(asdu.Type) bool
	// Addresses gives the way in which a point's address is written, from the one that the user chose.
	Addresses func(chosen point.AddressFormat) point.AddressFormat
	// Decode reads a frame's user data as the ASDU from which readings and exchanges are made.
	Decode func(sizes asdu.Profile, into *asdu.ASDU, octets []byte, isRequest bool) error
	// Vote, if set, is 1 for a frame that is surely this protocol's, and -1 for one that is surely another's.
	Vote func(ft12.Frame) int
}

// Name is the short one, as in "IEC 104".
func (d *Descriptor) Name() string { return "IEC " + d.Number }

// Standard is the full name, as in "IEC 60870-5-104".
func (d *Descriptor) Standard() string { return "IEC 60870-5-" + d.Number }

// StartsLink reports a link function after which the frame count begins anew.
func (d *Descriptor) StartsLink(function ft12.Request) bool {
	return function == ft12.ResetLink || (d.Relays && function == ft12.ResetFrameCount)
}

// FunctionName is what the protocol calls a link function.
func (d *Descriptor) FunctionName(function ft12.Request) message.Text {
	switch {
	case d.Relays && function == ft12.ResetLink:
		return "Reset CU, which empties the relay's buffer"
	case d.Relays && function == ft12.ResetFrameCount:
		return "Reset FCB"
	}
	return function.Message()
}

// HasFixedSizes reports that there are no field sizes to set or to detect.
func (d *Descriptor) HasFixedSizes() bool { return d.FixedSizes.IOA != 0 }
