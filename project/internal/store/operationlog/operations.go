// Package operationlog holds what a session has learnt besides values: its operations, and the stations' directories.
package operationlog

import (
	"slices"
	"sync"

	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/project/internal/store/document"
	"probe101/storage"
)

// keptOperations bounds what a running session holds in memory. The file has all.
const keptOperations = 2000

// ReverseIDs is added to the IDs of a slave's own requests, to keep them apart from those that it receives.
const ReverseIDs = 1 << 30

// Operations are requests and what became of them. They are safe for concurrent use.
type Operations struct {
	// Bounded drops the oldest once there are many.
	Bounded bool

	mu       sync.Mutex
	reports  []master.Report
	position map[int]int // by ID
}

func messagesOf(r *master.Report) []*message.Text {
	return []*message.Text{&r.TitleMessage, &r.DetailMessage}
}

// Document is an operation as it is stored.
func Document(id storage.SessionID, r master.Report) storage.Document {
	return document.NewWorded(id, storage.Operations, int64(r.ID), r, messagesOf)
}

// Load reads a stored session's operations. One that was still running has no known outcome.
func (o *Operations) Load(store *storage.Store, id storage.SessionID) error {
	stored, err := document.LoadWorded(store, id, storage.Operations, messagesOf)
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, d := range stored {
		r := d.Value
		if r.Outcome == master.Running {
			r.Outcome = master.Unknown
			r.SetDetail("the recording ends here")
		}
		o.add(r)
	}
	return err
}

// Note adds an operation, or replaces its earlier state.
func (o *Operations) Note(r master.Report) {
	o.mu.Lock()
	defer o.mu.Unlock()
	if i, known := o.position[r.ID]; known {
		o.reports[i] = r
		return
	}

	o.add(r)
	if o.Bounded && len(o.reports) > keptOperations {
		o.reports = slices.Delete(o.reports, 0, keptOperations/4)
		clear(o.position)
		o.indexFrom(0)
	}
}

// add keeps the order of time, since a slave's own requests are loaded ahead of those that its frames show.
func (o *Operations) add(r master.Report) {
	at := len(o.reports)
	for at > 0 && o.reports[at-1].ID > ReverseIDs && o.reports[at-1].Started.After(r.Started) {
		at--
	}

	o.reports = slices.Insert(o.reports, at, r)
	o.indexFrom(at)
}

func (o *Operations) indexFrom(first int) {
	if o.position == nil {
		o.position = map[int]int{}
	}
	for i := first; i < len(o.reports); i++ {
		o.position[o.reports[i].ID] = i
	}
}

// All returns them oldest first.
func (o *Operations) All() []master.Report {
	o.mu.Lock()
	defer o.mu.Unlock()
	return slices.Clone(o.reports)
}

// Last returns the latest that passes a test.
func (o *Operations) Last(wanted func(master.Report) bool) (master.Report, bool) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, r := range slices.Backward(o.reports) {
		if wanted(r) {
			return r, true
		}
	}
	return master.Report{}, false
}
