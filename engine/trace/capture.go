package trace

import (
	"cmp"
	"errors"

	"probe101/engine/trace/internal/capture"
)

// restOfPacket is the detail of a Gap that is due to a limit on the packet length.
const restOfPacket = "cut"

func (s *Source) openCapture(o Options) {
	s.capture = &capture.Reader{Endpoint: o.Endpoint}
	switch {
	case o.Protocol == "":
	case o.Protocol.Descriptor().Network:
		s.capture.Kind = capture.Network
	default:
		s.capture.Kind = capture.Serial
	}

	s.capture.Begin(s.head, s.in)
	s.protocol = cmp.Or(o.Protocol, firstOn(s.capture.Kind == capture.Network))
}

// ErrCutShort is a capture that ends in the middle of a packet. All chunks before it are sound, and a note tells of it.
var ErrCutShort = capture.ErrCutShort

func (s *Source) captureChunks(yield func(Chunk, error) bool) {
	for segment, err := range s.capture.Segments() {
		s.isCutShort = s.isCutShort || errors.Is(err, ErrCutShort)
		if !yield(chunkOf(segment), err) {
			return
		}
	}
}

func chunkOf(s capture.Segment) Chunk {
	c := Chunk{
		Time:       s.Time,
		Direction:  Direction(s.Direction),
		Data:       s.Octets,
		Connection: ConnectionID(s.Connection),
		IsNotice:   s.Event != capture.Data && s.Event != capture.Cut,
		IsCut:      s.Event == capture.Cut,
		AfterGap:   s.AfterGap,
	}
	switch s.Event {
	case capture.Opened:
		c.Data = noticeOctets(Opened, Ends{Client: s.Client, Server: s.Server}.String())
	case capture.Joined:
		c.Data = noticeOctets(Joined, Ends{Client: s.Client, Server: s.Server}.String())
	case capture.Gap:
		c.Data = noticeOctets(Gap, "")
	case capture.Rest:
		c.Data = noticeOctets(Gap, restOfPacket)
	case capture.Closed:
		c.Data = noticeOctets(Closed, "")
	}
	return c
}

// Chunk returns a stored entry as it would be read from a file.
func (e *Entry) Chunk() Chunk {
	direction := e.Direction
	if e.Has(Inferred) {
		direction = Unknown
	}
	return Chunk{
		Time:       e.Time,
		Direction:  direction,
		Data:       e.Frame.Raw,
		Connection: e.Connection,
		IsNotice:   e.Has(Notice),
		IsCut:      e.Has(Cut),
		AfterGap:   e.Has(AfterGap),
	}
}
