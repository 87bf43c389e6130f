package storage

import (
	"database/sql"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/trace"
)

// BlockSize is the number of frames for which topics are noted together.
const BlockSize = 1 << 10

// frame is a frame's row id. Ids run without gaps in a session, so any row of
// a table of millions is found at once.
func (id SessionID) frame(index int) int64 { return int64(id)<<32 + int64(index) }

// Topic is something that a block of frames may hold. A filter reads only the
// blocks with its topic, which costs far less room than an index on frames.
type Topic int64

// The topics that do not depend on a number. Their values are part of the format.
const (
	Busy Topic = 2<<24 + iota // anything but idle polls
	Events
	Faults
)

// TypeTopic is the topic of the ASDUs of one type.
func TypeTopic(t asdu.Type) Topic { return 1<<24 + Topic(t) }

// AddressTopic is the topic of an object address and its 15 neighbours.
func AddressTopic(ioa asdu.IOA) Topic { return Topic(ioa >> 4) }

// Batch is what a recording adds in one transaction.
type Batch struct {
	Entries   []trace.Entry
	Documents []Document
}

type blockTopic struct {
	topic Topic
	block int
}

// Appender adds to one session. It belongs to one goroutine at a time.
type Appender struct {
	store *Store
	id    SessionID
	noted map[Topic]int // the last block, plus 1
}

// Appender returns the writer of a session's frames.
func (s *Store) Appender(id SessionID) *Appender { return &Appender{s, id, map[Topic]int{}} }

// Append commits the batch. Once it has returned, no crash of the program can lose it.
func (a *Appender) Append(b Batch) error {
	topics, events, faults := a.summarize(b.Entries)
	err := a.store.write(func(tx *sql.Tx) error {
		err := insertAll(tx, "INSERT OR REPLACE INTO frames VALUES (?,?,?,?)", b.Entries, func(e trace.Entry) []any {
			return []any{a.id.frame(e.Index), e.Time.UnixMicro(), int64(e.Marks)<<2 | int64(e.Direction), e.Frame.Raw}
		})
		if err == nil {
			err = insertAll(tx, "INSERT OR IGNORE INTO topics VALUES (?,?,?)", topics, func(t blockTopic) []any {
				return []any{int64(a.id), int64(t.topic), int64(t.block)}
			})
		}
		if err == nil && events+faults > 0 {
			_, err = tx.Exec("UPDATE sessions SET events = events + ?, faults = faults + ? WHERE id = ?", events, faults, int64(a.id))
		}
		if err == nil {
			err = putDocuments(tx, b.Documents)
		}
		return err
	})
	if err != nil {
		clear(a.noted)
	}
	return err
}

func (a *Appender) summarize(entries []trace.Entry) (topics []blockTopic, events, faults int) {
	for i := range entries {
		e := &entries[i]
		note := func(t Topic) {
			if block := e.Index / BlockSize; a.noted[t] != block+1 {
				a.noted[t], topics = block+1, append(topics, blockTopic{t, block})
			}
		}
		if !e.Has(trace.Idle) {
			note(Busy)
		}
		if e.Has(trace.Faulty) || e.ASDU != nil && e.ASDU.Refused() {
			note(Faults)
			faults++
		}
		if e.ASDU == nil {
			continue
		}
		if note(TypeTopic(e.ASDU.Type)); e.Has(trace.Event) {
			note(Events)
			events += len(e.ASDU.Objects)
		}
		for i := range e.ASDU.Objects {
			note(AddressTopic(e.ASDU.Objects[i].IOA))
		}
	}
	return topics, events, faults
}

// Frames returns the entries from index from to below end that have none of
// the marks in without. They hold their octets, but are not yet decoded.
func (s *Store) Frames(id SessionID, from, end int, without trace.Marks) (entries []trace.Entry, err error) {
	var row, micros, flags int64
	var octets []byte
	entries = make([]trace.Entry, 0, max(0, min(end-from, BlockSize)))
	err = s.query(func(r *sql.Rows) error {
		if err := r.Scan(&row, &micros, &flags, &octets); err != nil || len(octets) == 0 {
			return err
		}
		e := trace.Entry{Index: int(row - id.frame(0)), Time: time.UnixMicro(micros), Direction: min(trace.Direction(flags&3), trace.RX), Marks: trace.Marks(flags >> 2)}
		e.Frame.Raw = octets
		entries = append(entries, e)
		return nil
	}, "SELECT id, time, flags, octets FROM frames WHERE id >= ? AND id < ? AND flags & ? = 0 ORDER BY id", id.frame(from), id.frame(end), int64(without)<<2)
	return entries, err
}

// NextBlock returns the index at which the next block with the topic starts,
// counting the one that holds from, or false if there is none.
func (s *Store) NextBlock(id SessionID, topic Topic, from int) (index int, found bool, err error) {
	err = s.query(func(r *sql.Rows) error {
		found = true
		return r.Scan(&index)
	}, "SELECT block FROM topics WHERE session = ? AND topic = ? AND block >= ? ORDER BY block LIMIT 1", int64(id), int64(topic), from/BlockSize)
	return index * BlockSize, found, err
}
