package master

import (
	"iter"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// Task is a running operation. Its procedure is a coroutine: it reads from top
// to bottom, yet runs only while the line's goroutine waits for it.
type Task struct {
	m       *Master
	request Request
	report  Report
	observe func(Report)

	next     func() (struct{}, bool)
	yield    func(struct{}) bool
	active   bool
	deadline time.Time

	queued   *protocol.Message
	class    protocol.Class
	repeated bool // the last message needed more than one frame

	accepts        func(asdu.ASDU) bool
	inbox          []answer
	listening      bool // nothing that came before our request can answer it
	patient        bool // the wait is long, so polls may keep their usual pace
	engaged        bool // the station has begun to answer the present request
	interrupted    bool // and the link was reset after that
	garbled        bool // or an answer to an interrogation could not be read
	clockIsInvalid bool // in the answer to a clock setting
	mayLackPart    bool // of an answer with generic data
	// restartedEarly says that an end of initialization came ahead of the first answer.
	restartedEarly bool

	linkLost, cancelled, execute bool
	slept                        bool // this computer stood still while it ran
}

// Cancel ends the operation as early as its procedure allows. A frame that
// changes the station is not repeated after this.
func (t *Task) Cancel(now time.Time) {
	t.m.now = now
	t.cancelled = true
	t.resume()
}

// Execute lets a step-by-step command go on from its selection.
func (t *Task) Execute(now time.Time) {
	t.m.now = now
	t.execute = !t.report.ExecuteBy.IsZero()
	t.resume()
}

func (t *Task) start() {
	t.class = protocol.Class1
	t.next, _ = iter.Pull(func(yield func(struct{}) bool) {
		t.yield = yield
		t.publish()
		outcome, detail := t.m.procedureOf(t.request)(t)
		outcome, detail = t.inViewOfRestart(outcome, detail)
		t.finish(t.inViewOfPause(outcome, detail))
	})
	t.resume()
}

func (t *Task) resume() {
	if t.next == nil || t.active {
		return
	}
	t.active = true
	t.next()
	t.active = false
}

// pause waits for anything to happen, or at most until the deadline.
func (t *Task) pause(deadline time.Time) {
	t.deadline = deadline
	t.yield(struct{}{})
	t.deadline = time.Time{}
}

// inViewOfRestart withdraws an outcome where the station restarted between two repeats of a frame.
// It has then forgotten the frame count bit, and takes the repeat for a new request.
func (t *Task) inViewOfRestart(o Outcome, detail message.Text) (Outcome, message.Text) {
	const why = "the frame had to be repeated, and the station restarted meanwhile. It may have acted twice: check before you send it again"

	if t.report.Changes && t.repeated && t.restartedEarly && o != NotSent {
		return Unknown, why
	}
	return o, detail
}

// inViewOfPause blames no station for an answer that this computer was not there to take.
func (t *Task) inViewOfPause(o Outcome, detail message.Text) (Outcome, message.Text) {
	const why = "this computer stood still"

	switch {
	case !t.slept || o == Done || o == Cancelled:
		return o, detail
	case o == NotSent:
		return o, why
	case t.report.Changes:
		return Unknown, sentences(why+" while it ran", mayHaveActed)
	}
	return Unknown, "incomplete: " + why
}

func (t *Task) finish(o Outcome, detail message.Text) {
	t.m.tasks = slices.DeleteFunc(t.m.tasks, func(other *Task) bool { return other == t })
	t.report.Outcome = o
	t.report.SetDetail(detail)
	t.report.ExecuteBy = time.Time{}
	t.publish()
}

func (t *Task) publish() {
	r := t.report
	r.Steps = slices.Clip(r.Steps)
	if t.m.cfg.OnReport != nil {
		t.m.cfg.OnReport(r)
	}
	if t.observe != nil {
		t.observe(r)
	}
}

func (t *Task) step(s Stage) {
	if s == "" {
		return
	}
	if s == Selected || s == Confirmed || s == Answered {
		t.engaged = true
	}
	t.report.Steps = append(t.report.Steps, Step{Stage: s, Time: t.m.now})
	t.publish()
}

func (t *Task) stepOnce(s Stage) {
	if !t.report.Has(s) {
		t.step(s)
	}
}

func (t *Task) demand() protocol.Demand {
	switch {
	case t.queued != nil && t.class == protocol.Class1:
		return protocol.HasClass1
	case t.queued != nil:
		return protocol.HasClass2
	case t.patient:
		return 0
	}
	return protocol.Awaits
}

// rank orders the messages that wait for one link, lowest first.
func (t *Task) rank() int {
	if t.report.Type.IsCommand() {
		return 0
	}
	return int(t.class)
}

func (t *Task) isGlobal() bool { return t.report.Station.CA == t.m.cfg.Profile.Global() }
