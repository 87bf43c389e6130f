package cli

import (
	"bufio"
	"encoding/binary"
	"fmt"
	"io"
	"net"
	"testing"
	"time"

	"probe101/engine/element"
	"probe101/engine/trace"
	"probe101/project"
)

// The standard's k and w.
const (
	window   = 12
	ackEvery = 8
)

// flood is a server that sends time-tagged floats of 1,000 points, one to a frame, as fast as they are acknowledged.
type flood struct {
	listener net.Listener
	conn     net.Conn
	in       *bufio.Reader

	sent, acknowledged, received int
}

func newFlood(t testing.TB) *flood { return &flood{listener: listen(t)} }

func (f *flood) address() string { return "tcp://" + f.listener.Addr().String() }

func readFrame(in *bufio.Reader, room *[255]byte) ([]byte, error) {
	if _, err := io.ReadFull(in, room[:2]); err != nil {
		return nil, err
	}
	body := room[:room[1]]
	_, err := io.ReadFull(in, body)
	return body, err
}

// accept waits for a client to start data transfer.
func (f *flood) accept(t testing.TB) {
	conn, err := f.listener.Accept()
	must(t, err)
	t.Cleanup(func() { _ = conn.Close() })
	*f = flood{listener: f.listener, conn: conn, in: bufio.NewReader(conn)}

	_, err = readFrame(f.in, new([255]byte))
	must(t, err)
	_, err = conn.Write([]byte{0x68, 4, 0x0B, 0, 0, 0})
	must(t, err)
}

// send returns once all but the last few of so many more events are acknowledged, with their number in a second.
func (f *flood) send(t testing.TB, events int) float64 {
	start := time.Now()
	end := f.sent + events
	var room [255]byte
	var frames []byte
	for f.sent < end {
		frames = frames[:0]
		now := element.NewTime(time.Now())
		for ; f.sent-f.acknowledged < window && f.sent < end; f.sent++ {
			frames = f.appendEvent(frames, now)
		}
		_, err := f.conn.Write(frames)
		must(t, err)

		for f.sent-f.acknowledged == window {
			control, err := readFrame(f.in, &room)
			must(t, err)
			f.take(control)
		}
	}
	return float64(events) / time.Since(start).Seconds()
}

func (f *flood) appendEvent(b []byte, now element.Time) []byte {
	b = append(b, 0x68, 25)
	b = binary.LittleEndian.AppendUint16(b, uint16(f.sent<<1))
	b = binary.LittleEndian.AppendUint16(b, uint16(f.received<<1))
	b = append(b, 36, 1, 3, 0, 1, 0)
	b = binary.LittleEndian.AppendUint16(b, uint16(1+f.sent%1000))
	b = append(b, 0, byte(f.sent), byte(f.sent>>8), 0xA4, 0x41, 0)
	return append(b, now.Octets(element.CP56)...)
}

// take reads N(R), and leaves any request unanswered.
func (f *flood) take(control []byte) {
	if control[0]&3 == 3 {
		return
	}
	if control[0]&1 == 0 {
		f.received++
	}
	next := int(binary.LittleEndian.Uint16(control[2:]) >> 1)
	f.acknowledged += (next - f.acknowledged) & 0x7FFF
}

// onlyAcknowledge is a client that does nothing else, until its connection ends.
func onlyAcknowledge(conn net.Conn) {
	defer func() { _ = conn.Close() }()
	in := bufio.NewReader(conn)
	var room [255]byte
	_, err := conn.Write([]byte{0x68, 4, 0x07, 0, 0, 0})
	for frames := 0; err == nil; frames++ { // the first is the confirmation of the start
		_, err = readFrame(in, &room)
		if err == nil && frames > 0 && frames%ackEvery == 0 {
			_, err = conn.Write(binary.LittleEndian.AppendUint16([]byte{0x68, 4, 1, 0}, uint16(frames<<1)))
		}
	}
}

// BenchmarkEvents104 lets a recording master and a client that only acknowledges take turns.
func BenchmarkEvents104(b *testing.B) {
	const events = 300_000

	workplace(b)
	bare := newFlood(b)
	conn, err := net.Dial("tcp", bare.listener.Addr().String())
	must(b, err)
	go onlyAcknowledge(conn)
	bare.accept(b)

	ours := newFlood(b)
	s := project.DefaultSettings()
	s.Protocol = trace.IEC104
	s.Port = ours.address()
	p, _ := connect(b, "job.p101", s)
	ours.accept(b)

	var ourRate, bareRate float64
	for b.Loop() {
		bareRate += bare.send(b, events)
		ourRate += ours.send(b, events)
	}
	sessions, err := p.Sessions()
	must(b, err)
	if sessions[0].Events < ours.acknowledged {
		b.Fatalf("%d events are acknowledged, and %d stored", ours.acknowledged, sessions[0].Events)
	}
	b.ReportMetric(ourRate/float64(b.N), "events/s")
	b.ReportMetric(bareRate/float64(b.N), "bare-events/s")
	b.ReportMetric(ourRate/bareRate, "x-bare")
}

// BenchmarkTenMillionEvents gives the memory of a master in a process of its own, which also prints each event.
func BenchmarkTenMillionEvents(b *testing.B) {
	workplace(b)
	server := newFlood(b)
	for b.Loop() {
		master := process(b, fmt.Sprintf("master watch --protocol 104 --project job%d.p101 --port %s", b.N, server.address()))
		server.accept(b)
		server.send(b, 1_000_000)
		b.ReportMetric(megabytesOf(master), "MB-at-1M")
		b.ReportMetric(server.send(b, 9_000_000), "events/s")
		b.ReportMetric(megabytesOf(master), "MB-at-10M")
	}
}
