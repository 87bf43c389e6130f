// Package masterrole is the role of the master: it starts requests, keeps the lock, and fetches files.
package masterrole

import (
	"slices"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/filestore"
	"probe101/project/internal/store/operationlog"
	"probe101/project/internal/traffic/recorder"
)

// Line runs a function on the line's goroutine, and reports whether that still runs.
type Line interface {
	Do(func(now time.Time)) bool
}

// Config is what a master works with.
type Config struct {
	Plan     settings.Plan
	Stations []settings.Station // all of the connection
	Line     Line
	Recorder *recorder.Recorder
	Files    filestore.Store
	// Plain keeps it from doing anything that it was not told to.
	Plain bool
	// AutoFetch is asked each time, since it may change while connected.
	AutoFetch func() bool
	OnLink    func(st master.Station, up bool)
}

// Master is the master of a connection. Until it is engaged, it sends nothing. It is safe for concurrent use.
type Master struct {
	cfg       Config
	engine    *master.Master // belongs to the line's goroutine
	stations  []master.Station
	announced chan master.Station

	mu       sync.Mutex
	unlocked bool
	lockings int
	periodic []asdu.Type
}

// New returns a master that is not engaged.
func New(cfg Config) *Master {
	const mostAnnounced = 16
	return &Master{cfg: cfg, announced: make(chan master.Station, mostAnnounced)}
}

// Engage makes it the master of some stations, before the line runs. Commands are locked.
func (o *Master) Engage(stations []settings.Station) *master.Master {
	for _, st := range stations {
		o.stations = append(o.stations, st.Station)
	}
	cfg := EngineConfig(o.cfg.Plan, o.stations)
	cfg.OnLink = func(address ft12.Address, up bool) { o.cfg.OnLink(master.Station{Link: address}, up) }
	cfg.OnReport = o.reported
	if o.cfg.Plan.Role == settings.Master && !o.cfg.Plain {
		cfg.Interrogate = o.cfg.Plan.Interrogate
		cfg.InterrogateEvery = o.cfg.Plan.InterrogateEvery
		cfg.OnDirectory = o.announce
	}

	o.engine = master.New(cfg)
	o.engine.SetPoints(o.cfg.Recorder.Session().Points())
	return o.engine
}

// EngineConfig is that of a master which does nothing by itself.
func EngineConfig(plan settings.Plan, stations []master.Station) master.Config {
	return master.Config{
		Profile:    plan.Format().ASDU,
		LinkSize:   plan.Format().Link,
		Balanced:   plan.Balanced || plan.Descriptor().AlwaysBalanced,
		Protocol:   plan.Descriptor(),
		Zone:       plan.ZoneOf,
		CharTime:   plan.CharTime(),
		MaxASDU:    plan.MaxASDU(),
		Originator: uint8(plan.Originator),
		Timeouts:   plan.Timeouts(),
		Stations:   stations,
	}
}

func (o *Master) reported(r master.Report) {
	if o.cfg.Plan.Role == settings.Slave {
		r.ID += operationlog.ReverseIDs
	}

	o.cfg.Recorder.Operation(r)
	if r.Changes && r.Outcome != master.Running {
		home.Log.WithField("ca", r.Station.CA).Infof("%s: %s", r.Title, r.Result())
	}
}

// Stations lists those to which requests can be sent.
func (o *Master) Stations() []master.Station { return slices.Clone(o.stations) }

// StationOf returns the station with a common address. An unknown one is sought behind the first link address.
func (o *Master) StationOf(ca asdu.CA) master.Station { return settings.Find(o.cfg.Stations, ca) }

// do reports whether there was a master to run f.
func (o *Master) do(f func(now time.Time)) bool { return o.engine != nil && o.cfg.Line.Do(f) }

// Paused tells that this computer has stood still. It must be called on the line's goroutine.
func (o *Master) Paused() {
	if o.engine != nil {
		o.engine.Paused()
	}
}

// SetPoints changes the list by which commands find their feedback.
func (o *Master) SetPoints(list *point.List) {
	o.do(func(time.Time) { o.engine.SetPoints(list) })
}

// SetUnlocked opens or closes the lock on all that changes a station.
func (o *Master) SetUnlocked(unlocked bool) {
	o.do(func(now time.Time) {
		o.engine.SetLocked(!unlocked, now)
		o.mu.Lock()
		defer o.mu.Unlock()
		if o.unlocked && !unlocked {
			o.lockings++
		}
		o.unlocked = unlocked
		o.periodic = o.engine.Repeating()
	})
}

// Repeat makes a request now and at every interval, until the interval is set to 0.
func (o *Master) Repeat(s master.Station, r master.Request, every time.Duration) {
	o.do(func(now time.Time) {
		o.engine.Repeat(s, r, every, now)
		o.mu.Lock()
		defer o.mu.Unlock()
		o.periodic = o.engine.Repeating()
	})
}

// State returns whether the lock is open, and the types of the requests that are being repeated.
func (o *Master) State() (unlocked bool, periodic []asdu.Type) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.unlocked, o.periodic
}

// Lockings counts how often the lock was closed.
func (o *Master) Lockings() int {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.lockings
}
