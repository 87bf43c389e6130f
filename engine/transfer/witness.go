package transfer

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec103/disturbance"
)

// Witness recovers directories and files from the ASDUs that others exchange.
// Its hooks must be set.
type Witness struct {
	OnEntry func(Entry)
	OnFile  func(File)
	// OnList is given all the records that a relay has. It may be nil.
	OnList func(asdu.CA, []Entry)

	uploads disturbance.Witness

	known     map[Name]Entry
	listing   map[asdu.CA]Entry // the subdirectory last asked for
	receivers map[asdu.CA]*Receiver
}

// See takes an ASDU from either end.
func (w *Witness) See(a asdu.ASDU) {
	if a.Original != nil {
		w.seeRelay(&a)
		return
	}
	if w.known == nil {
		w.known = map[Name]Entry{}
		w.listing = map[asdu.CA]Entry{}
		w.receivers = map[asdu.CA]*Receiver{}
	}

	name := NameOf(a)
	r := w.receivers[a.CA]
	switch {
	case a.Type == asdu.FileCall && a.Cause == asdu.Requested:
		parent := w.known[name]
		parent.Name = name
		w.listing[a.CA] = parent
	case a.Type == asdu.Directory:
		var parent Entry
		if a.Cause == asdu.Requested {
			parent = w.listing[a.CA]
		}
		for _, e := range Entries(a, parent) {
			w.known[e.Name] = e
			w.OnEntry(e)
		}
	case a.Type == asdu.FileReady:
		entry, listed := w.known[name]
		if !listed {
			entry = Unlisted(name)
		}
		r = &Receiver{File: File{Entry: entry}, Store: w.store}
		w.receivers[a.CA] = r
		r.Handle(a)
	case r == nil || r.File.IOA != name.IOA:
	case a.Type == asdu.FileAck && action(a.First()) == sectionRejected && !r.rejected && len(r.File.Sections) > 0:
		// The true receiver missed something that we saw, so the section will come again.
		r.rejectLastSection()
	default:
		r.Handle(a)
	}
}

func (w *Witness) store(f File) error {
	w.OnFile(f)
	return nil
}
