package settings

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"
	"time"
	_ "time/tzdata" // Windows has no zone database

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
)

// Station is one common address, its link address and its time zone.
type Station struct {
	master.Station
	Zone *time.Location
}

// IndexOf returns the position of the station with a common address, or -1.
func IndexOf(stations []Station, ca asdu.CA) int {
	return slices.IndexFunc(stations, func(st Station) bool { return st.CA == ca })
}

// First is the station that the connection's own settings name.
func (p Plan) First() Station { return p.stations[0] }

// ZoneOf returns the time zone of a common address. An unknown one has that of the first station.
func (p Plan) ZoneOf(ca asdu.CA) *time.Location {
	return p.stations[max(0, IndexOf(p.stations, ca))].Zone
}

// StationsWith returns the stations, and the list's further common addresses behind the first link address.
func (p Plan) StationsWith(points *point.List) []Station {
	all := slices.Clone(p.stations)
	var last asdu.CA
	for _, pt := range points.All() {
		known := pt.CA == last || IndexOf(all, pt.CA) >= 0
		last = pt.CA
		if known || int(pt.CA) == p.ReverseCA || pt.CA >= p.sizes().Global() {
			continue
		}
		further := p.First()
		further.CA = pt.CA
		if p.hasLinkForEach(points) {
			further.Link = ft12.Address(pt.CA)
		}
		all = append(all, further)
	}
	return all
}

// Reverse is the station of the reverse direction, in which the two ends change roles.
func (p Plan) Reverse() Station {
	st := p.First()
	st.CA = asdu.CA(p.ReverseCA)
	st.Zone = time.Local
	return st
}

func parseZone(name string) (*time.Location, error) {
	name = strings.TrimSpace(name)
	if name == "" || strings.EqualFold(name, "local") {
		return time.Local, nil
	}
	if t, err := time.Parse("-07:00", strings.TrimPrefix(strings.ToUpper(name), "UTC")); err == nil {
		_, offset := t.Zone()
		return time.FixedZone(name, offset), nil
	}
	zone, err := time.LoadLocation(strings.Replace(name, "utc", "UTC", 1))
	if err != nil {
		return time.Local, message.Errorf("%q is no time zone: write local, UTC, +01:00 or Europe/Berlin", name)
	}
	return zone, nil
}

// parseStations returns the first station and the further ones, which are written as "2:2; 3:30,31@UTC".
func parseStations(s Settings) ([]Station, error) {
	zone, zoneErr := parseZone(s.Zone)
	first := Station{Zone: zone}
	first.Link = ft12.Address(s.LinkAddr)
	first.CA = asdu.CA(s.CA)

	all := []Station{first}
	for _, item := range items(s.Stations) {
		further, err := parseItem(item, zone)
		if err != nil {
			return all, err
		}
		all = append(all, further...)
	}
	for i := 0; !s.Descriptor().LinkAddresses && i < len(all); i++ {
		all[i].Link = networkLink
	}
	return all, zoneErr
}

// parseItem reads the stations behind one link address. A lone number is both addresses.
func parseItem(item string, zone *time.Location) ([]Station, error) {
	addresses, zoneName, hasZone := strings.Cut(item, "@")
	if hasZone {
		var err error
		zone, err = parseZone(zoneName)
		if err != nil {
			return nil, err
		}
	}
	linkText, caTexts, hasBoth := strings.Cut(addresses, ":")
	if !hasBoth {
		caTexts = linkText
	}

	var stations []Station
	linkAddr, isLink := point.ParseWhole(linkText)
	for caText := range strings.SplitSeq(caTexts, ",") {
		ca, isCA := point.ParseWhole(caText)
		if isLink && isCA && ca == 0 {
			return nil, message.Errorf("%q has common address 0, which only the first station can have: make that one the first", item)
		}
		if !isLink || !isCA || max(linkAddr, ca) > math.MaxUint16 {
			return nil, message.Errorf("%q is no station: write link:CA, as in 2:2; 3:30,31@UTC", item)
		}
		st := Station{Zone: zone}
		st.Link = ft12.Address(linkAddr)
		st.CA = asdu.CA(ca)
		stations = append(stations, st)
	}
	return stations, nil
}

// Find returns the station with a common address. An unknown one is sought behind the first link address.
func Find(stations []Station, ca asdu.CA) master.Station {
	st := stations[max(0, IndexOf(stations, ca))].Station
	st.CA = ca
	return st
}

// FurtherStation is a row of the setting Stations. With no Zone, it has that of the first station.
type FurtherStation struct {
	Link, CA int
	Zone     string
}

// FurtherStations returns the setting Stations as rows.
func (s Settings) FurtherStations() []FurtherStation {
	var rows []FurtherStation
	for _, item := range items(s.Stations) {
		_, zone, _ := strings.Cut(item, "@")
		stations, _ := parseItem(item, nil) // what is wrong is left out
		for _, st := range stations {
			rows = append(rows, FurtherStation{Link: int(st.Link), CA: int(st.CA), Zone: zone})
		}
	}
	return rows
}

// WithFirst returns the settings with a further station as the first, and the former first in its place.
func (s Settings) WithFirst(chosen FurtherStation) Settings {
	var rows []string
	for _, row := range s.FurtherStations() {
		if row == chosen {
			row = FurtherStation{Link: s.LinkAddr, CA: s.CA}
		}
		if chosen.Zone != "" && row.Zone == "" {
			row.Zone = cmp.Or(s.Zone, "local")
		}
		rows = append(rows, row.String())
	}

	s.Stations = strings.Join(rows, "; ")
	s.LinkAddr = chosen.Link
	s.CA = chosen.CA
	s.Zone = cmp.Or(chosen.Zone, s.Zone)
	return s
}

// String is the row as the setting Stations writes it.
func (f FurtherStation) String() string {
	return strings.TrimSuffix(fmt.Sprintf("%d:%d@%s", f.Link, f.CA, f.Zone), "@")
}

func items(text string) []string {
	return strings.FieldsFunc(strings.ReplaceAll(text, ", ", ","), func(r rune) bool { return r == ';' || r == ' ' })
}
