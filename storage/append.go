package storage

import (
	"slices"
	"strings"
	"sync"

	"probe101/engine/trace"
)

// Batch is what a recording adds in one transaction.
type Batch struct {
	Entries   []trace.Entry
	Documents []Document
}

// Appender adds to one session. It belongs to one goroutine at a time.
type Appender struct {
	store  *Store
	id     SessionID
	noted  map[Topic]int // the last block, plus 1
	values []any         // of one statement

	// addresses are the topics of those in the present block.
	addresses map[Topic]bool
	block     int
}

// summary is what a batch adds to its session's topics and counts.
type summary struct {
	topics         []blockTopic
	events, faults int
}

type blockTopic struct {
	topic Topic
	block int
}

// Appender returns the writer of a session's frames.
func (s *Store) Appender(id SessionID) *Appender {
	return &Appender{
		store: s,
		id:    id,
		noted: map[Topic]int{},

		addresses: map[Topic]bool{},
	}
}

// Append commits the batch. Once it has returned, no crash of the program can lose it.
func (a *Appender) Append(b Batch) error {
	var sum summary
	for i := range b.Entries {
		if block := b.Entries[i].Index / BlockSize; block != a.block {
			a.beginBlock(&sum, block, len(b.Entries) < BlockSize)
		}
		a.summarize(&sum, &b.Entries[i])
	}

	err := a.store.write(func(tx *transaction) error {
		if err := a.putFrames(tx, b.Entries); err != nil {
			return err
		}
		if err := a.putSummary(tx, sum); err != nil {
			return err
		}
		return putDocuments(tx, b.Documents)
	})
	if err != nil {
		clear(a.noted) // these topics did not reach the file
	}
	return err
}

// mostRows is how many frames one statement inserts. It is above the usual k of IEC 104.
const mostRows = 16

// insertFrames holds the statement for each number of rows, less 1.
var insertFrames = sync.OnceValue(func() (statements []string) {
	for more := range mostRows {
		statements = append(statements, "INSERT OR REPLACE INTO frames VALUES (?,?,?,?)"+strings.Repeat(",(?,?,?,?)", more))
	}
	return statements
})

func (a *Appender) putFrames(tx *transaction, entries []trace.Entry) error {
	for rows := range slices.Chunk(entries, mostRows) {
		a.values = a.values[:0]
		for i := range rows {
			e := &rows[i]
			a.values = append(a.values, a.id.frame(e.Index), e.Time.UnixMicro(), packFlags(e), e.Frame.Raw)
		}
		if _, err := tx.exec(insertFrames()[len(rows)-1], a.values...); err != nil {
			return err
		}
	}
	return nil
}

func (a *Appender) putSummary(tx *transaction, sum summary) error {
	err := insertAll(tx, "INSERT OR IGNORE INTO topics VALUES (?,?,?)", sum.topics, func(t blockTopic) []any {
		return []any{int64(a.id), int64(t.topic), int64(t.block)}
	})
	if err != nil {
		return err
	}

	if sum.events == 0 && sum.faults == 0 {
		return nil
	}
	_, err = tx.exec("UPDATE sessions SET events = events + ?, faults = faults + ? WHERE id = ?", sum.events, sum.faults, int64(a.id))
	return err
}

func (a *Appender) summarize(sum *summary, e *trace.Entry) {
	block := e.Index / BlockSize
	if !e.Has(trace.Idle) {
		a.note(sum, Busy, block)
	}
	if isFault(e) {
		a.note(sum, Faults, block)
	}
	if isFault(e) && !e.Has(trace.Warned) {
		sum.faults++
	}
	if e.Has(trace.Notice) {
		a.note(sum, Notices, block)
	}
	if e.ASDU == nil {
		return
	}

	onWire, _ := e.ASDU.OnWire()
	a.note(sum, TypeTopic(onWire), block)
	if e.Has(trace.Event) {
		a.note(sum, Events, block)
		sum.events += len(e.ASDU.Objects)
	}
	for i := range e.ASDU.Objects {
		topic := AddressTopic(e.ASDU.Objects[i].IOA)
		a.addresses[topic] = true
		a.note(sum, topic, block)
	}
}

// beginBlock notes the last block's addresses ahead while frames come a few at a time.
// They are likely to come again, and the commits that a station waits for then write no page of topics.
func (a *Appender) beginBlock(sum *summary, block int, isLive bool) {
	if isLive {
		for topic := range a.addresses {
			a.note(sum, topic, block)
		}
	}
	clear(a.addresses)
	a.block = block
}

// note adds a topic to the summary, once for each block.
func (a *Appender) note(sum *summary, topic Topic, block int) {
	if a.noted[topic] == block+1 {
		return
	}
	a.noted[topic] = block + 1
	sum.topics = append(sum.topics, blockTopic{topic: topic, block: block})
}

func isFault(e *trace.Entry) bool {
	refused := e.ASDU != nil && e.ASDU.Refused()
	return refused || e.Has(trace.Faulty)
}
