package bridge

import (
	"time"

	"probe101/assets"
	"probe101/engine/asdu"
	"probe101/project/internal/settings"
	"probe101/project/pointlist"
)

// DemoMap returns the map of the demo's gateway, as it was meant to be.
func DemoMap() []pointlist.Mapping {
	table, _ := pointlist.Read(assets.DemoGatewayMap, "") // our own file, which the tests read too
	result, _ := table.Parse(pointlist.Options{Field: &pointlist.FieldLine{}})
	return result.Mappings
}

// The targets in assets/demo-gateway.csv that the demo's gateway has wrong.
const (
	feeder1Disconnector asdu.IOA = 10104
	feeder1Earthing     asdu.IOA = 10105
	springCharged       asdu.IOA = 10202
	feeder2Current      asdu.IOA = 10303
)

// Demo returns the demo's gateway: two of its rows are swapped, one is inverted and one has a wrong scale.
func Demo(above, below settings.Plan) Config {
	cfg := Config{Delay: 15 * time.Millisecond}
	if below.Descriptor().Relays { // it has no routes for a relay
		return cfg
	}

	for _, m := range DemoMap() {
		m.Upper.CA = asdu.CA(above.CA)
		m.Field.CA = asdu.CA(below.CA)
		switch m.Upper.IOA {
		case feeder1Disconnector:
			m.Upper.IOA = feeder1Earthing
		case feeder1Earthing:
			m.Upper.IOA = feeder1Disconnector
		case springCharged:
			m.Invert = !m.Invert
		case feeder2Current:
			m.Field.Scale *= 10
		}
		cfg.Routes = append(cfg.Routes, Route{Mapping: m})
	}
	return cfg
}
