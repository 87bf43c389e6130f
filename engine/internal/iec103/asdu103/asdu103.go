// Package asdu103 reads, writes and describes the ASDUs of IEC 60870-5-103 (its clause 7).
// An ASDU has at most 253 octets, which is all that a frame holds.
package asdu103

import (
	"probe101/engine/asdu"
	"probe101/engine/element"
)

// ofRelay is what asdu.RelayType adds to a type's number.
const ofRelay = asdu.RelayEvent - 1

// The types that package asdu has no name for.
const (
	Identification        = ofRelay + 5
	Clock                 = ofRelay + 6
	Interrogation         = ofRelay + 7
	InterrogationEnd      = ofRelay + 8
	GenericData           = ofRelay + 10
	GenericIdentification = ofRelay + 11
	GenericCommand        = ofRelay + 21
	RecordOrder           = ofRelay + 24
	RecordAck             = ofRelay + 25
	RecordReady           = ofRelay + 26
	ChannelReady          = ofRelay + 27
	TagsReady             = ofRelay + 28
	Tags                  = ofRelay + 29
	Samples               = ofRelay + 30
	TransmissionEnd       = ofRelay + 31
	Counter               = ofRelay + 205 // private, of Siemens
)

// The causes (7.2.3).
var (
	Spontaneous     = asdu.RelayCause(1)
	Cyclic          = asdu.RelayCause(2)
	ResetFCB        = asdu.RelayCause(3)
	ResetCU         = asdu.RelayCause(4)
	Restart         = asdu.RelayCause(5)
	PowerOn         = asdu.RelayCause(6)
	TestMode        = asdu.RelayCause(7)
	ClockSetting    = asdu.RelayCause(8)
	Interrogated    = asdu.RelayCause(9)
	Terminated      = asdu.RelayCause(10)
	LocalOperation  = asdu.RelayCause(11)
	RemoteOperation = asdu.RelayCause(12)
	Command         = asdu.RelayCause(20)
	CommandRefused  = asdu.RelayCause(21)
	Disturbance     = asdu.RelayCause(31)
	GenericWrite    = asdu.RelayCause(40)
	WriteRefused    = asdu.RelayCause(41)
	GenericRead     = asdu.RelayCause(42)
	ReadRefused     = asdu.RelayCause(43)
	WriteConfirmed  = asdu.RelayCause(44)

	firstPrivateCause = asdu.RelayCause(64)
)

// The function types that are no protection's (7.2.5.1), and that of an overcurrent relay.
const (
	OvercurrentFunction = 160
	GenericFunction     = 254
	GlobalFunction      = 255
)

const (
	headerSize = 6
	// OneObject is the VSQ of each type but 3, 9 and 23, which count their elements (7.2.2).
	OneObject = 0x81
	countMask = 0x7F
	// MostRecords is how many records a list holds.
	MostRecords = 8
)

// ASDU is one of IEC 103. Its type decides which fields are used.
type ASDU struct {
	Type        asdu.Type
	VSQ         uint8 // as it came; it is worked out for one that is sent
	Cause       asdu.Cause
	CA          asdu.CA
	Function    uint8 // FUN
	Information uint8 // INF

	State     State
	Time      element.Time
	Reference uint8 // SIN, RII or SCN: what ties an answer to its request
	Relative  RelativeTime
	Fault     uint16 // FAN
	Reactance float32
	Total     uint32 // of a counter, with its sign and flags

	Measurands []Measurand
	Identity   Identity

	Records []Listed
	Upload  Upload

	Entries []Entry
	More    bool // further generic ASDUs follow
	Toggle  bool // it changes from one of those to the next

	// Lacks says that the ASDU ends early in a way that devices are known for: with no RII, or with no date.
	Lacks bool
	// Rest is what could not be read: all behind the header, if the type is unknown.
	Rest []byte
}

// State is DPI or DCO.
type State uint8

// The states that are used.
const (
	Off State = 1
	On  State = 2
)

func (s State) value() float64 { return float64(s & 3) }

// RelativeTime is RET: milliseconds since the protection started.
type RelativeTime uint16

// LongestRelative is where a relative time stops counting.
const LongestRelative RelativeTime = 65535

// Identity is what a relay says of itself.
type Identity struct {
	Level        uint8 // 3 with generic services, and 2 without
	Manufacturer [8]byte
	Software     [4]byte
}

// Listed is a record in a relay's list.
type Listed struct {
	Fault  uint16
	Status Status
	Time   element.Time
}

// Of returns the ASDU of IEC 103 that an ASDU was read from, or nil.
func Of(a *asdu.ASDU) *ASDU {
	u, _ := a.Original.(*ASDU)
	return u
}

// OnWire implements asdu.Original.
func (u *ASDU) OnWire() (asdu.Type, asdu.Cause) { return u.Type, u.Cause }

// Point is the address of the signal or the command that the ASDU is about.
func (u *ASDU) Point() asdu.IOA { return asdu.RelayAddress(u.Function, u.Information, 0) }

// counts reports a type whose VSQ is the number of its elements.
func (u *ASDU) counts() bool {
	return u.Type == asdu.MeasurandsI || u.Type == asdu.MeasurandsII || u.Type == asdu.RecordList
}

// HasRightVSQ reports the VSQ that the standard gives the ASDU.
func (u *ASDU) HasRightVSQ() bool { return u.VSQ == u.rightVSQ() }

func (u *ASDU) rightVSQ() uint8 {
	if u.counts() {
		return uint8(len(u.Measurands) + len(u.Records))
	}
	return OneObject
}
