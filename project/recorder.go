package project

import (
	"context"
	"sync"
	"time"

	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/storage"
)

// flushInterval is how long idle polls may wait for their commit.
const flushInterval = 250 * time.Millisecond

// recorder is a line's Tap: it analyses each frame and stores it.
type recorder struct {
	session    *Session
	appender   *storage.Appender
	simulating bool
	onEntry    func(*trace.Entry, []diagnose.Finding)
	onPort     func(error)
	next       int

	writing sync.Mutex // held for a whole commit

	mu      sync.Mutex
	pending storage.Batch
	urgent  int // pending things that must be safe before the next frame leaves
	trouble error
	waived  bool // the user chose to go on without storing
	recent  []trace.Chunk
}

// record starts a session. With witness, files that pass are stored as well.
func (p *Project) record(name string, settings Settings, started time.Time, witness bool) (*recorder, error) {
	info := SessionInfo{storage.Session{Name: name, Started: started, Settings: mustJSON(settings)}, settings}
	var err error
	if info.ID, err = p.store.AddSession(info.Session); err != nil {
		return nil, err
	}
	r := &recorder{session: p.newSession(info), appender: p.store.Appender(info.ID)}
	if witness {
		r.session.onFile = p.recover
	}
	return r, nil
}

func (p *Project) recover(f transfer.File) {
	if err := p.keep(f, storage.Recovered); err != nil {
		Log.WithError(err).Warn("a file seen on the line was not stored")
	}
}

// Record implements line.Tap.
func (r *recorder) Record(e trace.Entry) { r.add(e) }

// add returns the entry's direction, which it works out if need be.
func (r *recorder) add(e trace.Entry) trace.Direction {
	const keptForHints = 64
	e.Index, r.next = r.next, r.next+1
	findings := r.session.see(&e, r.simulating)
	e.Marks &^= trace.Inferred
	r.mu.Lock()
	r.pending.Entries = append(r.pending.Entries, e)
	if (e.Direction == trace.RX || r.session.Info.Settings.Role == Monitor) && !e.Has(trace.Echo|trace.Idle) {
		if e.Frame.ASDU != nil {
			r.urgent++
		}
		if e.ASDU == nil || !e.ASDU.Refused() { // a refusal mirrors our own sizes
			r.recent = append(r.recent[max(0, len(r.recent)+1-keptForHints):], trace.Chunk{Time: e.Time, Direction: e.Direction, Data: e.Frame.Raw})
		}
	}
	r.mu.Unlock()
	if r.onEntry != nil {
		r.onEntry(&e, findings)
	}
	return e.Direction
}

// operation stores a master's report. One that changes a station is on file before it is sent.
func (r *recorder) operation(report master.Report) {
	s := r.session
	s.mu.Lock()
	s.noteOperation(report)
	s.mu.Unlock()
	if report.Moved > 0 && report.Outcome == master.Running {
		return // only progress
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pending.Documents = append(r.pending.Documents, storage.Document{Session: s.Info.ID, Kind: storage.Operations, Number: int64(report.ID), JSON: mustJSON(report)})
	if report.Changes && report.Outcome == master.Running {
		r.urgent++
	}
}

// Commit implements line.Tap.
func (r *recorder) Commit() error {
	r.mu.Lock()
	due := !r.waived && (r.urgent > 0 || r.trouble != nil)
	r.mu.Unlock()
	if !due {
		return nil
	}
	return r.flush()
}

// PortChanged implements line.Tap.
func (r *recorder) PortChanged(err error) {
	if r.onPort != nil {
		r.onPort(err)
	}
}

// flush keeps what it could not store, and tries again at the next call.
func (r *recorder) flush() error {
	const mostWaiting = 500_000 // frames held in memory while the file cannot be written
	r.writing.Lock()
	defer r.writing.Unlock()
	r.mu.Lock()
	batch, urgent := r.pending, r.urgent
	r.mu.Unlock()
	if len(batch.Entries)+len(batch.Documents) == 0 {
		return nil
	}
	err := r.appender.Append(batch)
	r.mu.Lock()
	defer r.mu.Unlock()
	if err != nil && r.trouble == nil {
		Log.WithError(err).Error("recording failed")
	}
	if r.trouble = err; err != nil {
		r.pending.Entries = r.pending.Entries[max(0, len(r.pending.Entries)-mostWaiting):]
		return err
	}
	if n := len(batch.Entries); n > 0 {
		r.session.end.Store(int64(batch.Entries[n-1].Index + 1))
	}
	r.pending = storage.Batch{Entries: r.pending.Entries[len(batch.Entries):], Documents: r.pending.Documents[len(batch.Documents):]}
	r.urgent, r.waived = r.urgent-urgent, false
	return nil
}

// keepFlushed runs until ctx ends.
func (r *recorder) keepFlushed(ctx context.Context) {
	for ticker := time.NewTicker(flushInterval); ; {
		select {
		case <-ctx.Done():
			return
		case <-ticker.C:
			r.session.tick()
			_ = r.flush() // it shows in the status, and stops the line
		}
	}
}
