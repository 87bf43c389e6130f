package trace

import (
	"slices"

	"probe101/engine/asdu"
)

// ft12Framing is that of a serial line.
type ft12Framing struct{}

func (ft12Framing) add(a *Assembler, c Chunk) { a.addToLine(c) }

func (ft12Framing) unfinished(a *Assembler, c Chunk) []byte {
	var raw []byte
	for _, f := range a.splitters[c.Direction].Flush() {
		raw = append(raw, f.Raw...)
	}
	return raw
}

func (ft12Framing) parse(f Format, e *Entry) { e.Frame = f.Link.Parse(e.Frame.Raw) }

func (ft12Framing) parseStart(f Format, e *Entry) {
	const header, end = 4, 0x16
	raw := e.Frame.Raw
	if len(raw) <= header+int(f.Link) {
		return
	}

	body := padded(raw[header:], int(raw[1]))
	whole := slices.Concat(raw[:header], body, []byte{checksum(body), end})
	e.Frame = f.Link.Parse(whole)
	e.Frame.Raw = raw
	e.Frame.ASDU = nil
}

func (ft12Framing) track(t *Tracker, e *Entry) Pairing { return t.trackFT12(e) }

func (ft12Framing) appendWords(f Format, b []byte, e *Entry) []byte {
	if !e.Frame.HasControl() {
		return f.appendBare(b, e)
	}
	return f.appendLink(b, e.Frame)
}

func (ft12Framing) appendJSON(f Format, b []byte, e *Entry) []byte {
	return f.appendFrameJSON(b, e.Frame)
}

func (ft12Framing) fields(f Format, e *Entry, labels asdu.Labels) []asdu.Field {
	return f.ft12Fields(e, labels)
}

func (ft12Framing) capture(w CaptureWriter, e *Entry) error { return w.Write(e) }
