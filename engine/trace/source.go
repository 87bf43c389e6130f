package trace

import (
	"bufio"
	"io"
	"iter"
	"time"

	"probe101/engine/ft12"
)

// Chunk is the octets of one log line or packet. Data is valid until the next chunk.
type Chunk struct {
	Time      time.Time
	Direction Direction
	Data      []byte
}

// Dated reports whether the chunk came with a date.
func (c Chunk) Dated() bool { return c.Time.Year() > undated }

// Read reads a hex log, a pcap or a pcapng, told apart by content, in constant
// memory. A *LineError is followed by more chunks; any other error is the end.
func Read(r io.Reader) iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		c := captureReader{in: bufio.NewReaderSize(r, 64<<10), yield: yield}
		head, _ := c.in.Peek(4)
		var err error
		if c.order = orderOf(head, pcapMicro, pcapNano); c.order != nil {
			err = c.pcap()
		} else if c.isPcapng(head) {
			err = c.pcapng()
		} else {
			readLog(c.in, yield)
		}
		if err != nil {
			yield(Chunk{}, err)
		}
	}
}

// isPcapng looks past the magic number, which is also two empty lines of text.
func (c *captureReader) isPcapng(head []byte) bool {
	if orderOf(head, sectionBlock) == nil {
		return false
	}
	head, _ = c.in.Peek(12)
	return len(head) == 12 && orderOf(head[8:], byteOrderMagic) != nil
}

// Assembler turns chunks into entries. A frame may span chunks of its direction.
type Assembler struct {
	Size ft12.AddressSize
	Emit func(*Entry)

	splitters [3]ft12.Splitter
	began     [3]time.Time
	last      Direction
	entry     Entry
}

// Add takes the next chunk. The entry given to Emit is valid for the call.
func (a *Assembler) Add(c Chunk) {
	s := &a.splitters[c.Direction]
	s.Size = a.Size
	if s.Busy() {
		// A whole frame on a line of its own shows that the one before was cut short.
		if f := a.Size.Parse(c.Data); f.HasControl() || f.Kind == ft12.Single && a.last != c.Direction {
			a.emit(c.Direction, s.Flush(), c.Time)
		}
	}
	if !s.Busy() {
		a.began[c.Direction] = c.Time
	}
	a.emit(c.Direction, s.Feed(c.Data), c.Time)
	// A wrapped dump breaks its lines anywhere, so only a new record is a pause.
	if c.Direction != Unknown || !c.Time.IsZero() || len(c.Data) > 1 && c.Data[len(c.Data)-1] == 0x16 {
		a.emit(c.Direction, s.Break(), c.Time)
	}
	a.last = c.Direction
}

// Close gives up on unfinished frames.
func (a *Assembler) Close() {
	for d := range a.splitters {
		a.emit(Direction(d), a.splitters[d].Flush(), a.began[d])
	}
}

func (a *Assembler) emit(d Direction, frames []ft12.Frame, next time.Time) {
	for _, f := range frames {
		a.entry = Entry{Index: a.entry.Index, Time: a.began[d], Direction: d, Frame: f}
		a.began[d] = next
		a.Emit(&a.entry)
		a.entry.Index++
	}
}
