package trace

import (
	"bytes"
	"math/rand/v2"
	"net"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"
	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// wire makes a capture of a network.
type wire struct {
	testing.TB
	file      bytes.Buffer
	writer    *pcapgo.Writer
	vlan, ip6 bool
}

func newWire(t testing.TB) *wire {
	w := &wire{TB: t}
	w.writer = pcapgo.NewWriter(&w.file)
	if err := w.writer.WriteFileHeader(65535, layers.LinkTypeEthernet); err != nil {
		t.Fatal(err)
	}
	return w
}

// tcpConnection has its ports and next sequence numbers by the direction that an end sends in.
type tcpConnection struct {
	*wire
	ports [3]layers.TCPPort
	next  [3]uint32
}

func (w *wire) connect(master, slave layers.TCPPort) *tcpConnection {
	return &tcpConnection{wire: w, ports: [3]layers.TCPPort{TX: master, RX: slave}, next: [3]uint32{TX: 0xFFFFFFF0, RX: 77}}
}

// segment takes the next sequence numbers. Calling the result captures the packet.
func (c *tcpConnection) segment(at time.Time, d Direction, octets []byte) func() {
	tcp := &layers.TCP{SrcPort: c.ports[d], DstPort: c.ports[d.Opposite()], Seq: c.next[d], Ack: c.next[d.Opposite()], ACK: true}
	c.next[d] += uint32(len(octets))
	return func() { c.capture(at, d, tcp, octets) }
}

func (c *tcpConnection) send(at time.Time, d Direction, octets []byte) { c.segment(at, d, octets)() }

func (w *wire) capture(at time.Time, d Direction, tcp *layers.TCP, octets []byte) {
	from := net.IP{192, 0, 2, byte(d)}
	to := net.IP{192, 0, 2, byte(d.Opposite())}
	kind := layers.EthernetTypeIPv4
	var ip gopacket.SerializableLayer = &layers.IPv4{Version: 4, SrcIP: from, DstIP: to, Protocol: layers.IPProtocolTCP}
	if w.ip6 {
		prefix := net.ParseIP("2001:db8::")[:12]
		kind = layers.EthernetTypeIPv6
		ip = &layers.IPv6{Version: 6, SrcIP: slices.Concat(prefix, from), DstIP: slices.Concat(prefix, to), NextHeader: layers.IPProtocolTCP}
	}

	ethernet := &layers.Ethernet{SrcMAC: make([]byte, 6), DstMAC: make([]byte, 6), EthernetType: kind}
	all := []gopacket.SerializableLayer{ethernet}
	if w.vlan {
		ethernet.EthernetType = layers.EthernetTypeDot1Q
		all = append(all, &layers.Dot1Q{VLANIdentifier: 10, Type: kind})
	}
	packet := gopacket.NewSerializeBuffer()
	err := gopacket.SerializeLayers(packet, gopacket.SerializeOptions{FixLengths: true}, append(all, ip, tcp, gopacket.Payload(octets))...)
	if err != nil {
		w.Fatal(err)
	}
	size := len(packet.Bytes())
	if err := w.writer.WritePacket(gopacket.CaptureInfo{Timestamp: at, CaptureLength: size, Length: size}, packet.Bytes()); err != nil {
		w.Fatal(err)
	}
}

func soundTraffic(r *rand.Rand, n int) []Entry {
	return slices.DeleteFunc(traffic(r, n), func(e Entry) bool {
		return len(e.Frame.Raw) > 1 && !format(1, 1, 1, 2).Link.Parse(e.Frame.Raw).HasControl()
	})
}

func TestFramesSplitRepeatedAndOutOfOrderOnAnyPort(t *testing.T) {
	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 15))
		w := newWire(t)
		w.vlan = r.IntN(2) == 0
		w.ip6 = r.IntN(4) == 0
		line := w.connect(pick[layers.TCPPort](r, 50000, 4001), pick[layers.TCPPort](r, 80, 443, 502, 2404, 60000))
		web := w.connect(50001, 8080)

		entries := soundTraffic(r, 40)
		for i, e := range entries {
			cut := 1 + r.IntN(len(e.Frame.Raw))
			first := line.segment(e.Time, e.Direction, e.Frame.Raw[:cut])
			second := line.segment(e.Time, e.Direction, e.Frame.Raw[cut:])
			if i > 3 && r.IntN(3) == 0 {
				second()
			}
			first()
			second()
			pick(r, first, func() { web.send(e.Time, TX, []byte("GET / HTTP/1.1\r\n")) })()
		}

		got, errs := readAll(format(1, 1, 1, 2), w.file.Bytes())
		if diff := cmp.Diff(logLines(entries), logLines(got)); diff != "" || errs != nil {
			t.Fatalf("seed %d: %v\n%s", seed, errs, diff)
		}
	}
}

var (
	pollOctets   = []byte{0x10, 0x7B, 0x07, 0x82, 0x16}
	noDataOctets = []byte{0x10, 0x09, 0x07, 0x10, 0x16}
)

func second(n int) time.Time { return time.Date(2026, 3, 14, 9, 0, n, 0, time.Local) }

func TestAPacketThatTheCaptureMissedIsSaidAndKeepsTheOrder(t *testing.T) {
	w := newWire(t)
	c := w.connect(50000, 4001)
	c.send(second(0), TX, pollOctets)
	c.send(second(1), RX, noDataOctets)
	c.segment(second(2), TX, pollOctets)
	c.send(second(3), RX, noDataOctets)
	c.send(second(4), TX, pollOctets)
	c.send(second(5), RX, noDataOctets)

	got, notes := chunkLines(t, w.file.Bytes(), Options{})
	if len(got) != 5 || !slices.IsSorted(got) || !strings.Contains(notes[1].Text, "missed packets of the line: 1") {
		t.Error(got, notes)
	}
}

func TestOneLineOfSeveralIsReadAndTheOthersAreNamed(t *testing.T) {
	w := newWire(t)
	w.connect(50000, 4001).send(second(0), TX, pollOctets)
	w.connect(50001, 4002).send(second(1), TX, pollOctets)
	w.connect(50002, 4001).send(second(2), TX, pollOctets)

	got, notes := chunkLines(t, w.file.Bytes(), Options{})
	if len(got) != 2 || !slices.Equal(notes[1].Choices, []string{"192.0.2.2:4002"}) {
		t.Error(got, notes)
	}
	got, _ = chunkLines(t, w.file.Bytes(), Options{Endpoint: "4002"})
	if !slices.Equal(got, []string{"2026-03-14 09:00:01.000 TX 10 7B 07 82 16"}) {
		t.Error(got)
	}
}

func TestOnABalancedLineDIRShowsTheMaster(t *testing.T) {
	w := newWire(t)
	c := w.connect(4001, 50000)
	c.send(second(0), RX, []byte{0x10, 0x49, 0x01, 0x4A, 0x16})
	c.send(second(1), TX, []byte{0x10, 0x8B, 0x01, 0x8C, 0x16})

	got, _ := chunkLines(t, w.file.Bytes(), Options{})
	if len(got) != 2 || !strings.Contains(got[0], "RX 10 49") {
		t.Error(got)
	}
}

func TestACaptureWithoutALineSaysSo(t *testing.T) {
	w := newWire(t)
	w.connect(50000, 80).send(second(0), TX, []byte("GET / HTTP/1.1\r\n"))
	_, errs := readAll(format(1, 1, 1, 2), w.file.Bytes())
	if len(errs) != 1 || !strings.Contains(errs[0].Error(), "carries FT1.2") {
		t.Error(errs)
	}
}

func TestAFalseLengthIsRefused(t *testing.T) {
	file := append(AppendCaptureHeader(nil), "\x06\x00\x00\x00\xF0\xFF\xFF\x7F"+strings.Repeat("\x00", 12)+"\x00\x00\x00\x7F\x00\x00\x00\x7F"...)
	_, errs := readAll(format(1, 1, 1, 2), append(file, make([]byte, 2*MaxPacket)...))
	if len(errs) != 1 || !strings.Contains(errs[0].Error(), "limit") {
		t.Error(errs)
	}
}

func FuzzNetworkCapture(f *testing.F) {
	w := newWire(f)
	w.vlan = true
	c := w.connect(50000, 4001)
	c.send(second(0), TX, pollOctets)
	c.segment(second(1), TX, pollOctets)
	c.send(second(2), TX, pollOctets)
	c.send(second(3), RX, noDataOctets)
	fuzzRead(f, w.file.Bytes())
}

func FuzzDumpOrRaw(f *testing.F) {
	fuzzRead(f, pollOctets, []byte("0000  10 7b 07 82 16 e5  |.{....|\n0006\n"), []byte("03/04/26 1:02:03 PM COM3 发送 (5) [107B078216] ok"))
}
