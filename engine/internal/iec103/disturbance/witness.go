package disturbance

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
)

// Witness follows the uploads that others make. The zero value is ready.
type Witness struct {
	records map[asdu.CA]*Record
	lists   map[asdu.CA][]asdu103.Listed
}

// See takes an ASDU from either end. It returns a record once the relay has sent its end, whole or not.
func (w *Witness) See(u *asdu103.ASDU) *Record {
	if w.records == nil {
		w.records = map[asdu.CA]*Record{}
		w.lists = map[asdu.CA][]asdu103.Listed{}
	}

	r := w.records[u.CA]
	switch {
	case u.Type == asdu.RecordList:
		w.lists[u.CA] = u.Records
	case u.Type == asdu103.RecordReady:
		w.records[u.CA] = Begin(u)
	case r == nil || !r.Concerns(u):
	case u.Type == asdu103.TransmissionEnd && u.Upload.Order == asdu103.RecordSent:
		delete(w.records, u.CA)
		return r
	default:
		r.Take(u)
	}
	return nil
}

// Current returns the record that a relay is sending, or nil.
func (w *Witness) Current(ca asdu.CA) *Record { return w.records[ca] }

// Listed returns a record's entry in the relay's last list, or nil.
func (w *Witness) Listed(r *Record) *asdu103.Listed { return r.Find(w.lists[r.Parameters.CA]) }

// Missed tells that frames may have passed unseen.
func (w *Witness) Missed() {
	for _, r := range w.records {
		r.Missed()
	}
}

// Find returns the record's entry in a list, or nil. Some relays number their records anew after a reset,
// so an entry whose trigger does not lie in the record is another's. Of two that differ and both fit, neither is taken.
func (r *Record) Find(list []asdu103.Listed) *asdu103.Listed {
	var found *asdu103.Listed
	for i, l := range list {
		if l.Fault != r.Parameters.Fault || !r.mayHold(l) {
			continue
		}
		if found != nil && found.Time != l.Time {
			return nil
		}
		found = &list[i]
	}
	return found
}

func (r *Record) mayHold(l asdu103.Listed) bool {
	const margin = 10 * time.Second
	trigger, isDated := l.Time.Instant(time.UTC, time.Time{})
	start, isTimed := r.Parameters.Time.Instant(time.UTC, trigger)
	if !isDated || !isTimed {
		return true
	}

	announced := r.Parameters.Upload
	length := time.Duration(announced.Length) * time.Duration(announced.Interval) * time.Microsecond
	return trigger.Sub(start).Abs() <= length+margin
}
