package trace

import (
	"bytes"
	"time"

	"probe101/engine/ft12"
)

// Assembler turns chunks into entries. A frame may span chunks of its direction.
type Assembler struct {
	Size     ft12.AddressSize
	Emit     func(*Entry)
	Protocol Protocol

	splitters [3]ft12.Splitter
	began     [3]time.Time
	last      Direction
	entry     Entry
	streams   map[streamKey]*stream
	afterGap  bool // the next entry is
}

// Assembler returns one for this format.
func (f Format) Assembler(emit func(*Entry)) *Assembler {
	return &Assembler{Size: f.Link, Protocol: f.Protocol, Emit: emit}
}

// Add takes the next chunk. The entry given to Emit is valid for the call.
func (a *Assembler) Add(c Chunk) {
	a.afterGap = a.afterGap || c.AfterGap
	if c.IsCut {
		a.addCut(c)
		return
	}
	if c.IsNotice && c.Direction == Unknown { // it is of the computer, and ends no frame
		a.emitEntry(Entry{Time: c.Time, Marks: Notice, Frame: ft12.Frame{Raw: bytes.Clone(c.Data)}})
		return
	}
	a.Protocol.framing().add(a, c)
}

func (a *Assembler) addToLine(c Chunk) {

	s := &a.splitters[c.Direction]
	s.Size = a.Size
	if c.AfterGap && s.Busy() && a.Size.Parse(c.Data).HasControl() {
		a.addCut(Chunk{Time: a.began[c.Direction], Direction: c.Direction})
	}
	if s.Busy() {
		// A whole frame on a line of its own shows that the one before was cut short.
		f := a.Size.Parse(c.Data)
		if f.HasControl() || f.Kind == ft12.Single && a.last != c.Direction {
			a.emit(c.Direction, s.Flush(), c.Time)
		}
	}
	if !s.Busy() {
		a.began[c.Direction] = c.Time
	}
	a.emit(c.Direction, s.Feed(c.Data), c.Time)
	// A wrapped dump breaks its lines anywhere, so only a new record is a pause.
	if c.Direction != Unknown || IsTimed(c.Time) || endsLikeFrame(c.Data) {
		a.emit(c.Direction, s.Break(), c.Time)
	}
	a.last = c.Direction
}

func endsLikeFrame(octets []byte) bool {
	const endOctet = 0x16
	return len(octets) > 1 && octets[len(octets)-1] == endOctet
}

// Close gives up on unfinished frames.
func (a *Assembler) Close() {
	a.closeStreams()
	for d := range a.splitters {
		a.emit(Direction(d), a.splitters[d].Flush(), a.began[d])
	}
}

func (a *Assembler) emit(d Direction, frames []ft12.Frame, next time.Time) {
	for _, f := range frames {
		a.emitEntry(Entry{Time: a.began[d], Direction: d, Frame: f})
		a.began[d] = next
	}
}
