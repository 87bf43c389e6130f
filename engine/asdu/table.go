package asdu

import "probe101/engine/message"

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
	title    message.Text
	base     Type // the sibling without time tag (Table 15), or the CP24 form of a protection type
	form     form
	causes   causes
	parts    []*part
}

type parts = []*part

// table holds the types of 7.3, and those that IEC 104 adds: 58 to 64, 107 and 127.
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

	58: {"C_SC_TA_1", "Single command with time", 45, one, cCommand, parts{sco, cp56}},
	59: {"C_DC_TA_1", "Double command with time", 46, one, cCommand, parts{dco, cp56}},
	60: {"C_RC_TA_1", "Step command with time", 47, one, cCommand, parts{rco, cp56}},
	61: {"C_SE_TA_1", "Normalized set point with time", 48, one, cCommand, parts{nva, qos, cp56}},
	62: {"C_SE_TB_1", "Scaled set point with time", 49, one, cCommand, parts{sva, qos, cp56}},
	63: {"C_SE_TC_1", "Float set point with time", 50, one, cCommand, parts{r32, qos, cp56}},
	64: {"C_BO_TA_1", "Bitstring command with time", 51, one, cCommand, parts{bsi, cp56}},

	70:  {"M_EI_NA_1", "End of initialization", 70, one, 1 << Initialized, parts{coi}},
	100: {"C_IC_NA_1", "Interrogation", 100, one, cCommand, parts{qoi}},
	101: {"C_CI_NA_1", "Counter interrogation", 101, one, cCommand, parts{qcc}},
	102: {"C_RD_NA_1", "Read ## type 102", 102, one, cRequest | cUnknown, nil},
	103: {"C_CS_NA_1", "Clock synchronization", 103, one, cActivate | cSpont, parts{cp56}},
	104: {"C_TS_NA_1", "Test command", 104, one, cActivate, parts{fbp}},
	105: {"C_RP_NA_1", "Reset process", 105, one, cActivate, parts{qrp}},
	106: {"C_CD_NA_1", "Delay acquisition", 106, one, cActivate | cSpont, parts{delay}},
	107: {"C_TS_TA_1", "Test command with time", 104, one, cActivate, parts{tsc, cp56}},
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
	127: {"F_SC_NB_1", "Archive query", 127, one, cFile, parts{nof, cp56, until}},
}

var undefined = &spec{}

func (t Type) spec() *spec {
	s := table[uint8(t)]
	if t.IsOfRelay() {
		s = relayTable[uint8(t)]
	}
	if s == nil {
		return undefined
	}
	return s
}

func (s *spec) valuePart() *part {
	if len(s.parts) > 0 && s.parts[0].has(keyValue) {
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

// keys says which fields of an Object the type fills.
func (s *spec) keys() (all keys) {
	for _, p := range s.parts {
		all |= p.keys
	}
	return all
}
