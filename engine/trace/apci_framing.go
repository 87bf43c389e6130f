package trace

import (
	"probe101/engine/asdu"
	"probe101/engine/internal/iec104/apci"
)

// apciFraming is that of a network.
type apciFraming struct{}

func (apciFraming) add(a *Assembler, c Chunk) { a.addToStream(c) }

func (apciFraming) unfinished(a *Assembler, c Chunk) []byte {
	var raw []byte
	key := streamKey{connection: c.Connection, direction: c.Direction}
	for _, f := range a.stream(key).splitter.Flush() {
		raw = append(raw, f.Raw...)
	}
	return raw
}

func (apciFraming) parse(_ Format, e *Entry) { e.SetAPDU(apci.Parse(e.Frame.Raw)) }

func (apciFraming) parseStart(_ Format, e *Entry) {
	raw := e.Frame.Raw
	e.APCI = apci.Parse(padded(raw, int(raw[1])+2)).Control
}

func (apciFraming) track(t *Tracker, e *Entry) Pairing {
	t.trackAPDU(e)
	return Pairing{}
}

func (apciFraming) appendWords(f Format, b []byte, e *Entry) []byte {
	return appendAPCI(b, e, f.Language)
}

func (apciFraming) appendJSON(_ Format, b []byte, e *Entry) []byte { return appendAPCIJSON(b, e) }

func (apciFraming) fields(f Format, e *Entry, labels asdu.Labels) []asdu.Field {
	return f.apciFields(e, labels)
}

func (apciFraming) capture(w CaptureWriter, e *Entry) error { return w.Write104(e) }
