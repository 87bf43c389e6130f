package storage

import (
	"database/sql"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/trace"
)

// BlockSize is the number of frames for which topics are noted together.
const BlockSize = 1 << 10

// A frame's row id holds its session above its index, and its flags hold its connection above its marks and its direction.
const (
	indexBits     = 32
	connectionAt  = 18
	directionBits = 2
	directionMask = 1<<directionBits - 1
)

// frame is a frame's row id. Ids run without gaps in a session, so any row of
// a table of millions is found at once.
func (id SessionID) frame(index int) int64 { return int64(id)<<indexBits + int64(index) }

func packFlags(e *trace.Entry) int64 {
	return int64(e.Connection)<<connectionAt | int64(e.Marks)<<directionBits | int64(e.Direction)
}

func unpackFlags(e *trace.Entry, flags int64) {
	e.Connection = trace.ConnectionID(flags >> connectionAt)
	e.Marks = trace.Marks(flags >> directionBits)
	e.Direction = min(trace.Direction(flags&directionMask), trace.RX)
}

// Topic is something that a block of frames may hold. A filter reads only the
// blocks with its topic, which costs far less room than an index on frames.
type Topic int64

// The topics of addresses start at 0, and these follow them.
const (
	firstTypeTopic  = 1 << 24
	firstFixedTopic = 2 << 24
)

// The topics that do not depend on a number. Their values are part of the format.
const (
	Busy Topic = firstFixedTopic + iota // anything but idle polls
	Events
	Faults
	Notices // of IEC 104's connections
)

// TypeTopic is the topic of the ASDUs of one type.
func TypeTopic(t asdu.Type) Topic { return firstTypeTopic + Topic(t) }

// AddressTopic is the topic of an object address and its 15 neighbours.
func AddressTopic(ioa asdu.IOA) Topic { return Topic(ioa >> 4) }

// Frames returns the entries from index from to below end that have none of
// the marks in without. They hold their octets, but are not yet decoded.
func (s *Store) Frames(id SessionID, from, end int, without trace.Marks) (entries []trace.Entry, err error) {
	return s.AppendFrames(nil, id, from, end, without)
}

// AppendFrames is Frames for a caller that reads block after block into the same room.
func (s *Store) AppendFrames(entries []trace.Entry, id SessionID, from, end int, without trace.Marks) (_ []trace.Entry, err error) {
	if without == 0 {
		entries = slices.Grow(entries, max(0, min(end-from, BlockSize)))
	}

	var row, micros, flags int64
	var octets []byte
	scan := func(r *sql.Rows) error {
		if err := r.Scan(&row, &micros, &flags, &octets); err != nil {
			return err
		}
		if len(octets) == 0 {
			return nil
		}

		var e trace.Entry
		e.Index = int(row - id.frame(0))
		e.Time = time.UnixMicro(micros)
		unpackFlags(&e, flags)
		e.Frame.Raw = octets
		entries = append(entries, e)
		return nil
	}
	err = s.query(scan, "SELECT id, time, flags, octets FROM frames WHERE id >= ? AND id < ? AND flags & ? = 0 ORDER BY id",
		id.frame(from), id.frame(end), int64(without)<<directionBits)
	return entries, err
}

// NextBlock returns the index at which the next block with the topic starts,
// counting the one that holds from, or false if there is none.
func (s *Store) NextBlock(id SessionID, topic Topic, from int) (index int, found bool, err error) {
	var block int
	scan := func(r *sql.Rows) error {
		found = true
		return r.Scan(&block)
	}
	err = s.query(scan, "SELECT block FROM topics WHERE session = ? AND topic = ? AND block >= ? ORDER BY block LIMIT 1",
		int64(id), int64(topic), from/BlockSize)
	return block * BlockSize, found, err
}
