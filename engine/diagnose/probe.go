package diagnose

import (
	"fmt"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/trace"
)

// Probe looks for a station on a port with one rate, parity and size of the
// link address. It sends only link status, link reset, polls and interrogation.
type Probe struct {
	Link link.Config // Size and Timeout count
	// Call is the wait for the answer to a status request, which is short.
	Call      time.Duration
	Listen    time.Duration // before anything is sent
	Addresses []ft12.Address
	Modes     []bool         // the values of Balanced to try
	Profiles  []asdu.Profile // the field sizes to try
	CA        asdu.CA        // if known
	Scan      bool           // go on after the first station that answers
	Progress  func(text string)

	// The results.
	Heard    Sample // what came while we listened
	Occupied bool   // another master polls, so nothing was sent
	Found    Detection
}

// Run is the body of a link.Script.
func (p *Probe) Run(s *link.Script) {
	m := &link.Manual{Script: s, Config: p.Link}
	if p.listen(m); p.Occupied {
		return
	}
	var stations []ft12.Address
	for _, balanced := range p.Modes {
		m.Config.Balanced, m.Config.DIR, m.Config.Timeout = balanced, balanced, p.Call
		for i := 0; i < len(p.Addresses) && !s.Stopped() && (len(stations) == 0 || p.Scan && !balanced); i++ {
			m.Address = p.Addresses[i]
			p.Progress(fmt.Sprintf("calling link address %d", m.Address))
			if reply, ok := m.Exchange(m.Frame(ft12.RequestStatus, nil)); ok && (reply.Address == m.Address || balanced || reply.Kind == ft12.Single) {
				stations = append(stations, m.Address)
			}
		}
		if len(stations) > 0 {
			m.Address, m.Config.Timeout = stations[0], p.Link.Timeout
			p.examine(m, stations)
			return
		}
	}
}

func (p *Probe) listen(m *link.Manual) {
	for until := m.Now().Add(p.Listen); ; {
		f, ok := m.Await(until)
		if !ok || m.Now().After(until) {
			break
		}
		p.Heard.Add(trace.Chunk{Time: m.Now(), Direction: trace.RX, Data: f.Raw})
	}
	for _, r := range p.Heard.readings {
		p.Occupied = p.Occupied || r != nil && r.polls > 0
	}
	// A balanced station that calls by itself gives its address away.
	if r := p.Heard.readings[p.Link.Size]; r != nil && len(p.Addresses) > 1 {
		p.Addresses = append(commonest(r.addresses), p.Addresses...)
	}
}

// examine finds the link mode and the field sizes of a station that has answered.
func (p *Probe) examine(m *link.Manual, stations []ft12.Address) {
	p.Progress(fmt.Sprintf("link address %d answers", m.Address))
	m.Config.Repeats = 1
	m.Request(ft12.ResetLink, nil)
	if !m.Config.Balanced && len(p.Modes) > 1 { // a balanced station may have answered too, but it knows no polls
		reply, ok := m.Request(ft12.RequestClass2, nil)
		answer := ft12.RequestClass2.Answer(reply)
		if !ok || answer >= ft12.NotFunctioning || slices.ContainsFunc(m.Transcript, func(x link.Passage) bool { return !x.Sent && x.Frame.IsPrimary() }) {
			m.Config.Balanced, m.Config.DIR = true, true
			m.Request(ft12.ResetLink, nil)
		}
	}
	quiet := 2 * m.Config.Timeout
	if m.Config.Balanced {
		quiet += time.Second // its own start-up
	}
	m.Gather(quiet, m.Now().Add(2*quiet), func() bool { return len(m.Inbox) > 0 && !m.ACD })
	accepted := p.interrogate(m)
	p.Found = p.judge(m)
	if i := slices.IndexFunc(p.Found.Candidates, func(c Candidate) bool { return c.Profile() == accepted }); i >= 0 {
		c := p.Found.Candidates[i]
		c.Evidence += "; it answered an interrogation with these sizes"
		p.Found = Detection{[]Candidate{c}, true}
	}
	for i := range p.Found.Candidates {
		c := &p.Found.Candidates[i]
		c.Balanced, c.LinkAddr, c.LinkAddrs = m.Config.Balanced, stations[0], stations
	}
}

// judge scores what the station said by itself. Its mirrors only repeat our guesses.
func (p *Probe) judge(m *link.Manual) Detection {
	var s Sample
	add := func(control ft12.Control, octets []byte) {
		s.Add(trace.Chunk{Direction: trace.RX, Data: m.Config.Size.New(control, m.Address, octets).Raw})
	}
	add(ft12.Control(ft12.Status), nil)
	for _, octets := range m.Inbox {
		if asdu.Type(octets[0]) != asdu.Interrogation {
			add(ft12.Control(ft12.UserData), octets)
		}
	}
	d := s.Detect()
	allowed := slices.DeleteFunc(slices.Clone(d.Candidates), func(c Candidate) bool { return !slices.Contains(p.Profiles, c.Profile()) })
	if len(allowed) > 0 {
		d = Detection{allowed, len(allowed) == 1 && allowed[0].fitting > 0}
	}
	return d
}

// interrogate tries the sizes that are still possible. It returns those that
// brought values by the global address, which the station must have read rightly.
func (p *Probe) interrogate(m *link.Manual) (accepted asdu.Profile) {
	candidates := p.judge(m).Candidates
	// With a short common address first, no other profile reads the request as global.
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return a.CASize - b.CASize })
	for _, global := range []bool{true, false} {
		for _, c := range candidates {
			profile, ca := c.Profile(), c.Profile().Global()
			if !global {
				ca = min(slices.DeleteFunc([]asdu.CA{p.CA, c.CA, asdu.CA(m.Address), 1}, func(ca asdu.CA) bool { return ca == 0 })[0], ca)
			}
			p.Progress(fmt.Sprintf("interrogating with sizes %d/%d/%d", profile.COT, profile.CA, profile.IOA))
			request, _ := profile.Encode(asdu.New(asdu.Interrogation, asdu.Activation, ca, asdu.Object{Qualifier: uint8(asdu.Interrogated)}))
			from, values := len(m.Inbox), false
			if _, ok := m.Request(ft12.SendConfirm, request); !ok {
				return accepted
			}
			m.Gather(m.Config.Timeout+m.Config.Timeout/2, m.Now().Add(12*m.Config.Timeout), func() (ended bool) {
				for _, octets := range m.Inbox[from:] {
					a, _ := profile.Decode(octets)
					values = values || a.Type.IsMonitor() && a.Cause == asdu.Interrogated
					ended = ended || a.Type == asdu.Interrogation && (a.Refused() || a.Cause == asdu.Termination)
				}
				return ended
			})
			if values && global {
				return profile
			} else if values {
				return accepted
			}
		}
	}
	return accepted
}
