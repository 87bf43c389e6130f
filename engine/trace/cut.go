package trace

import (
	"slices"

	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
)

// cutText describes an entry that has the mark Cut.
const cutText = "A frame of which the file has only the start"

// addCut takes the last octets of a frame that a logger or a capture has cut short.
func (a *Assembler) addCut(c Chunk) {
	var raw []byte
	if a.Protocol == IEC104 {
		for _, f := range a.stream(streamKey{connection: c.Connection, direction: c.Direction}).splitter.Flush() {
			raw = append(raw, f.Raw...)
		}
	} else {
		for _, f := range a.splitters[c.Direction].Flush() {
			raw = append(raw, f.Raw...)
		}
	}
	raw = append(raw, c.Data...)
	if len(raw) == 0 {
		return
	}

	e := Entry{Time: c.Time, Direction: c.Direction, Marks: Cut, Connection: c.Connection}
	e.Frame.Raw = raw
	Format{Link: a.Size, Protocol: a.Protocol}.parseCut(&e)
	a.emitEntry(e)
}

// parseCut reads the header of a frame, by which its link can still be followed. Its ASDU is not read.
func (f Format) parseCut(e *Entry) {
	const start = 0x68
	const ft12Header = 4
	raw := e.Frame.Raw
	e.Frame = ft12.Frame{Raw: raw}

	switch {
	case len(raw) < apci.HeaderSize || raw[0] != start:
	case f.Protocol == IEC104:
		e.APCI = apci.Parse(padded(raw, int(raw[1])+2)).Control
	case len(raw) > ft12Header+int(f.Link):
		body := padded(raw[ft12Header:], int(raw[1]))
		whole := slices.Concat(raw[:ft12Header], body, []byte{checksum(body), 0x16})
		e.Frame = f.Link.Parse(whole)
		e.Frame.Raw = raw
		e.Frame.ASDU = nil
	}
}

func padded(octets []byte, length int) []byte {
	whole := make([]byte, length)
	copy(whole, octets)
	return whole
}

func checksum(octets []byte) (sum byte) {
	for _, o := range octets {
		sum += o
	}
	return sum
}
