package master

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
)

// Demand implements protocol.User.
func (m *Master) Demand(station protocol.LinkID) protocol.Demand {
	var d protocol.Demand
	for _, t := range m.tasks {
		if t.report.Station.Link == station {
			d |= t.demand()
		}
	}
	return d
}

// Take implements protocol.User. Commands go before all else.
func (m *Master) Take(station protocol.LinkID, class protocol.Class, now time.Time) *protocol.Message {
	var best *Task
	for _, t := range m.tasksAt(station) {
		if t.queued == nil || t.class > class {
			continue
		}
		if best == nil || t.rank() < best.rank() {
			best = t
		}
	}
	if best == nil {
		return nil
	}

	m.now = now
	message := best.queued
	best.queued = nil
	best.listening = true
	best.resume()
	return message
}

// Deliver implements protocol.User. Values are not its concern: they are taken
// from the recorded traffic, in every role alike.
func (m *Master) Deliver(station protocol.LinkID, octets []byte, now time.Time) {
	m.now = now
	a, err := m.cfg.Profile.Decode(octets)
	m.backlog(station).See(&a, len(octets), now)
	if err != nil && !a.Refused() {
		m.noteGarbled(station, a)
		return
	}

	m.noteClock(a)
	from := Station{Link: station, CA: a.CA}
	m.noteRelay(from, &a)
	switch {
	case a.Type == asdu.EndOfInit:
		m.refresh(func(s Station) bool { return s.Link == station && (s.CA == a.CA || s.CA == m.cfg.Profile.Global()) })
	case a.Type == asdu.Directory && a.Cause != asdu.Requested && m.cfg.OnDirectory != nil:
		m.cfg.OnDirectory(from, a)
	case a.Type.IsCommand():
		m.answeredLate(from, a)
	}

	began := now.Add(-m.cfg.wireTime(len(octets)))
	for _, t := range m.tasksAt(station) {
		t.offer(answer{ASDU: a, began: began})
	}
	m.noteStates(a)
}

// noteGarbled tells the interrogations that an answer of theirs is lost.
func (m *Master) noteGarbled(station protocol.LinkID, a asdu.ASDU) {
	isAsked := a.Cause.IsInterrogated() || a.Cause.IsCounterRequested()
	for _, t := range m.tasksAt(station) {
		if isAsked && a.Type.IsMonitor() && t.fromStation(a) {
			t.garbled = true
		}
	}
}

// Notify implements protocol.User. No operation survives the loss of its link.
func (m *Master) Notify(station protocol.LinkID, e protocol.Event, now time.Time) {
	m.now = now
	switch e {
	case protocol.Up:
		m.linkUp(station)
	case protocol.Down:
		m.linkDown(station)
	case protocol.Stopped:
		m.stopped[station] = true
		return
	case protocol.Reset:
		m.Interrupted(station, now)
		return
	default:
		return
	}
	if m.cfg.OnLink != nil {
		m.cfg.OnLink(station, e == protocol.Up)
	}
}

func (m *Master) linkUp(station protocol.LinkID) {
	m.renewUnanswered(station)
	m.up[station] = true
	m.stopped[station] = false
	for _, r := range m.routines {
		if r.station.Link == station && r.atStart {
			r.due = m.now
		}
	}
}

func (m *Master) linkDown(station protocol.LinkID) {
	m.forgetUnanswered()
	m.up[station] = false
	m.stopped[station] = false
	m.backlog(station).Drained()
	for _, t := range m.tasksAt(station) {
		t.linkLost = true
		t.resume()
	}
}

// Paused tells that this computer has stood still. The line then ends every link, and with that each operation.
func (m *Master) Paused() {
	for _, t := range m.tasks {
		t.slept = true
	}
}

// Drained implements protocol.Watcher.
func (m *Master) Drained(station protocol.LinkID) { m.backlog(station).Drained() }

// Interrupted implements protocol.Watcher. Either end has reset the link, and a
// station may drop what it had yet to send when that happens.
func (m *Master) Interrupted(station protocol.LinkID, now time.Time) {
	m.now = now
	m.refresh(func(s Station) bool { return s.Link == station })
	for _, t := range m.tasksAt(station) {
		if t.engaged {
			t.interrupted = true
		}
	}
}
