package watch104

import (
	"fmt"
	"net/netip"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"golang.org/x/net/bpf"
)

// packetOf builds a frame of Ethernet between two ends.
func packetOf(t *testing.T, from, to string, isTCP, isTagged bool) []byte {
	source := netip.MustParseAddrPort(from)
	destination := netip.MustParseAddrPort(to)
	var transport gopacket.SerializableLayer = &layers.UDP{SrcPort: layers.UDPPort(source.Port()), DstPort: layers.UDPPort(destination.Port())}
	next := layers.IPProtocolUDP
	if isTCP {
		transport = &layers.TCP{SrcPort: layers.TCPPort(source.Port()), DstPort: layers.TCPPort(destination.Port())}
		next = layers.IPProtocolTCP
	}

	kind := layers.EthernetTypeIPv6
	var ip gopacket.SerializableLayer = &layers.IPv6{Version: 6, NextHeader: next, SrcIP: source.Addr().AsSlice(), DstIP: destination.Addr().AsSlice()}
	if source.Addr().Is4() {
		kind = layers.EthernetTypeIPv4
		option := layers.IPv4Option{OptionType: 148, OptionLength: 4, OptionData: []byte{0, 0}}
		ip = &layers.IPv4{Version: 4, Protocol: next, SrcIP: source.Addr().AsSlice(), DstIP: destination.Addr().AsSlice(), Options: []layers.IPv4Option{option}}
	}

	ethernet := &layers.Ethernet{SrcMAC: make([]byte, 6), DstMAC: make([]byte, 6), EthernetType: kind}
	all := []gopacket.SerializableLayer{ethernet, ip, transport}
	if isTagged {
		ethernet.EthernetType = layers.EthernetTypeDot1Q
		all = slices.Insert(all, 1, gopacket.SerializableLayer(&layers.Dot1Q{VLANIdentifier: 5, Type: kind}))
	}
	out := gopacket.NewSerializeBuffer()
	if err := gopacket.SerializeLayers(out, gopacket.SerializeOptions{FixLengths: true}, all...); err != nil {
		t.Fatal(err)
	}
	return out.Bytes()
}

func TestTheFilterPassesOnlyTheEndpointsTCP(t *testing.T) {
	for _, c := range []struct {
		endpoint, from, to string
		passes             bool
	}{
		{"", "10.0.0.1:50000", "10.0.0.5:2404", true},
		{"", "10.0.0.1:50000", "10.0.0.5:22", false},
		{"", "[fd00::1]:50000", "[fd00::5]:2404", true},
		{"2405", "10.0.0.1:50000", "10.0.0.5:2404", false},
		{"10.0.0.5", "10.0.0.1:50000", "10.0.0.5:2404", true},
		{"10.0.0.5:2404", "10.0.0.1:50000", "10.0.0.6:2404", false},
		{"10.0.0.5:2404", "10.0.0.5:50000", "10.0.0.6:2404", false},
		{"10.0.0.5:2404", "[fd00::1]:50000", "[fd00::5]:2404", false},
		{"[fd00::5]:7", "[fd00::1]:50000", "[fd00::5]:7", true},
		{"[fd00::5]:7", "[fd00::1]:50000", "[fd00::6]:7", false},
	} {
		e, err := ParseEndpoint(c.endpoint)
		if err != nil {
			t.Fatal(err)
		}
		passes := func(isEthernet bool, data []byte) bool {
			vm, err := bpf.NewVM(filterFor(e, isEthernet))
			if err != nil {
				t.Fatal(err)
			}
			taken, _ := vm.Run(data)
			return taken > 0
		}

		const ethernetHeader = 14
		got := []bool{
			passes(true, packetOf(t, c.from, c.to, true, false)),
			passes(true, packetOf(t, c.to, c.from, true, true)),
			passes(false, packetOf(t, c.to, c.from, true, false)[ethernetHeader:]),
		}
		if slices.Contains(got, !c.passes) || passes(true, packetOf(t, c.from, c.to, false, false)) {
			t.Errorf("%+v: %v", c, got)
		}
	}
}

func TestDroppedPacketsAreCounted(t *testing.T) {
	ours := listen(t)
	w := open(t, ours)
	client, server := connect(t, ours)
	for range 5000 { // more than the system keeps for a reader who has not begun
		pass(t, client, server, test)
	}

	seen := run(t, w)
	seen.await(t, "dropped")
	pass(t, client, server, test)
	seen.await(t, "TX gap")
}

func TestAnUnknownInterfaceAndMissingRightsHaveTheirRemedies(t *testing.T) {
	if _, err := Open("no-such", Endpoint{Port: 1}, time.Minute); err == nil || !strings.Contains(err.Error(), "no network interface") {
		t.Error(err)
	}
	if text := explainSocket(fmt.Errorf("couldn't open packet socket: %s", syscall.EPERM.Error())); !strings.Contains(text.String(), "setcap") {
		t.Error(text)
	}
}
