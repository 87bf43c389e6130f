package diagnose

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"probe101/engine/asdu"
	"probe101/engine/ft12"
	"probe101/engine/message"
	"probe101/engine/trace"
)

// sampleLimit is the number of distinct frames on which a detection rests.
const sampleLimit = 2000

// Candidate is a set of parameters that fits the traffic.
type Candidate struct {
	Protocol int              `json:"protocol"`
	LinkSize ft12.AddressSize `json:"link_size"`
	COTSize  int              `json:"cot_size"`
	CASize   int              `json:"ca_size"`
	IOASize  int              `json:"ioa_size"`
	Balanced bool             `json:"balanced"`
	LinkAddr ft12.Address     `json:"link_addr"`
	CA       asdu.CA          `json:"ca"`
	Baud     int              `json:"baud,omitempty"`
	Parity   string           `json:"parity,omitempty"`

	LinkAddrs []ft12.Address `json:"link_addrs,omitempty"`
	CAs       []asdu.CA      `json:"cas,omitempty"`
	Evidence  string         `json:"evidence"`

	against int // weight of what the standard forbids
	odd     int // weight of what is merely unusual; it orders, but never decides
	fitting int

	EvidenceMessage message.Text `json:"-"`
}

// Profile returns the candidate's ASDU field sizes.
func (c Candidate) Profile() asdu.Profile {
	if protocol := c.LineProtocol().Descriptor(); protocol.HasFixedSizes() {
		return protocol.FixedSizes
	}
	return asdu.Profile{COT: c.COTSize, CA: c.CASize, IOA: c.IOASize}
}

func (c Candidate) String() string { return c.Message().String() }

// Message implements message.Source.
func (c Candidate) Message() message.Text {
	mode := "unbalanced"
	if c.Balanced {
		mode = "balanced"
	}
	text := message.New("%s, link %d, CA %d; sizes: link %d, cause %d, common address %d, object address %d",
		mode, c.LinkAddr, c.CA, c.LinkSize, c.COTSize, c.CASize, c.IOASize)
	if protocol := c.LineProtocol().Descriptor(); protocol.HasFixedSizes() {
		text = message.New("%s, link %d, CA %d", protocol.Name(), c.LinkAddr, c.CA)
	}
	if c.Baud != 0 {
		text = message.New("%d bit/s, %s parity, %s", c.Baud, c.Parity, text)
	}
	return text
}

// Detection is all that fits, best first. It is conclusive only if nothing else does.
type Detection struct {
	Candidates []Candidate
	Conclusive bool
}

// Sample gathers traffic whose parameters are unknown. The zero value is ready.
type Sample struct {
	readings [3]*reading // by size of the link address
}

// reading is the traffic as split with one size of the link address.
type reading struct {
	assembler       trace.Assembler
	frames          []ft12.Frame
	known           map[string]bool
	count           int
	polls, dir      int
	requestsFrom    [3]bool
	addresses       map[ft12.Address]int
	valuesInRequest bool
	votes           trace.ProtocolVotes
}

// Add takes octets as they came.
func (s *Sample) Add(c trace.Chunk) {
	for size := range s.readings {
		if s.readings[size] == nil {
			r := &reading{known: map[string]bool{}, addresses: map[ft12.Address]int{}}
			r.assembler = trace.Assembler{Size: ft12.AddressSize(size), Emit: r.take}
			s.readings[size] = r
		}
		s.readings[size].assembler.Add(c)
	}
}

// Frames is the number of sound frames under the best size of the link address.
func (s *Sample) Frames() (most int) {
	for _, r := range s.readings {
		if r != nil {
			most = max(most, r.count)
		}
	}
	return most
}

func (r *reading) take(e *trace.Entry) {
	f := e.Frame
	if !f.HasControl() {
		return
	}
	r.count++
	r.addresses[f.Address]++
	if !f.IsPrimary() {
		r.addresses[f.Address] += 100 // one that answers is worth many that are only called
	}
	if isPolling(f) {
		r.polls++
	} else if f.Control.Has(ft12.DIR) {
		r.dir++
	}
	if f.Kind == ft12.Fixed && r.count < sampleLimit {
		r.votes.Add(e)
	}
	r.requestsFrom[e.Direction] = r.requestsFrom[e.Direction] || f.IsPrimary()

	if f.Kind == ft12.Variable && len(r.frames) < sampleLimit && !r.known[string(f.ASDU)] {
		r.known[string(f.ASDU)] = true
		r.frames = append(r.frames, f)
		r.votes.Add(e)
		r.valuesInRequest = r.valuesInRequest || f.IsPrimary() && len(f.ASDU) > 0 && asdu.Type(f.ASDU[0]).IsMonitor()
	}
}

// isPolling reports a poll or its data, which only an unbalanced link has.
func isPolling(f ft12.Frame) bool {
	if f.IsPrimary() {
		return f.Control.Request().IsPoll()
	}
	return f.Control.Reply() == ft12.UserData
}

// everyProfile lists the ASDU field sizes in the order in which equal candidates are offered.
func everyProfile() (all []asdu.Profile) {
	for _, ioa := range []int{2, 3, 1} {
		for ca := 1; ca <= 2; ca++ {
			for cot := 1; cot <= 2; cot++ {
				all = append(all, asdu.Profile{COT: cot, CA: ca, IOA: ioa})
			}
		}
	}
	return all
}

// Detect scores all 36 size profiles, and relays.
func (s *Sample) Detect() Detection {
	if s.Frames() == 0 {
		return Detection{}
	}
	return s.withRelays(s.DetectSizes())
}

// DetectSizes is Detect for traffic that is known not to be a relay's.
func (s *Sample) DetectSizes() Detection {
	const lostFrame = 5 // the weight of a frame that another size of link address can read
	const margin = 1
	if s.Frames() == 0 {
		return Detection{}
	}

	var all []Candidate
	for size, r := range s.readings {
		for _, p := range everyProfile() {
			c := r.judge(ft12.AddressSize(size), p)
			c.against += lostFrame * (s.Frames() - r.count)
			all = append(all, c)
		}
	}

	slices.SortStableFunc(all, func(a, b Candidate) int { return cmp.Compare(a.against, b.against) })
	best := all[0].against
	all = slices.DeleteFunc(all, func(c Candidate) bool { return c.against > best+margin })
	slices.SortStableFunc(all, func(a, b Candidate) int { return cmp.Compare(a.odd+a.against, b.odd+b.against) })

	first := all[0]
	mostlyFits := first.fitting > 0 && 4*first.fitting >= 3*len(s.readings[first.LinkSize].frames)
	return Detection{Candidates: all, Conclusive: len(all) == 1 && mostlyFits}
}

func (r *reading) judge(size ft12.AddressSize, p asdu.Profile) Candidate {
	c := Candidate{
		Protocol: numberOf(trace.Protocols()[0]),
		LinkSize: size,
		COTSize:  p.COT,
		CASize:   p.CA,
		IOASize:  p.IOA,
	}
	cas := map[asdu.CA]int{}
	announced := map[asdu.CA]bool{}
	var faults int
	for _, f := range r.frames {
		a, err := p.Decode(f.ASDU)
		if errors.Is(err, asdu.ErrUnknownType) && a.Type.IsPrivate() {
			c.against += 2 // a vendor's own, or a header that was misread
			c.fitting++
			continue
		}
		if err != nil {
			c.against += 5
			continue
		}

		against, odd := weigh(a)
		c.against += against
		c.odd += odd
		c.fitting++
		if against > 0 {
			faults++
		}
		if a.CA != p.Global() && !a.Cause.IsUnknown() {
			cas[a.CA]++
			if isSystem(a.Type) {
				announced[a.CA] = true
			}
		}
	}

	// An object address that is read into the common address makes stations
	// appear that no initialization or interrogation knows of.
	if len(announced) > 0 {
		c.against += 2 * (len(cas) - len(announced))
	}
	c.odd += 2 * len(cas)

	c.takeAddresses(r, cas)
	c.Balanced = size == 0 || r.looksBalanced()
	c.EvidenceMessage = message.New("%d frames have a right checksum; %d of %d different ASDUs fit their length, %d of them with a forbidden cause, address or time",
		r.count, c.fitting, len(r.frames), faults)
	c.Evidence = c.EvidenceMessage.String()
	return c
}

// takeAddresses puts the commonest of each kind first.
func (c *Candidate) takeAddresses(r *reading, cas map[asdu.CA]int) {
	c.LinkAddrs = slices.DeleteFunc(commonest(r.addresses), func(a ft12.Address) bool { return a == c.LinkSize.Broadcast() })
	if len(c.LinkAddrs) > 0 {
		c.LinkAddr = c.LinkAddrs[0]
	}
	c.CAs = commonest(cas)
	if len(c.CAs) > 0 {
		c.CA = c.CAs[0]
	}
}

func (r *reading) looksBalanced() bool {
	bothAsk := r.requestsFrom[trace.TX] && r.requestsFrom[trace.RX]
	return r.polls <= r.dir && (r.dir > 0 || bothAsk || r.valuesInRequest)
}

// isSystem reports a type that concerns a whole station, and so has the object address 0.
func isSystem(t asdu.Type) bool {
	return t >= asdu.EndOfInit && t <= asdu.DelayAcquisition && t != asdu.Read
}

func weigh(a asdu.ASDU) (against, odd int) {
	count := func(total *int, weight int, cond bool) {
		if cond {
			*total += weight
		}
	}
	o := a.First()
	refused := a.Cause.IsUnknown()

	count(&against, 2, !a.Type.Permits(a.Cause) && !refused)
	count(&against, 3, a.CA == 0)
	count(&against, 3, isSystem(a.Type) && o.IOA != 0 && !refused)
	count(&against, 2, !o.Time.IsZero() && !o.Time.Possible())
	count(&odd, 2, a.Type < asdu.EndOfInit && o.IOA == 0)
	count(&odd, 1, a.Originator != 0)
	count(&odd, 2, a.Originator != 0 && a.IsEvent())
	count(&odd, 2, a.CA&0xFF == 0)
	count(&odd, 1, o.IOA != 0 && o.IOA&0xFF == 0)
	return against, odd
}

// commonest returns the keys by falling count.
func commonest[K ft12.Address | asdu.CA](counts map[K]int) []K {
	const most = 256
	keys := slices.SortedFunc(maps.Keys(counts), func(a, b K) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) })
	return keys[:min(len(keys), most)]
}
