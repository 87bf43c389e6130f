package transfer

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/asdu103"
)

// RecordEntry returns the entry of a relay's record of which only the fault number is known.
func RecordEntry(ca asdu.CA, fault uint16) Entry {
	return Entry{Name: Name{CA: ca, IOA: asdu.IOA(fault), NOF: fault}, Kind: FaultRecord}
}

// RecordFile returns the file of a relay's record. Its first section names it, and its last may begin with its entry in the relay's list.
func RecordFile(sections [][]byte) File {
	f := File{Sections: sections}
	if len(sections) == 0 {
		return f
	}

	parameters, _ := asdu103.ParseFirst(sections[0])
	f.Entry = RecordEntry(parameters.CA, parameters.Fault)
	f.Length = f.Size()
	list, _ := asdu103.ParseFirst(sections[len(sections)-1])
	if len(list.Records) == 1 {
		f.Status = Status(list.Records[0].Status.OfFile()) &^ InTransfer
		f.Time = list.Records[0].Time
	}
	return f
}

// Missed tells that frames may have passed unseen.
func (w *Witness) Missed() { w.uploads.Missed() }

// seeRelay recovers only records that are whole.
func (w *Witness) seeRelay(a *asdu.ASDU) {
	if a.Type == asdu.RecordList && w.OnList != nil {
		w.OnList(a.CA, Entries(*a, Entry{}))
	}

	r := w.uploads.See(asdu103.Of(a))
	if r == nil || r.Gap() != "" {
		return
	}

	w.OnFile(RecordFile(r.Sections(w.uploads.Listed(r))))
}
