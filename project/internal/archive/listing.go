package archive

import (
	"sort"
	"sync"

	"probe101/engine/trace"
	"probe101/project/internal/image"
)

// ref names a frame, or one event in it.
type ref uint64

func refOf(frame, object int) ref { return ref(frame<<8 | object) }

func (r ref) frame() int  { return int(r >> 8) }
func (r ref) object() int { return int(r & 0xFF) }

// Listing is a session's frames or events that pass a filter, by row index.
// It grows as Advance reads on, and holds no more than the rows' positions.
type Listing struct {
	archive *Archive
	filter  Filter
	events  bool
	scanned int // used by Advance alone

	mu    sync.Mutex
	rows  []ref
	cache map[int]*trace.Entry
}

// Frames returns the listing of the frames that pass.
func (a *Archive) Frames(f Filter) *Listing {
	return &Listing{archive: a, filter: f, scanned: a.first()}
}

// Events returns the listing of the events that pass.
func (a *Archive) Events(f Filter) *Listing {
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

	var rows []ref
	l.scanned, err = l.archive.scan(l.filter, l.events, l.scanned, func(e *trace.Entry) {
		rows = l.appendRows(rows, e)
	})

	l.mu.Lock()
	defer l.mu.Unlock()
	l.rows = append(l.rows, rows...)
	return err == nil && l.scanned < l.archive.End(), err
}

func (l *Listing) appendRows(rows []ref, e *trace.Entry) []ref {
	switch {
	case l.events:
		l.archive.EachEvent(l.filter, e, func(i int, _ image.Reading) { rows = append(rows, refOf(e.Index, i)) })
	case l.archive.TakesFrame(l.filter, e):
		rows = append(rows, refOf(e.Index, 0))
	}
	return rows
}

// Len is the number of rows so far.
func (l *Listing) Len() int {
	if l.direct() {
		return l.archive.End() - l.archive.first()
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.rows)
}

func (l *Listing) at(row int) ref {
	if l.direct() {
		return refOf(l.archive.first()+row, 0)
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return l.rows[row]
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
	l.cache[index] = l.archive.Entry(index)
	return l.cache[index]
}

// Event returns the event of a row, and whether it may be a duplicate.
func (l *Listing) Event(row int) (r image.Reading, doubtful bool) {
	e := l.Entry(row)
	i := l.at(row).object()
	if e.ASDU == nil || i >= len(e.ASDU.Objects) {
		return image.Reading{Frame: e.Index}, false
	}
	return l.archive.Reading(e, i), e.Has(trace.Doubtful)
}

// RowOfFrame returns the first row at or after a frame; Len if there is none yet.
func (l *Listing) RowOfFrame(index int) int {
	return sort.Search(l.Len(), func(row int) bool { return l.at(row).frame() >= index })
}
