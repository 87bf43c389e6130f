// Package checkout keeps the user's verdict on each point, and proposes one from what a session has shown.
package checkout

import (
	"cmp"
	"sync"
	"time"

	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/project/internal/store/document"
	"probe101/storage"
)

// Verdict is the user's decision on a point.
type Verdict string

// The verdicts.
const (
	Untested Verdict = "untested"
	Passed   Verdict = "passed"
	Failed   Verdict = "failed"
	Skipped  Verdict = "skipped"
)

var verdictLabels = map[Verdict]message.Text{
	Untested: "untested",
	Passed:   "passed",
	Failed:   "failed ## a test",
	Skipped:  "skipped",
}

// Message implements message.Source. The value itself is what is stored, and never changes.
func (v Verdict) Message() message.Text { return message.Or(verdictLabels[v], string(v)) }

// Result is the checkout of one point.
type Result struct {
	Verdict  Verdict           `json:"verdict"`
	Comment  string            `json:"comment,omitempty"`
	Time     time.Time         `json:"time"`
	Evidence string            `json:"evidence,omitempty"`
	Session  storage.SessionID `json:"session,omitempty"`
	Frames   []int             `json:"frames,omitempty"`
	// Point is the definition that was tested.
	Point point.Point `json:"point"`

	// EvidenceMessage is empty in what an earlier release stored.
	EvidenceMessage message.Text `json:"-"`
}

// Book holds the results of a project. It is safe for concurrent use.
type Book struct {
	store *storage.Store

	mu      sync.Mutex
	results map[point.Key]Result
}

// Open reads a project's results.
func Open(store *storage.Store) (*Book, error) {
	stored, err := document.LoadWorded(store, 0, storage.Checkouts, messagesOf)
	b := &Book{store: store, results: make(map[point.Key]Result, len(stored))}
	for _, d := range stored {
		b.results[d.Value.Point.Key()] = d.Value
	}
	return b, err
}

// definition leaves out what only the simulator or the sorting of screens uses.
func definition(p point.Point) point.Point {
	p.Value = nil
	p.Simulate = ""
	p.Transmit = ""
	p.StartQuality = 0
	p.Inferred = 0
	p.Open = 0
	p.Bay = ""
	p.Scale = cmp.Or(p.Scale, 1)
	return p
}

func (r Result) document() storage.Document {
	k := r.Point.Key()
	const addressBits = 24 // those above mark a relay's point
	number := int64(k.IOA>>addressBits)<<48 | int64(k.CA)<<32 | int64(k.IOA%(1<<addressBits))<<8 | int64(k.Family)
	return document.NewWorded(0, storage.Checkouts, number, r, messagesOf)
}

func messagesOf(r *Result) []*message.Text { return []*message.Text{&r.EvidenceMessage} }

// StoreAll writes every result, into a file that has started over.
func (b *Book) StoreAll() error {
	var all []storage.Document
	b.mu.Lock()
	for _, r := range b.results {
		all = append(all, r.document())
	}
	b.mu.Unlock()
	return b.store.Put(all...)
}

// Result returns the checkout of a listed point. One whose definition has changed since is untested.
func (b *Book) Result(pt point.Point) Result {
	b.mu.Lock()
	defer b.mu.Unlock()
	r, tested := b.results[pt.Key()]
	switch {
	case !tested:
		return Result{Verdict: Untested}
	case r.Point != definition(pt) && r.Verdict != Untested:
		had := message.New("Had %s before its definition changed.", r.Verdict)
		return Result{Verdict: Untested, Comment: r.Comment, Evidence: had.String(), EvidenceMessage: had}
	}
	return r
}

var errOldValue = message.Errorf("a point cannot pass on an old value: connect, interrogate the station, and test it again")

// Decide saves the user's decision on a listed point, with the evidence at hand.
func (b *Book) Decide(pt point.Point, v Verdict, comment string, e Evidence) error {
	if v == Passed && e.Old {
		return errOldValue
	}
	r := Result{
		Verdict:         v,
		Comment:         comment,
		Time:            time.Now(),
		Evidence:        e.Text,
		EvidenceMessage: e.Message,
		Session:         e.Session,
		Frames:          e.Frames,
		Point:           definition(pt),
	}
	err := b.store.Put(r.document())
	if err != nil {
		return err
	}

	b.mu.Lock()
	defer b.mu.Unlock()
	b.results[pt.Key()] = r
	return nil
}
