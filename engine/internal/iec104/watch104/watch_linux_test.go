package watch104

import (
	"context"
	"encoding/hex"
	"fmt"
	"net"
	"net/netip"
	"slices"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"golang.org/x/net/bpf"

	"probe101/engine/trace"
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

func TestABadEndpointIsRefused(t *testing.T) {
	for _, text := range []string{"station", "10.0.0.5:0", "70000", "10.0.0.5:http", "010.0.0.5"} {
		if _, err := ParseEndpoint(text); err == nil {
			t.Error(text)
		}
	}
}

// record is what a watch has seen, with each entry as a word.
type record struct {
	mu    sync.Mutex
	words []string
}

func (r *record) Add(e trace.Entry) trace.Direction {
	word := hex.EncodeToString(e.Frame.Raw)
	if change, _ := e.Change(); change != "" {
		word = string(change)
	}
	r.mu.Lock()
	defer r.mu.Unlock()
	r.words = append(r.words, e.Direction.String()+" "+word)
	return e.Direction
}

func (r *record) PortChanged(err error) {
	r.mu.Lock()
	defer r.mu.Unlock()
	r.words = append(r.words, fmt.Sprint(err))
}

func (r *record) await(t *testing.T, part string) string {
	for limit := time.Now().Add(20 * time.Second); ; time.Sleep(5 * time.Millisecond) {
		r.mu.Lock()
		seen := strings.Join(r.words, ", ")
		r.mu.Unlock()
		if strings.Contains(seen, part) {
			return seen
		}
		if time.Now().After(limit) {
			t.Fatalf("no %q in %.300s", part, seen)
		}
	}
}

func listen(t *testing.T) net.Listener {
	l, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _ = l.Close() })
	return l
}

func connect(t *testing.T, l net.Listener) (client, server net.Conn) {
	client, err := net.Dial("tcp", l.Addr().String())
	if err == nil {
		server, err = l.Accept()
	}
	if err != nil {
		t.Fatal(err)
	}
	t.Cleanup(func() { _, _ = client.Close(), server.Close() })
	return client, server
}

func pass(t *testing.T, from, to net.Conn, frame string) {
	octets, _ := hex.DecodeString(frame)
	_, writeErr := from.Write(octets)
	_, readErr := to.Read(octets)
	if writeErr != nil || readErr != nil {
		t.Fatal(writeErr, readErr)
	}
}

// open watches a listener of our own on loopback.
func open(t *testing.T, l net.Listener) *Watch {
	e, _ := ParseEndpoint(l.Addr().String())
	w, err := Open("lo", e, time.Minute)
	if err != nil {
		t.Skip(err)
	}
	return w
}

func run(t *testing.T, w *Watch) *record {
	seen := &record{}
	ctx, cancel := context.WithCancel(t.Context())
	var running sync.WaitGroup
	running.Go(func() { w.Run(ctx, seen) })
	t.Cleanup(func() {
		cancel()
		running.Wait()
	})
	return seen
}

const start, started, test = "680407000000", "68040b000000", "680443000000"

func TestOnlyTheWatchedPortIsSeenOnLoopback(t *testing.T) {
	ours := listen(t)
	seen := run(t, open(t, ours))
	otherClient, otherServer := connect(t, listen(t))
	pass(t, otherClient, otherServer, test)

	client, server := connect(t, ours)
	pass(t, client, server, start)
	pass(t, server, client, started)
	_ = client.Close()
	if got := seen.await(t, "closed"); got != "TX opened, TX "+start+", RX "+started+", TX closed" {
		t.Error(got)
	}
}

func TestAConnectionThatIsOpenAlreadyHasItsServerAtThePort(t *testing.T) {
	ours := listen(t)
	client, server := connect(t, ours)
	seen := run(t, open(t, ours))
	pass(t, server, client, test)
	pass(t, server, client, test)
	seen.await(t, "TX joined, RX "+test)
}

func TestTrafficThatStopsIsTold(t *testing.T) {
	ours := listen(t)
	w := open(t, ours)
	w.patience = time.Millisecond
	seen := run(t, w)
	client, server := connect(t, ours)
	pass(t, client, server, start)
	seen.await(t, "has shown no packet")
	pass(t, server, client, started)
	seen.await(t, "<nil>, RX "+started)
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

func TestSilenceAndOtherOctetsHaveTheirAdvice(t *testing.T) {
	ours := listen(t)
	w := open(t, ours)
	w.opened = w.opened.Add(-time.Minute)
	if advice := w.Advice().String(); !strings.Contains(advice, "mirror port") {
		t.Error(advice)
	}

	run(t, w)
	client, server := connect(t, ours)
	pass(t, client, server, "160303000501020304")
	for limit := time.Now().Add(20 * time.Second); !strings.Contains(w.Advice().String(), "TLS"); time.Sleep(5 * time.Millisecond) {
		if time.Now().After(limit) {
			t.Fatal(w.Advice())
		}
	}
}

func TestAnUnknownInterfaceAndMissingRightsHaveTheirRemedies(t *testing.T) {
	if _, err := Open("no-such", Endpoint{Port: 1}, time.Minute); err == nil || !strings.Contains(err.Error(), "no network interface") {
		t.Error(err)
	}
	if text := explainSocket(fmt.Errorf("couldn't open packet socket: %s", syscall.EPERM.Error())); !strings.Contains(text.String(), "setcap") {
		t.Error(text)
	}
}
