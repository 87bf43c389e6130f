package asdu

import (
	"strconv"
	"strings"

	"probe101/engine/element"
)

// Type is a type identification (7.2.1).
type Type uint8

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
	firstPrivate        Type = 128
	firstLongTimeTagged Type = 30
)

// TestPattern is the value of a test command (7.2.6.14).
const TestPattern = 0x55AA

// form is the set of structures that 7.3 defines for a type.
type form uint8

const (
	one      form = iota // a single object, SQ = 0
	list                 // several objects, SQ = 0
	either               // several objects, SQ = 0 or 1
	sequence             // SQ = 1 only
)

type spec struct {
	mnemonic string
	title    string
	base     Type // the sibling without time tag (Table 15), or the CP24 form of a protection type
	form     form
	causes   causes
	parts    []*part
}

type parts = []*part

// table holds the types of 7.3.
var table = [256]*spec{
	1:  {"M_SP_NA_1", "Single point", 1, either, cStatic | cReturn, parts{siq}},
	2:  {"M_SP_TA_1", "Single point, short time", 1, list, cEvent | cReturn, parts{siq, cp24}},
	3:  {"M_DP_NA_1", "Double point", 3, either, cStatic | cReturn, parts{diq}},
	4:  {"M_DP_TA_1", "Double point, short time", 3, list, cEvent | cReturn, parts{diq, cp24}},
	5:  {"M_ST_NA_1", "Step position", 5, either, cStatic | cReturn, parts{vti, qds}},
	6:  {"M_ST_TA_1", "Step position, short time", 5, list, cEvent | cReturn, parts{vti, qds, cp24}},
	7:  {"M_BO_NA_1", "Bitstring", 7, either, cStatic, parts{bsi, qds}},
	8:  {"M_BO_TA_1", "Bitstring, short time", 7, list, cEvent, parts{bsi, qds, cp24}},
	9:  {"M_ME_NA_1", "Normalized value", 9, either, cStatic | cCyclic, parts{nva, qds}},
	10: {"M_ME_TA_1", "Normalized value, short time", 9, list, cEvent, parts{nva, qds, cp24}},
	11: {"M_ME_NB_1", "Scaled value", 11, either, cStatic | cCyclic, parts{sva, qds}},
	12: {"M_ME_TB_1", "Scaled value, short time", 11, list, cEvent, parts{sva, qds, cp24}},
	13: {"M_ME_NC_1", "Float value", 13, either, cStatic | cCyclic, parts{r32, qds}},
	14: {"M_ME_TC_1", "Float value, short time", 13, list, cEvent, parts{r32, qds, cp24}},
	15: {"M_IT_NA_1", "Counter", 15, either, cCounter, parts{bcr}},
	16: {"M_IT_TA_1", "Counter, short time", 15, list, cCounter, parts{bcr, cp24}},
	17: {"M_EP_TA_1", "Protection event, short time", 17, list, cSpont, parts{sep, elapsed, cp24}},
	18: {"M_EP_TB_1", "Protection start, short time", 18, one, cSpont, parts{spe, qdp, elapsed, cp24}},
	19: {"M_EP_TC_1", "Protection output, short time", 19, one, cSpont, parts{oci, qdp, elapsed, cp24}},
	20: {"M_PS_NA_1", "Packed single points", 20, either, cStatic | cReturn, parts{scd, qds}},
	21: {"M_ME_ND_1", "Normalized value, no quality", 21, either, cStatic | cCyclic, parts{nva}},
	30: {"M_SP_TB_1", "Single point with time", 1, list, cEvent | cReturn, parts{siq, cp56}},
	31: {"M_DP_TB_1", "Double point with time", 3, list, cEvent | cReturn, parts{diq, cp56}},
	32: {"M_ST_TB_1", "Step position with time", 5, list, cEvent | cReturn, parts{vti, qds, cp56}},
	33: {"M_BO_TB_1", "Bitstring with time", 7, list, cEvent, parts{bsi, qds, cp56}},
	34: {"M_ME_TD_1", "Normalized value with time", 9, list, cEvent, parts{nva, qds, cp56}},
	35: {"M_ME_TE_1", "Scaled value with time", 11, list, cEvent, parts{sva, qds, cp56}},
	36: {"M_ME_TF_1", "Float value with time", 13, list, cEvent, parts{r32, qds, cp56}},
	37: {"M_IT_TB_1", "Counter with time", 15, list, cCounter, parts{bcr, cp56}},
	38: {"M_EP_TD_1", "Protection event with time", 17, list, cSpont, parts{sep, elapsed, cp56}},
	39: {"M_EP_TE_1", "Protection start with time", 18, one, cSpont, parts{spe, qdp, elapsed, cp56}},
	40: {"M_EP_TF_1", "Protection output with time", 19, one, cSpont, parts{oci, qdp, elapsed, cp56}},

	45: {"C_SC_NA_1", "Single command", 45, one, cCommand, parts{sco}},
	46: {"C_DC_NA_1", "Double command", 46, one, cCommand, parts{dco}},
	47: {"C_RC_NA_1", "Step command", 47, one, cCommand, parts{rco}},
	48: {"C_SE_NA_1", "Normalized set point", 48, one, cCommand, parts{nva, qos}},
	49: {"C_SE_NB_1", "Scaled set point", 49, one, cCommand, parts{sva, qos}},
	50: {"C_SE_NC_1", "Float set point", 50, one, cCommand, parts{r32, qos}},
	51: {"C_BO_NA_1", "Bitstring command", 51, one, cCommand, parts{bsi}},

	70:  {"M_EI_NA_1", "End of initialization", 70, one, 1 << Initialized, parts{coi}},
	100: {"C_IC_NA_1", "Interrogation", 100, one, cCommand, parts{qoi}},
	101: {"C_CI_NA_1", "Counter interrogation", 101, one, cCommand, parts{qcc}},
	102: {"C_RD_NA_1", "Read", 102, one, cRequest | cUnknown, nil},
	103: {"C_CS_NA_1", "Clock synchronization", 103, one, cActivate | cSpont, parts{cp56}},
	104: {"C_TS_NA_1", "Test command", 104, one, cActivate, parts{fbp}},
	105: {"C_RP_NA_1", "Reset process", 105, one, cActivate, parts{qrp}},
	106: {"C_CD_NA_1", "Delay acquisition", 106, one, cActivate | cSpont, parts{delay}},
	110: {"P_ME_NA_1", "Normalized parameter", 110, one, cActivate | cGroups, parts{nva, qpm}},
	111: {"P_ME_NB_1", "Scaled parameter", 111, one, cActivate | cGroups, parts{sva, qpm}},
	112: {"P_ME_NC_1", "Float parameter", 112, one, cActivate | cGroups, parts{r32, qpm}},
	113: {"P_AC_NA_1", "Parameter activation", 113, one, cToggle, parts{qpa}},

	120: {"F_FR_NA_1", "File ready", 120, one, cFile, parts{nof, lof, frq}},
	121: {"F_SR_NA_1", "Section ready", 121, one, cFile, parts{nof, nos, lof, srq}},
	122: {"F_SC_NA_1", "File call", 122, one, cFile | cRequest, parts{nof, nos, scq}},
	123: {"F_LS_NA_1", "End of section or file", 123, one, cFile, parts{nof, nos, lsq, chs}},
	124: {"F_AF_NA_1", "File acknowledgement", 124, one, cFile, parts{nof, nos, afq}},
	125: {"F_SG_NA_1", "Segment", 125, one, cFile, parts{nof, nos, segment}},
	126: {"F_DR_TA_1", "Directory", 126, sequence, cEvent, parts{nof, lof, sof, cp56}},
}

var undefined = &spec{}

func (t Type) spec() *spec {
	if s := table[t]; s != nil {
		return s
	}
	return undefined
}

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

// ParseType reads a type as people write it: 13, <13>, M_ME_NC_1, m_me_nc, or
// a number followed by words. Numbers of the private range are accepted.
func ParseType(text string) (Type, bool) {
	word := strings.ToUpper(strings.TrimLeft(strings.TrimSpace(text), "<([ "))
	word = strings.TrimLeft(strings.TrimPrefix(word, "TI"), " ")
	rest := strings.TrimLeft(word, "0123456789")
	if n, err := strconv.ParseUint(word[:len(word)-len(rest)], 10, 8); err == nil {
		fraction := len(rest) > 1 && (rest[0] == '.' || rest[0] == ',') && strings.ContainsAny(strings.Fields(rest)[0], "123456789")
		return Type(n), !fraction && (Type(n).IsStandard() || Type(n).IsPrivate())
	}
	if end := strings.IndexAny(word, " <>()[]:"); end > 0 {
		word = word[:end]
	}
	for t, s := range table {
		if s != nil && (word == s.mnemonic || word == strings.TrimSuffix(s.mnemonic, "_1")) {
			return Type(t), true
		}
	}
	return 0, false
}

// Mnemonic is the standard's name for the type, or its number if it has none.
func (t Type) Mnemonic() string {
	if !t.IsStandard() {
		return strconv.Itoa(int(t))
	}
	return t.spec().mnemonic
}

// String names the type in plain words.
func (t Type) String() string {
	switch {
	case t.IsStandard():
		return t.spec().title
	case t.IsPrivate():
		return "Private type " + t.Mnemonic()
	}
	return "Undefined type " + t.Mnemonic()
}

// IsStandard reports one of the 58 types of 7.3.
func (t Type) IsStandard() bool { return table[t] != nil }

// IsPrivate reports a type of the range that vendors define.
func (t Type) IsPrivate() bool { return t >= firstPrivate }

// IsMonitor reports process information in monitor direction (Table 8).
func (t Type) IsMonitor() bool { return t < SingleCommand && t.IsStandard() }

// IsCommand reports process information in control direction (Table 9).
func (t Type) IsCommand() bool { return t >= SingleCommand && t <= BitstringCommand }

// IsSetPoint reports a set-point command.
func (t Type) IsSetPoint() bool { return t >= SetNormalized && t <= SetFloat }

// IsParameter reports a parameter of a measured value.
func (t Type) IsParameter() bool { return t >= ParameterNormal && t <= ParameterFloat }

// IsFile reports a file transfer type (Table 13).
func (t Type) IsFile() bool { return t >= FileReady && t <= Directory }

// IsMeasured reports a normalized, scaled or floating-point measurement.
func (t Type) IsMeasured() bool {
	f := t.Family()
	return f == Normalized || f == Scaled || f == Float
}

// IsProtection reports an event of protection equipment, which is never static.
func (t Type) IsProtection() bool { return t.Base() >= ProtectionEvent && t.Base() <= ProtectionOutput }

// InInterrogation reports whether a point of this type answers a station interrogation (Table 17).
func (t Type) InInterrogation() bool { return t.IsMonitor() && t.Base().Permits(Interrogated) }

// TakesGlobalAddress reports a type that may be sent to all stations (7.2.4).
func (t Type) TakesGlobalAddress() bool {
	return t == Interrogation || t == CounterCommand || t == ClockSync || t == ResetProcess
}

// Base is the type's sibling without a time tag.
func (t Type) Base() Type {
	if !t.IsStandard() {
		return t
	}
	return t.spec().base
}

// Family is the first type of the row of Table 15: types of one family may
// carry the same object.
func (t Type) Family() Type {
	switch base := t.Base(); base {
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
	for other := firstLongTimeTagged; other.IsMonitor(); other++ {
		if other.Base() == t.Base() {
			return other
		}
	}
	return t
}

// TimeSize is the length of the type's time tag: 0, element.CP24 or element.CP56.
func (t Type) TimeSize() int {
	for _, p := range t.spec().parts {
		if p.keys&keyTime != 0 {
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

// Range is the set of values that a type can carry.
type Range struct {
	Min, Max float64
	Step     float64 // 0 for floating point
}

// Range gives the wire values of the type; it is zero for a type with no value.
func (t Type) Range() Range {
	if p := t.spec().valuePart(); p != nil {
		return p.values
	}
	return Range{}
}

func (s *spec) valuePart() *part {
	if len(s.parts) > 0 && s.parts[0].keys&keyValue != 0 {
		return s.parts[0]
	}
	return nil
}

// size is the length of one object after its address, without a segment's data.
func (s *spec) size() (n int) {
	for _, p := range s.parts {
		n += p.size
	}
	return n
}
