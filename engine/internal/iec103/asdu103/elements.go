package asdu103

import (
	"math"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/message"
)

// Measurand is MEA (7.2.6.8): a fraction of full scale above three flags.
type Measurand uint16

const (
	overflowBit    Measurand = 1
	errorBit       Measurand = 2
	measurandShift           = 3
	measurandSteps           = 4096
)

// NewMeasurand takes a fraction from -1 to just under 1. An invalid value gets ER.
func NewMeasurand(fraction float64, q element.Quality) Measurand {
	m := Measurand(int16(math.Round(fraction*measurandSteps)) << measurandShift)
	if q&element.Overflow != 0 {
		m |= overflowBit
	}
	if q&element.Invalid != 0 {
		m |= errorBit
	}
	return m
}

func (m Measurand) fraction() float64 { return float64(int16(m)>>measurandShift) / measurandSteps }

func (m Measurand) quality() element.Quality {
	var q element.Quality
	if m&overflowBit != 0 {
		q |= element.Overflow
	}
	if m&errorBit != 0 {
		q |= element.Invalid
	}
	return q
}

func (m Measurand) mnemonics() []string {
	var names []string
	if m&overflowBit != 0 {
		names = append(names, "OV")
	}
	if m&errorBit != 0 {
		names = append(names, "ER")
	}
	return names
}

// flags has nothing to say of a good value.
func (m Measurand) flags() message.Text {
	return message.JoinFilled(", ", when(m&overflowBit != 0, "overflow"), when(m&errorBit != 0, "invalid"))
}

// Message implements message.Source.
func (m Measurand) Message() message.Text {
	return message.JoinFilled(", ", message.Literal(asdu.Normalized.ValueText(m.fraction())), m.flags())
}

// Message implements message.Source.
func (s State) Message() message.Text { return asdu.RelayEvent.ValueMessage(s.value()) }

// Message implements message.Source.
func (r RelativeTime) Message() message.Text {
	if r == LongestRelative {
		return message.New("at least %d ms", uint16(r))
	}
	return message.New("%d ms", uint16(r))
}

// Status is SOF (7.2.6.24).
type Status uint8

// The bits of a Status.
const (
	Tripped      Status = 1
	BeingSent    Status = 2
	InTestMode   Status = 4
	OtherTrigger Status = 8
)

// Message implements message.Source.
func (s Status) Message() message.Text {
	marks := message.JoinFilled(", ",
		when(s&Tripped != 0, "trip"),
		when(s&InTestMode != 0, "test"),
		when(s&OtherTrigger != 0, "other trigger"),
		when(s&BeingSent != 0, "in transfer"))
	if marks == "" {
		return "no trip"
	}
	return marks
}

// In a directory of IEC 101, the low bits count from 1 through trip, test and other trigger (101, Table 20).
const (
	inTransferOfFile = 0x80
	marksOfFile      = 0x1F
)

// OfFile is the same status as a directory of files has it.
func (s Status) OfFile() uint8 {
	status := 1 + uint8(s&Tripped|(s&(InTestMode|OtherTrigger))>>1)
	if s&BeingSent != 0 {
		status |= inTransferOfFile
	}
	return status
}

// StatusOfFile undoes OfFile, but for the mark of a transfer.
func StatusOfFile(status uint8) Status {
	marks := Status(max(1, status&marksOfFile) - 1)
	return marks&Tripped | marks<<1&(InTestMode|OtherTrigger)
}

func when(holds bool, text message.Text) message.Text {
	if holds {
		return text
	}
	return ""
}

// counted is the value of a counter. Sources give its sign, but not how a negative value is coded, so such a one is invalid.
func (u *ASDU) counted() (float64, element.Quality) {
	const signBit = 1 << 28
	value := float64(u.Total & (signBit - 1))
	if u.Total&signBit != 0 {
		return -value, element.Invalid
	}
	return value, 0
}
