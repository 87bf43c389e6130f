package framestore

import (
	"math"
	"sort"
	"sync"

	"probe101/engine/trace"
	"probe101/project/internal/traffic/image"
	"probe101/storage"
)

// ref names a frame, or one event in it.
type ref uint64

func refOf(frame, object int) ref { return ref(frame<<8 | object) }

// nowhere stands for a row that cannot be read. No session has its frame.
const nowhere ref = math.MaxInt32 << 8

func (r ref) frame() int  { return int(r >> 8) }
func (r ref) object() int { return int(r & 0xFF) }

// Listing is a session's frames or events that pass a filter, by row index.
// It grows as Advance reads on. Of a block with many rows it keeps only their number, so its memory stays flat.
type Listing struct {
	frames  *Store
	filter  Filter
	events  bool
	scanned int // used by Advance alone

	mu        sync.Mutex
	stretches []stretch
	reread    map[int][]ref // the rows of a few stretches that do not keep them
	cache     map[int]*trace.Entry
}

// stretch is the rows that lie in one block of frames.
type stretch struct {
	from, to        int // frames
	firstRow, count int
	rows            []ref // nil if they are too many to keep
}

const (
	// keptRows is so many that a screenful never needs more than a few blocks read again.
	keptRows = 16
	// keptReread is how many of those are remembered.
	keptReread = 8
)

// Frames returns the listing of the frames that pass.
func (a *Store) Frames(f Filter) *Listing {
	return &Listing{frames: a, filter: f, scanned: a.first()}
}

// Events returns the listing of the events that pass.
func (a *Store) Events(f Filter) *Listing {
	l := a.Frames(f)
	l.events = true
	return l
}

// direct reports a listing whose rows are all frames, so that it need not hold them.
func (l *Listing) direct() bool { return !l.events && l.filter.takesAll() }

// Advance reads one more block, and reports whether there may be another.
func (l *Listing) Advance() (more bool, err error) {
	if l.direct() {
		return false, nil
	}

	rows, to, err := l.read(l.scanned)
	if err != nil { // the next call tries the same block, so that none is left out
		return false, err
	}
	l.scanned = to
	if len(rows) > 0 {
		l.add(rows)
	}
	return l.scanned < l.frames.End(), nil
}

// read returns the rows of the next block that can hold any, and where it stopped.
func (l *Listing) read(from int) (rows []ref, to int, err error) {
	to, err = l.frames.scan(l.filter, l.events, from, func(e *trace.Entry) { rows = l.appendRows(rows, e) })
	return rows, to, err
}

// add takes the rows of one block, or of a further part of the last.
func (l *Listing) add(rows []ref) {
	l.mu.Lock()
	defer l.mu.Unlock()

	from := rows[0].frame()
	n := len(l.stretches)
	isNewBlock := n == 0 || l.stretches[n-1].from/storage.BlockSize != from/storage.BlockSize
	if isNewBlock && n > 0 && l.stretches[n-1].count > keptRows {
		l.stretches[n-1].rows = nil
	}
	if isNewBlock {
		l.stretches = append(l.stretches, stretch{from: from, firstRow: l.count()})
	}

	last := &l.stretches[len(l.stretches)-1]
	last.rows = append(last.rows, rows...)
	last.count = len(last.rows)
	last.to = rows[len(rows)-1].frame() + 1
}

func (l *Listing) count() int {
	if len(l.stretches) == 0 {
		return 0
	}
	last := l.stretches[len(l.stretches)-1]
	return last.firstRow + last.count
}

// rowsOf reads a stretch again if need be. It may then have other rows, if a name that the filter looks for has changed.
func (l *Listing) rowsOf(i int) []ref {
	if rows := l.stretches[i].rows; rows != nil {
		return rows
	}
	if rows, has := l.reread[i]; has {
		return rows
	}

	if l.reread == nil || len(l.reread) == keptReread {
		l.reread = map[int][]ref{}
	}
	rows, _, err := l.read(l.stretches[i].from)
	if err != nil {
		return nil
	}
	l.reread[i] = rows
	return rows
}

func (l *Listing) appendRows(rows []ref, e *trace.Entry) []ref {
	switch {
	case l.events:
		l.frames.EachEvent(l.filter, e, func(i int, _ image.Reading) { rows = append(rows, refOf(e.Index, i)) })
	case l.frames.TakesFrame(l.filter, e):
		rows = append(rows, refOf(e.Index, 0))
	}
	return rows
}

// Len is the number of rows so far.
func (l *Listing) Len() int {
	if l.direct() {
		return l.frames.End() - l.frames.first()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.count()
}

func (l *Listing) at(row int) ref {
	if l.direct() {
		return refOf(l.frames.first()+row, 0)
	}
	l.mu.Lock()
	defer l.mu.Unlock()

	i := sort.Search(len(l.stretches), func(i int) bool { return l.stretches[i].firstRow > row }) - 1
	rows := l.rowsOf(i)
	within := row - l.stretches[i].firstRow
	if within >= len(rows) {
		return nowhere
	}
	return rows[within]
}

// Entry returns the frame of a row. One that cannot be read is empty noise.
func (l *Listing) Entry(row int) *trace.Entry {
	const cached = 512
	index := l.at(row).frame()
	l.mu.Lock()
	defer l.mu.Unlock()
	if e := l.cache[index]; e != nil {
		return e
	}
	if l.cache == nil || len(l.cache) == cached {
		l.cache = make(map[int]*trace.Entry, cached)
	}
	l.cache[index] = l.frames.Entry(index)
	return l.cache[index]
}

// Event returns the event of a row, and whether it may be a duplicate.
func (l *Listing) Event(row int) (r image.Reading, doubtful bool) {
	e := l.Entry(row)
	i := l.at(row).object()
	if e.ASDU == nil || i >= len(e.ASDU.Objects) {
		return image.Reading{Frame: e.Index}, false
	}
	return l.frames.Reading(e, i), e.Has(trace.Doubtful)
}

// RowOfFrame returns the first row at or after a frame; Len if there is none yet.
func (l *Listing) RowOfFrame(index int) int {
	if l.direct() {
		return max(0, min(index-l.frames.first(), l.Len()))
	}
	l.mu.Lock()
	defer l.mu.Unlock()

	i := sort.Search(len(l.stretches), func(i int) bool { return l.stretches[i].to > index })
	if i == len(l.stretches) {
		return l.count()
	}
	rows := l.rowsOf(i)
	within := sort.Search(len(rows), func(row int) bool { return rows[row].frame() >= index })
	return l.stretches[i].firstRow + min(within, l.stretches[i].count-1)
}
