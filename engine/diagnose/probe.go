package diagnose

import (
	"cmp"
	"slices"
	"time"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/link"
	"probe101/engine/message"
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
	Modes     []bool           // the values of Balanced to try
	Profiles  []asdu.Profile   // the field sizes to try
	Protocols []trace.Protocol // to try; with none, it is the usual one
	CA        asdu.CA          // if known
	Scan      bool             // go on after the first station that answers
	Progress  func(text string)
	// OnStep is Progress with a message. Either may be nil.
	OnStep func(step message.Text)

	// The results.
	Heard    Sample // what came while we listened
	Occupied bool   // another master polls, so nothing was sent
	Found    Detection
}

// Run is the body of a link.Script.
func (p *Probe) Run(s *link.Script) {
	m := &link.Manual{Script: s, Config: p.Link}
	p.listen(m)
	if p.Occupied {
		return
	}

	for _, balanced := range p.Modes {
		m.Config.Balanced = balanced
		m.Config.DIR = balanced
		m.Config.Timeout = p.Call
		stations := p.call(m)
		if len(stations) > 0 {
			m.Address = stations[0]
			m.Config.Timeout = p.Link.Timeout
			p.examine(m, stations)
			return
		}
	}
}

// call asks for link status. A relay may answer nothing before its reset, so that is tried next.
func (p *Probe) call(m *link.Manual) (stations []ft12.Address) {
	if !p.seeksOnlyRelays() {
		stations = p.callAll(m, ft12.RequestStatus)
	}
	if len(stations) == 0 && !m.Config.Balanced && p.mayFindRelays() {
		stations = p.callAll(m, ft12.ResetFrameCount)
	}
	if len(stations) == 0 && p.seeksOnlyRelays() {
		stations = p.callAll(m, ft12.RequestStatus)
	}
	return stations
}

// callAll returns the addresses that answer a link function.
func (p *Probe) callAll(m *link.Manual, function ft12.Request) (stations []ft12.Address) {
	scan := p.Scan && !m.Config.Balanced
	for _, address := range p.Addresses {
		if m.Stopped() || len(stations) > 0 && !scan {
			break
		}
		m.Address = address
		p.tell(message.New("calling link address %d", address))
		reply, ok := m.Exchange(m.Frame(function, nil))
		if ok && (reply.Address == address || m.Config.Balanced || reply.Kind == ft12.Single) {
			stations = append(stations, address)
		}
	}
	return stations
}

func (p *Probe) listen(m *link.Manual) {
	until := m.Now().Add(p.Listen)
	for {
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
	r := p.Heard.readings[p.Link.Size]
	if r != nil && len(p.Addresses) > 1 {
		p.Addresses = append(commonest(r.addresses), p.Addresses...)
	}
}

// examine finds the link mode and the field sizes of a station that has answered.
func (p *Probe) examine(m *link.Manual, stations []ft12.Address) {
	p.tell(message.New("link address %d answers", m.Address))
	m.Config.Repeats = 1
	m.Config.Relays = false
	if !m.Config.Balanced && p.mayFindRelays() && p.examineRelay(m, stations) {
		return
	}

	m.Request(ft12.ResetLink, nil)
	if !m.Config.Balanced && len(p.Modes) > 1 {
		settleMode(m)
	}

	quiet := 2 * m.Config.Timeout
	if m.Config.Balanced {
		quiet += time.Second // its own start-up
	}
	m.Gather(quiet, m.Now().Add(2*quiet), func() bool { return len(m.Inbox) > 0 && !m.ACD })

	if heard := p.sampleOf(m).Detect(); heard.Conclusive && heard.Candidates[0].LineProtocol().Descriptor().Relays {
		p.Found = heard // a relay that answers only this reset
		return
	}

	accepted := p.interrogate(m)
	p.Found = p.judge(m)
	i := slices.IndexFunc(p.Found.Candidates, func(c Candidate) bool { return c.Profile() == accepted })
	if i >= 0 {
		c := p.Found.Candidates[i]
		c.EvidenceMessage = message.New("%s; it answered an interrogation with these sizes", c.EvidenceMessage)
		c.Evidence = c.EvidenceMessage.String()
		p.Found = Detection{Candidates: []Candidate{c}, Conclusive: true}
	}
	for i := range p.Found.Candidates {
		c := &p.Found.Candidates[i]
		c.Balanced = m.Config.Balanced
		c.LinkAddr = stations[0]
		c.LinkAddrs = stations
	}
}

// settleMode finds out a balanced station that has answered an unbalanced call: it knows no polls.
func settleMode(m *link.Manual) {
	reply, ok := m.Request(ft12.RequestClass2, nil)
	served := ok && ft12.RequestClass2.Answer(reply) < ft12.NotFunctioning
	callsUs := slices.ContainsFunc(m.Transcript, func(x link.Passage) bool { return !x.Sent && x.Frame.IsPrimary() })
	if served && !callsUs {
		return
	}

	m.Config.Balanced = true
	m.Config.DIR = true
	m.Request(ft12.ResetLink, nil)
}

// sampleOf has what the station said by itself. Its mirrors only repeat our guesses.
func (p *Probe) sampleOf(m *link.Manual) *Sample {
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

	return &s
}

func (p *Probe) judge(m *link.Manual) Detection {
	d := p.sampleOf(m).DetectSizes()
	allowed := slices.DeleteFunc(slices.Clone(d.Candidates), func(c Candidate) bool { return !slices.Contains(p.Profiles, c.Profile()) })
	if len(allowed) > 0 {
		d = Detection{Candidates: allowed, Conclusive: len(allowed) == 1 && allowed[0].fitting > 0}
	}
	return d
}

// interrogate tries the sizes that are still possible. It returns those that
// brought values by the global address, which the station must have read rightly.
func (p *Probe) interrogate(m *link.Manual) asdu.Profile {
	candidates := p.judge(m).Candidates
	// With a short common address first, no other profile reads the request as global.
	slices.SortStableFunc(candidates, func(a, b Candidate) int { return a.CASize - b.CASize })

	for _, global := range []bool{true, false} {
		for _, c := range candidates {
			profile := c.Profile()
			ca := profile.Global()
			if !global {
				likeliest := cmp.Or(p.CA, c.CA, asdu.CA(m.Address), 1)
				ca = min(likeliest, ca)
			}
			values, alive := p.interrogateAs(m, profile, ca)
			switch {
			case values && global:
				return profile
			case values || !alive:
				return asdu.Profile{}
			}
		}
	}
	return asdu.Profile{}
}

// interrogateAs sends one interrogation, and reports whether it brought values and whether the link took it.
func (p *Probe) interrogateAs(m *link.Manual, profile asdu.Profile, ca asdu.CA) (values, alive bool) {
	p.tell(message.New("interrogating with sizes %d/%d/%d", profile.COT, profile.CA, profile.IOA))
	request, _ := profile.Encode(asdu.New(asdu.Interrogation, asdu.Activation, ca, asdu.Object{Qualifier: uint8(asdu.Interrogated)}))
	from := len(m.Inbox)
	if _, ok := m.Request(ft12.SendConfirm, request); !ok {
		return false, false
	}

	timeout := m.Config.Timeout
	m.Gather(timeout+timeout/2, m.Now().Add(12*timeout), func() (ended bool) {
		for _, octets := range m.Inbox[from:] {
			a, _ := profile.Decode(octets) // the sizes are only a guess
			values = values || a.Type.IsMonitor() && a.Cause == asdu.Interrogated
			ended = ended || a.Type == asdu.Interrogation && (a.Refused() || a.Cause == asdu.Termination)
		}
		return ended
	})
	return values, true
}

func (p *Probe) tell(step message.Text) {
	if p.Progress != nil {
		p.Progress(step.String())
	}
	if p.OnStep != nil {
		p.OnStep(step)
	}
}
