package diagnose

import (
	"slices"
	"strconv"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/internal/iec103"
	"probe101/engine/internal/iec103/asdu103"
	"probe101/engine/link"
	"probe101/engine/message"
	"probe101/engine/trace"
)

// relayLinkSize is that of a relay's link address.
const relayLinkSize = 1

func numberOf(p trace.Protocol) int {
	n, _ := strconv.Atoi(p.Descriptor().Number) // it is one
	return n
}

// LineProtocol is the candidate's protocol.
func (c Candidate) LineProtocol() trace.Protocol {
	return trace.Protocol(trace.Protocol(strconv.Itoa(c.Protocol)).Descriptor().Number)
}

// withRelays puts relays in the place of the stations that were detected if the frames speak for them,
// and beside them if every frame could be of either.
func (s *Sample) withRelays(stations Detection) Detection {
	r := s.readings[relayLinkSize]
	winner, lead := r.votes.Winner()
	c := r.asRelays()
	switch {
	case r.count < s.Frames():
		return stations
	case winner == trace.IEC103:
		return Detection{Candidates: []Candidate{c}, Conclusive: c.fitting > 0 && 4*c.fitting >= 3*len(r.frames)}
	case lead == 0 && c.fitting > 0 && c.fitting == len(r.frames) && !r.looksBalanced():
		return Detection{Candidates: append(stations.Candidates, c)}
	}
	return stations
}

func (r *reading) asRelays() Candidate {
	sizes := iec103.Descriptor.FixedSizes
	c := Candidate{Protocol: numberOf(trace.IEC103), LinkSize: relayLinkSize, COTSize: sizes.COT, CASize: sizes.CA, IOASize: sizes.IOA}
	cas := map[asdu.CA]int{}
	for _, f := range r.frames {
		u, err := asdu103.Parse(f.ASDU)
		if err != nil || (u.Type.IsPrivate() && iec103.Descriptor.Vote(f) < 0) {
			continue
		}
		c.fitting++
		if u.CA != sizes.Global() {
			cas[u.CA]++
		}
	}

	c.takeAddresses(r, cas)
	c.EvidenceMessage = message.New("%d frames have a right checksum; %d of %d different ASDUs are those of a protection relay", r.count, c.fitting, len(r.frames))
	c.Evidence = c.EvidenceMessage.String()
	return c
}

// mayFindRelays reports a search in which a relay could answer.
func (p *Probe) mayFindRelays() bool {
	return p.Link.Size == relayLinkSize && slices.Contains(p.Protocols, trace.IEC103)
}

func (p *Probe) seeksOnlyRelays() bool {
	return slices.Equal(p.Protocols, []trace.Protocol{trace.IEC103})
}

// examineRelay tries the reset that costs a relay nothing. The one that a station needs would empty a relay's buffer.
// It reports whether the search is over.
func (p *Probe) examineRelay(m *link.Manual, stations []ft12.Address) bool {
	m.Config.Relays = true
	m.Config.ResetCU = false
	defer func() { m.Config.Relays = false }()

	reply, isAnswered := m.Request(ft12.ResetFrameCount, nil)
	if isAnswered && ft12.ResetFrameCount.Answer(reply) == ft12.Ack {
		m.ACD = true
		m.Gather(m.Config.Timeout, m.Now().Add(2*m.Config.Timeout+time.Second), func() bool { return len(m.Inbox) > 0 })
	}

	found := p.sampleOf(m).Detect()
	isRelay := found.Conclusive && found.Candidates[0].LineProtocol() == trace.IEC103
	if !isRelay && !p.seeksOnlyRelays() {
		return false
	}

	c := p.sampleOf(m).readings[relayLinkSize].asRelays()
	c.LinkAddr = stations[0]
	c.LinkAddrs = stations
	p.Found = Detection{Candidates: []Candidate{c}, Conclusive: isRelay}
	return true
}
