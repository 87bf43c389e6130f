package disturbance

import (
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
)

// Faults are what a relay does wrong on demand.
type Faults struct {
	LoseSamples bool // the second ASDU of each channel is left out
	Abort       bool // it ends the upload after the first channel
}

// Sender is the relay's side of one upload.
type Sender struct {
	record  *Record
	as      *Record // the addresses and the fault number under which it is offered
	faults  Faults
	channel int // that has been announced, or -1
	waiting []*asdu103.ASDU
	isSent  bool // the end of the whole record has been announced
}

// NewSender answers the order that has selected a record.
func NewSender(record *Record, selection *asdu103.ASDU, function uint8, faults Faults) *Sender {
	parameters := *record.Parameters
	parameters.CA = selection.CA
	parameters.Function = function
	parameters.Fault = selection.Fault

	s := &Sender{record: record, as: Begin(&parameters), faults: faults, channel: -1}
	s.waiting = []*asdu103.ASDU{&parameters}
	return s
}

// Refusal is a relay's answer to an order about a record that it cannot send.
func Refusal(order *asdu103.ASDU) *asdu103.ASDU {
	end := asdu103.RecordAborted
	if order.Upload.Order == asdu103.AbortRecord {
		end = asdu103.RecordCancelled
	}
	return Begin(order).order(asdu103.TransmissionEnd, end, 0)
}

// Fault is the number of the record.
func (s *Sender) Fault() uint16 { return s.as.Parameters.Fault }

// Pending reports an ASDU that waits to be sent.
func (s *Sender) Pending() bool { return len(s.waiting) > 0 }

// Next returns the octets of that ASDU.
func (s *Sender) Next() []byte {
	u := *s.waiting[0]
	s.waiting = s.waiting[1:]

	u.CA = s.as.Parameters.CA
	u.Function = s.as.Parameters.Function
	u.Fault = s.Fault()
	return u.Octets()
}

// Handle takes the master's next order or acknowledgement. It reports the end of the upload, and whether the master has the whole record.
func (s *Sender) Handle(u *asdu103.ASDU) (isOver, isTaken bool) {
	switch u.Upload.Order {
	case asdu103.RequestRecord:
		s.waiting = []*asdu103.ASDU{s.as.reply(asdu103.TagsReady)}
		s.waiting[0].Upload.Values = 0
	case asdu103.RequestTags:
		s.waiting = append(slices.Clone(s.record.Tags), s.end(asdu103.TagsSent))
	case asdu103.RequestChannel:
		s.sendChannel(u.Upload.Channel)
	case asdu103.AbortRecord:
		s.isSent = false
		s.waiting = []*asdu103.ASDU{s.end(asdu103.RecordCancelled)}
	case asdu103.AbortTags:
		s.waiting = []*asdu103.ASDU{s.end(asdu103.TagsDropped)}
	case asdu103.AbortChannel:
		s.waiting = []*asdu103.ASDU{s.endOfChannel(asdu103.ChannelDropped, u.Upload.Channel)}
	case asdu103.TagsTaken, asdu103.TagsNotTaken, asdu103.ChannelTaken, asdu103.ChannelNotTaken:
		s.announceNext()
	case asdu103.RecordTaken, asdu103.RecordNotTaken:
		return true, s.isSent && u.Upload.Order == asdu103.RecordTaken
	}
	return false, false
}

func (s *Sender) end(order asdu103.Order) *asdu103.ASDU { return s.endOfChannel(order, 0) }

func (s *Sender) endOfChannel(order asdu103.Order, channel asdu103.Channel) *asdu103.ASDU {
	return s.as.order(asdu103.TransmissionEnd, order, channel)
}

func (s *Sender) announceNext() {
	s.channel++
	switch {
	case s.faults.Abort && s.channel > 0:
		s.waiting = []*asdu103.ASDU{s.end(asdu103.RecordAborted)}
	case s.channel < len(s.record.Channels):
		s.waiting = []*asdu103.ASDU{s.record.Channels[s.channel].Parameters}
	default:
		s.isSent = true
		s.waiting = []*asdu103.ASDU{s.end(asdu103.RecordSent)}
	}
}

func (s *Sender) sendChannel(number asdu103.Channel) {
	isAnnounced := s.channel >= 0 && s.channel < len(s.record.Channels) && s.record.Channels[s.channel].Parameters.Upload.Channel == number
	if !isAnnounced {
		s.waiting = []*asdu103.ASDU{s.endOfChannel(asdu103.ChannelAborted, number)}
		return
	}

	runs := slices.Clone(s.record.Channels[s.channel].Runs)
	if s.faults.LoseSamples && len(runs) > 0 {
		lost := min(1, len(runs)-1)
		runs = slices.Delete(runs, lost, lost+1)
	}
	s.waiting = append(runs, s.endOfChannel(asdu103.ChannelSent, number))
}

// List returns the ASDU that lists some records.
func List(ca asdu.CA, function uint8, records []asdu103.Listed) *asdu103.ASDU {
	return &asdu103.ASDU{Type: asdu.RecordList, Cause: asdu103.Disturbance, CA: ca, Function: function, Records: records}
}
