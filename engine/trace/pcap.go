package trace

import (
	"bytes"
	"io"
	"time"

	"probe101/engine/trace/internal/capture"
)

// CaptureWriter writes entries as a pcapng file that Wireshark decodes.
type CaptureWriter struct{ file *capture.Writer }

// NewCaptureWriter begins a file.
func NewCaptureWriter(w io.Writer) (CaptureWriter, error) {
	file, err := capture.NewWriter(w)
	return CaptureWriter{file: file}, err
}

// Write adds an entry of IEC 101. The format has no way to leave out a date, so an unknown one becomes 1 January 1970.
func (w CaptureWriter) Write(e *Entry) error { return w.file.Write(segmentOf(e)) }

// Write104 adds an entry of IEC 104, as a packet of a TCP connection.
func (w CaptureWriter) Write104(e *Entry) error {
	s := segmentOf(e)
	if e.Ends != nil {
		s.Client = e.Ends.Client
		s.Server = e.Ends.Server
		s.Direction = capture.Sent
	}
	if e.FromServer() {
		s.Direction = capture.Received
	}

	change, _ := e.Change()
	switch change {
	case Opened:
		s.Event = capture.Opened
	case Joined:
		s.Event = capture.Joined
	case Gap:
		s.Event = capture.Gap
	case Closed:
		s.Event = capture.Closed
	}
	return w.file.WriteTCP(s)
}

// WriteAs adds an entry as Wireshark reads it for a protocol.
func (w CaptureWriter) WriteAs(p Protocol, e *Entry) error { return p.framing().capture(w, e) }

func segmentOf(e *Entry) capture.Segment {
	s := capture.Segment{
		Time:      e.Time,
		Direction: capture.Direction(e.Direction),
		Octets:    e.Octets(),
	}
	switch {
	case !IsTimed(e.Time):
		s.Time = time.Unix(0, 0)
	case !IsDated(e.Time):
		s.Time = time.Unix(0, 0).Add(e.Time.Sub(time.Date(undated, 1, 1, 0, 0, 0, 0, e.Time.Location())))
	}
	return s
}

// Flush writes what is still buffered.
func (w CaptureWriter) Flush() error { return w.file.Flush() }

// AppendCaptureHeader appends the start of a pcapng file.
func AppendCaptureHeader(b []byte) []byte {
	out := bytes.NewBuffer(b)
	w, _ := NewCaptureWriter(out) // a buffer takes all
	_ = w.Flush()
	return out.Bytes()
}

// AppendPacket appends the entry as a packet of a pcapng file. For many, a CaptureWriter is faster.
func (e *Entry) AppendPacket(b []byte) []byte {
	var out bytes.Buffer
	w, _ := NewCaptureWriter(&out) // a buffer takes all
	_ = w.Flush()
	out.Reset()

	_ = w.Write(e)
	_ = w.Flush()
	return append(b, out.Bytes()...)
}
