package masterrole

import (
	"context"
	"sync"
	"time"

	"probe101/engine/master"
)

// Operation is a request that was started.
type Operation struct {
	master *Master
	task   *master.Task // belongs to the line's goroutine
	done   chan struct{}

	mu     sync.Mutex
	report master.Report
}

// Start begins a request and returns at once.
func (o *Master) Start(s master.Station, r master.Request) *Operation {
	op := &Operation{master: o, done: make(chan struct{})}
	started := o.do(func(now time.Time) { op.task = o.engine.Start(s, r, now, op.observe) })
	if !started {
		unsent := master.Report{Title: master.Title(r), TitleMessage: master.TitleMessage(r), Outcome: master.NotSent}
		unsent.SetDetail("there is no connection as master")
		op.observe(unsent)
	}
	return op
}

func (op *Operation) observe(r master.Report) {
	op.mu.Lock()
	defer op.mu.Unlock()
	op.report = r
	if r.Outcome != master.Running {
		close(op.done)
	}
}

// Report is the operation's present state.
func (op *Operation) Report() master.Report {
	op.mu.Lock()
	defer op.mu.Unlock()
	return op.report
}

// Done is closed when the operation has its outcome.
func (op *Operation) Done() <-chan struct{} { return op.done }

// Cancel ends the operation as early as its procedure allows.
func (op *Operation) Cancel() {
	op.master.do(func(now time.Time) { op.task.Cancel(now) })
}

// Execute lets a step-by-step command go on from its selection.
func (op *Operation) Execute() {
	op.master.do(func(now time.Time) { op.task.Execute(now) })
}

// Wait returns the outcome. If ctx ends first, the operation is cancelled.
func (op *Operation) Wait(ctx context.Context) master.Report {
	select {
	case <-op.done:
	case <-ctx.Done():
		op.Cancel()
		<-op.done
	}
	return op.Report()
}
