package watch104

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"net"
	"net/netip"
	"slices"
	"sync"
	"time"

	"github.com/gopacket/gopacket/layers"

	"probe101/engine/internal/protocol"
	"probe101/engine/message"
)

const (
	longestPacket = 262144
	// readInterval is the rest after a read that found nothing. The driver gives each packet its true time.
	readInterval = 20 * time.Millisecond
)

// Interfaces lists those that Npcap can watch.
func Interfaces() ([]Interface, error) {
	library, whyNot := installedNpcap()
	if whyNot != "" {
		return nil, message.Errorf(noneWatched, whyNot)
	}
	devices, err := library.devices()
	var all []Interface
	for _, d := range devices {
		all = append(all, Interface{Name: d.usualName(), Description: d.description})
	}
	return all, err
}

// usualName is the name that Windows shows, where an address tells which interface it is.
func (d device) usualName() string {
	known, _ := net.Interfaces() // then Npcap's name is used
	for _, one := range known {
		addresses, _ := one.Addrs()
		if slices.ContainsFunc(addresses, d.hasAddress) {
			return one.Name
		}
	}
	return d.name
}

func (d device) hasAddress(a net.Addr) bool {
	network, err := netip.ParsePrefix(a.String())
	return err == nil && slices.Contains(d.addresses, network.Addr())
}

// npcapTap is an interface that is open through Npcap.
type npcapTap struct {
	link int

	mu      sync.Mutex // the library frees the capture as it closes
	capture *capture
}

func openTap(name string, e Endpoint) (tap, error) {
	library, whyNot := installedNpcap()
	if whyNot != "" {
		return nil, protocol.NewPortError(name, message.New(notWatched, whyNot))
	}
	devices, _ := library.devices() // then the name is not found
	i := slices.IndexFunc(devices, func(d device) bool { return d.name == name || d.usualName() == name })
	if i < 0 {
		return nil, protocol.NewPortError(name, noSuchInterface)
	}

	c, err := library.open(devices[i].name)
	if err != nil {
		return nil, protocol.NewPortError(name, message.New(npcapRefuses, err))
	}
	link := c.linkType()
	if err := c.setFilter(e.expression(link)); err != nil {
		c.close()
		return nil, protocol.NewPortError(name, message.New(notWatched, err))
	}
	return &npcapTap{capture: c, link: link}, nil
}

// expression is the filter as pcap writes it.
func (e Endpoint) expression(link int) string {
	plain := fmt.Sprintf("tcp port %d", e.Port)
	if e.Address.IsValid() {
		plain = fmt.Sprintf("(src host %[1]s and tcp src port %[2]d) or (dst host %[1]s and tcp dst port %[2]d)", e.Address, e.Port)
	}
	if link != int(layers.LinkTypeEthernet) {
		return plain
	}
	return fmt.Sprintf("(%[1]s) or (vlan and (%[1]s))", plain)
}

func (n *npcapTap) linkType() int { return n.link }

func (n *npcapTap) read() (packet, error) {
	p, err := n.next()
	if errors.Is(err, errNoPacket) {
		time.Sleep(readInterval)
	}
	return p, err
}

func (n *npcapTap) next() (packet, error) {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.capture == nil {
		return packet{}, io.EOF
	}

	p, err := n.capture.next()
	p.data = bytes.Clone(p.data) // a close may free them as soon as we unlock
	return p, err
}

func (n *npcapTap) dropped() int {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.capture == nil {
		return 0
	}
	return n.capture.dropped()
}

func (n *npcapTap) close() {
	n.mu.Lock()
	defer n.mu.Unlock()
	if n.capture != nil {
		n.capture.close()
		n.capture = nil
	}
}
