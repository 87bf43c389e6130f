// Package assets holds the icon, the catalogues of messages, and the demo substation's point list and sequence.
package assets

import "embed"

// Icon is the program's icon as PNG.
//
//go:embed icon.png
var Icon []byte

// DemoPoints is the demo substation as CSV, in the project's own columns.
//
//go:embed demo.csv
var DemoPoints []byte

// DemoSequence is a sequence that passes on the demo substation as it starts.
//
//go:embed demo.seq
var DemoSequence string

// DemoRelayPoints and DemoRelaySequence are the same for the demo's protection relay.
var (
	//go:embed demo-relay.csv
	DemoRelayPoints []byte
	//go:embed demo-relay.seq
	DemoRelaySequence string
)

// Languages holds a catalogue for each, as languages/en.json.
//
//go:embed languages/*.json
var Languages embed.FS

// DemoGatewayMap is the map of the built-in gateway.
//
//go:embed demo-gateway.csv
var DemoGatewayMap []byte
