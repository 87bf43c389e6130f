package bench

import (
	"time"

	"probe101/engine/asdu"
	"probe101/engine/link"
	"probe101/engine/point"
)

// Profile has the default field sizes.
var Profile = asdu.Profile{COT: 1, CA: 1, IOA: 2}

// Link is the link configuration of the tests.
var Link = link.Config{Size: 1, Timeout: 450 * time.Millisecond, Repeats: 3, PollInterval: 50 * time.Millisecond}

// Points returns a small station at common address 1, with any further points.
func Points(more ...point.Point) *point.List {
	return point.NewList(append([]point.Point{
		{IOA: 1001, Type: 30, Name: "Trip", Group: 1},
		{IOA: 3001, Type: 31, Name: "Breaker", States: "OPEN/CLOSED", Group: 1},
		{IOA: 3501, Type: 32, Name: "Tap", Value: new(9.0), Group: 2},
		{IOA: 4001, Type: 13, Name: "Voltage", Value: new(20.5), Unit: "kV", Group: 2},
		{IOA: 6001, Type: 46, Name: "Breaker control", States: "OPEN/CLOSE", Feedback: 3001, Select: true},
		{IOA: 6002, Type: 47, Name: "Tap control", Feedback: 3501},
		{IOA: 6101, Type: 50, Name: "Voltage set point", Feedback: 4001},
		{IOA: 7001, Type: 15, Name: "Energy", Value: new(123456.0), Group: 1},
	}, more...), 1, point.AddressFormat{})
}
