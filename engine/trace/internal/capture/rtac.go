package capture

import (
	"encoding/binary"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"
)

// RTAC serial is the link type in which Wireshark decodes a serial line. Its
// header has seconds, microseconds, the kind of event, the control lines and two spare octets.
const linkRTAC layers.LinkType = 250

const (
	rtacHeader   = 12
	rtacEventAt  = 8
	rtacSent     = 1
	rtacReceived = 2
)

// fromRTAC returns no octets for a change of the control lines.
func fromRTAC(p packet) Segment {
	if len(p.data) <= rtacHeader {
		return Segment{}
	}

	s := Segment{Time: p.time, Octets: p.data[rtacHeader:]}
	if p.time.IsZero() || p.time.Unix() == 0 {
		seconds := binary.BigEndian.Uint32(p.data)
		microseconds := binary.BigEndian.Uint32(p.data[4:])
		s.Time = time.Unix(int64(seconds), 1000*int64(microseconds))
	}
	switch p.data[rtacEventAt] {
	case rtacSent:
		s.Direction = Sent
	case rtacReceived:
		s.Direction = Received
	}
	return s
}

// Writer writes traffic as a pcapng file.
type Writer struct {
	file   *pcapgo.NgWriter
	packet []byte
	tcp    *tcpWriter // from the first packet of a network on
}

// NewWriter begins a file.
func NewWriter(w io.Writer) (*Writer, error) {
	file, err := pcapgo.NewNgWriterInterface(w, pcapgo.NgInterface{LinkType: linkRTAC}, pcapgo.NgWriterOptions{})
	return &Writer{file: file}, err
}

// Write adds a packet of a serial line.
func (w *Writer) Write(s Segment) error {
	event := byte(rtacReceived)
	if s.Direction == Sent {
		event = rtacSent
	}
	w.packet = binary.BigEndian.AppendUint32(w.packet[:0], uint32(s.Time.Unix()))
	w.packet = binary.BigEndian.AppendUint32(w.packet, uint32(s.Time.Nanosecond()/1000))
	w.packet = append(w.packet, event, 0, 0, 0)
	w.packet = append(w.packet, s.Octets...)

	info := gopacket.CaptureInfo{
		Timestamp:     s.Time,
		CaptureLength: len(w.packet),
		Length:        len(w.packet),
	}
	return w.file.WritePacket(info, w.packet)
}

// Flush writes what is still buffered.
func (w *Writer) Flush() error { return w.file.Flush() }
