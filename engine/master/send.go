package master

import (
	"errors"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

// Why a message did not get through.
var (
	errRejected   = message.Errorf("the station's link layer did not accept the frame")
	errLocked     = message.Errorf("commands are locked")
	errStopped    = message.Errorf("data transfer is stopped: start it first")
	errLockClosed = message.Errorf("the lock was closed")
)

// notSent is a request that never reached the line.
type notSent struct{ error }

func (n notSent) Unwrap() error { return n.error }

func wasNotSent(err error) bool { return errors.As(err, new(notSent)) }

// newASDU returns an ASDU for the operation's station.
func (t *Task) newASDU(typ asdu.Type, cause asdu.Cause, o asdu.Object) asdu.ASDU {
	return asdu.New(typ, cause, t.report.Station.CA, o)
}

func (t *Task) encode(a asdu.ASDU) ([]byte, error) {
	a.Originator = t.m.cfg.Originator
	if a.CA == t.m.cfg.Profile.Global() && !a.Type.TakesGlobalAddress() {
		return nil, message.Errorf("only interrogations, clock synchronization and reset may go to the global address (7.2.4)")
	}
	octets, err := t.m.cfg.Profile.Encode(a)
	limit := t.m.cfg.maxASDU()
	if len(octets) > limit {
		return nil, message.Errorf("it has %d octets, and the maximum frame length leaves room for %d", len(octets), limit)
	}
	return octets, err
}

// ask sends a request whose answers are still to come.
func (t *Task) ask(a asdu.ASDU, stage Stage) error {
	t.forgetAnswers()
	return t.send(a, stage)
}

func (t *Task) send(a asdu.ASDU, stage Stage) error {
	octets, err := t.encode(a)
	if err != nil {
		return notSent{err}
	}

	message := &protocol.Message{ASDU: octets}
	if a.Type.IsTimedCommand() || a.Type == asdu.TimedTestCommand {
		message = &protocol.Message{Stamp: func(at time.Time) []byte { return t.stamped(a, at) }}
	}
	return t.transmit(message, stage, withdraws(a))
}

// withdraws reports the end of a selection or of an upload, which is always allowed.
func withdraws(a asdu.ASDU) bool {
	endsSelection := a.Type.IsCommand() && a.Cause == asdu.Deactivation
	endsUpload := a.Type == asdu.LastSection && a.First().NOS == 0
	return endsSelection || endsUpload
}

// transmit hands a message to the link, once, and waits for its fate. All that
// the master sends passes here, so here is the lock.
func (t *Task) transmit(m *protocol.Message, stage Stage, harmless bool) error {
	result := protocol.Lost
	settled := false
	m.Done = func(r protocol.Result, now time.Time) {
		result = r
		settled = true
		t.m.now = protocol.Latest(t.m.now, now)
		t.resume()
	}

	// Once withdrawn, a message stays so, even if the lock opens again.
	var withdrawn error
	guarded := t.report.Changes && !harmless
	watch := func() {
		if guarded && withdrawn == nil {
			withdrawn = t.withdrawal()
		}
	}
	if guarded {
		m.Withdrawn = func() bool { return withdrawn != nil }
	}

	if err := t.awaitTurn(m, guarded); err != nil {
		return notSent{err}
	}
	t.step(stage)
	for !settled && !t.linkLost {
		watch()
		t.pause(time.Time{})
	}

	t.repeated = result == protocol.Repeated
	switch {
	case len(t.inbox) > 0: // answered, whatever became of the link's ACK
		return nil
	case result == protocol.Lost && withdrawn != nil:
		return withdrawn
	case result == protocol.Lost:
		return errLinkLost
	case result == protocol.Rejected:
		return errRejected
	}
	return nil
}

// withdrawal says why a frame that changes the station must not be repeated, or nil.
func (t *Task) withdrawal() error {
	switch {
	case t.cancelled:
		return errCancelled
	case !t.m.unlocked:
		return errLockClosed
	}
	return nil
}

// awaitTurn offers a message to the link until that takes it.
func (t *Task) awaitTurn(m *protocol.Message, guarded bool) error {
	limit := t.confirmBy()
	link := t.report.Station.Link
	isService := m.ASDU == nil && m.Stamp == nil && m.Frame == nil
	t.queued = m
	for t.queued != nil {
		var err error
		switch {
		case guarded && !t.m.unlocked:
			err = errLocked
		case t.m.stopped[link] && !isService:
			err = errStopped
		case t.linkLost || !t.m.up[link] && !t.m.stopped[link]:
			err = message.Errorf("the link to the station is down")
		case t.cancelled:
			err = errCancelled
		case limit.Passed(t.m.now):
			err = message.Errorf("the station was too busy to take it")
		}
		if err != nil {
			t.queued = nil
			return err
		}
		t.pause(limit.Time())
	}
	return nil
}
