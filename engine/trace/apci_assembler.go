package trace

import (
	"bytes"
	"cmp"
	"maps"
	"slices"
	"time"

	"probe101/engine/internal/iec104/apci"
)

// streamKey is one direction of one connection.
type streamKey struct {
	connection ConnectionID
	direction  Direction
}

func (k streamKey) compare(other streamKey) int {
	return cmp.Or(cmp.Compare(k.connection, other.connection), cmp.Compare(k.direction, other.direction))
}

type stream struct {
	splitter apci.Splitter
	last     time.Time
}

func (a *Assembler) stream(key streamKey) *stream {
	if len(a.streams) >= 2*mostEnds {
		maps.DeleteFunc(a.streams, func(_ streamKey, s *stream) bool { return !s.splitter.Busy() })
	}
	if a.streams == nil || len(a.streams) >= 2*mostEnds {
		a.closeStreams()
		a.streams = map[streamKey]*stream{}
	}
	if a.streams[key] == nil {
		a.streams[key] = &stream{}
	}
	return a.streams[key]
}

// addToStream gives a frame the time of its last octet, which keeps the times of several connections in order.
func (a *Assembler) addToStream(c Chunk) {
	if c.IsNotice {
		a.addNotice(c)
		return
	}

	key := streamKey{connection: c.Connection, direction: c.Direction}
	s := a.stream(key)
	// In a log, a whole frame on a line of its own shows that the one before was cut short.
	if c.Connection == 0 && s.splitter.Busy() && apci.SoundLength(c.Data) > 0 {
		a.emitAPDUs(key, s.splitter.Flush(), s.last)
	}
	s.last = c.Time
	a.emitAPDUs(key, s.splitter.Feed(c.Data), c.Time)
}

func (a *Assembler) addNotice(c Chunk) {
	notice := Entry{
		Time:       c.Time,
		Direction:  c.Direction,
		Marks:      Notice,
		Connection: c.Connection,
	}
	notice.Frame.Raw = bytes.Clone(c.Data)
	own := streamKey{connection: c.Connection, direction: c.Direction}
	other := streamKey{connection: c.Connection, direction: c.Direction.Opposite()}

	change, _ := notice.Change()
	switch change {
	case Closed:
		a.closeStream(own)
	case Gap:
		a.addCut(Chunk{Time: c.Time, Direction: c.Direction, Connection: c.Connection})
	}
	a.emitEntry(notice)

	switch change {
	case Joined:
		a.stream(own).splitter.Lose()
		a.stream(other).splitter.Lose()
	case Gap:
		a.stream(own).splitter.Lose()
	}
}

func (a *Assembler) closeStream(key streamKey) {
	if s := a.streams[key]; s != nil {
		a.emitAPDUs(key, s.splitter.Flush(), s.last)
		delete(a.streams, key)
	}
}

func (a *Assembler) closeStreams() {
	for _, key := range slices.SortedFunc(maps.Keys(a.streams), streamKey.compare) {
		a.closeStream(key)
	}
}

func (a *Assembler) emitAPDUs(key streamKey, frames []apci.Frame, at time.Time) {
	for _, f := range frames {
		e := Entry{Time: at, Direction: key.direction, Connection: key.connection}
		e.SetAPDU(f)
		a.emitEntry(e)
	}
}

func (a *Assembler) emitEntry(e Entry) {
	if a.afterGap && !e.Has(Notice) {
		e.Marks |= AfterGap
		a.afterGap = false
	}
	e.Index = a.entry.Index
	a.entry = e
	a.Emit(&a.entry)
	a.entry.Index++
}
