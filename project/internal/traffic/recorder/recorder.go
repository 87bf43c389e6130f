// Package recorder puts a line's frames into the project file, each ASDU before it is confirmed.
package recorder

import (
	"slices"
	"sync"
	"sync/atomic"
	"time"

	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/trace"
	"probe101/project/internal/line/advice"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/operationlog"
	"probe101/project/internal/traffic"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

const (
	// flushInterval is how long idle polls may wait for their commit.
	flushInterval = 250 * time.Millisecond
	// maxWaiting is how many frames are held in memory while the file cannot be written.
	maxWaiting = 500_000
	// maxUnurgent is how many frames may wait for their commit. Beyond that the line waits too, so that a flood takes no memory.
	maxUnurgent = 10_000
	keptRecent  = 64
	keptRoom    = 16_384 // frames
)

// Recorder is a line's Tap: it has each frame analysed, and stores it.
type Recorder struct {
	Feed session.Feed
	// These are set before the line runs. The functions may be nil.
	Simulating bool
	OnEntry    func(*trace.Entry, []diagnose.Finding)
	OnPort     func(error)
	// OnComputer is told of a pause of this computer, or a step of its clock, with the finding that says so.
	OnComputer func(trace.Change, diagnose.Finding)

	follower atomic.Pointer[func(traffic.Frame)]
	appender *storage.Appender
	next     int // belongs to the line's goroutine

	writing sync.Mutex // held for a whole commit

	mu      sync.Mutex
	pending storage.Batch
	urgent  int // pending things that must be safe before the next frame leaves
	trouble error
	waived  bool // the user chose to go on without storing
	recent  []trace.Chunk
}

// Start adds a session to a project, and returns its recorder.
func Start(in session.Source, name string, s settings.Settings, started time.Time) (*Recorder, error) {
	info, err := session.Add(in.Store, name, s, started)
	if err != nil {
		return nil, err
	}
	return &Recorder{
		Feed:     session.Feed{Session: session.New(in, info)},
		appender: in.Store.Appender(info.ID),
	}, nil
}

// Session is what is being recorded.
func (r *Recorder) Session() *session.Session { return r.Feed.Session }

// Recorded describes the session once its line has stopped.
func (r *Recorder) Recorded() session.Info {
	info := r.Session().Info
	info.End = r.next
	return info
}

// Record implements line.Tap.
func (r *Recorder) Record(e trace.Entry) { r.Add(e) }

// Add returns the entry's direction, which it works out if need be.
func (r *Recorder) Add(e trace.Entry) trace.Direction {
	e.Index = r.next
	r.next++
	frame := r.Feed.See(&e, r.Simulating)
	session.SettleDirection(&e)

	r.queue(&e)
	if r.OnComputer != nil && len(frame.Findings) > 0 && e.IsOfComputer() {
		change, _ := e.Change()
		r.OnComputer(change, frame.Findings[0])
	}
	if r.OnEntry != nil {
		r.OnEntry(&e, frame.Findings)
	}
	if follow := r.follower.Load(); follow != nil {
		(*follow)(frame)
	}
	return e.Direction
}

// Follow shows each further entry to f, on the line's goroutine, until stop is called. It has room for one follower.
func (r *Recorder) Follow(f func(traffic.Frame)) (stop func(), taken bool) {
	if !r.follower.CompareAndSwap(nil, &f) {
		return nil, false
	}
	return func() { r.follower.Store(nil) }, true
}

func (r *Recorder) queue(e *trace.Entry) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pending.Entries = append(r.pending.Entries, *e)

	arrived := e.Direction == trace.RX || r.Session().Info.Settings.Role == settings.Monitor
	if !arrived || e.Has(trace.Echo|trace.Idle|trace.Notice) {
		return
	}
	if e.Frame.ASDU != nil {
		r.urgent++
	}
	if e.ASDU == nil || !e.ASDU.Refused() { // a refusal mirrors our own sizes
		r.recent = r.recent[max(0, len(r.recent)+1-keptRecent):]
		r.recent = append(r.recent, trace.Chunk{Time: e.Time, Direction: e.Direction, Data: e.Frame.Raw})
	}
}

// Recent returns the last frames that can show the other end's field sizes.
func (r *Recorder) Recent() []trace.Chunk {
	r.mu.Lock()
	defer r.mu.Unlock()
	return slices.Clone(r.recent)
}

// Operation stores a master's report. One that changes a station is on file before it is sent.
func (r *Recorder) Operation(report master.Report) {
	r.Feed.Operations().Note(report)
	running := report.Outcome == master.Running
	if running && report.Moved > 0 {
		return // only progress
	}

	d := operationlog.Document(r.Session().Info.ID, report)
	r.mu.Lock()
	defer r.mu.Unlock()
	r.pending.Documents = append(r.pending.Documents, d)
	if running && report.Changes {
		r.urgent++
	}
}

// PortChanged implements line.Tap.
func (r *Recorder) PortChanged(err error) {
	if r.OnPort != nil {
		r.OnPort(err)
	}
}

var errPaused = advice.NewNoAnswer("this computer stood still, so the rest cannot be judged: keep it awake, and run it again")

// OnPause sets OnComputer for a job that cannot go on after a pause.
func (r *Recorder) OnPause(giveUp func(error)) {
	r.OnComputer = func(change trace.Change, _ diagnose.Finding) {
		if change == trace.Paused {
			giveUp(errPaused)
		}
	}
}

// IsFollowed reports that it has a follower.
func (r *Recorder) IsFollowed() bool { return r.follower.Load() != nil }
