package ft12

import "probe101/engine/message"

// Control is a frame's control field.
type Control uint8

// The bits of the control field. FCB and FCV belong to primary frames, ACD
// and DFC to secondary ones.
const (
	DIR Control = 0x80
	PRM Control = 0x40
	FCB Control = 0x20
	FCV Control = 0x10
	ACD Control = 0x20
	DFC Control = 0x10
)

// Request is a function code of a primary station (Tables 3 and 4).
type Request uint8

// The primary functions.
const (
	ResetLink    Request = 0
	ResetProcess Request = 1
	TestLink     Request = 2
	SendConfirm  Request = 3
	SendNoReply  Request = 4
	// ResetFrameCount is a relay's. To a relay, ResetLink also means: drop what waits to be sent (103, 6.2).
	ResetFrameCount Request = 7
	AccessDemand    Request = 8
	RequestStatus   Request = 9
	RequestClass1   Request = 10
	RequestClass2   Request = 11
)

// Reply is a function code of a secondary station (Tables 3 and 4).
type Reply uint8

// The secondary functions.
const (
	Ack            Reply = 0
	Nack           Reply = 1
	UserData       Reply = 8
	NoData         Reply = 9
	Status         Reply = 11
	NotFunctioning Reply = 14
	NotImplemented Reply = 15
)

// Has reports whether the given bit is set.
func (c Control) Has(bit Control) bool { return c&bit != 0 }

// With sets the given bit if on is true.
func (c Control) With(bit Control, on bool) Control {
	if on {
		return c | bit
	}
	return c
}

// Request is the function of a primary frame.
func (c Control) Request() Request { return Request(c & 0x0F) }

// Reply is the function of a secondary frame.
func (c Control) Reply() Reply { return Reply(c & 0x0F) }

// Control returns the control field of a primary frame with this function.
func (r Request) Control(fcb bool) Control {
	c := PRM | Control(r)
	if !r.Counted() {
		return c
	}
	return (c | FCV).With(FCB, fcb)
}

// Counted reports whether the function is sent with FCV set.
func (r Request) Counted() bool { return r == TestLink || r == SendConfirm || r.IsPoll() }

// IsPoll reports a request for class 1 or class 2 data.
func (r Request) IsPoll() bool { return r == RequestClass1 || r == RequestClass2 }

// Permits reports whether Tables 3 and 4 allow the reply to this request.
func (r Request) Permits(reply Reply) bool {
	switch {
	case r == SendNoReply:
		return false
	case reply == NotFunctioning || reply == NotImplemented:
		return true
	case r <= SendConfirm || r == ResetFrameCount:
		return reply == Ack || reply == Nack
	case r.IsPoll():
		return reply == UserData || reply == NoData
	}
	return (r == AccessDemand || r == RequestStatus) && reply == Status
}

// Answer reads a secondary frame or single character as the reply to r.
func (r Request) Answer(f Frame) Reply {
	switch {
	case f.Kind != Single:
		return f.Control.Reply()
	case r.IsPoll():
		return NoData
	case f.IsA2():
		return Nack
	}
	return Ack
}

var requestNames = [16]message.Text{
	ResetLink: "Reset link", ResetProcess: "Reset user process", TestLink: "Test link",
	SendConfirm: "Send data", SendNoReply: "Send data, no reply", AccessDemand: "Request access demand",
	RequestStatus: "Request link status", RequestClass1: "Poll class 1", RequestClass2: "Poll class 2",
}

var replyNames = [16]message.Text{
	Ack: "Acknowledged", Nack: "Not accepted, link busy", UserData: "Data", NoData: "No data",
	Status: "Link status", NotFunctioning: "Link service not functioning", NotImplemented: "Link service not implemented",
}

func (r Request) String() string { return r.Message().String() }
func (r Reply) String() string   { return r.Message().String() }

// Message implements message.Source.
func (r Request) Message() message.Text { return functionName(&requestNames, uint8(r)) }

// Message implements message.Source.
func (r Reply) Message() message.Text { return functionName(&replyNames, uint8(r)) }

func functionName(names *[16]message.Text, code uint8) message.Text {
	if name := names[code&0x0F]; name != "" {
		return name
	}
	return message.New("Reserved function %d", code)
}
