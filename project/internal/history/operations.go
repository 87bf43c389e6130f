// Package history holds what a session has learnt besides values: its operations, and the stations' directories.
package history

import (
	"slices"
	"sync"

	"probe101/engine/master"
	"probe101/project/internal/document"
	"probe101/storage"
)

// keptOperations bounds what a running session holds in memory. The file has all.
const keptOperations = 2000

// Operations are requests and what became of them. They are safe for concurrent use.
type Operations struct {
	// Bounded drops the oldest once there are many.
	Bounded bool

	mu      sync.Mutex
	reports []master.Report
}

// Load reads a stored session's operations. One that was still running has no known outcome.
func (o *Operations) Load(store *storage.Store, id storage.SessionID) error {
	stored, err := document.Load[master.Report](store, id, storage.Operations)
	o.mu.Lock()
	defer o.mu.Unlock()
	for _, d := range stored {
		r := d.Value
		if r.Outcome == master.Running {
			r.Outcome = master.Unknown
			r.Detail = "the recording ends here"
		}
		o.reports = append(o.reports, r)
	}
	return err
}

// Note adds an operation, or replaces its earlier state.
func (o *Operations) Note(r master.Report) {
	o.mu.Lock()
	defer o.mu.Unlock()
	for i := len(o.reports) - 1; i >= 0 && o.reports[i].ID >= r.ID; i-- {
		if o.reports[i].ID == r.ID {
			o.reports[i] = r
			return
		}
	}

	o.reports = append(o.reports, r)
	if o.Bounded && len(o.reports) > keptOperations {
		o.reports = slices.Delete(o.reports, 0, keptOperations/4)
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
