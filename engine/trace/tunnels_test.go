package trace

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"probe101/engine/internal/iec104/apci"
)

func outerIP(protocol byte, payload ...[]byte) []byte {
	header := []byte{12: 0x08, 0x00, 0x45, 0, 0, 0, 0, 0, 0, 0, 64, protocol, 0, 0, 198, 51, 100, 1, 198, 51, 100, 2}
	packet := slices.Concat(header, slices.Concat(payload...))
	binary.BigEndian.PutUint16(packet[16:], uint16(len(packet)-14))
	return packet
}

func outerUDP(from, to int, payload ...[]byte) []byte {
	body := slices.Concat(payload...)
	return outerIP(17, []byte{byte(from >> 8), byte(from), byte(to >> 8), byte(to), byte((len(body) + 8) >> 8), byte(len(body) + 8), 0, 0}, body)
}

const gre = 47

var wrappings = []func(ethernet []byte) []byte{
	func(e []byte) []byte { return outerIP(gre, []byte{0, 0, 0x88, 0xBE}, e) },
	func(e []byte) []byte { return outerIP(gre, []byte{0x10, 0, 0x88, 0xBE, 0, 0, 0, 1, 0x10, 15: 0}, e) },
	func(e []byte) []byte {
		return outerIP(gre, []byte{0x10, 0, 0x22, 0xEB, 0, 0, 0, 1, 0x20, 19: 1, 27: 0}, e)
	},
	func(e []byte) []byte { return outerIP(gre, []byte{0, 0, 0x65, 0x58}, e) },
	func(e []byte) []byte { return outerIP(gre, []byte{0, 0}, e[12:]) },
	func(e []byte) []byte { return outerUDP(5000, 4789, []byte{8, 7: 0}, e) },
	func(e []byte) []byte { return outerUDP(5000, 37008, []byte{1, 0, 0, 1, 0, 40, 2, 1, 1, 1}, e) },
	func(e []byte) []byte { return slices.Concat(e[:12], []byte{0x89, 0x2F, 0, 0, 0, 1}, e[12:]) },
}

func (w *wire) put(packet []byte) {
	info := gopacket.CaptureInfo{Timestamp: second(0), CaptureLength: len(packet), Length: len(packet)}
	if err := w.writer.WritePacket(info, packet); err != nil {
		w.Fatal(err)
	}
}

func eventsOf(entries []Entry, connection ConnectionID) (count int) {
	for _, e := range entries {
		if e.Connection == connection && e.Has(Event) {
			count++
		}
	}
	return count
}

func TestTheInnermostConnectionIsRead(t *testing.T) {
	plain := newWire(t)
	c := plain.connect(50000, 2404)
	c.send(second(0), RX, floatFrame(0))
	c.send(second(0), TX, apci.Acknowledgement(1))

	for seed := range uint64(100) {
		r := rand.New(rand.NewPCG(seed, 27))
		inner := pick(r, wrappings...)
		outer := pick(r, append(wrappings[:7:7], bytes.Clone)...)
		w := newWire(t)
		packets, _ := pcapgo.NewReader(bytes.NewReader(plain.file.Bytes()))
		for range 2 {
			packet, _, _ := packets.ReadPacketData()
			w.put(outer(inner(packet)))
		}

		file := w.file.Bytes()
		if r.IntN(2) == 0 {
			var packed bytes.Buffer
			z := gzip.NewWriter(&packed)
			_, _ = z.Write(file)
			_ = z.Close()
			file = packed.Bytes()
		}
		entries, _ := read104(t, file, Options{})
		if kinds(entries) != "1TX:joined 1RX:I 1TX:S" || entries[1].Ends.String() != "192.0.2.1:50000 to 192.0.2.2:2404" {
			t.Errorf("seed %d: %s", seed, kinds(entries))
		}
	}
}

// TestAGapCostsOnlyItsOwnPacket has some packets missed, and others late, on several connections.
func TestTwoVXLANsWithTheSameAddressesAreKeptApart(t *testing.T) {
	plain := newWire(t)
	plain.connect(50000, 2404).send(second(0), RX, floatFrame(0))
	packets, _ := pcapgo.NewReader(&plain.file)
	packet, _, _ := packets.ReadPacketData()

	w := newWire(t)
	for network := range byte(2) {
		w.put(outerUDP(5000, 4789, []byte{8, 6: network + 1, 7: 0}, packet))
	}
	entries, _ := read104(t, w.file.Bytes(), Options{})
	if eventsOf(entries, 1) != 1 || eventsOf(entries, 2) != 1 {
		t.Error(kinds(entries))
	}
}

func TestAConnectionWhoseSYNIsMissingIsToldFromARetransmission(t *testing.T) {
	w := newWire(t)
	for visit := range 2 {
		c := w.connect(50000, 2404)
		c.send(second(600*visit), RX, floatFrame(0))
		c.send(second(600*visit), TX, apci.Acknowledgement(1))
	}
	entries, _ := read104(t, w.file.Bytes(), Options{})
	if eventsOf(entries, 1) != 1 || eventsOf(entries, 2) != 1 {
		t.Error(kinds(entries))
	}
}

func TestAPacketThatItsAcknowledgementOvertookIsRead(t *testing.T) {
	w := newWire(t)
	c := w.connect(50000, 2404)
	c.send(second(0), RX, floatFrame(0))
	late := c.segment(second(0), RX, floatFrame(1))
	c.send(second(0), RX, floatFrame(2))
	c.send(second(0), TX, apci.Acknowledgement(3))
	late()

	entries, _ := read104(t, w.file.Bytes(), Options{})
	if eventsOf(entries, 1) != 3 {
		t.Error(kinds(entries))
	}
}

func TestAGapCostsOnlyItsOwnPacket(t *testing.T) {
	for seed := range uint64(200) {
		r := rand.New(rand.NewPCG(seed, 28))
		w := newWire(t)
		connections := []*tcpConnection{w.connect(50000, 2404), w.connect(50001, 2404), w.connect(50002, 2404)}
		var late [3][]func()
		var want [3]int
		for n := range 20 {
			for i, c := range connections {
				event := c.segment(second(n), RX, floatFrame(n))
				switch fate := r.IntN(6); {
				case fate == 0 && n > 0:
					continue
				case fate == 1 && n > 0:
					late[i] = append(late[i], event)
				default:
					event()
				}
				want[i]++
				if r.IntN(2) == 0 || n == 19 {
					for _, retransmit := range late[i] {
						retransmit()
					}
					late[i] = nil
					c.send(second(n), TX, apci.Acknowledgement(apci.Number(n+1)))
				}
			}
		}
		for _, retransmit := range slices.Concat(late[:]...) {
			retransmit()
		}

		entries, _ := read104(t, w.file.Bytes(), Options{})
		if got := [3]int{eventsOf(entries, 1), eventsOf(entries, 2), eventsOf(entries, 3)}; got != want {
			t.Fatalf("seed %d: %v events of %v", seed, got, want)
		}
	}
}

func TestAGapComesBeforeTheAnswerToWhatItHid(t *testing.T) {
	for isCaptured, want := range map[bool]string{false: "1TX:joined 1RX:I 1TX:S 1RX:gap 1TX:S 1RX:I", true: "1TX:joined 1RX:I 1TX:S 1RX:I 1TX:S 1RX:I"} {
		w := newWire(t)
		c := w.connect(50000, 2404)
		c.send(second(0), RX, floatFrame(0))
		c.send(second(0), TX, apci.Acknowledgement(1))
		overtaken := c.segment(second(1), RX, floatFrame(1))
		c.send(second(1), TX, apci.Acknowledgement(2))
		if isCaptured {
			overtaken()
		}
		c.send(second(9), RX, floatFrame(2))

		if entries, _ := read104(t, w.file.Bytes(), Options{}); kinds(entries) != want {
			t.Error(kinds(entries))
		}
	}
}

func TestAConnectionThatBeginsWithTheSameNumbersIsANewOne(t *testing.T) {
	w := newWire(t)
	for n := range 2 {
		c := w.connect(50000, 2404)
		w.capture(second(30*n), TX, &layers.TCP{SrcPort: 50000, DstPort: 2404, SYN: true, Seq: c.next[TX] - 1}, nil)
		w.capture(second(30*n), RX, &layers.TCP{SrcPort: 2404, DstPort: 50000, SYN: true, ACK: true, Seq: c.next[RX] - 1, Ack: c.next[TX]}, nil)
		c.send(second(30*n), TX, []byte{0x68, 4, 7, 0, 0, 0})
		c.send(second(30*n), RX, floatFrame(0))
	}

	if entries, _ := read104(t, w.file.Bytes(), Options{}); kinds(entries) != "1TX:opened 1TX:U 1RX:I 2TX:opened 2TX:U 2RX:I" {
		t.Error(kinds(entries))
	}
}

func TestOtherTrafficSplitsNoConnection(t *testing.T) {
	w := newWire(t)
	c := w.connect(50000, 2404)
	c.send(second(0), RX, slices.Concat(floatFrame(0), floatFrame(1)[:9]))
	for port := 1024; port < 10_000; port++ {
		w.put(outerUDP(port, 53, []byte("a query")))
		w.connect(layers.TCPPort(port), 80).send(second(0), TX, nil)
	}
	c.send(second(1), RX, floatFrame(1)[9:])

	if entries, _ := read104(t, w.file.Bytes(), Options{}); kinds(entries) != "1TX:joined 1RX:I 1RX:I" {
		t.Error(kinds(entries))
	}
}

func TestCapturesOfOtherProgramsAreNamed(t *testing.T) {
	etl := string([]byte{1: 0x20, 0x48: 2, 0, 2, 0xC0, 200: 0})
	for file, name := range map[string]string{"GMBU\x00\x02": "NetMon", "snoop\x00\x00\x00\x00\x00\x00\x02": "snoop", etl: "pktmon etl2pcap"} {
		if _, err := Open(strings.NewReader(file), Options{}); err == nil || !strings.Contains(err.Error(), name) {
			t.Errorf("%s: %v", name, err)
		}
	}
}

func FuzzTunnel(f *testing.F) {
	w := newWire(f)
	for _, wrap := range wrappings {
		w.put(wrap(outerUDP(4001, 4001, pollOctets)))
	}
	fuzzRead(f, w.file.Bytes())
}
