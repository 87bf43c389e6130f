package capture

import (
	"encoding/binary"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// What gopacket does not know of the ways in which a mirror or a ring wraps a packet.
const (
	typeHSR      layers.EthernetType = 0x892F
	typeERSPAN   layers.EthernetType = 0x88BE // types I and II
	typeERSPAN3  layers.EthernetType = 0x22EB
	portTZSP     layers.UDPPort      = 37008
	portOldVXLAN layers.UDPPort      = 8472 // VXLAN, before it had its own port

	mostWrappings = 8
)

// wrapped is what a layer holds, and how to read it.
type wrapped struct {
	octets  []byte
	decoder gopacket.Decoder
}

// innermost returns the last IP of a packet, and the TCP or UDP in it. Either may be nil.
func innermost(p packet) (ip gopacket.NetworkLayer, transport gopacket.TransportLayer, vxlan networkID) {
	next := wrapped{octets: p.data, decoder: p.link}
	for range mostWrappings {
		decoded := gopacket.NewPacket(next.octets, next.decoder, gopacket.DecodeOptions{NoCopy: true})
		next = wrapped{}
		for _, layer := range decoded.Layers() {
			switch layer := layer.(type) {
			case gopacket.NetworkLayer:
				ip = layer
				transport = nil
			case gopacket.TransportLayer:
				transport = layer
			case *layers.VXLAN:
				vxlan = networkID(layer.VNI)
			}
			next = unwrap(layer)
			if next.decoder != nil {
				break
			}
		}
		if next.decoder == nil {
			break
		}
	}
	return ip, transport, vxlan
}

// unwrap returns nothing for a layer that gopacket reads on from by itself.
func unwrap(layer gopacket.Layer) wrapped {
	switch layer := layer.(type) {
	case *layers.Ethernet:
		return behindHSR(layer.EthernetType, layer.Payload)
	case *layers.Dot1Q:
		return behindHSR(layer.Type, layer.Payload)
	case *layers.LinuxSLL:
		return behindHSR(layer.EthernetType, layer.Payload)
	case *layers.GRE:
		return behindGRE(layer)
	case *layers.UDP:
		return behindUDP(layer)
	}
	return wrapped{}
}

// behindHSR passes over the tag of IEC 62439-3: path and size, sequence number, and the true type.
func behindHSR(t layers.EthernetType, octets []byte) wrapped {
	const typeAt, size = 4, 6
	if t != typeHSR || len(octets) < size {
		return wrapped{}
	}
	return wrapped{octets: octets[size:], decoder: layers.EthernetType(binary.BigEndian.Uint16(octets[typeAt:]))}
}

func behindGRE(gre *layers.GRE) wrapped {
	const size2, size3, subheader = 8, 12, 8
	switch {
	case gre.Protocol == typeHSR:
		return behindHSR(gre.Protocol, gre.Payload)
	case gre.Protocol == typeERSPAN && gre.SeqPresent:
		return ethernetAt(gre.Payload, size2)
	case gre.Protocol == typeERSPAN: // type I has no header
		return ethernetAt(gre.Payload, 0)
	case gre.Protocol != typeERSPAN3 || len(gre.Payload) < size3:
		return wrapped{}
	case gre.Payload[size3-1]&1 != 0:
		return ethernetAt(gre.Payload, size3+subheader)
	}
	return ethernetAt(gre.Payload, size3)
}

func behindUDP(udp *layers.UDP) wrapped {
	switch udp.DstPort {
	case portOldVXLAN:
		return wrapped{octets: udp.Payload, decoder: layers.LayerTypeVXLAN}
	case portTZSP:
		return behindTZSP(udp.Payload)
	}
	return wrapped{}
}

// behindTZSP passes over a header of version 1 for Ethernet, and its tagged fields.
func behindTZSP(octets []byte) wrapped {
	const size, ethernet = 4, 1
	const padding, last = 0, 1
	if len(octets) < size || octets[0] != 1 || binary.BigEndian.Uint16(octets[2:]) != ethernet {
		return wrapped{}
	}

	for at := size; at+1 < len(octets); {
		switch octets[at] {
		case last:
			return ethernetAt(octets, at+1)
		case padding:
			at++
		default:
			at += 2 + int(octets[at+1])
		}
	}
	return wrapped{}
}

func ethernetAt(octets []byte, at int) wrapped {
	if at >= len(octets) {
		return wrapped{}
	}
	return wrapped{octets: octets[at:], decoder: layers.LayerTypeEthernet}
}

// missingIn counts the octets at the end of an IP packet that the capture did not keep.
// A mirror may have cut the packet before it wrapped it, so its own length decides.
func missingIn(ip gopacket.NetworkLayer) int {
	switch ip := ip.(type) {
	case *layers.IPv4:
		return max(0, int(ip.Length)-len(ip.Contents)-len(ip.Payload))
	case *layers.IPv6:
		if ip.HopByHop == nil {
			return max(0, int(ip.Length)-len(ip.Payload))
		}
	}
	return 0
}
