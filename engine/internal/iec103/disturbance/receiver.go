package disturbance

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
)

// mostTries is how often a relay may offer a channel or the tags again, before the upload is given up.
const mostTries = 3

// Receiver is the master's side of one upload. It leaves the last acknowledgement to its caller, who must store the record first.
type Receiver struct {
	// Record is nil until the relay has said that it is ready.
	Record *Record
	// End is how the relay ended the upload, or 0 while it runs.
	End asdu103.Order

	selected *Record // stands in for it in the orders before that
	failures int
}

// NewReceiver is for the record of one fault.
func NewReceiver(ca asdu.CA, function uint8, fault uint16) *Receiver {
	wanted := &asdu103.ASDU{CA: ca, Function: function, Fault: fault}
	wanted.Upload.Values = asdu103.Instantaneous
	return &Receiver{selected: Begin(wanted)}
}

// Order returns an order about the whole record.
func (r *Receiver) Order(order asdu103.Order) *asdu103.ASDU {
	return r.selected.order(asdu103.RecordOrder, order, 0)
}

// Acknowledgement returns the last word on the whole record.
func (r *Receiver) Acknowledgement(order asdu103.Order) *asdu103.ASDU {
	return r.selected.order(asdu103.RecordAck, order, 0)
}

// Concerns reports an ASDU of the relay's about this record.
func (r *Receiver) Concerns(u *asdu103.ASDU) bool { return u.Type.IsFile() && r.selected.Concerns(u) }

// IsStuck reports a relay that goes on offering what it cannot send whole.
func (r *Receiver) IsStuck() bool {
	return r.Record != nil && r.failures > mostTries*(1+int(r.Record.Parameters.Upload.Channels))
}

// Handle takes an ASDU that concerns the record, and returns what to say next, or nil.
func (r *Receiver) Handle(u *asdu103.ASDU) *asdu103.ASDU {
	switch {
	case u.Type == asdu103.RecordReady:
		r.failures++ // it comes once from a sound relay
		r.Record = Begin(u)
		r.selected = r.Record
		return r.Order(asdu103.RequestRecord)
	case r.Record == nil && u.Type == asdu103.TransmissionEnd && u.Upload.Order == asdu103.RecordAborted:
		r.End = u.Upload.Order
		return nil
	case r.Record == nil: // the tail of an earlier upload
		return nil
	}

	r.Record.Take(u)
	switch u.Type {
	case asdu103.TagsReady:
		return r.Order(asdu103.RequestTags)
	case asdu103.ChannelReady:
		return r.Record.order(asdu103.RecordOrder, asdu103.RequestChannel, u.Upload.Channel)
	case asdu103.TransmissionEnd:
		return r.acknowledge(u.Upload)
	}
	return nil
}

func (r *Receiver) acknowledge(end asdu103.Upload) *asdu103.ASDU {
	last := r.Record.latest()
	answer := asdu103.ChannelNotTaken
	switch end.Order {
	case asdu103.RecordSent, asdu103.RecordCancelled, asdu103.RecordAborted:
		r.End = end.Order
		return nil
	case asdu103.TagsSent:
		return r.Acknowledgement(asdu103.TagsTaken)
	case asdu103.TagsDropped, asdu103.TagsAborted:
		r.failures++
		r.Record.LacksTags = true
		return r.Acknowledgement(asdu103.TagsNotTaken)
	case asdu103.ChannelSent:
		if last != nil && last.isWhole() {
			answer = asdu103.ChannelTaken
		}
	}

	if answer == asdu103.ChannelNotTaken {
		r.failures++
	}
	return r.Record.order(asdu103.RecordAck, answer, end.Channel)
}
