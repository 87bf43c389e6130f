package slave

import (
	"slices"

	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/internal/iec103/disturbance"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
	"probe101/engine/transfer"
)

// offeredRecord is a disturbance record, and its entry in the list.
type offeredRecord struct {
	asdu103.Listed
	*disturbance.Record
}

// offerRecord takes the place of any record with that fault number. Further faults are numbered from it.
func (sec *sector) offerRecord(file transfer.File, announce bool) error {
	if file.Kind != transfer.FaultRecord {
		return message.Errorf("a relay offers only disturbance records, each under its fault number")
	}
	record, err := disturbance.Read(file.Data())
	if err != nil {
		return err
	}

	listed := asdu103.Listed{Fault: file.NOF, Status: asdu103.StatusOfFile(uint8(file.Status)), Time: file.Time}
	if listed.Time.IsZero() {
		listed.Time = sec.tag()
	}

	r := &sec.relay
	r.forget(listed.Fault)
	r.records = append(r.records, offeredRecord{Listed: listed, Record: record})
	r.fault = max(r.fault, listed.Fault)
	if announce {
		sec.announceRecords()
	}
	return nil
}

func (r *relay) forget(fault uint16) {
	r.records = slices.DeleteFunc(r.records, func(old offeredRecord) bool { return old.Fault == fault })
}

// announceRecords lists the latest records, as they are when its turn comes.
func (sec *sector) announceRecords() {
	next := func() ([]byte, bool) {
		r := &sec.relay
		var list []asdu103.Listed
		for _, record := range r.records[max(0, len(r.records)-asdu103.MostRecords):] {
			if r.sender != nil && r.sender.Fault() == record.Fault {
				record.Status |= asdu103.BeingSent
			}
			list = append(list, record.Listed)
		}
		return disturbance.List(sec.ca, sec.mainFunction(), list).Octets(), true
	}
	sec.enqueue(interrogationReplies, job{ca: sec.ca, next: next})
}

// serveRecords takes an order or an acknowledgement (103, 7.4.7).
func (sec *sector) serveRecords(u *asdu103.ASDU) {
	r := &sec.relay
	if sec.now.Sub(r.heard) > transferTimeout+2000*sec.cfg.CharTime {
		r.sender = nil
	}

	switch {
	case u.Upload.Order == asdu103.RequestList:
		sec.announceRecords()
	case u.Upload.Order == asdu103.SelectFault:
		sec.selectRecord(u)
	case r.sender != nil && r.sender.Fault() == u.Fault:
		sec.continueUpload(u)
	case u.Type == asdu103.RecordOrder:
		sec.relayReply(serviceReplies, *disturbance.Refusal(u))
	}
}

func (sec *sector) selectRecord(u *asdu103.ASDU) {
	r := &sec.relay
	r.sender = nil
	i := slices.IndexFunc(r.records, func(record offeredRecord) bool { return record.Fault == u.Fault })
	if i < 0 {
		sec.relayReply(serviceReplies, *disturbance.Refusal(u))
		return
	}

	faults := disturbance.Faults{LoseSamples: sec.Faults.LoseSamples, Abort: sec.Faults.AbortUploads}
	r.sender = disturbance.NewSender(r.records[i].Record, u, sec.mainFunction(), faults)
	r.heard = sec.now
}

func (sec *sector) continueUpload(u *asdu103.ASDU) {
	r := &sec.relay
	r.heard = sec.now
	isOver, isTaken := r.sender.Handle(u)
	if !isOver {
		return
	}

	r.sender = nil
	if isTaken {
		r.forget(u.Fault)
	}
	sec.announceRecords()
}

// uploading returns a relay that has a part of a record to send, or nil.
func (st *station) uploading() *relay {
	for _, sec := range st.sectors {
		if sec.relay.sender != nil && sec.relay.sender.Pending() {
			return &sec.relay
		}
	}
	return nil
}

func (st *station) takeOfRecord() *protocol.Message {
	r := st.uploading()
	if r == nil {
		return nil
	}
	r.heard = st.now
	return &protocol.Message{ASDU: r.sender.Next()}
}
