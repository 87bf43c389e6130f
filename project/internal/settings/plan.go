package settings

import (
	"cmp"
	"net/netip"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/line"
	"probe101/engine/master"
	"probe101/engine/message"
	"probe101/engine/point"
	"probe101/engine/record"
	"probe101/engine/trace"
	"probe101/project/pointlist"
)

// Plan is settings with their small languages parsed, once. A change to Stations,
// Zone, IOAFormat, Types, or the first station's addresses calls for a new Plan.
type Plan struct {
	Settings
	stations  []Station
	addresses point.AddressFormat
	private   *asdu.Private
	allowed   []netip.Prefix
	groups    [][]netip.Prefix
}

// Parse names the first setting that is wrong, by itself or beside another.
func Parse(s Settings) (Plan, error) {
	for _, f := range Fields {
		err := f.Set(new(Settings), f.Get(s))
		if err != nil {
			return Plan{}, message.Errorf("%s: %w", f.Label, err)
		}
	}
	p, err := parseLanguages(s)
	if err != nil {
		return Plan{}, err
	}
	return p, cmp.Or(p.checkProtocol(), p.checkCombinations(), p.checkStations())
}

// Assume is Parse for settings that were checked before. What cannot be parsed has its default.
func Assume(s Settings) Plan {
	p, _ := parseLanguages(s)
	return p
}

func parseLanguages(s Settings) (Plan, error) {
	if s.Descriptor().Relays {
		s = s.forRelays()
	}
	p := Plan{Settings: s}
	var stationsErr, addressesErr, typesErr, allowErr, groupsErr error
	p.stations, stationsErr = parseStations(s)
	p.addresses, addressesErr = point.ParseAddressFormat(s.IOAFormat)
	p.addresses = s.Descriptor().Addresses(p.addresses)
	p.allowed, allowErr = line.ParseClients(s.Allow)
	p.groups, groupsErr = parseGroups(s.Groups)
	if s.Types != "" {
		p.private, typesErr = asdu.ParsePrivate(s.Types)
	}
	if typesErr != nil {
		typesErr = message.Errorf("private types: %w", typesErr)
	}
	return p, cmp.Or(stationsErr, addressesErr, typesErr, allowErr, groupsErr)
}

// As returns the plan for another role.
func (p Plan) As(role Role) Plan {
	p.Role = role
	return p
}

// NamedAs returns the plan with the address format of the project as it is now, and its private types if it has any.
func (p Plan) NamedAs(current Plan) Plan {
	p.IOAFormat = current.IOAFormat
	chosen, _ := point.ParseAddressFormat(current.IOAFormat) // it has been checked
	p.addresses = p.Descriptor().Addresses(chosen)
	if current.Types != "" {
		p.Types = current.Types
		p.private = current.private
	}
	return p
}

// Format is how the line's octets are read.
func (p Plan) Format() trace.Format {
	profile := p.sizes()
	profile.Private = p.private
	return trace.Format{Link: p.linkSize(), ASDU: profile, Protocol: p.Protocol}
}

// AddressFormat is how object addresses are written.
func (p Plan) AddressFormat() point.AddressFormat { return p.addresses }

// List returns points as a line with this plan knows them.
func (p Plan) List(points []point.Point) *point.List {
	return point.NewList(points, asdu.CA(p.CA), p.addresses)
}

// ListOptions are the import options that follow from the plan.
func (p Plan) ListOptions() pointlist.Options {
	return pointlist.Options{
		Format:  p.addresses,
		Profile: p.sizes(),
		CA:      asdu.CA(p.CA),
		Choices: pointlist.Choices{},
		Types:   pointlist.TypeChoices{},

		Stations: pointlist.StationChoices{},
	}
}

// RecordOptions are how files are read under this plan.
func (p Plan) RecordOptions() record.Options {
	o := record.Options{
		Profile:     p.Format().ASDU,
		MultiplyRFA: p.MultiplyRFA,
		WholeCounts: p.WholeCounts,
		Day:         time.Now(),
	}
	if p.Zone != "" { // without it, this computer's zone is only assumed
		o.Zone = p.First().Zone
	}
	return o
}

// Analysis is how traffic under this plan is analysed.
func (p Plan) Analysis() diagnose.Config {
	return diagnose.Config{
		Format:   p.Format(),
		Balanced: p.Balanced,
		CharTime: p.CharTime(),
		Timeout:  p.LinkConfig().Timeout,
		Patience: p.Timeouts().Terminate,
		Zone:     p.ZoneOf,
		Repeats:  p.Repeats,
		Network:  p.Parameters(),
		Expected: p.expectedFindings(),
	}
}

// expectedFindings are those that a gateway test causes itself: it dates its events back, moves its points fast, and cuts its lines.
func (p Plan) expectedFindings() []string {
	if !p.InGatewayTest {
		return nil
	}
	return []string{"clock-offset", "chattering-point", "event-out-of-order", "no-reply", "dead-station"}
}

// Timeouts stretches the application's timers on slow lines, where they could
// end before the link has finished its repeats.
func (p Plan) Timeouts() master.Timeouts {
	least := time.Duration(p.Repeats+3) * p.LinkConfig().Timeout
	if p.Descriptor().Network {
		least = 0
	}
	return master.Timeouts{
		Confirm:   max(p.ConfirmTimeout, least),
		Terminate: max(p.TerminateTimeout, least),
		Select:    p.SelectTimeout,
		FileReady: max(p.FileTimeout, least),
	}
}

func (s Settings) sizes() asdu.Profile {
	if d := s.Descriptor(); d.HasFixedSizes() {
		return d.FixedSizes
	}
	return asdu.Profile{COT: s.COTSize, CA: s.CASize, IOA: s.IOASize}
}
