package asdu

import (
	"strconv"

	"probe101/engine/element"
	"probe101/engine/message"
)

// Type is a type identification (7.2.1).
type Type uint16

// The types that procedures name. The rest are reached through the table.
const (
	SinglePoint         Type = 1
	DoublePoint         Type = 3
	StepPosition        Type = 5
	Bitstring           Type = 7
	Normalized          Type = 9
	Scaled              Type = 11
	Float               Type = 13
	Counter             Type = 15
	ProtectionEvent     Type = 17
	ProtectionStart     Type = 18
	ProtectionOutput    Type = 19
	PackedPoints        Type = 20
	BareNormalized      Type = 21
	SingleCommand       Type = 45
	DoubleCommand       Type = 46
	StepCommand         Type = 47
	SetNormalized       Type = 48
	SetScaled           Type = 49
	SetFloat            Type = 50
	BitstringCommand    Type = 51
	EndOfInit           Type = 70
	Interrogation       Type = 100
	CounterCommand      Type = 101
	Read                Type = 102
	ClockSync           Type = 103
	TestCommand         Type = 104
	ResetProcess        Type = 105
	DelayAcquisition    Type = 106
	TimedTestCommand    Type = 107
	ParameterNormal     Type = 110
	ParameterScaled     Type = 111
	ParameterFloat      Type = 112
	ParameterActivate   Type = 113
	FileReady           Type = 120
	SectionReady        Type = 121
	FileCall            Type = 122
	LastSection         Type = 123
	FileAck             Type = 124
	Segment             Type = 125
	Directory           Type = 126
	ArchiveQuery        Type = 127
	firstPrivate        Type = 128
	firstLongTimeTagged Type = 30
)

// TestPattern is the value of a test command (7.2.6.14).
const TestPattern = 0x55AA

// Types lists the standard types in numerical order.
func Types() []Type {
	var all []Type
	for t, s := range table {
		if s != nil {
			all = append(all, Type(t))
		}
	}
	return all
}

// Mnemonic is the standard's name for the type, or its number if it has none.
func (t Type) Mnemonic() string {
	switch {
	case t.IsStandard():
		return t.spec().mnemonic
	case t.IsSecurity():
		return securityTypes[t].mnemonic
	}
	return strconv.Itoa(int(uint8(t)))
}

// String names the type in plain words.
func (t Type) String() string {
	if t.IsOfRelay() {
		return t.Message().String()
	}
	return typeWords(uint8(t), nil)
}

var typeWords = tabled(func(t uint8) message.Text { return Type(t).Message() })

// Message implements message.Source.
func (t Type) Message() message.Text {
	switch {
	case t.IsStandard():
		return t.spec().title
	case t.IsSecurity():
		return securityTypes[t].title
	case t.IsPrivate():
		return message.New("Private type %s", t.Mnemonic())
	}
	return message.New("Undefined type %s", t.Mnemonic())
}

// IsStandard reports one of the 58 types of 7.3, of the 9 that IEC 104 adds, or of a relay's that are known.
func (t Type) IsStandard() bool { return t.spec() != undefined }

// IsPrivate reports a type of the range that vendors define.
func (t Type) IsPrivate() bool {
	return (t >= firstPrivate && !t.IsOfRelay()) || t >= firstPrivateOfRelay
}

// IsMonitor reports process information in monitor direction (Table 8).
func (t Type) IsMonitor() bool {
	s := t.spec()
	return s != undefined && s.base < SingleCommand
}

// IsCommand reports process information in control direction (Table 9), with or without a time tag.
func (t Type) IsCommand() bool { return t.Base() >= SingleCommand && t.Base() <= BitstringCommand }

// IsSetPoint reports a set-point command.
func (t Type) IsSetPoint() bool { return t.Base() >= SetNormalized && t.Base() <= SetFloat }

// IsParameter reports a parameter of a measured value.
func (t Type) IsParameter() bool { return t >= ParameterNormal && t <= ParameterFloat }

// IsFile reports a file transfer type (Table 13), or one of a relay's records.
func (t Type) IsFile() bool {
	return (t >= FileReady && t <= ArchiveQuery) || (t >= RecordList && t < firstPrivateOfRelay)
}

// IsMeasured reports a normalized, scaled or floating-point measurement.
func (t Type) IsMeasured() bool {
	f := t.Family()
	return f == Normalized || f == Scaled || f == Float
}

// IsProtection reports an event of protection equipment, which is never static.
func (t Type) IsProtection() bool { return t.Base() >= ProtectionEvent && t.Base() <= ProtectionOutput }

// InInterrogation reports whether a point of this type answers a station interrogation (Table 17).
func (t Type) InInterrogation() bool { return t.IsMonitor() && t.WithoutTime().Permits(Interrogated) }

// WithoutTime is the type as which a point is sent when it has not changed. A relay's types have no such sibling.
func (t Type) WithoutTime() Type {
	if t.IsOfRelay() {
		return t
	}
	return t.Base()
}

// TakesGlobalAddress reports a type that may be sent to all stations (7.2.4).
func (t Type) TakesGlobalAddress() bool {
	return t == Interrogation || t == CounterCommand || t == ClockSync || t == ResetProcess
}

// Base is the type's sibling without a time tag. For a relay's type, it is the one that holds the same kind of value.
func (t Type) Base() Type {
	if s := t.spec(); s != undefined {
		return s.base
	}
	return t
}

// Family is the first type of the row of Table 15: types of one family may
// carry the same object.
func (t Type) Family() Type {
	base := t.Base()
	switch base {
	case PackedPoints:
		return SinglePoint
	case ProtectionEvent:
		return DoublePoint
	case BareNormalized:
		return Normalized
	default:
		return base
	}
}

// WithFullTime is the type's sibling with CP56Time2a, or t if it has none.
func (t Type) WithFullTime() Type {
	if t.IsOfRelay() {
		return t
	}
	for other := firstLongTimeTagged; other < EndOfInit; other++ {
		if other.Base() == t.Base() && other.TimeSize() == element.CP56 {
			return other
		}
	}
	return t
}

// TimeSize is the length of the type's time tag: 0, element.CP24, element.CP32 or element.CP56.
func (t Type) TimeSize() int {
	for _, p := range t.spec().parts {
		if p.has(keyTime) {
			return p.size
		}
	}
	return 0
}

// QualityBits are the quality bits that the type can carry.
func (t Type) QualityBits() (q element.Quality) {
	for _, p := range t.spec().parts {
		q |= p.quality
	}
	return q
}

// Permits reports whether 7.3 lists the cause for the type.
func (t Type) Permits(c Cause) bool { return t.spec().causes&(1<<c) != 0 }

// PermitsStructure reports whether 7.3 defines the type with this SQ bit and number of objects.
func (t Type) PermitsStructure(sq bool, n int) bool {
	switch t.spec().form {
	case one:
		return !sq && n == 1
	case list:
		return !sq
	case sequence:
		return sq || n == 0
	}
	return true
}

// Range gives the wire values of the type; it is zero for a type with no value.
func (t Type) Range() Range {
	if p := t.spec().valuePart(); p != nil {
		return p.values
	}
	return Range{}
}
