// Package master is the controlling station: the application functions of 7.4,
// a file each. A Master is a protocol.User, and all its methods belong to the
// goroutine that owns the line.
package master

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/backlog"
	"probe101/engine/internal/iec104"
	"probe101/engine/internal/protocol"
	"probe101/engine/point"
	"probe101/engine/protocols"
)

// Station is a common address and the link behind which it lies.
type Station struct {
	Link protocol.LinkID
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
	MaxASDU    int           // the longest ASDU that is sent; 0 leaves it to LinkSize and MaxLength
	LinkSize   addressSize   // FT1.2: the size of the link address
	MaxLength  int           // FT1.2: the largest length octet L that is sent; 0 is 255
	Balanced   bool          // stations send without being polled, and there is no broadcast
	CharTime   time.Duration // of an octet on the line; 0 where that takes no time
	Stations   []Station
	Originator uint8
	Protocol   *protocols.Descriptor        // nil leaves it to the next field
	IEC104     bool                         // is the same as that protocol's descriptor
	Zone       func(asdu.CA) *time.Location // of the time tags that we send; nil is local time
	Timeouts   Timeouts
	// Interrogate starts a station interrogation whenever a link comes up or is
	// reset, or a station has initialized. InterrogateEvery repeats it.
	Interrogate      bool
	InterrogateEvery time.Duration

	// The hooks may be nil.
	OnReport    func(Report)                     // any change in any operation
	OnLink      func(s protocol.LinkID, up bool) // a link came up or went down
	OnDirectory func(Station, asdu.ASDU)         // a station announced files, or a relay listed its records
}

// Master runs operations against the stations of one line. It starts locked.
type Master struct {
	cfg         Config
	points      *point.List
	unlocked    bool
	now         time.Time
	up          map[protocol.LinkID]bool
	stopped     map[protocol.LinkID]bool   // connected, with no data transfer
	lastTags    map[asdu.CA]taggedEvent    // the latest of each station
	states      map[objectAddress]*float64 // of the listed feedback points; nil until a value has come
	relays      map[Station]*relay
	testCounter uint16
	backlogs    map[protocol.LinkID]*backlog.Meter
	tasks       []*Task
	lastID      int
	routines    []*routine
	unanswered  []*unanswered
}

// New returns a locked Master.
func New(cfg Config) *Master {
	cfg.Protocol = cmp.Or(cfg.Protocol, iec104.OfSwitch(cfg.IEC104))
	m := &Master{
		cfg:      cfg,
		up:       map[protocol.LinkID]bool{},
		stopped:  map[protocol.LinkID]bool{},
		states:   map[objectAddress]*float64{},
		relays:   map[Station]*relay{},
		lastTags: map[asdu.CA]taggedEvent{},
		backlogs: map[protocol.LinkID]*backlog.Meter{},
	}
	if cfg.Interrogate || cfg.InterrogateEvery > 0 {
		m.addInterrogations()
	}
	return m
}

// SetPoints gives the list against which interrogations are summed up.
func (m *Master) SetPoints(points *point.List) {
	m.points = points
	m.watchFeedback()
}

// SetLocked opens or closes the lock. While it is closed, nothing that changes
// a station is sent, not even what was asked for before.
func (m *Master) SetLocked(locked bool, now time.Time) {
	m.now = now
	m.unlocked = !locked
	if !locked {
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
	report := r.describe()
	report.Title = report.TitleMessage.String()
	report.ID = m.lastID
	report.Station = s
	report.Started = now
	report.Changes = r.ChangesStation()

	t := &Task{m: m, request: r, observe: observe, report: report}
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
	wanted := r.describe()
	global := m.cfg.Profile.Global()
	return slices.ContainsFunc(m.tasks, func(t *Task) bool {
		running := t.report
		if s.Link != running.Station.Link || wanted.Type.Base() != running.Type.Base() {
			return false
		}
		sameCA := s.CA == running.Station.CA || s.CA == global || running.Station.CA == global
		return wanted.Type.IsFile() || sameCA && wanted.IOA == running.IOA
	})
}

// Busy reports whether any operation is running.
func (m *Master) Busy() bool { return len(m.tasks) > 0 }

// tasksAt lists the operations on one link. The list is a copy, so they may end meanwhile.
func (m *Master) tasksAt(station protocol.LinkID) []*Task {
	var tasks []*Task
	for _, t := range m.tasks {
		if t.report.Station.Link == station {
			tasks = append(tasks, t)
		}
	}
	return tasks
}

func (m *Master) backlog(station protocol.LinkID) *backlog.Meter {
	if m.backlogs[station] == nil {
		m.backlogs[station] = &backlog.Meter{Polled: !m.cfg.Balanced, CharTime: m.cfg.CharTime}
	}
	return m.backlogs[station]
}

// within returns the limit of a wait for a station that begins now.
func (m *Master) within(station protocol.LinkID, d time.Duration) backlog.Deadline {
	return m.backlog(station).Deadline(m.now.Add(d))
}

// Tick implements protocol.User.
func (m *Master) Tick(now time.Time) time.Time {
	m.now = now
	for t := m.overdue(); t != nil; t = m.overdue() {
		t.resume()
	}

	wake := m.runRoutines()
	for _, t := range m.tasks {
		wake = protocol.Earliest(wake, t.deadline)
	}
	return wake
}

func (m *Master) overdue() *Task {
	for _, t := range m.tasks {
		if !t.deadline.IsZero() && !m.now.Before(t.deadline) {
			return t
		}
	}
	return nil
}
