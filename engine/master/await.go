package master

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/message"
)

// Why a wait ended without an answer.
var (
	errTimeout   = message.Errorf("time-out")
	errLinkLost  = message.Errorf("the link was lost")
	errCancelled = message.Errorf("cancelled by the user")
	errRestarted = message.Errorf("the station restarted")
)

// noticeableBacklog is the delay from which a report tells of a backlog.
const noticeableBacklog = 2 * time.Second

// answer is an ASDU and the time of its frame's first bit.
type answer struct {
	asdu.ASDU
	began time.Time
}

func (a answer) isRestart() bool { return a.Type == asdu.EndOfInit }

// offer shows the operation an ASDU that came on its link.
func (t *Task) offer(a answer) {
	if !t.listening || t.accepts == nil {
		return
	}
	if (a.isRestart() && t.fromStation(a.ASDU)) || t.accepts(a.ASDU) {
		t.inbox = append(t.inbox, a)
	}
	t.resume()
}

// forgetAnswers is called before a new request.
func (t *Task) forgetAnswers() {
	t.inbox = nil
	t.listening = false
	t.engaged = false
	t.interrupted = false
	t.garbled = false
	t.restartedEarly = false
}

// await returns the next accepted ASDU.
func (t *Task) await(limit backlog.Deadline) (answer, error) {
	for {
		if err := t.awaitInbox(limit); err != nil {
			return answer{}, err
		}
		a := t.inbox[0]
		t.inbox = t.inbox[1:]
		if !a.isRestart() {
			return a, nil
		}
		// An end of initialization ahead of the first answer is of an earlier restart.
		if t.engaged {
			return answer{}, errRestarted
		}
		t.restartedEarly = true
	}
}

func (t *Task) awaitInbox(limit backlog.Deadline) error {
	for len(t.inbox) == 0 {
		switch {
		case t.linkLost:
			return errLinkLost
		case t.cancelled:
			return errCancelled
		case limit.Passed(t.m.now):
			return errTimeout
		case limit.Delay() >= noticeableBacklog:
			t.stepOnce(HeldUp)
		}
		t.pause(limit.Time())
	}
	return nil
}

// restarted reports an end of initialization among the answers that are still unread.
func (t *Task) restarted() bool { return slices.ContainsFunc(t.inbox, answer.isRestart) }

func (t *Task) within(d time.Duration) backlog.Deadline {
	return t.m.within(t.report.Station.Link, d)
}

func (t *Task) confirmBy() backlog.Deadline   { return t.within(t.m.cfg.Timeouts.Confirm) }
func (t *Task) terminateBy() backlog.Deadline { return t.within(t.m.cfg.Timeouts.Terminate) }

func (t *Task) fromStation(a asdu.ASDU) bool { return a.CA == t.report.Station.CA || t.isGlobal() }

// mirrors reports whether a is the station's mirror of the request (7.2.3).
func (t *Task) mirrors(request, a asdu.ASDU) bool {
	switch {
	case a.Type != request.Type || !t.fromStation(a):
		return false
	case a.Test && !request.Test:
		return false
	case a.Originator != 0 && a.Originator != t.m.cfg.Originator:
		return false
	case len(a.Objects) > 0 && a.First().IOA != request.First().IOA:
		return false
	}
	return a.Refused() || a.Cause == asdu.Confirmation || a.Cause == asdu.Deactivated || a.Cause == asdu.Termination
}
