package asdu

import (
	"probe101/engine/element"
	"probe101/engine/message"
)

// Profile104 has the field sizes that IEC 104 fixes (104, 9.5).
var Profile104 = Profile{COT: 2, CA: 2, IOA: 3}

// IsTimedCommand reports a command with a time tag: types 58 to 64.
func (t Type) IsTimedCommand() bool { return t.IsCommand() && t.TimeSize() > 0 }

// IsOnlyIn104 reports a type that IEC 101 does not have.
func (t Type) IsOnlyIn104() bool {
	return t.IsTimedCommand() || t == TimedTestCommand || t == ArchiveQuery
}

// IsOnlyIn101 reports a type that IEC 104 does not permit (104, clause 6).
func (t Type) IsOnlyIn101() bool {
	return t.TimeSize() == element.CP24 || t == TestCommand || t == DelayAcquisition
}

// IsSecurity reports a type of IEC 60870-5-7. Such a type has a name, but its objects are not read.
func (t Type) IsSecurity() bool { return !t.IsOfRelay() && securityTypes[t].mnemonic != "" }

var securityTypes = [256]struct {
	mnemonic string
	title    message.Text
}{
	41: {"S_IT_TC_1", "Security statistics"},
	81: {"S_CH_NA_1", "Authentication challenge"},
	82: {"S_RP_NA_1", "Authentication reply"},
	83: {"S_AR_NA_1", "Authentication in aggressive mode"},
	84: {"S_KR_NA_1", "Request for the session key's status"},
	85: {"S_KS_NA_1", "Status of the session key"},
	86: {"S_KC_NA_1", "Change of the session key"},
	87: {"S_ER_NA_1", "Authentication error"},
	90: {"S_US_NA_1", "Change of a user's status"},
	91: {"S_UQ_NA_1", "Request to change the update key"},
	92: {"S_UR_NA_1", "Reply on changing the update key"},
	93: {"S_UK_NA_1", "Symmetric change of the update key"},
	94: {"S_UA_NA_1", "Asymmetric change of the update key"},
	95: {"S_UC_NA_1", "Confirmation of the update key"},
}
