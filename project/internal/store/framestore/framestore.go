// Package framestore finds a session's frames, events and trends in the project file.
package framestore

import (
	"fmt"
	"iter"
	"sort"
	"sync"
	"time"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/store/document"
	"probe101/project/internal/traffic/image"
	"probe101/storage"
)

// Config names a session's frames, and says how they are read.
type Config struct {
	Store   *storage.Store
	Session storage.Session
	Format  trace.Format
	Image   *image.Image
	// End returns the index up to which frames are in the file.
	End func() int
}

// Store reads a session's frames from the project file, in any order. It is safe for concurrent use.
type Store struct {
	cfg   Config
	hours hours
	ends  connectionEnds

	mu    sync.Mutex
	notes map[int]string
}

// New returns the frames of a session that has no notes yet.
func New(cfg Config) *Store { return &Store{cfg: cfg, notes: map[int]string{}} }

// Open returns the frames of a stored session.
func Open(cfg Config) (*Store, error) {
	a := New(cfg)
	notes, err := document.Load[string](cfg.Store, cfg.Session.ID, storage.Notes)
	for _, n := range notes {
		a.notes[int(n.Number)] = n.Value
	}
	return a, err
}

func (a *Store) points() *point.List { return a.cfg.Image.View().Points() }
func (a *Store) first() int          { return a.cfg.Session.First }

// End is the index up to which the session's frames are stored.
func (a *Store) End() int { return a.cfg.End() }

// Note returns the user's note at a frame.
func (a *Store) Note(frame int) string {
	a.mu.Lock()
	defer a.mu.Unlock()
	return a.notes[frame]
}

// SetNote saves a note at a frame. The empty text removes it.
func (a *Store) SetNote(frame int, text string) error {
	err := a.cfg.Store.Put(document.New(a.cfg.Session.ID, storage.Notes, int64(frame), text))
	if err != nil {
		return err
	}
	a.mu.Lock()
	defer a.mu.Unlock()
	a.notes[frame] = text
	return nil
}

// Entry returns the frame with that index. One that cannot be read is empty noise.
func (a *Store) Entry(index int) *trace.Entry {
	entries, _ := a.cfg.Store.Frames(a.cfg.Session.ID, index, index+1, 0)
	if len(entries) == 0 {
		return &trace.Entry{Index: index, Marks: trace.Noise}
	}
	a.restore(&entries[0])
	return &entries[0]
}

// FrameAt returns the index of the first frame at or after a time, or of the last one.
func (a *Store) FrameAt(t time.Time) int {
	t = t.Truncate(time.Microsecond) // as it is stored
	isReached := func(i int) bool { return !a.Entry(a.first() + i).Time.Before(t) }
	return a.first() + sort.Search(a.End()-a.first()-1, isReached)
}

// scan decodes the next block from index from on that can hold a match, and returns where it stopped.
func (a *Store) scan(f Filter, events bool, from int, visit func(*trace.Entry)) (int, error) {
	end := a.End()
	if from >= end {
		return from, nil
	}

	var without trace.Marks
	if topic, narrow := f.topic(events); narrow {
		next, found, err := a.cfg.Store.NextBlock(a.cfg.Session.ID, topic, from)
		if err != nil || !found {
			return end, err
		}
		from = max(from, next)
		without = trace.Idle
	}

	to := min(end, (from/storage.BlockSize+1)*storage.BlockSize)
	entries, err := a.cfg.Store.Frames(a.cfg.Session.ID, from, to, without)
	for i := range entries {
		e := &entries[i]
		if f.Spans(e.Time) && (!events || e.Has(trace.Event)) {
			a.restore(e)
			visit(e)
		}
	}
	return to, err
}

// Each calls visit for every stored frame that may pass the filter, or with
// events hold one that does, until step returns an error. step is told the position after each block.
func (a *Store) Each(f Filter, events bool, visit func(*trace.Entry), step func(index int) error) error {
	end := a.End()
	for at := a.first(); at < end; {
		var err error
		at, err = a.scan(f, events, at, visit)
		if err != nil {
			return err
		}
		err = step(at)
		if err != nil {
			return err
		}
	}
	return nil
}

// TakesFrame reports whether a frame passes the filter.
func (a *Store) TakesFrame(f Filter, e *trace.Entry) bool {
	return f.passes(e) && f.Mentions(func() []byte {
		format := a.cfg.Format
		format.Language = f.Language
		text := format.AppendDescription(nil, e, a.points().LabelsIn(f.Language))
		text = append(text, ' ')
		text = trace.AppendHex(text, e.Octets())
		text = append(text, ' ')
		return append(text, a.Note(e.Index)...)
	})
}

// Reading returns object i of a stored frame.
func (a *Store) Reading(e *trace.Entry, i int) image.Reading {
	r := image.ReadingOf(a.points(), e, i)
	r.Announced = a.announcedBefore(e)
	return r
}

// EachEvent calls take for each event of the frame that passes the filter, with its position in the ASDU.
func (a *Store) EachEvent(f Filter, e *trace.Entry, take func(i int, r image.Reading)) {
	if !e.Has(trace.Event) || e.ASDU == nil || !f.passes(e) {
		return
	}
	for i, o := range e.ASDU.Objects {
		if !is(f.ioa, o.IOA) {
			continue
		}
		r := a.Reading(e, i)
		words := func() []byte {
			worded := f.Language.Word(message.Join(" ", r.ValueMessage(), o.Quality.Message(), r.Cause.Message()))
			return fmt.Append(nil, a.points().Address(o.IOA), " ", r.Point.Name, " ", worded, " ", r.Point.Bay)
		}
		if f.Mentions(words) {
			take(i, r)
		}
	}
}

// Octets yields a stored session's entries undecoded. Each is valid until the next, and its octets for good.
func Octets(store *storage.Store, s storage.Session) iter.Seq2[*trace.Entry, error] {
	return func(yield func(*trace.Entry, error) bool) {
		var entries []trace.Entry
		for from := s.First; from < s.End; from += storage.BlockSize {
			var err error
			entries, err = store.AppendFrames(entries[:0], s.ID, from, min(s.End, from+storage.BlockSize), 0)
			if err != nil {
				yield(&trace.Entry{}, err)
				return
			}
			for i := range entries {
				if !yield(&entries[i], nil) {
					return
				}
			}
		}
	}
}
