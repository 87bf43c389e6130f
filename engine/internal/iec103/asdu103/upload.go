package asdu103

import "probe101/engine/message"

// Upload holds the elements of ASDUs 24 to 31, but for the fault number.
type Upload struct {
	Order   Order
	Values  uint8 // TOV
	Channel Channel

	GridFault uint16 // NOF
	Channels  uint8  // NOC
	Length    uint16 // NOE: the samples of each channel
	Interval  uint16 // INT, in microseconds

	Primary, Secondary float32 // RPV and RSV
	Factor             float32 // RFA

	Position uint16 // TAP, or NFE
	Tags     []Tag
	Samples  []uint16
}

// Instantaneous is the one type of values that there is.
const Instantaneous = 1

// Tag is a signal's state at a sample of a record.
type Tag struct {
	Function, Information uint8
	State                 State
}

// Order is TOO (7.2.6.26).
type Order uint8

// What the master orders, how the relay ends, and what the master acknowledges.
const (
	SelectFault    Order = 1
	RequestRecord  Order = 2
	AbortRecord    Order = 3
	RequestChannel Order = 8
	AbortChannel   Order = 9
	RequestTags    Order = 16
	AbortTags      Order = 17
	RequestList    Order = 24

	RecordSent      Order = 32
	RecordCancelled Order = 33
	RecordAborted   Order = 34
	ChannelSent     Order = 35
	ChannelDropped  Order = 36
	ChannelAborted  Order = 37
	TagsSent        Order = 38
	TagsDropped     Order = 39
	TagsAborted     Order = 40

	RecordTaken     Order = 64 // the relay may now delete it
	RecordNotTaken  Order = 65
	ChannelTaken    Order = 66
	ChannelNotTaken Order = 67
	TagsTaken       Order = 68
	TagsNotTaken    Order = 69
)

var orderNames = map[Order]message.Text{
	SelectFault:     "select the fault",
	RequestRecord:   "send the record",
	AbortRecord:     "abort the record",
	RequestChannel:  "send the channel",
	AbortChannel:    "abort the channel",
	RequestTags:     "send the tags",
	AbortTags:       "abort the tags",
	RequestList:     "send the list",
	RecordSent:      "end of the record",
	RecordCancelled: "record aborted by the master",
	RecordAborted:   "record aborted by the relay",
	ChannelSent:     "end of the channel",
	ChannelDropped:  "channel aborted by the master",
	ChannelAborted:  "channel aborted by the relay",
	TagsSent:        "end of the tags",
	TagsDropped:     "tags aborted by the master",
	TagsAborted:     "tags aborted by the relay",
	RecordTaken:     "record taken, so it may be deleted",
	RecordNotTaken:  "record not taken, so it stays",
	ChannelTaken:    "channel taken",
	ChannelNotTaken: "channel not taken",
	TagsTaken:       "tags taken",
	TagsNotTaken:    "tags not taken",
}

// Message implements message.Source.
func (o Order) Message() message.Text {
	if name, known := orderNames[o]; known {
		return message.New("%s (%d)", name, uint8(o))
	}
	return message.New("order %d", uint8(o))
}

// Channel is ACC (7.2.6.1).
type Channel uint8

var channelNames = [...]string{1: "IL1", "IL2", "IL3", "IN", "VL1E", "VL2E", "VL3E", "VEN"}

// IsStandard reports one of the eight channels that have a name.
func (c Channel) IsStandard() bool { return c > 0 && int(c) < len(channelNames) }

// Message implements message.Source.
func (c Channel) Message() message.Text {
	if c.IsStandard() {
		return message.New("channel %d (%s)", uint8(c), channelNames[c])
	}
	return message.New("channel %d", uint8(c))
}
