package trace

import (
	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
)

// cutText describes an entry that has the mark Cut.
const cutText = "A frame of which the file has only the start"

// addCut takes the last octets of a frame that a logger or a capture has cut short.
func (a *Assembler) addCut(c Chunk) {
	raw := append(a.Protocol.framing().unfinished(a, c), c.Data...)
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

	raw := e.Frame.Raw
	e.Frame = ft12.Frame{Raw: raw}

	if len(raw) >= apci.HeaderSize && raw[0] == start {
		f.Protocol.framing().parseStart(f, e)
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
