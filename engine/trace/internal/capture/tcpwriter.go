package capture

import (
	"net"
	"net/netip"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"probe101/engine/internal/iec104/apci"
)

// The ends of a session that names none, from the range for documentation (RFC 5737).
var (
	someClient = netip.MustParseAddrPort("192.0.2.1:49152")
	someServer = netip.MustParseAddrPort("192.0.2.2:2404")
)

// tcpWriter makes up the packets around a session's frames.
type tcpWriter struct {
	file        *pcapgo.NgWriter
	index       int // of its interface
	buffer      gopacket.SerializeBuffer
	connections map[[2]netip.AddrPort]*tcpState
	opened      uint32
}

// tcpState has the client first.
type tcpState struct {
	ends [2]netip.AddrPort
	next [2]uint32
}

// WriteTCP adds the packets of a segment of IEC 104. The server gets the usual port, by which Wireshark knows the protocol.
func (w *Writer) WriteTCP(s Segment) error {
	if w.tcp == nil {
		index, err := w.file.AddInterface(pcapgo.NgInterface{LinkType: layers.LinkTypeEthernet})
		if err != nil {
			return err
		}
		w.tcp = &tcpWriter{file: w.file, index: index, buffer: gopacket.NewSerializeBuffer()}
	}
	return w.tcp.write(s)
}

func (w *tcpWriter) write(s Segment) error {
	c := w.connection(s)
	var from end
	if s.Direction == Received {
		from = 1
	}

	switch s.Event {
	case Opened:
		return w.handshake(c, s.Time)
	case Closed:
		return w.packet(c, from, layers.TCP{FIN: true, ACK: true}, s)
	case Gap:
		c.next[from] += apci.MaxFrame
		return nil
	case Joined:
		return nil
	}
	return w.packet(c, from, layers.TCP{PSH: true, ACK: true}, s)
}

func (w *tcpWriter) connection(s Segment) *tcpState {
	ends := [2]netip.AddrPort{s.Client, netip.AddrPortFrom(s.Server.Addr(), apci.Port)}
	if !s.Client.IsValid() || s.Client.Addr().Is4() != s.Server.Addr().Is4() {
		ends = [2]netip.AddrPort{someClient, someServer}
	}
	if w.connections == nil || len(w.connections) >= MaxConnections {
		w.connections = map[[2]netip.AddrPort]*tcpState{}
	}

	if w.connections[ends] == nil || s.Event == Opened {
		const spread = 1 << 20 // so that ends which come again begin with other numbers
		w.opened++
		first := w.opened * spread
		w.connections[ends] = &tcpState{ends: ends, next: [2]uint32{first, first}}
	}
	return w.connections[ends]
}

func (w *tcpWriter) handshake(c *tcpState, at time.Time) error {
	empty := Segment{Time: at}
	if err := w.packet(c, 0, layers.TCP{SYN: true}, empty); err != nil {
		return err
	}
	if err := w.packet(c, 1, layers.TCP{SYN: true, ACK: true}, empty); err != nil {
		return err
	}
	return w.packet(c, 0, layers.TCP{ACK: true}, empty)
}

func (w *tcpWriter) packet(c *tcpState, from end, tcp layers.TCP, s Segment) error {
	const window = 65535
	to := from.other()
	tcp.SrcPort = layers.TCPPort(c.ends[from].Port())
	tcp.DstPort = layers.TCPPort(c.ends[to].Port())
	tcp.Window = window
	tcp.Seq = c.next[from]
	if tcp.ACK {
		tcp.Ack = c.next[to]
	}
	c.next[from] += uint32(len(s.Octets))
	if tcp.SYN || tcp.FIN {
		c.next[from]++
	}

	ip, kind := ipHeader(c.ends[from].Addr(), c.ends[to].Addr())
	ethernet := layers.Ethernet{SrcMAC: localMAC(from), DstMAC: localMAC(to), EthernetType: kind}
	if err := tcp.SetNetworkLayerForChecksum(ip); err != nil {
		return err
	}
	options := gopacket.SerializeOptions{FixLengths: true, ComputeChecksums: true}
	if err := gopacket.SerializeLayers(w.buffer, options, &ethernet, ip, &tcp, gopacket.Payload(s.Octets)); err != nil {
		return err
	}

	octets := w.buffer.Bytes()
	info := gopacket.CaptureInfo{
		Timestamp:      s.Time,
		CaptureLength:  len(octets),
		Length:         len(octets),
		InterfaceIndex: w.index,
	}
	return w.file.WritePacket(info, octets)
}

type ipLayer interface {
	gopacket.NetworkLayer
	gopacket.SerializableLayer
}

func ipHeader(from, to netip.Addr) (ipLayer, layers.EthernetType) {
	const hops = 64
	if from.Is4() {
		ip := &layers.IPv4{
			Version:  4,
			TTL:      hops,
			Protocol: layers.IPProtocolTCP,
			SrcIP:    from.AsSlice(),
			DstIP:    to.AsSlice(),
		}
		return ip, layers.EthernetTypeIPv4
	}

	ip := &layers.IPv6{
		Version:    6,
		HopLimit:   hops,
		NextHeader: layers.IPProtocolTCP,
		SrcIP:      from.AsSlice(),
		DstIP:      to.AsSlice(),
	}
	return ip, layers.EthernetTypeIPv6
}

// localMAC is marked as locally made, so that it names no vendor.
func localMAC(e end) net.HardwareAddr { return net.HardwareAddr{2, 0, 0, 0, 0, 1 + byte(e)} }
