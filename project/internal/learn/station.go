// Package learn works out from traffic what a station has, and how it behaves.
package learn

import (
	"maps"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// Station is what the traffic of one or more sessions has shown. It may have several common addresses.
type Station struct {
	// TooMany says that there were more addresses than a list can hold, and the rest were passed over.
	TooMany bool

	settings  settings.Settings // of the session being read
	global    asdu.CA
	sightings map[point.Key]*Sighting
	sectors   map[asdu.CA]*Sector
}

// Sector is what is known of one common address.
type Sector struct {
	master.Station
	// Interrogated and Counted report a complete general interrogation: of the station, and of its counters.
	Interrogated, Counted bool
	// Serves tells, for each type of request that was answered, whether the station knows it.
	Serves map[asdu.Type]bool

	answering map[asdu.Type]bool // interrogations that were confirmed, and have lost no frame since
	running   *execution
}

// New returns a station of which nothing is known.
func New() *Station {
	return &Station{sightings: map[point.Key]*Sighting{}, sectors: map[asdu.CA]*Sector{}}
}

func (s *Station) begin(of settings.Settings, format trace.Format) {
	s.settings = of
	s.global = format.ASDU.Global()
}

// end closes what a session has left open.
func (s *Station) end() {
	for _, sector := range s.sectors {
		sector.endExecution()
		clear(sector.answering)
	}
}

// Sightings returns the points in address order.
func (s *Station) Sightings() []*Sighting {
	return slices.SortedFunc(maps.Values(s.sightings), func(a, b *Sighting) int { return a.Key.Compare(b.Key) })
}

// Find returns what was seen of a point, or nil.
func (s *Station) Find(k point.Key) *Sighting { return s.sightings[k] }

// Sector returns what is known of a common address, which may be nothing.
func (s *Station) Sector(ca asdu.CA) Sector {
	if sector := s.sectors[ca]; sector != nil {
		return *sector
	}
	return Sector{}
}

// Addresses lists the common addresses that have points, in order.
func (s *Station) Addresses() []asdu.CA {
	have := map[asdu.CA]bool{}
	for k := range s.sightings {
		have[k.CA] = true
	}
	return slices.Sorted(maps.Keys(have))
}

// SentByStation reports a sound ASDU that is meant in earnest, and that no master is known to have sent.
func SentByStation(e *trace.Entry, in *settings.Settings) bool {
	if !e.Sound() || e.ASDU.Test || e.ASDU.CA == 0 || int(e.ASDU.CA) == in.ReverseCA {
		return false
	}
	switch in.Role {
	case settings.Master, settings.Checking:
		return e.Direction == trace.RX
	case settings.Slave:
		return e.Direction == trace.TX
	}
	return true // a log may have been taken at either end, so the cause must tell
}

// see takes the next frame, with the findings that it raised.
func (s *Station) see(e *trace.Entry, findings []diagnose.Finding) {
	if losesData(e, findings) {
		for _, sector := range s.sectors {
			clear(sector.answering)
		}
	}
	if !SentByStation(e, &s.settings) {
		return
	}

	a := e.ASDU
	sector := s.sectorOf(e)
	switch {
	case sector == nil:
	case a.HasValues():
		s.takeValues(sector, e)
	case a.Type == asdu.EndOfInit:
		clear(sector.answering)
	case a.Cause == asdu.UnknownType:
		sector.Serves[a.Type] = false
	case a.Cause == asdu.Confirmation && !a.Negative:
		sector.Serves[a.Type] = true
		s.takeConfirmation(sector, e)
	case a.Cause == asdu.Deactivated:
		s.takeCancel(a)
	case a.Cause == asdu.Termination:
		sector.takeTermination(e)
	}
}

// gaps are the findings after which values may be lacking.
var gaps = []string{"send-number-wrong", "fcb-toggled-early", "dead-station"}

func losesData(e *trace.Entry, findings []diagnose.Finding) bool {
	isGap := func(f diagnose.Finding) bool { return slices.Contains(gaps, f.Code) }
	return e.Has(trace.Noise|trace.Notice) || e.Err != nil || slices.ContainsFunc(findings, isGap)
}

// sectorOf returns nil for the global address, which is no station's own.
func (s *Station) sectorOf(e *trace.Entry) *Sector {
	ca := e.ASDU.CA
	if sector := s.sectors[ca]; sector != nil {
		return sector
	}
	if ca == s.global {
		return nil
	}

	sector := &Sector{Serves: map[asdu.Type]bool{}, answering: map[asdu.Type]bool{}}
	sector.Station = master.Station{Link: e.Frame.Address, CA: ca}
	s.sectors[ca] = sector
	return sector
}

// sighting returns nil once there are too many.
func (s *Station) sighting(k point.Key) *Sighting {
	seen := s.sightings[k]
	switch {
	case seen != nil:
		return seen
	case len(s.sightings) == pointlist.MaxPoints:
		s.TooMany = true
		return nil
	}
	seen = &Sighting{Key: k}
	s.sightings[k] = seen
	return seen
}

func (s *Station) takeValues(sector *Sector, e *trace.Entry) {
	a := e.ASDU
	for _, o := range a.Objects {
		seen := s.sighting(point.KeyOf(a.CA, o.IOA, a.Type))
		if seen == nil {
			continue
		}
		seen.take(a, o, sector.answering[asdu.Interrogation])
		sector.weigh(e, o)
	}
}

func (s *Station) takeConfirmation(sector *Sector, e *trace.Entry) {
	a := e.ASDU
	switch {
	case isGeneral(a):
		sector.answering[a.Type] = true
	case a.Type.IsCommand(), a.Type.IsParameter():
		seen := s.sighting(point.KeyOf(a.CA, a.First().IOA, a.Type))
		if seen != nil {
			sector.takeCommand(seen, e)
		}
	}
}

// isGeneral reports an interrogation of the whole station (7.2.6.22), or a reading of all counters (7.2.6.23).
func isGeneral(a *asdu.ASDU) bool {
	const readAllCounters = 5
	qualifier := a.First().Qualifier
	switch a.Type {
	case asdu.Interrogation:
		return asdu.Cause(qualifier) == asdu.Interrogated
	case asdu.CounterCommand:
		return qualifier == readAllCounters
	}
	return false
}

func (sector *Sector) takeTermination(e *trace.Entry) {
	a := e.ASDU
	if a.Type.IsCommand() {
		sector.terminate(e)
		return
	}
	if !isGeneral(a) {
		return
	}

	complete := sector.answering[a.Type] && !a.Negative
	delete(sector.answering, a.Type)
	switch {
	case complete && a.Type == asdu.Interrogation:
		sector.Interrogated = true
	case complete:
		sector.Counted = true
	}
}
