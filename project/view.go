package project

import (
	"sort"
	"sync"
	"time"

	"probe101/engine/trace"
	"probe101/storage"
)

// ref names a frame, or one event in it.
type ref uint64

func (r ref) frame() int  { return int(r >> 8) }
func (r ref) object() int { return int(r & 0xFF) }

// Listing is a session's frames or events that pass a filter, by row index.
// It grows as Advance reads on, and holds no more than the rows' positions.
type Listing struct {
	session *Session
	filter  Filter
	events  bool
	scanned int // used by Advance alone

	mu    sync.Mutex
	rows  []ref
	cache map[int]*trace.Entry
}

// Frames returns the listing of the frames that pass.
func (s *Session) Frames(f Filter) *Listing {
	return &Listing{session: s, filter: f, scanned: s.Info.First}
}

// Events returns the listing of the events that pass.
func (s *Session) Events(f Filter) *Listing {
	l := s.Frames(f)
	l.events = true
	return l
}

func (l *Listing) direct() bool { return !l.events && l.filter.takesAll() }

// Advance reads one more block, and reports whether there may be another.
func (l *Listing) Advance() (more bool, err error) {
	if l.direct() {
		return false, nil
	}
	var rows []ref
	s := l.session
	l.scanned, err = s.scan(l.filter, l.events, l.scanned, func(e *trace.Entry) {
		if l.events {
			s.EachEvent(l.filter, e, func(i int, _ Reading) { rows = append(rows, ref(e.Index<<8|i)) })
		} else if s.TakesFrame(l.filter, e) {
			rows = append(rows, ref(e.Index<<8))
		}
	})
	l.mu.Lock()
	defer l.mu.Unlock()
	l.rows = append(l.rows, rows...)
	return err == nil && l.scanned < s.End(), err
}

// End is the index up to which the session's frames are stored.
func (s *Session) End() int { return int(s.end.Load()) }

// scan decodes the next block from index from on that can hold a match, and returns where it stopped.
func (s *Session) scan(f Filter, events bool, from int, visit func(*trace.Entry)) (int, error) {
	store, end := s.project.store, s.End()
	if from >= end {
		return from, nil
	}
	var without trace.Marks
	if topic, narrow := f.topic(events); narrow {
		next, found, err := store.NextBlock(s.Info.ID, topic, from)
		if err != nil || !found {
			return end, err
		}
		from, without = max(from, next), trace.Idle
	}
	to := min(end, (from/storage.BlockSize+1)*storage.BlockSize)
	entries, err := store.Frames(s.Info.ID, from, to, without)
	for i := range entries {
		if e := &entries[i]; f.Spans(e.Time) && (!events || e.Has(trace.Event)) {
			s.Format.Restore(e)
			visit(e)
		}
	}
	return to, err
}

// Each calls visit for every stored frame that may pass the filter, or with
// events hold one that does, until step returns an error. step is told the position after each block.
func (s *Session) Each(f Filter, events bool, visit func(*trace.Entry), step func(index int) error) (err error) {
	for at, end := s.Info.First, s.End(); at < end && err == nil; {
		if at, err = s.scan(f, events, at, visit); err == nil {
			err = step(at)
		}
	}
	return err
}

// Len is the number of rows so far.
func (l *Listing) Len() int {
	if l.direct() {
		return l.session.End() - l.session.Info.First
	}
	l.mu.Lock()
	defer l.mu.Unlock()
	return len(l.rows)
}

func (l *Listing) at(row int) ref {
	if l.direct() {
		return ref((l.session.Info.First + row) << 8)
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
	l.cache[index] = l.session.Entry(index)
	return l.cache[index]
}

// Entry returns the frame with that index. One that cannot be read is empty noise.
func (s *Session) Entry(index int) *trace.Entry {
	entries, _ := s.project.store.Frames(s.Info.ID, index, index+1, 0)
	if len(entries) == 0 {
		return &trace.Entry{Index: index, Marks: trace.Noise}
	}
	s.Format.Restore(&entries[0])
	return &entries[0]
}

// Event returns the event of a row, and whether it may be a duplicate.
func (l *Listing) Event(row int) (r Reading, doubtful bool) {
	e, i := l.Entry(row), l.at(row).object()
	if e.ASDU == nil || i >= len(e.ASDU.Objects) {
		return Reading{Frame: e.Index}, false
	}
	return l.session.Reading(e, i), e.Has(trace.Doubtful)
}

// RowOfFrame returns the first row at or after a frame; Len if there is none yet.
func (l *Listing) RowOfFrame(index int) int {
	return sort.Search(l.Len(), func(row int) bool { return l.at(row).frame() >= index })
}

// FrameAt returns the index of the first frame at or after a time, or of the last one.
func (s *Session) FrameAt(t time.Time) int {
	first, t := s.Info.First, t.Truncate(time.Microsecond)
	return first + sort.Search(s.End()-first-1, func(i int) bool { return !s.Entry(first + i).Time.Before(t) })
}
