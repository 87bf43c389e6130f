package master

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
)

// Demand implements link.User.
func (m *Master) Demand(station ft12.Address) link.Demand {
	var d link.Demand
	for _, t := range m.tasks {
		if t.report.Station.Link == station {
			d |= t.demand()
		}
	}
	return d
}

// Take implements link.User. Commands go before all else.
func (m *Master) Take(station ft12.Address, class link.Class, now time.Time) *link.Message {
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

// Deliver implements link.User. Values are not its concern: they are taken
// from the recorded traffic, in every role alike.
func (m *Master) Deliver(station ft12.Address, octets []byte, now time.Time) {
	m.now = now
	a, err := m.cfg.Profile.Decode(octets)
	m.backlog(station).See(&a, len(octets), now)
	if err != nil && !a.Refused() {
		return
	}

	from := Station{Link: station, CA: a.CA}
	switch {
	case a.Type == asdu.EndOfInit:
		m.refresh(func(s Station) bool { return s.Link == station && (s.CA == a.CA || s.CA == m.cfg.Profile.Global()) })
	case a.Type == asdu.Directory && a.Cause != asdu.Requested && m.cfg.OnDirectory != nil:
		m.cfg.OnDirectory(from, a)
	case a.Type.IsCommand():
		m.answeredLate(from, a)
	}

	began := now.Add(-m.cfg.LinkSize.WireTime(len(octets), m.cfg.CharTime))
	for _, t := range m.tasksAt(station) {
		t.offer(answer{ASDU: a, began: began})
	}
}

// Notify implements link.User. No operation survives the loss of its link.
func (m *Master) Notify(station ft12.Address, e link.Event, now time.Time) {
	m.now = now
	switch e {
	case link.Up:
		m.linkUp(station)
	case link.Down:
		m.linkDown(station)
	case link.Reset:
		m.Interrupted(station, now)
		return
	default:
		return
	}
	if m.cfg.OnLink != nil {
		m.cfg.OnLink(station, e == link.Up)
	}
}

func (m *Master) linkUp(station ft12.Address) {
	m.renewUnanswered(station)
	m.up[station] = true
	for _, r := range m.routines {
		if r.station.Link == station && r.atStart {
			r.due = m.now
		}
	}
}

func (m *Master) linkDown(station ft12.Address) {
	m.forgetUnanswered()
	m.up[station] = false
	m.backlog(station).Drained()
	for _, t := range m.tasksAt(station) {
		t.linkLost = true
		t.resume()
	}
}

// Drained implements link.Watcher.
func (m *Master) Drained(station ft12.Address) { m.backlog(station).Drained() }

// Interrupted implements link.Watcher. Either end has reset the link, and a
// station may drop what it had yet to send when that happens.
func (m *Master) Interrupted(station ft12.Address, now time.Time) {
	m.now = now
	m.refresh(func(s Station) bool { return s.Link == station })
	for _, t := range m.tasksAt(station) {
		if t.engaged {
			t.interrupted = true
		}
	}
}
