// Package learn works out from traffic what a station has, and how it behaves.
package learn

import (
	"maps"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/project/internal/traffic"
	"probe101/project/pointlist"
)

// Station is what the traffic of one or more sessions has shown. It may have several common addresses.
type Station struct {
	// TooMany says that there were more addresses than a list can hold, and the rest were passed over.
	TooMany bool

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
}

// New returns a station of which nothing is known.
func New() *Station {
	return &Station{sightings: map[point.Key]*Sighting{}, sectors: map[asdu.CA]*Sector{}}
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

// IsOfStation reports a value that the station has truly had.
func IsOfStation(r *traffic.Reading) bool { return r.Counts() && !r.IsReverse }

// sectorOf returns nil for the global address, which is no station's own.
func (s *Station) sectorOf(st master.Station) *Sector {
	if st.CA == s.global {
		return nil
	}
	if s.sectors[st.CA] == nil {
		s.sectors[st.CA] = &Sector{Station: st, Serves: map[asdu.Type]bool{}}
	}
	return s.sectors[st.CA]
}

// sectorsAt returns all for the global address.
func (s *Station) sectorsAt(st master.Station) []*Sector {
	if st.CA == s.global {
		return slices.Collect(maps.Values(s.sectors))
	}
	return []*Sector{s.sectorOf(st)}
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

func (s *Station) takeValues(f traffic.Frame) {
	for i := range f.Readings {
		r := &f.Readings[i]
		if !IsOfStation(r) || s.sectorOf(master.Station{Link: f.Frame.Address, CA: r.CA}) == nil {
			continue
		}
		if seen := s.sighting(r.Key()); seen != nil {
			seen.take(r)
		}
	}
}
