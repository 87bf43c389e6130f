package runner

import (
	"slices"
	"sync"

	"probe101/engine/asdu"
	"probe101/engine/trace"
	"probe101/project/internal/sequence"
)

const (
	mostFrames   = 8    // that a result links to
	mostCommands = 1000 // that wait for an expectation
)

// arrival is an object, and the frame in which it came.
type arrival struct {
	frame  int
	ca     asdu.CA
	typ    asdu.Type
	object asdu.Object
}

// traffic is what a run needs to know of the frames. The line's goroutine writes it.
type traffic struct {
	mu       sync.Mutex
	first    int // the index of the run's first frame; -1 before it
	commands []arrival
	// For the step that is running:
	exchange asdu.Type
	frames   []int
	wanted   *sequence.Wanted
	met      *arrival
	news     chan struct{}
}

func newTraffic() *traffic { return &traffic{first: -1, news: make(chan struct{}, 1)} }

func (t *traffic) see(e *trace.Entry) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.first < 0 {
		t.first = e.Index
	}
	if !e.Sound() {
		return
	}

	a := e.ASDU
	if t.exchange != 0 && len(t.frames) < mostFrames && t.isOfExchange(e) {
		t.frames = append(t.frames, e.Index+1)
	}
	if e.Direction != trace.RX || a.Test {
		return
	}
	for _, o := range a.Objects {
		t.take(a, arrival{frame: e.Index, ca: a.CA, typ: a.Type, object: o})
	}
}

func (t *traffic) isOfExchange(e *trace.Entry) bool {
	a := e.ASDU
	return e.Direction == trace.TX || a.Type == t.exchange || a.Cause == asdu.ReturnRemote || a.Cause == asdu.Requested
}

func (t *traffic) take(a *asdu.ASDU, got arrival) {
	switch {
	case a.Type.IsCommand() && a.Cause == asdu.Activation && !got.object.Select:
		t.commands = append(t.commands[max(0, len(t.commands)+1-mostCommands):], got)
	case a.HasValues() && t.met == nil && t.wanted != nil && got.meets(t.wanted):
		t.met = &got
	default:
		return
	}
	select {
	case t.news <- struct{}{}:
	default:
	}
}

func (got arrival) meets(w *sequence.Wanted) bool {
	return w.Concerns(got.ca, got.object.IOA, got.typ) && w.IsMetBy(got.typ, got.object)
}

// beginExchange starts to note the frames of a request.
func (t *traffic) beginExchange(of asdu.Type) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.exchange = of
	t.frames = nil
}

func (t *traffic) endExchange() []int {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.exchange = 0
	return t.frames
}

// lookFor starts to watch each value as it comes, so that a pulse between two looks is not missed. nil ends that.
func (t *traffic) lookFor(w *sequence.Wanted) {
	t.mu.Lock()
	defer t.mu.Unlock()
	t.wanted = w
	t.met = nil
}

func (t *traffic) found() *arrival {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.met
}

// isOfThisRun reports a frame that came since the run began.
func (t *traffic) isOfThisRun(frame int) bool {
	t.mu.Lock()
	defer t.mu.Unlock()
	return t.first >= 0 && frame >= t.first
}

// takeCommand returns the first waiting command that is the wanted one. It and those before it are used up.
func (t *traffic) takeCommand(w *sequence.Wanted) *arrival {
	t.mu.Lock()
	defer t.mu.Unlock()
	i := slices.IndexFunc(t.commands, func(got arrival) bool { return got.meets(w) })
	if i < 0 {
		return nil
	}
	got := t.commands[i]
	t.commands = t.commands[i+1:]
	return &got
}

// dropCommands uses up all waiting commands, and returns them.
func (t *traffic) dropCommands() []arrival {
	t.mu.Lock()
	defer t.mu.Unlock()
	dropped := t.commands
	t.commands = nil
	return dropped
}
