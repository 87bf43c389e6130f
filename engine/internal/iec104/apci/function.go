package apci

import (
	"fmt"

	"probe101/engine/message"
)

// Function is the first control octet of a U frame.
type Function uint8

// The control functions (104, 5.2 and 5.3).
const (
	StartAct Function = 0x07
	StartCon Function = 0x0B
	StopAct  Function = 0x13
	StopCon  Function = 0x23
	TestAct  Function = 0x43
	TestCon  Function = 0x83
)

type functionWords struct {
	name    string
	meaning message.Text
}

var words = map[Function]functionWords{
	StartAct: {"STARTDT act", "Start data transfer"},
	StartCon: {"STARTDT con", "Data transfer started"},
	StopAct:  {"STOPDT act", "Stop data transfer"},
	StopCon:  {"STOPDT con", "Data transfer stopped"},
	TestAct:  {"TESTFR act", "Test the connection"},
	TestCon:  {"TESTFR con", "Connection works"},
}

// IsKnown reports one of the six functions.
func (f Function) IsKnown() bool {
	_, known := words[f]
	return known
}

// String is the function's name in the standard.
func (f Function) String() string {
	if !f.IsKnown() {
		return fmt.Sprintf("function %02X", uint8(f))
	}
	return words[f].name
}

// Meaning gives the function in plain words.
func (f Function) Meaning() message.Text {
	if !f.IsKnown() {
		return "Undefined control"
	}
	return words[f].meaning
}

// IsAct reports a function that must be confirmed.
func (f Function) IsAct() bool { return f == StartAct || f == StopAct || f == TestAct }

// Confirmation returns the con to an act, whose bit is the next higher one.
func (f Function) Confirmation() Function {
	const formatBits = 0b11
	return (f&^formatBits)<<1 | formatBits
}

// Frame returns the function's U frame.
func (f Function) Frame() []byte { return []byte{startOctet, controlSize, byte(f), 0, 0, 0} }
