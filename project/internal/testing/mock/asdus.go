package mock

import "fmt"

// The states of a double point or command.
const (
	Off = 1
	On  = 2
)

// Causes, with the P/N and test bits where they are set.
const (
	Spontaneous  = 0x03
	Activation   = 0x06
	Confirmation = 0x07
	Termination  = 0x0A
	Remote       = 0x0B
	Local        = 0x0C
	Interrogated = 0x14
	Refusal      = 0x47
	UnknownIOA   = 0x6F
	TestEvent    = 0x83
)

// Select is the S/E bit.
const Select = 0x80

// ASDU is one object at common address 1, in hex.
func ASDU(kind, cause, ioa int, elements string) string {
	return fmt.Sprintf("%02X 01 %02X 00 0100 %02X%02X00 %s", kind, cause, ioa&0xFF, ioa>>8, elements)
}

// Command is a double command, or its mirror.
func Command(cause, ioa, dco int) string { return ASDU(46, cause, ioa, fmt.Sprintf("%02X", dco)) }

// State is a double point without a time tag.
func State(cause, ioa, dpi int) string { return ASDU(3, cause, ioa, fmt.Sprintf("%02X", dpi)) }

// Event is a double point with a time tag, such as NOW.
func Event(cause, ioa, dpi int, tag string) string {
	return ASDU(31, cause, ioa, fmt.Sprintf("%02X %s", dpi, tag))
}

// Interrogation is that of the station, or its mirror.
func Interrogation(cause int) string { return ASDU(100, cause, 0, "14") }

// These are steps of a script.

// Sent is an ASDU of the server's.
func Sent(asdu string) string { return "S " + asdu + ";" }

// Asked is a command with the answer to it.
func Asked(ioa, dco, answer int) string {
	return "C " + Command(Activation, ioa, dco) + ";" + Sent(Command(answer, ioa, dco))
}

// Ended is a command's termination.
func Ended(ioa, dco int) string { return Sent(Command(Termination, ioa, dco)) }

// Interrogates is a whole interrogation, which finds some double points off.
func Interrogates(ioas ...int) string {
	script := "C " + Interrogation(Activation) + ";" + Sent(Interrogation(Confirmation))
	for _, ioa := range ioas {
		script += Sent(State(Interrogated, ioa, Off))
	}
	return script + Sent(Interrogation(Termination))
}
