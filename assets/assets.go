// Package assets holds the icon and the demo substation's point list and sequence.
package assets

import _ "embed" // for the files below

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
