package capture

import (
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
)

// usualLayers are used again for each packet of TCP over IPv4, which nearly all are.
type usualLayers struct {
	ethernet layers.Ethernet
	ip       layers.IPv4
	tcp      layers.TCP
	vxlan    networkID // of the last packet
}

// decode returns a packet's layers, which are valid until the next. Either may be nil.
func (u *usualLayers) decode(p packet) (gopacket.NetworkLayer, gopacket.TransportLayer) {
	u.vxlan = 0
	isUsual := u.fill(p)
	if isUsual {
		return &u.ip, &u.tcp
	}
	ip, transport, vxlan := innermost(p)
	u.vxlan = vxlan
	return ip, transport
}

func (u *usualLayers) fill(p packet) bool {
	const version4 = 4

	octets := p.data
	switch p.link {
	case layers.LinkTypeRaw, layers.LinkTypeIPv4:
	case layers.LinkTypeEthernet:
		err := u.ethernet.DecodeFromBytes(octets, gopacket.NilDecodeFeedback)
		if err != nil || u.ethernet.EthernetType != layers.EthernetTypeIPv4 {
			return false
		}
		octets = u.ethernet.Payload
	default:
		return false
	}

	err := u.ip.DecodeFromBytes(octets, gopacket.NilDecodeFeedback)
	if err != nil || u.ip.Version != version4 || u.ip.NextLayerType() != layers.LayerTypeTCP {
		return false
	}
	return u.tcp.DecodeFromBytes(u.ip.Payload, gopacket.NilDecodeFeedback) == nil
}
