package findings103

import (
	"math"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/element"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/iec103/disturbance"
	"probe101/engine/point"
	"probe101/engine/trace"
)

// fault is what a relay's events have shown of one.
type fault struct {
	number  uint16
	began   element.Time
	tripped bool
}

func (r *relay) noteFault(u *asdu103.ASDU) {
	const kept, generalTrip = 16, 68
	last := len(r.faults) - 1
	if last < 0 || r.faults[last].number != u.Fault {
		r.faults = append(r.faults[max(0, len(r.faults)+1-kept):], fault{number: u.Fault, began: u.Time})
		last = len(r.faults) - 1
	}
	if u.Information == generalTrip && u.State == asdu103.On && hasName(u.Point()) {
		r.faults[last].tripped = true
	}
}

func hasName(ioa asdu.IOA) bool {
	var noList *point.List
	return noList.Describe(0, ioa, asdu.RelayEvent).Name != ""
}

// isOf reports a record that was triggered as the fault began.
func (f fault) isOf(l asdu103.Listed) bool {
	const closeEnough = 200 * time.Millisecond
	trigger, isDated := l.Time.Instant(time.UTC, time.Time{})
	began, isTimed := f.began.Instant(time.UTC, trigger)
	return isDated && isTimed && trigger.Sub(began).Abs() <= closeEnough
}

func (o *Observer) seeRecords(e *trace.Entry, u *asdu103.ASDU) {
	r := o.relays[u.CA]
	record := o.uploads.Current(u.CA)
	switch u.Type {
	case asdu.RecordList:
		o.seeList(u, record != nil || r.selected != nil)
	case asdu103.RecordOrder, asdu103.RecordAck:
		o.seeOrder(e, u)
	case asdu103.RecordReady:
		o.seeRecordReady(u)
	case asdu103.ChannelReady:
		o.seeChannel(u, record)
	case asdu103.Tags:
		o.seeTags(u)
	case asdu103.TransmissionEnd:
		o.seeEnd(u, record)
	}

	ended := o.uploads.See(u)
	if ended != nil && ended.Gap() != "" && !r.hasGap {
		o.log.Raise(samplesMissing, faultSubject(u), "The record of fault %d is not whole: %s.", u.Fault, ended.Gap())
	}
}

func faultSubject(u *asdu103.ASDU) uint64 { return uint64(u.CA)<<16 | uint64(u.Fault) }

func (o *Observer) seeOrder(e *trace.Entry, u *asdu103.ASDU) {
	r := o.relays[u.CA]
	switch u.Upload.Order {
	case asdu103.RequestList:
		r.listAsked = &order{frame: e.Index, at: e.Time}
	case asdu103.SelectFault:
		r.selected = &order{frame: e.Index, at: e.Time}
	case asdu103.RecordTaken:
		o.log.Raise(released, faultSubject(u), "The master has told relay %d that it may delete the record of fault %d.", u.CA, u.Fault)
	}
}

// expectLists looks for an order for the list that has brought none.
func (o *Observer) expectLists() {
	const patience = 2 * time.Second
	for ca, r := range o.relays {
		if r.listAsked != nil && o.log.Since(r.listAsked.at) > patience {
			o.log.RaiseAt(r.listAsked.frame, listMissing, uint64(ca), "Relay %d did not answer the order for its list of records within %s.", ca, patience)
			r.listAsked = nil
		}
	}
}

func (o *Observer) seeList(u *asdu103.ASDU, isUploading bool) {
	r := o.relays[u.CA]
	r.listAsked = nil
	if len(u.Records) >= asdu103.MostRecords {
		o.log.Raise(listFull, uint64(u.CA), "The list of relay %d is full, so it may leave out older records.", u.CA)
	}

	for _, l := range u.Records {
		o.compareWithEvents(u.CA, l)
		isRenumbered := func(old asdu103.Listed) bool { return old.Fault == l.Fault && old.Time != l.Time }
		if slices.ContainsFunc(r.listed, isRenumbered) {
			o.log.Raise(faultRenumbered, uint64(u.CA), "Relay %d has given the number %d to another record.", u.CA, l.Fault)
		}
		if l.Status&asdu103.BeingSent != 0 && !isUploading {
			o.log.Raise(statusFixed, uint64(u.CA), "Relay %d marks the record of fault %d as being sent, and no upload was seen.", u.CA, l.Fault)
		}
	}
	r.listed = u.Records
}

func (o *Observer) compareWithEvents(ca asdu.CA, l asdu103.Listed) {
	faults := slices.DeleteFunc(slices.Clone(o.relays[ca].faults), func(f fault) bool { return !f.isOf(l) })
	if len(faults) != 1 {
		return
	}

	f := faults[0]
	if f.number != l.Fault {
		o.log.Raise(faultRenumbered, uint64(ca), "Relay %d lists as fault %d what its events call fault %d.", ca, l.Fault, f.number)
	}
	if f.tripped && l.Status&asdu103.Tripped == 0 {
		o.log.Raise(statusFixed, uint64(ca), "Relay %d lists fault %d without a trip, and its events show one.", ca, l.Fault)
	}
}

func (o *Observer) seeRecordReady(u *asdu103.ASDU) {
	const usualWait, usualChannels = 5 * time.Second, 8
	r := o.relays[u.CA]
	if r.selected != nil && o.log.Since(r.selected.at) > usualWait {
		o.log.Raise(slowSelection, uint64(u.CA), "Relay %d took %s to make a record ready.", u.CA, o.log.Since(r.selected.at).Round(100*time.Millisecond))
	}
	r.selected = nil
	r.hasGap = false

	if u.Upload.Channels > usualChannels {
		o.log.Raise(manyChannels, uint64(u.CA), "A record of relay %d has %d channels.", u.CA, u.Upload.Channels)
	}
}

func (o *Observer) seeChannel(u *asdu103.ASDU, record *disturbance.Record) {
	const least, most = 0.999, 1001
	number := u.Upload.Channel
	isSame := func(c *disturbance.Channel) bool { return c.Parameters.Upload.Channel == number && len(c.Runs) > 0 }
	if record != nil && slices.ContainsFunc(record.Channels, isSame) {
		o.log.Raise(channelTwice, uint64(u.CA), "A record of relay %d has %s more than once.", u.CA, number)
	}
	if !number.IsStandard() {
		o.log.Raise(privateChannel, uint64(u.CA), "A record of relay %d has %s, which has no name in the standard.", u.CA, number)
	}

	timesRated := math.Abs(1 / float64(u.Upload.Factor) / float64(u.Upload.Secondary))
	isSpare := u.Upload.Factor == 0 || u.Upload.Secondary == 0    // the record's own note says so
	if !isSpare && !(timesRated >= least && timesRated <= most) { // which also holds for NaN
		o.log.Raise(fullScale, uint64(u.CA), "The full scale of %s is %.4g times its rated value.", number, timesRated)
	}
}

func (o *Observer) seeTags(u *asdu103.ASDU) {
	for _, t := range u.Upload.Tags {
		if address := asdu.RelayAddress(t.Function, t.Information, 0); !hasName(address) {
			o.log.Raise(unknownTag, uint64(u.CA), "A record of relay %d has the tag %d, which has no name in the standard.", u.CA, address)
		}
	}
}

// seeEnd takes an abort in place of a record as the refusal that it is, and no fault.
func (o *Observer) seeEnd(u *asdu103.ASDU, record *disturbance.Record) {
	o.relays[u.CA].selected = nil
	end := u.Upload.Order
	isAbort := end == asdu103.RecordAborted || end == asdu103.ChannelAborted || end == asdu103.TagsAborted
	if isAbort && record != nil && record.Concerns(u) {
		o.log.Raise(uploadAborted, faultSubject(u), "In the upload of fault %d: %s.", u.Fault, end)
	}
}
