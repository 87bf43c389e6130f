package settings

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/master"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/engine/transfer"
	"probe101/project/pointlist"
)

// These are for callers who hold Settings and no Plan. Each call parses them again.

// Format is how the line's octets are read.
func (s Settings) Format() trace.Format { return Assume(s).Format() }

// AddressFormat is how object addresses are written.
func (s Settings) AddressFormat() point.AddressFormat { return Assume(s).AddressFormat() }

// List returns points as a line with these settings knows them.
func (s Settings) List(points []point.Point) *point.List { return Assume(s).List(points) }

// ListOptions are the import options that follow from the settings.
func (s Settings) ListOptions() pointlist.Options { return Assume(s).ListOptions() }

// RecordOptions are how files are read under these settings.
func (s Settings) RecordOptions() record.Options { return Assume(s).RecordOptions() }

// Analysis is how traffic under these settings is analysed.
func (s Settings) Analysis() diagnose.Config { return Assume(s).Analysis() }

// StationZone is the time zone of the first station.
func (s Settings) StationZone() *time.Location { return Assume(s).First().Zone }

// Raw reads hex as a whole frame if it is one or asFrame is set, and else as an ASDU.
func (s Settings) Raw(hex string, asFrame bool) (master.Raw, error) {
	return Assume(s).Raw(hex, asFrame)
}

// PrivateASDU encodes one object of a private type from values such as "Level=-0.5, ER=1".
func (s Settings) PrivateASDU(p point.Point, cause asdu.Cause, values string) ([]byte, error) {
	return Assume(s).PrivateASDU(p, cause, values)
}

// FileName reads IOA, which names a transparent file, or IOA:NOF.
func (s Settings) FileName(text string) (transfer.Name, error) { return Assume(s).FileName(text) }

// StationsWith returns the stations that a connection has with a point list.
func (s Settings) StationsWith(points *point.List) []master.Station {
	var all []master.Station
	for _, st := range Assume(s).StationsWith(points) {
		all = append(all, st.Station)
	}
	return all
}
