package recorder

import (
	"context"
	"slices"
	"time"

	"probe101/project/internal/computer/home"
	"probe101/storage"
)

// Commit implements line.Tap. The line sends nothing while it fails.
func (r *Recorder) Commit() error {
	r.mu.Lock()
	due := !r.waived && (r.urgent > 0 || r.trouble != nil || len(r.pending.Entries) > maxUnurgent)
	r.mu.Unlock()
	if !due {
		return nil
	}
	return r.Flush()
}

// Flush keeps what it could not store, and tries again at the next call.
func (r *Recorder) Flush() error {
	r.writing.Lock()
	defer r.writing.Unlock()
	r.mu.Lock()
	batch := r.pending
	urgent := r.urgent
	r.mu.Unlock()
	if len(batch.Entries)+len(batch.Documents) == 0 {
		return nil
	}

	err := r.appender.Append(batch)
	if err != nil {
		r.failed(err)
		return err
	}
	r.stored(batch, urgent)
	return nil
}

func (r *Recorder) failed(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if r.trouble == nil {
		home.Log.WithError(err).Error("recording failed")
	}
	r.trouble = err
	r.pending.Entries = r.pending.Entries[max(0, len(r.pending.Entries)-maxWaiting):]
}

// stored takes a batch off what is pending. More may have come while it was written.
func (r *Recorder) stored(batch storage.Batch, urgent int) {
	r.mu.Lock()
	defer r.mu.Unlock()
	if n := len(batch.Entries); n > 0 {
		r.Feed.Stored(batch.Entries[n-1].Index + 1)
	}
	r.pending.Entries = slices.Delete(r.pending.Entries, 0, len(batch.Entries))
	if cap(r.pending.Entries) > keptRoom { // after an outage
		r.pending.Entries = slices.Clone(r.pending.Entries)
	}
	r.pending.Documents = r.pending.Documents[len(batch.Documents):]
	r.urgent -= urgent
	r.trouble = nil
	r.waived = false
}

// KeepFlushed runs until ctx ends.
func (r *Recorder) KeepFlushed(ctx context.Context) {
	ticker := time.NewTicker(flushInterval)
	defer ticker.Stop()
	for {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			r.Feed.Tick()
			_ = r.Flush() // it shows in Trouble, and stops the line
		}
	}
}

// Trouble says why nothing can be recorded, and whether the user chose to go on.
func (r *Recorder) Trouble() (waived bool, err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	return r.waived, r.trouble
}

// Waive lets the line run though the project cannot be written, until recording works again.
func (r *Recorder) Waive() {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.waived = r.trouble != nil
}

// Between runs work while no commit does.
func (r *Recorder) Between(work func() error) error {
	r.writing.Lock()
	defer r.writing.Unlock()
	return work()
}
