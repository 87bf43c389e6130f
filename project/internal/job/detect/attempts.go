package detect

import (
	"slices"
	"strings"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/diagnose"
	"probe101/engine/ft12"
	"probe101/engine/line"
	"probe101/engine/message"
	"probe101/engine/trace"
	"probe101/project/internal/settings"
)

// Search says how a port is searched.
type Search struct {
	// Known holds the flags of the settings that are right, and so not searched.
	Known []string
	// Listen never transmits. Scan calls every link address, to find all stations of a party line.
	Listen, Scan bool
	Progress     func(text string, done, total int)
	// OnStep is Progress with a message. Either may be nil.
	OnStep func(step message.Text, done, total int)
}

var likelyRates = []int{9600, 19200, 1200, 2400, 4800, 38400, 57600, 115200, 600, 300}

// tries puts the set value first, and alone if it is known.
func tries[T comparable](search Search, flag string, set T, likely ...T) []T {
	all := []T{set}
	if slices.Contains(search.Known, flag) {
		return all
	}
	for _, v := range likely {
		if v != set {
			all = append(all, v)
		}
	}
	return all
}

// attempts lists the ways of opening the port, the likely ones first.
func (search Search) attempts(base settings.Plan) []settings.Plan {
	parities := tries(search, "parity", base.Parity, line.Even, line.None, line.Odd)
	rates := tries(search, "baud", base.Baud, likelyRates...)
	sizes := tries(search, "link-size", base.LinkSize, 1, 2, 0)
	if strings.Contains(base.Port, "://") || base.Simulated() { // the rate is not ours to set
		parities = parities[:1]
		rates = rates[:1]
	}
	if search.seeksOnlyRelays(base) {
		sizes = sizes[:1]
	}
	if search.Listen {
		base.Role = settings.Monitor
		sizes = sizes[:1]
	}

	var all []settings.Plan
	for _, parity := range parities {
		for _, rate := range rates {
			for _, size := range sizes {
				plan := base
				plan.Parity = parity
				plan.Baud = rate
				plan.LinkSize = size
				all = append(all, plan)
			}
		}
	}
	return all
}

// probe is the search of one attempt. The first at a rate listens before it calls.
func (search Search) probe(plan settings.Plan, firstAtRate bool) *diagnose.Probe {
	const statusFrame = 6 // octets
	unbalanced := plan
	unbalanced.Balanced = false
	p := &diagnose.Probe{
		Link:      plan.LinkConfig(),
		Call:      unbalanced.ReplyTimeout(statusFrame),
		Scan:      search.Scan,
		Modes:     tries(search, "balanced", plan.Balanced, false, true),
		Addresses: search.addresses(plan),
		Profiles:  search.profiles(plan),
	}
	p.Link.Peer = nil
	p.Link.ResetCU = false
	p.Protocols = search.protocols(plan)
	if search.seeksOnlyRelays(plan) {
		p.Modes = []bool{false}
	}

	if plan.LinkSize == 0 {
		p.Addresses = []ft12.Address{0}
		p.Modes = []bool{true}
	}
	switch {
	case search.Listen:
		p.Addresses = nil
		p.Listen = 4 * time.Second
	case firstAtRate:
		p.Listen = 1200 * time.Millisecond // long enough to hear another master
	}
	if slices.Contains(search.Known, "ca") {
		p.CA = asdu.CA(plan.CA)
	}
	return p
}

func (search Search) protocols(plan settings.Plan) []trace.Protocol {
	serial := slices.DeleteFunc(trace.Protocols(), func(p trace.Protocol) bool { return p.Descriptor().Network })
	return tries(search, "protocol", plan.ProtocolInUse(), serial...)
}

func (search Search) seeksOnlyRelays(plan settings.Plan) bool {
	return plan.Descriptor().Relays && len(search.protocols(plan)) == 1
}

func (search Search) addresses(plan settings.Plan) []ft12.Address {
	const usual, all = 10, 254
	last := ft12.Address(usual)
	if search.Scan {
		last = all
	}
	var likely []ft12.Address
	for a := ft12.Address(1); a <= last; a++ {
		likely = append(likely, a)
	}
	return tries(search, "link-addr", ft12.Address(plan.LinkAddr), append(likely, 0)...)
}

func (search Search) profiles(plan settings.Plan) []asdu.Profile {
	var all []asdu.Profile
	for _, cot := range tries(search, "cot-size", plan.COTSize, 1, 2) {
		for _, ca := range tries(search, "ca-size", plan.CASize, 1, 2) {
			for _, ioa := range tries(search, "ioa-size", plan.IOASize, 1, 2, 3) {
				all = append(all, asdu.Profile{COT: cot, CA: ca, IOA: ioa})
			}
		}
	}
	return all
}
