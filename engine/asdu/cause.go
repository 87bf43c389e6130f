package asdu

import "probe101/engine/message"

// Cause is a cause of transmission (Table 14).
type Cause uint16

// The causes. Groups follow Interrogated and CounterRequested in order.
const (
	Cyclic           Cause = 1
	Background       Cause = 2
	Spontaneous      Cause = 3
	Initialized      Cause = 4
	Requested        Cause = 5
	Activation       Cause = 6
	Confirmation     Cause = 7
	Deactivation     Cause = 8
	Deactivated      Cause = 9
	Termination      Cause = 10
	ReturnRemote     Cause = 11
	ReturnLocal      Cause = 12
	FileTransfer     Cause = 13
	Interrogated     Cause = 20
	CounterRequested Cause = 37
	UnknownType      Cause = 44
	UnknownCause     Cause = 45
	UnknownCA        Cause = 46
	UnknownIOA       Cause = 47
)

const (
	maxCause            = 63
	interrogationGroups = 16
	counterGroups       = 4
)

// IsInterrogated reports an answer to a station or group interrogation.
func (c Cause) IsInterrogated() bool {
	return c >= Interrogated && c <= Interrogated+interrogationGroups
}

// IsCounterRequested reports an answer to a counter interrogation.
func (c Cause) IsCounterRequested() bool {
	return c >= CounterRequested && c <= CounterRequested+counterGroups
}

// IsUnknown reports one of the refusals of 7.2.3.
func (c Cause) IsUnknown() bool { return c >= UnknownType && c <= UnknownIOA }

func (c Cause) isOfCommand() bool { return c >= Activation && c <= Termination }

func (c Cause) isOfChange() bool { return c == Spontaneous || c == ReturnRemote || c == ReturnLocal }

var causeNames = [maxCause + 1]message.Text{
	Cyclic:           "cyclic",
	Background:       "background scan",
	Spontaneous:      "spontaneous",
	Initialized:      "initialized",
	Requested:        "request ## cause 5",
	Activation:       "activation",
	Confirmation:     "confirmation",
	Deactivation:     "deactivation",
	Deactivated:      "deactivation confirmed",
	Termination:      "termination",
	ReturnRemote:     "after a remote command",
	ReturnLocal:      "after a local command",
	FileTransfer:     "file transfer",
	Interrogated:     "station interrogation",
	CounterRequested: "general counter request",
	UnknownType:      "unknown type",
	UnknownCause:     "unknown cause",
	UnknownCA:        "unknown common address",
	UnknownIOA:       "unknown object address",
}

func (c Cause) String() string {
	if c >= firstOfRelay {
		return c.Message().String()
	}
	return causeWords(uint8(c), nil)
}

var causeWords = tabled(func(cause uint8) message.Text { return Cause(cause).Message() })

// Message implements message.Source.
func (c Cause) Message() message.Text {
	switch {
	case c <= maxCause && causeNames[c] != "":
		return causeNames[c]
	case c >= firstOfRelay && relayCauseNames[uint8(c)] != "":
		return relayCauseNames[uint8(c)]
	case c.IsInterrogated():
		return message.New("group %d interrogation", c-Interrogated)
	case c.IsCounterRequested():
		return message.New("group %d counter request", c-CounterRequested)
	}
	return message.New("cause %d", c)
}

// causes is a set of causes, one bit each.
type causes uint64

const (
	cCyclic        causes = 1 << Cyclic
	cSpont         causes = 1 << Spontaneous
	cRequest       causes = 1 << Requested
	cReturn        causes = 1<<ReturnRemote | 1<<ReturnLocal
	cGroups        causes = (1<<(1+interrogationGroups) - 1) << Interrogated
	cCounterGroups causes = (1<<(1+counterGroups) - 1) << CounterRequested
	cUnknown       causes = 1<<UnknownType | 1<<UnknownCause | 1<<UnknownCA | 1<<UnknownIOA

	cEvent    = cSpont | cRequest
	cStatic   = cEvent | 1<<Background | cGroups
	cCounter  = cSpont | cCounterGroups
	cActivate = 1<<Activation | 1<<Confirmation | cUnknown
	cToggle   = cActivate | 1<<Deactivation | 1<<Deactivated
	cCommand  = cToggle | 1<<Termination
	cFile     = 1<<FileTransfer | cUnknown
)
