package project

import (
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/link"
	"probe101/engine/point"
	"probe101/engine/slave"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/storage"
)

// maxBurst is the most events of one burst.
const maxBurst = 1_000_000

func (s Settings) slaveConfig(stations []station, points *point.List) slave.Config {
	cfg := slave.Config{
		Profile: s.Format().ASDU, LinkSize: s.Format().Link, CharTime: s.lineConfig().CharTime(),
		Buffer: s.Buffer, OverflowIOA: asdu.IOA(s.OverflowIOA), SelectTimeout: s.SelectTimeout, CyclicEvery: s.CyclicEvery,
		BackgroundEvery: s.BackgroundEvery, CounterMode: s.CounterMode, FreezeEvery: s.FreezeEvery, DeleteFetched: s.DeleteFetched,
		MaxLength: s.MaxLength, UnterminatedSetPoints: s.UnterminatedSetPoints, Weekday: s.TagWeekday, SummerTime: s.TagSummerTime, AnnounceHour: s.AnnounceHour,
	}
	hasPoints := func(st station) bool {
		return slices.ContainsFunc(points.All(), func(p point.Point) bool { return p.CA == st.ca })
	}
	// A list that names its own common addresses leaves the default one unused.
	if i := slices.IndexFunc(stations, hasPoints); i > 0 && stations[i].link == stations[0].link {
		stations = stations[1:]
	}
	for _, st := range stations {
		i := slices.IndexFunc(cfg.Stations, func(other slave.Station) bool { return other.Link == st.link })
		if i < 0 {
			i, cfg.Stations = len(cfg.Stations), append(cfg.Stations, slave.Station{Link: st.link, Zone: st.zone})
		}
		cfg.Stations[i].CAs = append(cfg.Stations[i].CAs, st.ca)
	}
	return cfg
}

func (l *Live) newSlave(s Settings, stations []station) link.User {
	cfg := s.slaveConfig(stations, l.Points())
	cfg.NoEndOfInit, cfg.OnLink, l.recorder.simulating = s.Role != Slave, l.linkChanged, true
	cfg.OnUpload = func(f transfer.File) error { return l.project.keep(f, storage.Uploaded) }
	cfg.OnChange = func(p point.Point, o asdu.Object) {
		l.mu.Lock()
		defer l.mu.Unlock()
		l.image.update(l.points, &trace.Entry{Index: -1, Time: time.Now(), ASDU: &asdu.ASDU{Type: p.Type, CA: p.CA}}, &o)
	}
	l.slave, l.simulated = slave.New(cfg, l.Points(), time.Now()), cfg.Stations
	return l.slave
}

// Simulates reports whether a point's value is ours to set.
func (l *Live) Simulates(p point.Point) bool {
	return p.Type.IsMonitor() && slices.ContainsFunc(l.simulated, func(s slave.Station) bool { return slices.Contains(s.CAs, p.CA) })
}

func (l *Live) withSlave(f func(s *slave.Slave, now time.Time) error) error {
	err := errors.New("there is no connection as slave")
	if l.slave != nil {
		l.line.Do(func(now time.Time) { err = f(l.slave, now) })
	}
	return err
}

// Set changes a simulated point.
func (l *Live) Set(k point.Key, state slave.State) error {
	return l.withSlave(func(s *slave.Slave, now time.Time) error { return s.Set(k, state, now) })
}

// Step moves a simulated point to its next state, or its value up a little.
func (l *Live) Step(k point.Key) error {
	row, _ := l.Find(k)
	r, state := row.Point.Type.Range(), slave.State{Value: row.Object.Value, Quality: row.Object.Quality}
	switch off, on, switching := row.Point.OffOn(); {
	case switching && state.Value == on:
		state.Value = off
	case switching:
		state.Value = on
	case k.Family == asdu.Normalized:
		state.Value += 0.1
	default:
		state.Value++
	}
	if !r.Holds(state.Value) {
		state.Value = 0
	}
	return l.Set(k, state)
}

// Burst queues n numbered events of a simulated point.
func (l *Live) Burst(k point.Key, n int) error {
	if n < 1 || n > maxBurst {
		return fmt.Errorf("a burst has 1 to %d events", maxBurst)
	}
	return l.withSlave(func(s *slave.Slave, now time.Time) error { return s.Burst(k, n, now) })
}

// Buffered returns the number of events that wait in the simulator, and that it lost to overflow.
func (l *Live) Buffered() (waiting, lost int) {
	_ = l.withSlave(func(s *slave.Slave, _ time.Time) error {
		waiting, lost = s.Buffered()
		return nil
	})
	return waiting, lost
}

// Emit has the simulated station send an ASDU as it stands.
func (l *Live) Emit(octets []byte) error {
	limit := l.Info.Settings.maxASDU()
	if len(octets) == 0 || len(octets) > limit {
		return fmt.Errorf("an ASDU has 1 to %d octets", limit)
	}
	a, _ := l.Format.ASDU.Decode(octets) // it may be malformed on purpose
	return l.withSlave(func(s *slave.Slave, _ time.Time) error {
		s.Send(l.StationOf(a.CA).Link, octets)
		return nil
	})
}

// Offer has the simulated station offer a file. With no common address, it is the first station's.
func (l *Live) Offer(f transfer.File, announce bool) error {
	return l.withSlave(func(s *slave.Slave, now time.Time) error {
		if !l.Simulates(point.Point{CA: f.CA, Type: asdu.SinglePoint}) {
			f.CA = l.simulated[0].CAs[0]
		}
		if f.Parent != 0 {
			s.EnsureDirectory(f.CA, f.Parent, f.Kind, now)
		}
		if err := s.Offer(f, announce, now); err != nil {
			return err
		}
		f.Length = f.Size()
		l.mu.Lock()
		defer l.mu.Unlock()
		l.noteEntry(f.Entry)
		return nil
	})
}

// offerStored offers the project's files. Of those with one address, the newest counts.
func (l *Live) offerStored() {
	stored, _ := l.project.Files() // a station without files still works
	for _, info := range stored {
		if f, err := l.project.File(info); err != nil || l.Offer(f, false) != nil {
			Log.Warnf("stored file %d cannot be offered", info.IOA)
		}
	}
}

// Faults are what a simulated station does wrong on demand.
type Faults struct {
	Link        link.Faults
	Application slave.Faults
}

// String lists the active faults in words; it is empty if there are none.
func (f Faults) String() string {
	var active []string
	add := func(on bool, text string) {
		if on {
			active = append(active, text)
		}
	}
	add(f.Link.Drop > 0, fmt.Sprintf("drops 1 frame in %d", f.Link.Drop))
	add(f.Link.Damage > 0, fmt.Sprintf("damages 1 frame in %d", f.Link.Damage))
	add(f.Link.Repeat > 0, fmt.Sprintf("doubles 1 frame in %d", f.Link.Repeat))
	add(f.Link.Delay > 0, "delays frames by "+SpanText(f.Link.Delay))
	add(f.Application.HoldDFC, "holds DFC")
	add(f.Application.RefuseCommands, "refuses commands")
	add(f.Application.NoConfirmation, "leaves out confirmations")
	add(f.Application.NoTermination, "leaves out terminations")
	return strings.Join(active, ", ")
}

// SetFaults turns faults on and off. They end with the connection.
func (l *Live) SetFaults(f Faults) error {
	return l.withSlave(func(s *slave.Slave, _ time.Time) error {
		if s.Faults = f.Application; l.faulty != nil {
			l.faulty.Faults = f.Link
		}
		l.change(func(status *Status) { status.Faults = f })
		return nil
	})
}

// Restart has the simulated stations start afresh.
func (l *Live) Restart() error {
	return l.withSlave(func(s *slave.Slave, now time.Time) error { s.Restart(now); return nil })
}

// Overflow has the simulated stations lose their waiting events and say so.
func (l *Live) Overflow() error {
	return l.withSlave(func(s *slave.Slave, now time.Time) error { s.Overflow(now); return nil })
}
