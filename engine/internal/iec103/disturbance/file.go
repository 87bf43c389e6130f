package disturbance

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/message"
)

// A record's file is its ASDUs 26, 29, 27 and 30, back to back, as in IEC 101 (101, 7.4.11.2.4). Two may follow them:
// an ASDU 23 with the record's own entry, which has its date, and an ASDU 31 that ends the tags badly, if some are missing.

// Sections lays the record out as a file. listed is nil if no list has shown it.
func (r *Record) Sections(listed *asdu103.Listed) [][]byte {
	sections := [][]byte{r.Parameters.Octets(), joined(r.Tags)}
	for _, c := range r.Channels {
		sections = append(sections, c.Parameters.Octets(), joined(c.Runs))
	}

	var remarks []*asdu103.ASDU
	if listed != nil {
		list := r.reply(asdu.RecordList)
		list.Records = []asdu103.Listed{*listed}
		remarks = append(remarks, list)
	}
	if r.LacksTags || r.awaitsTags() {
		remarks = append(remarks, r.order(asdu103.TransmissionEnd, asdu103.TagsAborted, 0))
	}
	return append(sections, joined(remarks))
}

func joined(all []*asdu103.ASDU) []byte {
	var octets []byte
	for _, u := range all {
		octets = append(octets, u.Octets()...)
	}
	return octets
}

// reply starts an ASDU about the record.
func (r *Record) reply(t asdu.Type) *asdu103.ASDU {
	p := r.Parameters
	u := &asdu103.ASDU{Type: t, Cause: asdu103.Disturbance, CA: p.CA, Function: p.Function, Fault: p.Fault}
	u.Upload.Values = p.Upload.Values
	return u
}

func (r *Record) order(t asdu.Type, order asdu103.Order, channel asdu103.Channel) *asdu103.ASDU {
	u := r.reply(t)
	u.Upload.Order = order
	u.Upload.Channel = channel
	return u
}

// Read takes a record from its file, as it stands: a relay may offer one with gaps.
func Read(data []byte) (*Record, error) {
	var r *Record
	for len(data) > 0 {
		u, size := asdu103.ParseFirst(data)
		switch {
		case size == 0 || !u.Type.IsFile() || (r == nil) != (u.Type == asdu103.RecordReady):
			return nil, message.Errorf("the file is no disturbance record of a relay")
		case r == nil:
			r = Begin(u)
		default:
			r.Take(u)
		}
		data = data[size:]
	}
	if r == nil {
		return nil, message.Errorf("the file is empty")
	}
	return r, nil
}
