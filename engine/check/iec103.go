package check

import (
	"slices"

	"probe101/engine/ft12"
	"probe101/engine/internal/iec103"
	"probe101/engine/internal/stationcheck"
	"probe101/engine/protocols"
)

// notOfRelays are the link cases that IEC 103 has no function for, or that an interrogation cannot show.
var notOfRelays = []string{"L01", "L03", "U03", "L14"}

// relayLinkCases begin with the reset, before which a relay need not answer. Their clauses are those of IEC 103.
func relayLinkCases() []testCase {
	reset := testCase{"L03", "A reset of the link is acknowledged", "", anyMode, answersReset}
	others := slices.DeleteFunc(slices.Clone(linkCases), func(c testCase) bool { return slices.Contains(notOfRelays, c.id) })
	return ofRelays(append([]testCase{reset}, others...))
}

func ofRelays(cases []testCase) []testCase {
	cases = slices.Clone(cases)
	for i := range cases {
		cases[i].clause = "6"
	}
	return cases
}

func answersReset(s *session) stationcheck.Outcome {
	function := s.Config.ResetFunction()
	reply, isAnswered := s.request(function, nil)
	if isAnswered && reply == ft12.Ack {
		s.ACD = true // its identification waits
		return stationcheck.Passed("%q was acknowledged.", iec103.Descriptor.FunctionName(function))
	}

	s.GiveUp()
	if function == ft12.ResetLink {
		return stationcheck.Failed("No answer from link address %d: check the wiring, rate, parity and link address.", s.Address)
	}
	return stationcheck.Failed("Link address %d did not acknowledge reset FCB: check the wiring, rate, parity and link address. "+
		"If these are right, choose reset CU, which empties the relay's buffer.", s.Address)
}

func (cfg Config) protocol(usual *protocols.Descriptor) *protocols.Descriptor {
	if cfg.Link.Relays {
		return iec103.Descriptor
	}
	return usual
}
