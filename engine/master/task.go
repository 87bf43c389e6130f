package master

import (
	"errors"
	"iter"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/link"
)

// Why a wait ended without an answer.
var (
	errTimeout   = errors.New("time-out")
	errLinkLost  = errors.New("the link was lost")
	errCancelled = errors.New("cancelled by the user")
	errRejected  = errors.New("the station's link layer did not accept the frame")
	errLocked    = errors.New("commands are locked")
)

// notSent is a request that never reached the line.
type notSent struct{ error }

func (n notSent) Unwrap() error { return n.error }

// longestBacklog bounds how long queued events can extend a wait.
const longestBacklog = 10 * time.Minute

// answer is an ASDU and the time of its frame's first bit.
type answer struct {
	asdu.ASDU
	began time.Time
}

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

	queued    *link.Message
	class     link.Class
	repeated  bool // the last message needed more than one frame
	accepts   func(asdu.ASDU) bool
	listening bool // nothing that came before our request can answer it
	patient   bool // the wait is long, so polls may keep their usual pace
	inbox     []answer

	linkLost, cancelled, execute bool
}

// Cancel ends the operation as early as its procedure allows.
func (t *Task) Cancel(now time.Time) {
	t.m.now, t.cancelled = now, true
	t.resume()
}

// Execute lets a step-by-step command go on from its selection.
func (t *Task) Execute(now time.Time) {
	t.m.now, t.execute = now, !t.report.ExecuteBy.IsZero()
	t.resume()
}

func (t *Task) start() {
	t.class = link.Class1
	t.next, _ = iter.Pull(func(yield func(struct{}) bool) {
		t.yield = yield
		t.publish()
		t.finish(t.request.run(t))
	})
	t.resume()
}

func (t *Task) resume() {
	if t.next != nil && !t.active {
		t.active = true
		t.next()
		t.active = false
	}
}

// pause waits for anything to happen, or at most until the deadline.
func (t *Task) pause(deadline time.Time) {
	t.deadline = deadline
	t.yield(struct{}{})
	t.deadline = time.Time{}
}

func (t *Task) finish(o Outcome, detail string) {
	t.m.tasks = slices.DeleteFunc(t.m.tasks, func(other *Task) bool { return other == t })
	t.report.Outcome, t.report.Detail, t.report.ExecuteBy = o, detail, time.Time{}
	t.publish()
}

func (t *Task) publish() {
	r := t.report
	r.Steps = slices.Clip(r.Steps)
	for _, observe := range [...]func(Report){t.m.cfg.OnReport, t.observe} {
		if observe != nil {
			observe(r)
		}
	}
}

func (t *Task) step(s Stage) {
	if s != "" {
		t.report.Steps = append(t.report.Steps, Step{s, t.m.now})
		t.publish()
	}
}

func (t *Task) stepOnce(s Stage) {
	if !t.report.Has(s) {
		t.step(s)
	}
}

func (t *Task) rank() int {
	if t.report.Type.IsCommand() {
		return 0
	}
	return int(t.class)
}

// newASDU returns an ASDU for the operation's station.
func (t *Task) newASDU(typ asdu.Type, cause asdu.Cause, o asdu.Object) asdu.ASDU {
	return asdu.New(typ, cause, t.report.Station.CA, o)
}

func (t *Task) encode(a asdu.ASDU) ([]byte, error) {
	a.Originator = t.m.cfg.Originator
	if a.CA == t.m.cfg.Profile.Global() && !a.Type.TakesGlobalAddress() {
		return nil, errors.New("only interrogations, clock synchronization and reset may go to the global address (7.2.4)")
	}
	return t.m.cfg.Profile.Encode(a)
}

// mirrors reports whether a is the station's mirror of the request (7.2.3).
func (t *Task) mirrors(request, a asdu.ASDU) bool {
	return a.Type == request.Type && t.fromStation(a) && (request.Test || !a.Test) && (a.Originator == 0 || a.Originator == t.m.cfg.Originator) &&
		(a.First().IOA == request.First().IOA || len(a.Objects) == 0) &&
		(a.Refused() || a.Cause == asdu.Confirmation || a.Cause == asdu.Deactivated || a.Cause == asdu.Termination)
}

func (t *Task) isGlobal() bool { return t.report.Station.CA == t.m.cfg.Profile.Global() }

func (t *Task) fromStation(a asdu.ASDU) bool { return a.CA == t.report.Station.CA || t.isGlobal() }

// ask sends a request whose answers are still to come.
func (t *Task) ask(a asdu.ASDU, stage Stage) error {
	t.inbox, t.listening = nil, false
	return t.send(a, stage)
}

func (t *Task) send(a asdu.ASDU, stage Stage) error {
	octets, err := t.encode(a)
	if err != nil {
		return notSent{err}
	}
	// Withdrawing a selection or a transfer is always allowed.
	o := a.First()
	withdraws := a.Cause == asdu.Deactivation && a.Type.IsCommand() || a.Type == asdu.LastSection && o.NOS == 0
	return t.transmit(&link.Message{ASDU: octets}, stage, withdraws)
}

// transmit hands a message to the link, once, and waits for its fate. All that
// the master sends passes here, so here is the lock.
func (t *Task) transmit(m *link.Message, stage Stage, harmless bool) error {
	var result link.Result
	var settled bool
	m.Done = func(r link.Result, now time.Time) {
		result, settled = r, true
		t.m.now = link.Latest(t.m.now, now)
		t.resume()
	}
	if t.report.Changes && !harmless {
		m.Withdrawn = func() bool { return !t.m.unlocked }
	}
	limit := t.m.now.Add(t.m.cfg.Timeouts.Confirm)
	for t.queued = m; t.queued != nil; t.pause(limit) {
		if err := t.obstacle(limit, harmless); err != nil {
			t.queued = nil
			return notSent{err}
		}
	}
	t.step(stage)
	for !settled && !t.linkLost {
		t.pause(time.Time{})
	}
	t.repeated = result == link.Repeated
	switch {
	case len(t.inbox) > 0: // answered, whatever became of the link's ACK
	case result == link.Lost && m.Withdrawn != nil && m.Withdrawn():
		return errors.New("the lock was closed")
	case !settled || result == link.Lost:
		return errLinkLost
	case result == link.Rejected:
		return errRejected
	}
	return nil
}

func (t *Task) obstacle(limit time.Time, harmless bool) error {
	switch {
	case t.report.Changes && !t.m.unlocked && !harmless:
		return errLocked
	case t.linkLost || !t.m.up[t.report.Station.Link]:
		return errors.New("the link to the station is down")
	case t.cancelled:
		return errCancelled
	case !t.m.now.Before(limit):
		return errors.New("the station was too busy to take it")
	}
	return nil
}

// await returns the next accepted ASDU. Events have priority at a station
// (Table 16), so the wait grows while full frames of them keep coming.
func (t *Task) await(until time.Time) (answer, error) {
	for patience := until.Sub(t.m.now); len(t.inbox) == 0; {
		deadline := until
		if busy := t.m.backlog[t.report.Station.Link].Add(patience); busy.After(until) && busy.Before(until.Add(longestBacklog)) {
			deadline = busy
		}
		switch {
		case t.linkLost:
			return answer{}, errLinkLost
		case t.cancelled:
			return answer{}, errCancelled
		case !t.m.now.Before(deadline):
			return answer{}, errTimeout
		}
		t.pause(deadline)
	}
	a := t.inbox[0]
	t.inbox = t.inbox[1:]
	return a, nil
}

func (t *Task) confirmBy() time.Time   { return t.m.now.Add(t.m.cfg.Timeouts.Confirm) }
func (t *Task) terminateBy() time.Time { return t.m.now.Add(t.m.cfg.Timeouts.Terminate) }
