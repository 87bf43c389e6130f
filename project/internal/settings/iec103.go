package settings

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/ft12"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/protocols"
	"probe101/engine/trace"
	"probe101/engine/transfer"
)

func ofRelays(d *protocols.Descriptor) bool         { return d.Relays }
func ofStations(d *protocols.Descriptor) bool       { return !d.Relays }
func ofSerialStations(d *protocols.Descriptor) bool { return !d.Relays && !d.Network }

func relay(f Field) Field         { return only(ofRelays, f)[0] }
func serialStation(f Field) Field { return only(ofSerialStations, f)[0] }

// station leaves Field.Protocol empty, as it is for a setting of both IEC 101 and 104.
func station(f Field) Field {
	f.needs = ofStations
	return f
}

// forRelays turns off what is left from another protocol, and would disturb a relay's link.
func (s Settings) forRelays() Settings {
	s.LinkSize = 1
	s.Balanced = false
	s.PeerAddr = 0
	s.ReverseDIR = false
	s.ReverseCA = 0
	s.Originator = 0
	s.OverflowIOA = 0
	s.MaxLength = ft12.MaxLength
	return s
}

// SuitedTo returns the settings with a protocol that has the addresses of some points.
func (s Settings) SuitedTo(points []point.Point) Settings {
	if len(points) == 0 || points[0].IOA.IsOfRelay() == s.Descriptor().Relays {
		return s
	}
	all := trace.Protocols()
	suits := func(p trace.Protocol) bool { return p.Descriptor().Relays == points[0].IOA.IsOfRelay() }
	s.Protocol = all[slices.IndexFunc(all, suits)]
	return s
}

// hasLinkForEach reports relays on one line, each of which has its common address as its link address too (103, 7.2.4).
func (p Plan) hasLinkForEach(points *point.List) bool {
	all := points.All()
	return p.Descriptor().Relays && p.LinkAddr == p.CA && len(all) > 0 && all[0].CA != all[len(all)-1].CA
}

// LinkOf returns the link address of a station that the settings name, or that is one of several in a list.
func (s Settings) LinkOf(ca asdu.CA, points []point.Point) (link int, isKnown bool) {
	plan := Assume(s)
	list := plan.List(points)
	stations := plan.stations
	if plan.hasLinkForEach(list) {
		stations = plan.StationsWith(list)
	}
	return int(Find(stations, ca).Link), IndexOf(stations, ca) >= 0
}

func furtherRelays(c diagnose.Candidate) string {
	var further []string
	for _, address := range c.LinkAddrs {
		if address != c.LinkAddr && asdu.CA(address) != c.CA && address != 0 {
			further = append(further, fmt.Sprintf("%d:%[1]d", address))
		}
	}
	return strings.Join(further, "; ")
}

// recordName reads the fault number that names a relay's record.
func (p Plan) recordName(text string) (transfer.Name, error) {
	fault, isNumber := point.ParseWhole(text)
	if !isNumber || fault > math.MaxUint16 {
		return transfer.Name{}, message.Errorf("%q is no fault number: write one from the relay's list of records, 0 to 65535", text)
	}
	return transfer.RecordEntry(asdu.CA(p.CA), uint16(fault)).Name, nil
}

func (p Plan) checkRelays() error {
	const highest = 254
	for _, st := range p.stations {
		if st.Link > highest || st.CA > highest+1 {
			return message.Errorf("a relay's addresses have one octet: give it a link address and a common address up to %d", highest)
		}
	}
	return nil
}
