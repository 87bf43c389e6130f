// Package master is the controlling station: the application functions of 7.4,
// a file each. A Master is a link.User, and all its methods belong to the
// goroutine that owns the line.
package master

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/point"
)

// Station is a common address and the link address behind which it lies.
type Station struct {
	Link ft12.Address
	CA   asdu.CA
}

// Timeouts are the application's timers.
type Timeouts struct {
	Confirm   time.Duration // for a confirmation, and for a request's turn on the line
	Terminate time.Duration // for a termination, or the next part of an answer
	Select    time.Duration // for the user's execute after a select
	FileReady time.Duration // for a gateway that must first fetch the file (7.4.11.2.2)
}

// Config sets a Master up.
type Config struct {
	Profile    asdu.Profile
	LinkSize   ft12.AddressSize
	Balanced   bool
	CharTime   time.Duration
	Stations   []Station
	Originator uint8
	Timeouts   Timeouts
	// Interrogate starts a station interrogation whenever a link comes up or a
	// station has initialized. InterrogateEvery repeats it.
	Interrogate      bool
	InterrogateEvery time.Duration

	// The hooks may be nil.
	OnReport    func(Report)                  // any change in any operation
	OnLink      func(s ft12.Address, up bool) // a link came up or went down
	OnDirectory func(Station, asdu.ASDU)      // a station announced files
}

// Master runs operations against the stations of one line. It starts locked.
type Master struct {
	cfg      Config
	points   *point.List
	unlocked bool
	now      time.Time
	up       map[ft12.Address]bool
	backlog  map[ft12.Address]time.Time // when a full frame of events last came
	tasks    []*Task
	lastID   int
	routines []*routine
}

// New returns a locked Master.
func New(cfg Config) *Master {
	m := &Master{cfg: cfg, up: map[ft12.Address]bool{}, backlog: map[ft12.Address]time.Time{}}
	for _, s := range cfg.Stations {
		if cfg.Interrogate || cfg.InterrogateEvery > 0 {
			m.routines = append(m.routines, &routine{station: s, request: Interrogation{}, every: cfg.InterrogateEvery, atStart: cfg.Interrogate, builtIn: true})
		}
	}
	return m
}

// SetPoints gives the list against which interrogations are summed up.
func (m *Master) SetPoints(points *point.List) { m.points = points }

// SetLocked opens or closes the lock. While it is closed, nothing that changes
// a station is sent, not even what was asked for before.
func (m *Master) SetLocked(locked bool, now time.Time) {
	if m.unlocked, m.now = !locked, now; !locked {
		return
	}
	m.routines = slices.DeleteFunc(m.routines, func(r *routine) bool { return r.request.ChangesStation() })
	for _, t := range slices.Clone(m.tasks) {
		t.resume()
	}
}

// Start begins an operation. observe, if not nil, sees every change in it, and
// last of all a Report with an Outcome, which may be before Start returns.
func (m *Master) Start(s Station, r Request, now time.Time, observe func(Report)) *Task {
	m.now = now
	m.lastID++
	t := &Task{m: m, request: r, observe: observe, report: r.describe()}
	t.report.ID, t.report.Station, t.report.Started, t.report.Changes = m.lastID, s, now, r.ChangesStation()
	if m.occupied(s, r) {
		t.finish(NotSent, "an earlier request of this kind to this address is still running")
		return t
	}
	m.tasks = append(m.tasks, t)
	t.start()
	return t
}

// occupied reports that a running operation has answers that could pass for those to r.
func (m *Master) occupied(s Station, r Request) bool {
	a, global := r.describe(), m.cfg.Profile.Global()
	return slices.ContainsFunc(m.tasks, func(t *Task) bool {
		b := t.report
		sameCA := s.CA == b.Station.CA || s.CA == global || b.Station.CA == global
		return s.Link == b.Station.Link && a.Type == b.Type && (a.Type.IsFile() || sameCA && a.IOA == b.IOA)
	})
}

// Busy reports whether any operation is running.
func (m *Master) Busy() bool { return len(m.tasks) > 0 }

// Tick implements link.User.
func (m *Master) Tick(now time.Time) time.Time {
	m.now = now
	for i := 0; i < len(m.tasks); i++ {
		if t := m.tasks[i]; !t.deadline.IsZero() && !now.Before(t.deadline) {
			t.resume()
			i = -1 // the list may have changed
		}
	}
	wake := m.runRoutines()
	for _, t := range m.tasks {
		wake = link.Earliest(wake, t.deadline)
	}
	return wake
}

// Demand implements link.User.
func (m *Master) Demand(station ft12.Address) (d link.Demand) {
	for _, t := range m.tasks {
		switch {
		case t.report.Station.Link != station:
		case t.queued != nil && t.class == link.Class1:
			d |= link.HasClass1
		case t.queued != nil:
			d |= link.HasClass2
		case !t.patient:
			d |= link.Awaits
		}
	}
	return d
}

// Take implements link.User. Commands go before all else.
func (m *Master) Take(station ft12.Address, class link.Class, now time.Time) *link.Message {
	var best *Task
	for _, t := range m.tasks {
		if t.report.Station.Link == station && t.queued != nil && t.class <= class && (best == nil || t.rank() < best.rank()) {
			best = t
		}
	}
	if best == nil {
		return nil
	}
	message := best.queued
	m.now, best.queued, best.listening = now, nil, true
	best.resume()
	return message
}

// Deliver implements link.User. Values are not its concern: they are taken
// from the recorded traffic, in every role alike.
func (m *Master) Deliver(station ft12.Address, octets []byte, now time.Time) {
	m.now = now
	a, err := m.cfg.Profile.Decode(octets)
	if err != nil && !a.Refused() {
		return
	}
	from := Station{station, a.CA}
	switch {
	case a.Type == asdu.EndOfInit:
		m.initialized(from)
	case a.Type == asdu.Directory && a.Cause != asdu.Requested && m.cfg.OnDirectory != nil:
		m.cfg.OnDirectory(from, a)
	case a.IsEvent() && len(a.Objects) >= m.cfg.Profile.Capacity(a.Type, a.SQ, m.cfg.LinkSize.MaxASDU()) && len(a.Objects) > 1:
		m.backlog[station] = now
	}
	frame := time.Duration(len(octets)+7+int(m.cfg.LinkSize)) * m.cfg.CharTime
	for _, t := range slices.Clone(m.tasks) {
		if t.report.Station.Link == station && t.listening && t.accepts != nil && t.accepts(a) {
			t.inbox = append(t.inbox, answer{a, now.Add(-frame)})
			t.resume()
		}
	}
}

// Notify implements link.User. No operation survives the loss of its link.
func (m *Master) Notify(station ft12.Address, e link.Event, now time.Time) {
	if e != link.Up && e != link.Down {
		return
	}
	m.now, m.up[station] = now, e == link.Up
	for _, r := range m.routines {
		if r.station.Link == station && r.atStart && e == link.Up {
			r.due = now
		}
	}
	for _, t := range slices.Clone(m.tasks) {
		if t.report.Station.Link == station && e == link.Down {
			t.linkLost = true
			t.resume()
		}
	}
	if m.cfg.OnLink != nil {
		m.cfg.OnLink(station, e == link.Up)
	}
}
