package watch104

import (
	"errors"
	"fmt"
	"io"
	"net"
	"slices"
	"sync"

	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcap"

	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

const longestPacket = 262144

const noNpcap message.Text = "cannot be watched, since Npcap is missing. Install it from npcap.com, or with Wireshark, and start Probe101 again"

// adapter is an interface with the name that Npcap has for it.
type adapter struct {
	Interface
	device string
}

// adapters names each as Windows does, where an address shows which it is.
func adapters() ([]adapter, error) {
	if pcap.LoadWinPCAP() != nil {
		return nil, protocol.NewPortError("A network", noNpcap)
	}
	devices, err := pcap.FindAllDevs()
	var all []adapter
	for _, d := range devices {
		all = append(all, adapter{Interface: Interface{Name: usualName(d), Description: d.Description}, device: d.Name})
	}
	return all, err
}

func usualName(d pcap.Interface) string {
	known, _ := net.Interfaces() // then Npcap's name is used
	for _, one := range known {
		addresses, _ := one.Addrs()
		for _, a := range addresses {
			network, isIP := a.(*net.IPNet)
			if isIP && slices.ContainsFunc(d.Addresses, func(theirs pcap.InterfaceAddress) bool { return theirs.IP.Equal(network.IP) }) {
				return one.Name
			}
		}
	}
	return d.Name
}

// Interfaces lists those that Npcap can watch.
func Interfaces() ([]Interface, error) {
	found, err := adapters()
	var all []Interface
	for _, a := range found {
		all = append(all, a.Interface)
	}
	return all, err
}

type npcap struct {
	link int

	mu     sync.Mutex // the library frees the handle as it closes
	handle *pcap.Handle
}

func openTap(name string, e Endpoint) (tap, error) {
	if pcap.LoadWinPCAP() != nil {
		return nil, protocol.NewPortError(name, noNpcap)
	}
	found, _ := adapters()
	i := slices.IndexFunc(found, func(a adapter) bool { return a.Name == name || a.device == name })
	if i < 0 {
		return nil, protocol.NewPortError(name, "is no network interface of this computer: choose one that is listed with the ports")
	}

	handle, err := pcap.OpenLive(found[i].device, longestPacket, true, lookInterval/5)
	if err != nil {
		return nil, protocol.NewPortError(name, message.New("cannot be watched (%v). If Npcap is limited to administrators, start Probe101 as one", err))
	}
	if err := handle.SetBPFFilter(e.expression(handle.LinkType())); err != nil {
		handle.Close()
		return nil, protocol.NewPortError(name, message.New("cannot be watched: %v", err))
	}
	return &npcap{handle: handle, link: int(handle.LinkType())}, nil
}

// expression is the filter as pcap writes it.
func (e Endpoint) expression(link layers.LinkType) string {
	plain := fmt.Sprintf("tcp port %d", e.Port)
	if e.Address.IsValid() {
		plain = fmt.Sprintf("(src host %[1]s and tcp src port %[2]d) or (dst host %[1]s and tcp dst port %[2]d)", e.Address, e.Port)
	}
	if link != layers.LinkTypeEthernet {
		return plain
	}
	return fmt.Sprintf("(%[1]s) or (vlan and (%[1]s))", plain)
}

func (n *npcap) linkType() int { return n.link }

func (n *npcap) read() (packet, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.handle == nil {
		return packet{}, io.EOF
	}

	data, info, err := n.handle.ReadPacketData()
	if errors.Is(err, pcap.NextErrorTimeoutExpired) {
		return packet{}, errNoPacket
	}
	return packet{at: info.Timestamp, data: data, isCut: info.Length > info.CaptureLength}, err
}

func (n *npcap) dropped() int {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.handle == nil {
		return 0
	}
	counts, err := n.handle.Stats()
	if err != nil {
		return 0
	}
	return counts.PacketsDropped
}

func (n *npcap) close() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.handle != nil {
		n.handle.Close()
		n.handle = nil
	}
}
