package master

import (
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/internal/protocol"
)

// routine is a request that is made again and again.
type routine struct {
	station Station
	request Request
	every   time.Duration
	atStart bool // also when the link comes up or the station has initialized
	builtIn bool
	due     time.Time
	task    *Task
	doubted bool // the station initialized before it had confirmed the task
}

// Repeat makes the request now and then at each interval, in place of any of
// its type. An interval of 0 only ends the old one. So does
// closing the lock, for a request that changes the station.
func (m *Master) Repeat(s Station, r Request, every time.Duration, now time.Time) {
	m.routines = slices.DeleteFunc(m.routines, func(old *routine) bool {
		return !old.builtIn && old.request.describe().Type == r.describe().Type
	})
	if every > 0 && (m.unlocked || !r.ChangesStation()) {
		m.routines = append(m.routines, &routine{station: s, request: r, every: every, due: now})
	}
}

// Repeating lists the types of the requests that Repeat keeps making.
func (m *Master) Repeating() (types []asdu.Type) {
	for _, r := range m.routines {
		if !r.builtIn {
			types = append(types, r.request.describe().Type)
		}
	}
	return types
}

func (r *routine) running() bool { return r.task != nil && r.task.report.Outcome == Running }

func (m *Master) runRoutines() (wake time.Time) {
	for _, r := range m.routines {
		if r.due.IsZero() && r.every > 0 {
			r.due = m.now.Add(r.every)
		}
		if r.doubted && !r.running() {
			r.doubted = false
			if !r.task.report.Has(Confirmed) && !r.task.report.Has(Answered) {
				r.due = m.now
			}
		}
		if r.due.IsZero() || r.running() || !m.up[r.station.Link] {
			continue
		}
		if !m.now.Before(r.due) {
			if m.occupied(r.station, r.request) {
				continue // it stays due
			}
			r.due = time.Time{}
			r.task = m.Start(r.station, r.request, m.now, nil)
			if r.every > 0 {
				r.due = m.now.Add(r.every)
			}
		}
		wake = protocol.Earliest(wake, r.due)
	}
	return wake
}

// refresh interrogates the chosen stations after a restart or a link reset
// (7.4.5). An interrogation that a station has yet to confirm will bring fresh values as it is.
func (m *Master) refresh(chosen func(Station) bool) {
	for _, r := range m.routines {
		if !r.atStart || !chosen(r.station) {
			continue
		}
		r.doubted = r.running() && !r.task.engaged
		if !r.doubted {
			r.due = m.now
		}
	}
}

// addInterrogations gives each station the interrogations that the configuration asks for.
func (m *Master) addInterrogations() {
	for _, s := range m.cfg.Stations {
		m.routines = append(m.routines, &routine{
			station: s,
			request: Interrogation{},
			every:   m.cfg.InterrogateEvery,
			atStart: m.cfg.Interrogate,
			builtIn: true,
		})
	}
}
