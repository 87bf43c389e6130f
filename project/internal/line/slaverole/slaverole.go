// Package slaverole is the role of the slave: it sets simulated points, offers files, and goes wrong on demand.
package slaverole

import (
	"slices"
	"sync"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/transfer"
	"probe101/project/internal/computer/home"
	"probe101/project/internal/settings"
	"probe101/project/internal/store/filestore"
	"probe101/project/internal/traffic/session"
	"probe101/storage"
)

// maxBurst is the most events of one burst.
const maxBurst = 1_000_000

// Line is what a slave needs of its driver.
type Line interface {
	// Do runs a function on the line's goroutine, and reports whether that still runs.
	Do(func(now time.Time)) bool
	SetFaults(serial link.Faults, network link.ServerFaults)
}

// Config is what a slave works with.
type Config struct {
	Plan     settings.Plan
	Stations []settings.Station // all of the connection
	Line     Line
	Feed     session.Feed
	Files    filestore.Store
	OnLink   func(st master.Station, up bool)
}

// Slave is the slave of a connection. Until it is engaged, it simulates nothing. It is safe for concurrent use.
type Slave struct {
	cfg      Config
	engine   *slave.Slave // belongs to the line's goroutine
	stations []slave.Station

	mu     sync.Mutex
	faults Faults
}

// New returns a slave that is not engaged.
func New(cfg Config) *Slave { return &Slave{cfg: cfg} }

// Engage makes it some stations, before the line runs.
func (s *Slave) Engage(stations []settings.Station) *slave.Slave {
	points := s.cfg.Feed.Session.Points()
	cfg := EngineConfig(s.cfg.Plan, stations, points)
	cfg.NoEndOfInit = s.cfg.Plan.Role != settings.Slave
	cfg.OnLink = func(address ft12.Address, up bool) { s.cfg.OnLink(master.Station{Link: address}, up) }
	cfg.OnUpload = func(f transfer.File) error { return s.cfg.Files.Keep(f, storage.Uploaded) }
	cfg.OnChange = s.cfg.Feed.Simulated

	s.stations = cfg.Stations
	s.engine = slave.New(cfg, points, time.Now())
	return s.engine
}

// Simulates reports whether a point's value is ours to set.
func (s *Slave) Simulates(p point.Point) bool { return p.Type.IsMonitor() && s.has(p.CA) }

func (s *Slave) has(ca asdu.CA) bool {
	return slices.ContainsFunc(s.stations, func(st slave.Station) bool { return slices.Contains(st.CAs, ca) })
}

// do runs f on the line's goroutine.
func (s *Slave) do(f func(now time.Time) error) error {
	err := message.Errorf("there is no connection as slave")
	if s.engine != nil {
		s.cfg.Line.Do(func(now time.Time) { err = f(now) })
	}
	return err
}

// always is do for what cannot fail once it runs.
func (s *Slave) always(f func(now time.Time)) error {
	return s.do(func(now time.Time) error {
		f(now)
		return nil
	})
}

// SetPoints changes the simulated points, if there are any.
func (s *Slave) SetPoints(list *point.List) {
	_ = s.always(func(now time.Time) { s.engine.SetPoints(list, now) })
}

// Set changes a simulated point.
func (s *Slave) Set(k point.Key, state slave.State) error {
	return s.do(func(now time.Time) error { return s.engine.Set(k, state, now) })
}

// Step moves a simulated point to its next state, or its value up a little.
func (s *Slave) Step(k point.Key) error {
	row, _ := s.cfg.Feed.Session.Find(k)
	return s.Set(k, slave.State{Value: next(row.Point, row.Object.Value), Quality: row.Object.Quality})
}

// next starts again at 0 beyond a type's range.
func next(p point.Point, value float64) float64 {
	off, on, switching := p.OffOn()
	switch {
	case switching && value == on:
		value = off
	case switching:
		value = on
	case p.Key().Family == asdu.Normalized:
		value += 0.1
	default:
		value++
	}
	if !p.Type.Range().Holds(value) {
		return 0
	}
	return value
}

// Burst queues n numbered events of a simulated point.
func (s *Slave) Burst(k point.Key, n int) error {
	if n < 1 || n > maxBurst {
		return message.Errorf("a burst has 1 to %d events", maxBurst)
	}
	return s.do(func(now time.Time) error { return s.engine.Burst(k, n, now) })
}

// Buffered returns the number of events that wait, and that were lost to overflow.
func (s *Slave) Buffered() (waiting, lost int) {
	_ = s.always(func(time.Time) { waiting, lost = s.engine.Buffered() }) // without a slave there are none
	return waiting, lost
}

// Emit sends an ASDU as it stands.
func (s *Slave) Emit(octets []byte) error {
	limit := s.cfg.Plan.MaxASDU()
	if len(octets) == 0 || len(octets) > limit {
		return message.Errorf("an ASDU has 1 to %d octets", limit)
	}
	a, _ := s.cfg.Plan.Format().ASDU.Decode(octets) // it may be malformed on purpose
	from := settings.Find(s.cfg.Stations, a.CA)
	return s.always(func(time.Time) { s.engine.Send(from.Link, octets) })
}

// Replay takes a recorded ASDU.
func (s *Slave) Replay(a asdu.ASDU) error {
	if !a.Type.IsMonitor() { // it goes out as it stands, so it must fit
		octets, err := s.cfg.Plan.Format().ASDU.Encode(a)
		if err != nil {
			return err
		}
		if len(octets) > s.cfg.Plan.MaxASDU() {
			return message.Errorf("an ASDU of type %d has %d octets, and the maximum frame length leaves room for %d", a.Type, len(octets), s.cfg.Plan.MaxASDU())
		}
	}
	return s.always(func(now time.Time) { s.engine.Replay(a, now) })
}

// Replayed says how far the masters have got with the events of Replay.
func (s *Slave) Replayed() (p slave.Progress) {
	_ = s.always(func(time.Time) { p = s.engine.Replayed() }) // without a slave there are none
	return p
}

// Offer offers a file. With no common address, it is the first station's.
func (s *Slave) Offer(f transfer.File, announce bool) error {
	return s.do(func(now time.Time) error {
		if !s.has(f.CA) {
			f.CA = s.stations[0].CAs[0]
		}
		if f.Parent != 0 {
			s.engine.EnsureDirectory(f.CA, f.Parent, f.Kind, now)
		}
		err := s.engine.Offer(f, announce, now)
		if err != nil {
			return err
		}

		f.Length = f.Size()
		s.cfg.Feed.Directory().Note(f.Entry)
		return nil
	})
}

// OfferStored offers the project's files. Of those with one address, the newest counts.
func (s *Slave) OfferStored() {
	store := s.cfg.Files.Store
	stored, _ := store.Files() // a station without files still works
	for _, info := range stored {
		if (info.Kind == transfer.FaultRecord) != s.cfg.Plan.Descriptor().Relays {
			continue
		}
		f, err := store.File(info)
		if err == nil {
			err = s.Offer(f, false)
		}
		if err != nil {
			home.Log.Warnf("stored file %d cannot be offered", info.IOA)
		}
	}
}

// Restart has the stations start afresh.
func (s *Slave) Restart() error {
	return s.always(func(now time.Time) { s.engine.Restart(now) })
}

// Overflow has the stations lose their waiting events and say so.
func (s *Slave) Overflow() error {
	return s.always(func(now time.Time) { s.engine.Overflow(now) })
}
