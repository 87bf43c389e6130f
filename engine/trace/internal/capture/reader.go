package capture

import (
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"net/netip"
	"slices"
	"strconv"
	"time"

	"github.com/gopacket/gopacket/layers"

	"probe101/engine/message"
)

// Direction is as the controlling station sees it.
type Direction uint8

// The directions.
const (
	Unknown Direction = iota
	Sent
	Received
)

// Segment is octets of the line. They are valid until the next segment.
type Segment struct {
	Time      time.Time
	Direction Direction
	Octets    []byte
	AfterGap  bool // frames may have passed before it that the capture lacks

	// These are IEC 104's.
	Event          Event
	Connection     uint32
	Client, Server netip.AddrPort
}

// Event is what a segment tells of its connection in place of octets.
type Event uint8

// The events.
const (
	Data Event = iota
	Opened
	Joined // it was open before the capture began
	Gap    // the capture missed packets
	Closed
	Cut    // the capture kept only the start of a packet
	Rest   // so whole frames may be missing behind a Cut
	Absent // the capture has no packet of this direction
)

// The link types for private use, in which a packet is taken for bare octets.
const (
	firstUserLink layers.LinkType = 147
	lastUserLink  layers.LinkType = 162
)

// mostNamed bounds the list of other lines.
const mostNamed = 32

// Summary is what a capture held besides the segments.
type Summary struct {
	Line                  message.Text // the ends of the line that was read, if it ran over a network
	Others                []string     // an end of each line that was left out
	Gaps                  int          // places where the capture missed packets of the line
	Cut                   int          // packets of the line of which it kept only the start
	OneWay                int          // connections of which it has one direction
	Attempts              []Attempts
	Foreign               int      // connections that carry something else
	Servers               []string // of IEC 104, that were read
	HasSerial, HasNetwork bool
	Unreadable            layers.LinkType // of packets that held neither a line nor IP
}

// Reader reads one serial line from a capture, or all its connections of IEC 104.
type Reader struct {
	// Kind, unless it is set, becomes Serial if the head of the file has such a line, and else that of the first connection.
	Kind Kind
	// Endpoint chooses among several lines, by an address, a port or both. Otherwise the first is read.
	Endpoint string

	summary   Summary
	network   *network
	undecided []*connection
	line      []netip.AddrPort // the ends of its first connection
	others    []netip.AddrPort
	ready     []Segment
	hasIP     bool
	found     bool
	numbered  uint32
	packets   *packetFile
	err       error
}

// Summary is whole once all segments have been read.
func (r *Reader) Summary() Summary { return r.summary }

// Begin reads a file, its head included, as far as its first segment.
func (r *Reader) Begin(head []byte, file io.Reader) {
	if r.Kind == undecided && r.hasSerialLine(head) {
		r.Kind = Serial
	}

	r.packets, r.err = openPackets(head, file)
	r.network = newNetwork()
	for r.err == nil && len(r.ready) == 0 {
		r.err = r.step(r.packets)
	}
}

func (r *Reader) hasSerialLine(head []byte) bool {
	trial := Reader{Kind: Serial, Endpoint: r.Endpoint}
	trial.Begin(head, bytes.NewReader(head))
	return len(trial.ready) > 0
}

// Segments reads on to the end of the file. An error is the end.
func (r *Reader) Segments() iter.Seq2[Segment, error] {
	return func(yield func(Segment, error) bool) {
		for {
			for _, s := range r.ready {
				r.found = true
				if !yield(s, nil) {
					return
				}
			}
			if r.err != nil {
				break
			}
			r.err = r.step(r.packets)
		}

		if errors.Is(r.err, io.EOF) {
			r.err = r.whyNothing()
		}
		if r.err != nil {
			yield(Segment{}, r.err)
		}
	}
}

// step reads a packet, and leaves in ready the segments that it brings.
func (r *Reader) step(packets *packetFile) (err error) {
	defer func() { // the library trusts some lengths
		if cause := recover(); cause != nil {
			err = damaged(message.Errorf("%v", cause))
		}
	}()

	r.ready = r.ready[:0]
	p, err := packets.next()
	switch {
	case err != nil:
		r.takeAll(r.network.finish())
		r.decideAll()
		r.summary.Attempts = r.failedAttempts()
	case p.link == linkRTAC:
		r.putBare(fromRTAC(p))
	case p.link >= firstUserLink && p.link <= lastUserLink:
		r.putBare(Segment{Time: p.time, Octets: p.data})
	default:
		r.fromNetwork(p)
	}
	return err
}

// putBare takes a packet of a serial line itself.
func (r *Reader) putBare(s Segment) {
	if r.wants(Serial) {
		r.put(s)
	}
}

// wants notes a kind that the capture holds, and reports whether it is the one being read.
func (r *Reader) wants(k Kind) bool {
	r.summary.HasSerial = r.summary.HasSerial || k == Serial
	r.summary.HasNetwork = r.summary.HasNetwork || k == Network
	r.Kind = cmp.Or(r.Kind, k)
	return r.Kind == k
}

func (r *Reader) put(s Segment) {
	if len(s.Octets) > 0 {
		r.ready = append(r.ready, s)
	}
}

func (r *Reader) fromNetwork(p packet) {
	payloads, isIP := r.network.add(p)
	r.hasIP = r.hasIP || isIP
	if !isIP {
		r.summary.Unreadable = p.link
	}
	r.takeAll(payloads)
}

func (r *Reader) takeAll(payloads []payload) {
	for _, p := range payloads {
		switch p.connection.kind {
		case Serial, Network:
			r.pass(p)
		case undecided:
			r.weigh(p)
		}
	}
}

// weigh holds a payload back until its connection has shown what it carries.
func (r *Reader) weigh(p payload) {
	c := p.connection
	if len(c.waiting) == 0 && p.closes {
		return
	}
	if len(c.waiting) == 0 {
		r.undecided = append(r.undecided, c)
	}
	c.hold(p)
	c.decide(c.tally(), len(c.waiting) >= maxUndecided/8)

	if c.kind == Serial {
		r.decideEarlier(c)
	}
	if c.kind != undecided {
		r.conclude(c)
	}
	if len(r.undecided) > 2*MaxConnections {
		r.decideLeastNeeded()
	}
}

// decideLeastNeeded makes room, and leaves an open TCP connection its time while there are others.
func (r *Reader) decideLeastNeeded() {
	all := slices.Clone(r.undecided)
	slices.SortStableFunc(all, func(a, b *connection) int { return cmp.Compare(a.need(), b.need()) })
	for _, c := range all[:MaxConnections] {
		c.decide(c.tally(), true)
		r.conclude(c)
	}
}

// decideEarlier lets short connections that came before one go first, so that a line stays in order.
func (r *Reader) decideEarlier(later *connection) {
	for _, c := range slices.Clone(r.undecided[:slices.Index(r.undecided, later)]) {
		if t := c.tally(); t.looksSerial() {
			c.decide(t, true)
			r.conclude(c)
		}
	}
}

func (r *Reader) decideAll() {
	for len(r.undecided) > 0 {
		c := r.undecided[0]
		c.decide(c.tally(), true)
		r.conclude(c)
	}
}

func (r *Reader) conclude(c *connection) {
	i := slices.Index(r.undecided, c)
	r.undecided = slices.Delete(r.undecided, i, i+1)

	switch {
	case c.kind == foreign:
		r.summary.Foreign++
	case !r.wants(c.kind):
		c.kind = foreign
	case c.kind == Network:
		if !r.admit104(c) {
			c.kind = foreign
		}
	case !r.isChosen(c):
		r.noteOther(c)
		c.kind = foreign
	}
	for _, p := range c.release() {
		if c.kind != foreign {
			r.pass(p)
		}
	}
}

// isChosen takes connections that share an end for one line: a client connects again from a new port.
func (r *Reader) isChosen(c *connection) bool {
	if r.line == nil && r.matches(c) {
		r.line = c.ends[:]
		r.summary.Line = message.New("%s and %s", c.ends[c.master], c.ends[c.master.other()])
	}
	return sharesEnd(r.line, c)
}

func (r *Reader) matches(c *connection) bool {
	return r.Endpoint == "" || names(r.Endpoint, c.ends[0]) || names(r.Endpoint, c.ends[1])
}

func sharesEnd(ends []netip.AddrPort, c *connection) bool {
	return slices.Contains(ends, c.ends[0]) || slices.Contains(ends, c.ends[1])
}

func names(endpoint string, a netip.AddrPort) bool {
	port := strconv.Itoa(int(a.Port()))
	return slices.Contains([]string{a.String(), a.Addr().String(), port, ":" + port}, endpoint)
}

func (r *Reader) noteOther(c *connection) {
	if sharesEnd(r.others, c) || len(r.summary.Others) >= mostNamed {
		return
	}
	r.others = append(r.others, c.ends[:]...)

	server := c.ends[c.master.other()]
	if c.ends[c.master].Port() < server.Port() { // clients are given high ports
		server = c.ends[c.master]
	}
	r.summary.Others = append(r.summary.Others, server.String())
}

func (r *Reader) pass(p payload) {
	switch p.gap {
	case Gap:
		r.summary.Gaps++
	case Cut:
		r.summary.Cut++
	case Absent:
		r.summary.OneWay++
	}
	if p.connection.kind == Network {
		r.pass104(p)
		return
	}
	c := p.connection
	s := c.segment(p)
	s.Octets = p.octets
	s.AfterGap = s.AfterGap || c.hasGap
	r.put(s)
	c.hasGap = p.gap != Data || c.hasGap && len(p.octets) == 0

	if p.gap == Cut {
		s.Event = Cut
		r.ready = append(r.ready, s)
	}
}

// segment is a payload's place, without its octets.
func (c *connection) segment(p payload) Segment {
	s := Segment{
		Time:       p.time,
		Direction:  Received,
		AfterGap:   p.isOneWay,
		Connection: c.number,
		Client:     c.ends[c.master],
		Server:     c.ends[c.master.other()],
	}
	if p.from == c.master {
		s.Direction = Sent
	}
	return s
}
