package capture

import (
	"bytes"
	"cmp"
	"maps"
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/slab"
)

const (
	// MaxConnections is how many open ones are followed at once. Those that carry no line are forgotten first.
	MaxConnections = 4096
	// maxHeldOctets bounds all that waits for missing packets.
	maxHeldOctets = 8 << 20
)

// end is one of a connection's two ends. The first is that which was seen first.
type end uint8

func (e end) other() end { return 1 - e }

// connection is a TCP connection, or the datagrams between two UDP ports.
type connection struct {
	ends  [2]netip.AddrPort
	vxlan networkID
	verdict
	network *network
	senders [2]sender
	packets int

	isTCP      bool
	hasOpening bool // its SYN was captured
	opener     end
	firstSYN   sequence
	attempts   int    // its SYN packets, until one is accepted
	number     uint32 // among those of IEC 104
	closed     bool
	hasGap     bool      // of a serial line, since its last octets
	lastTime   time.Time // of what was delivered
	lastPacket int       // among all of the capture
}

// payload is octets that one end sent, in their order and without repeats. Or it is a gap, or the end.
type payload struct {
	connection *connection
	from       end
	time       time.Time
	octets     []byte
	gap        Event // Data where it is none
	isOneWay   bool  // the capture has nothing of the other end
	closes     bool
}

// networkID is a VXLAN's network identifier, or 0. Two such networks may use the same addresses.
type networkID uint32

// route names a connection, whichever way a packet goes.
type route struct {
	low, high netip.AddrPort
	vxlan     networkID
	isTCP     bool
}

func routeOf(ends [2]netip.AddrPort, vxlan networkID, isTCP bool) route {
	r := route{low: ends[0], high: ends[1], vxlan: vxlan, isTCP: isTCP}
	if r.low.Compare(r.high) > 0 {
		r.low, r.high = r.high, r.low
	}
	return r
}

// network turns packets into payloads.
type network struct {
	connections map[route]*connection
	holding     []*connection // those with packets that wait
	heldOctets  int
	packets     int
	payloads    []payload
	layers      usualLayers
	octets      slab.Slab[byte]

	serverPort uint16 // if it is known
	cutPackets int
	attempts   []Attempts
}

// Attempts are those to open a connection to one server, which it did not accept.
type Attempts struct {
	Server              netip.AddrPort
	Unanswered, Refused int
}

func newNetwork() *network { return &network{connections: map[route]*connection{}} }

// add returns the payloads that a packet completes, and whether it holds IP at all. They are valid until the next call.
func (n *network) add(p packet) (payloads []payload, isIP bool) {
	n.payloads = n.payloads[:0]
	ip, transport := n.layers.decode(p)
	if ip == nil {
		return nil, false
	}
	n.packets++
	if p.isCut {
		n.cutPackets++
	}
	n.expire(p.time)
	if len(n.connections) >= 2*MaxConnections {
		n.makeRoom()
	}

	switch transport := transport.(type) {
	case *layers.TCP:
		n.addSegment(ip, transport, p)
	case *layers.UDP:
		ends := endsOf(ip.NetworkFlow(), uint16(transport.SrcPort), uint16(transport.DstPort))
		c, from := n.find(ends, false)
		c.deliver(payload{from: from, time: p.time, octets: transport.Payload})
	}
	return n.inOrder(), true
}

// finish returns what still waits behind missing packets.
func (n *network) finish() []payload {
	n.payloads = n.payloads[:0]
	for _, c := range n.byNeed() {
		n.forget(c)
	}
	return n.inOrder()
}

func (n *network) inOrder() []payload {
	slices.SortStableFunc(n.payloads, func(a, b payload) int { return a.time.Compare(b.time) })
	return n.payloads
}

func (n *network) noteHeld(c *connection, octets int) {
	n.heldOctets += octets
	if !slices.Contains(n.holding, c) {
		n.holding = append(n.holding, c)
	}
}

func (n *network) expire(now time.Time) {
	for _, c := range n.holding {
		if n.heldOctets > maxHeldOctets {
			c.giveUpAll()
		}
		c.expire(now)
	}
	n.holding = slices.DeleteFunc(n.holding, func(c *connection) bool { return !c.isHolding() })
}

// need is how much would be lost with a connection. A closed one is kept only to know a late retransmission.
func (c *connection) need() int {
	switch {
	case c.kind == foreign || c.closed:
		return 0
	case c.kind != undecided:
		return 3
	case c.isTCP:
		return 2
	}
	return 1
}

// byNeed returns the connections, the least needed and longest silent first.
func (n *network) byNeed() []*connection {
	return slices.SortedFunc(maps.Values(n.connections), func(a, b *connection) int {
		return cmp.Or(cmp.Compare(a.need(), b.need()), cmp.Compare(a.lastPacket, b.lastPacket))
	})
}

func (n *network) makeRoom() {
	for _, c := range n.byNeed()[:len(n.connections)-MaxConnections] {
		n.forget(c)
	}
}

func (n *network) forget(c *connection) {
	c.giveUpAll()
	n.noteAttempts(c, Attempts{Unanswered: c.attempts})
	delete(n.connections, routeOf(c.ends, c.vxlan, c.isTCP))
}

func (n *network) noteAttempts(c *connection, more Attempts) {
	if c.attempts == 0 {
		return
	}
	c.attempts = 0
	more.Server = c.ends[c.opener.other()]
	i := slices.IndexFunc(n.attempts, func(a Attempts) bool { return a.Server == more.Server })
	switch {
	case i >= 0:
		n.attempts[i].Unanswered += more.Unanswered
		n.attempts[i].Refused += more.Refused
	case len(n.attempts) < mostNamed || isUsualPort(more.Server.Port()) && len(n.attempts) < 2*mostNamed:
		n.attempts = append(n.attempts, more)
	}
}

// find returns a packet's connection, which may be new, and the end that sent it.
func (n *network) find(ends [2]netip.AddrPort, isTCP bool) (*connection, end) {
	key := routeOf(ends, n.layers.vxlan, isTCP)
	c := n.connections[key]
	if c == nil {
		c = &connection{ends: ends, vxlan: key.vxlan, network: n, isTCP: isTCP}
		n.connections[key] = c
	}
	c.lastPacket = n.packets
	if ends[0] == c.ends[0] {
		return c, 0
	}
	return c, 1
}

func (n *network) addSegment(ip gopacket.NetworkLayer, tcp *layers.TCP, p packet) {
	if len(tcp.Contents) == 0 { // its header is cut short
		return
	}
	ends := endsOf(ip.NetworkFlow(), uint16(tcp.SrcPort), uint16(tcp.DstPort))
	c, from := n.find(ends, true)
	isTooOld := !tcp.SYN && c.senders[from].cannotRepeat(sequence(tcp.Seq), len(tcp.Payload), p.time.Sub(c.lastTime))
	startsAnew := c.closed && bytes.HasPrefix(tcp.Payload, apci.StartAct.Frame())
	if c.isRenewedBy(tcp, from) || isTooOld || startsAnew {
		n.forget(c)
		c, from = n.find(ends, true)
	}

	c.followOpening(tcp, from)
	if c.kind != foreign {
		c.takeTCP(from, tcp, missingIn(ip), p.time)
	}
}

// isRenewedBy reports the next connection of a client with a fixed port.
func (c *connection) isRenewedBy(tcp *layers.TCP, from end) bool {
	switch {
	case !tcp.SYN || c.packets == 0:
		return false
	case tcp.ACK:
		own := &c.senders[from]
		return own.begun && (!c.hasOpening || sequence(tcp.Ack) != c.firstSYN+1)
	}
	// A simple stack begins with the same number after each restart.
	hasCarriedData := c.senders[from].next != c.firstSYN+1
	return !c.hasOpening || c.firstSYN != sequence(tcp.Seq) || hasCarriedData || c.closed
}

func (c *connection) followOpening(tcp *layers.TCP, from end) {
	switch {
	case tcp.SYN && !tcp.ACK && (c.packets == 0 || c.attempts > 0):
		c.hasOpening = true
		c.opener = from
		c.firstSYN = sequence(tcp.Seq)
		c.attempts++
	case tcp.SYN && c.packets == 0:
		c.hasOpening = true
		c.opener = from.other()
		c.firstSYN = sequence(tcp.Ack) - 1
	case tcp.RST && from != c.opener:
		c.network.noteAttempts(c, Attempts{Refused: 1})
	case tcp.ACK:
		c.attempts = 0
	}
}

func endsOf(flow gopacket.Flow, source, destination uint16) [2]netip.AddrPort {
	from, _ := netip.AddrFromSlice(flow.Src().Raw())
	to, _ := netip.AddrFromSlice(flow.Dst().Raw())
	return [2]netip.AddrPort{netip.AddrPortFrom(from, source), netip.AddrPortFrom(to, destination)}
}

// deliver never lets a connection's time run backwards: what has waited is received with what it waited for.
func (c *connection) deliver(p payload) {
	if c.kind == foreign || len(p.octets) == 0 && p.gap == Data && !p.closes {
		return
	}
	if c.isTCP && p.time.Before(c.lastTime) && c.lastTime.Sub(p.time) <= retransmission {
		p.time = c.lastTime
	}
	c.lastTime = p.time
	other := &c.senders[p.from.other()]
	p.isOneWay = other.isAbsent && !other.heard
	p.connection = c
	c.network.payloads = append(c.network.payloads, p)
}
