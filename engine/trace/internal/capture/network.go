package capture

import (
	"net/netip"
	"slices"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/reassembly"

	"probe101/engine/internal/slab"
)

const (
	// MaxConnections is how many are followed at once. Beyond it, all begin anew.
	MaxConnections = 4096
	// maxPages bounds what waits for a missing packet; the library's page is 1,900 octets.
	maxPages              = 4096
	maxPagesPerConnection = 256
	// retransmission is how long a missing packet is waited for, where no acknowledgement shows that only the capture missed it.
	retransmission = time.Minute
)

// end is one of a connection's two ends. The first is that which was seen first.
type end uint8

func (e end) other() end { return 1 - e }

// connection is a TCP connection, or the datagrams between two UDP ports.
type connection struct {
	ends [2]netip.AddrPort
	verdict
	network *network

	behindGap [2]reassembly.Sequence // by sender: where octets wait behind a missing packet
	hasGap    [2]bool

	isTCP      bool
	hasOpening bool // its SYN was captured
	opener     end
	number     uint32 // among those of IEC 104
	closed     bool
	lastTime   time.Time // of what was delivered
}

// payload is octets that one end sent, in their order and without repeats.
type payload struct {
	connection *connection
	from       end
	time       time.Time
	octets     []byte
	afterGap   bool
	closes     bool // a FIN or RST follows the octets, if there are any
}

// network turns packets into payloads.
type network struct {
	assembler   *reassembly.Assembler
	datagrams   map[[2]netip.AddrPort]*connection
	openings    map[[2]netip.AddrPort]opening
	connections int
	swept       time.Time
	gapIsFinal  bool // the receiver has acknowledged what the capture missed
	payloads    []payload
	layers      usualLayers
	arrivals    slab.Slab[arrival] // the assembler keeps that of a packet which must wait
	octets      slab.Slab[byte]
}

func newNetwork() *network {
	n := &network{}
	n.reset()
	return n
}

func (n *network) reset() {
	n.assembler = reassembly.NewAssembler(reassembly.NewStreamPool(n))
	n.assembler.MaxBufferedPagesTotal = maxPages
	n.assembler.MaxBufferedPagesPerConnection = maxPagesPerConnection
	n.datagrams = map[[2]netip.AddrPort]*connection{}
	n.openings = map[[2]netip.AddrPort]opening{}
	n.connections = 0
}

// arrival is a packet's time, as the assembler asks for it.
type arrival time.Time

func (a arrival) GetCaptureInfo() gopacket.CaptureInfo {
	return gopacket.CaptureInfo{Timestamp: time.Time(a)}
}

// add returns the payloads that a packet completes, and whether it holds IP at all. They are valid until the next call.
func (n *network) add(p packet) (payloads []payload, isIP bool) {
	n.payloads = n.payloads[:0]
	ip, transport := n.layers.decode(p)
	if ip == nil {
		return nil, false
	}

	if n.connections >= MaxConnections {
		n.assembler.FlushAll()
		n.reset()
	}
	switch transport := transport.(type) {
	case *layers.TCP:
		n.addSegment(ip.NetworkFlow(), transport, p.time)
	case *layers.UDP:
		n.addDatagram(endsOf(ip.NetworkFlow(), uint16(transport.SrcPort), uint16(transport.DstPort)), transport.Payload, p.time)
	}
	return n.inOrder(), true
}

// finish returns what still waits behind missing packets.
func (n *network) finish() []payload {
	n.payloads = n.payloads[:0]
	n.assembler.FlushAll()
	return n.inOrder()
}

func (n *network) inOrder() []payload {
	slices.SortStableFunc(n.payloads, func(a, b payload) int { return a.time.Compare(b.time) })
	return n.payloads
}

func (n *network) addSegment(flow gopacket.Flow, tcp *layers.TCP, at time.Time) {
	if len(tcp.Contents) == 0 { // its header is cut short
		return
	}
	n.assembler.AssembleWithContext(n.renewed(flow, tcp), tcp, n.arrivals.New(arrival(at)))

	switch {
	case n.gapIsFinal:
		n.assembler.FlushWithOptions(reassembly.FlushOptions{T: at.Add(time.Nanosecond)})
		n.gapIsFinal = false
	case at.Sub(n.swept) > retransmission:
		n.assembler.FlushWithOptions(reassembly.FlushOptions{T: at.Add(-retransmission)})
		n.swept = at
	}
}

// opening is the latest SYN between two ends.
type opening struct {
	sequence uint32
	count    int
}

// renewed keeps the connections of a client with a fixed port apart. The assembler knows only
// their addresses, so each new one is given another type of address.
func (n *network) renewed(flow gopacket.Flow, tcp *layers.TCP) gopacket.Flow {
	const firstOwnType = 1000
	ends := endsOf(flow, uint16(tcp.SrcPort), uint16(tcp.DstPort))
	if ends[0].Compare(ends[1]) > 0 {
		ends[0], ends[1] = ends[1], ends[0]
	}

	o := n.openings[ends]
	if tcp.SYN && !tcp.ACK && (o.count == 0 || o.sequence != tcp.Seq) {
		o = opening{sequence: tcp.Seq, count: o.count + 1}
		n.openings[ends] = o
	}
	return gopacket.NewFlow(gopacket.EndpointType(firstOwnType+o.count), flow.Src().Raw(), flow.Dst().Raw())
}

func (n *network) addDatagram(ends [2]netip.AddrPort, octets []byte, at time.Time) {
	c := n.datagrams[ends]
	if c == nil {
		c = n.open(ends)
		n.datagrams[ends] = c
		n.datagrams[[2]netip.AddrPort{ends[1], ends[0]}] = c
	}
	var from end
	if ends != c.ends {
		from = 1
	}
	c.deliver(payload{from: from, time: at, octets: octets})
}

func endsOf(flow gopacket.Flow, source, destination uint16) [2]netip.AddrPort {
	from, _ := netip.AddrFromSlice(flow.Src().Raw())
	to, _ := netip.AddrFromSlice(flow.Dst().Raw())
	return [2]netip.AddrPort{netip.AddrPortFrom(from, source), netip.AddrPortFrom(to, destination)}
}

func (n *network) open(ends [2]netip.AddrPort) *connection {
	n.connections++
	return &connection{ends: ends, network: n}
}

// New is called by the assembler for each new TCP connection.
func (n *network) New(flow, _ gopacket.Flow, tcp *layers.TCP, _ reassembly.AssemblerContext) reassembly.Stream {
	c := n.open(endsOf(flow, uint16(tcp.SrcPort), uint16(tcp.DstPort)))
	c.isTCP = true
	c.hasOpening = tcp.SYN
	if tcp.SYN && tcp.ACK {
		c.opener = 1
	}
	return c
}

func endOf(d reassembly.TCPFlowDirection) end {
	if d == reassembly.TCPDirClientToServer {
		return 0
	}
	return 1
}

// Accept is asked by the assembler about each packet.
func (c *connection) Accept(
	tcp *layers.TCP, _ gopacket.CaptureInfo, d reassembly.TCPFlowDirection,
	next reassembly.Sequence, start *bool, _ reassembly.AssemblerContext,
) bool {
	if c.kind == foreign {
		return false
	}
	from := endOf(d)
	to := from.other()
	if tcp.ACK && c.hasGap[to] && c.behindGap[to].Difference(reassembly.Sequence(tcp.Ack)) >= 0 {
		c.network.gapIsFinal = true
		c.hasGap[to] = false
	}

	begun := next >= 0
	if begun && len(tcp.Payload) > 0 && !c.hasGap[from] && next.Difference(reassembly.Sequence(tcp.Seq)) > 0 {
		c.behindGap[from] = reassembly.Sequence(tcp.Seq)
		c.hasGap[from] = true
	}
	// A capture may begin in the middle of a connection. A keep-alive has the number of an old octet, so it is no beginning.
	*start = !begun
	return begun || tcp.SYN || len(tcp.Payload) > 1 || len(tcp.Payload) == 1 && tcp.Payload[0] != 0
}

// ReassembledSG is handed a sender's octets in their order.
func (c *connection) ReassembledSG(sg reassembly.ScatterGather, packet reassembly.AssemblerContext) {
	length, _ := sg.Lengths()
	d, _, closes, skipped := sg.Info()
	if length == 0 && !closes {
		return
	}
	if sg.Stats().Chunks > 1 {
		c.hasGap[endOf(d)] = false // the missing packet has come
	}
	switch {
	case length > 0:
		c.lastTime = sg.CaptureInfo(0).Timestamp
	case packet != nil: // a bare FIN has no octet that holds its time
		c.lastTime = packet.GetCaptureInfo().Timestamp
	}
	c.deliver(payload{
		from:     endOf(d),
		time:     c.lastTime,
		octets:   c.network.octets.Clone(sg.Fetch(length)),
		afterGap: skipped > 0,
		closes:   closes,
	})
}

// ReassemblyComplete keeps a closed connection known, so that a late retransmission is not taken for a new one.
func (c *connection) ReassemblyComplete(reassembly.AssemblerContext) bool { return false }

func (c *connection) deliver(p payload) {
	if (len(p.octets) > 0 || p.closes) && c.kind != foreign {
		p.connection = c
		c.network.payloads = append(c.network.payloads, p)
	}
}
