package trace

import (
	"bufio"
	"bytes"
	"cmp"
	"errors"
	"io"
	"iter"
	"math"
	"time"

	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
	"probe101/engine/trace/internal/capture"
	"probe101/engine/trace/internal/hexlog"
)

const (
	// MaxLine is the size limit of a line of a hex log, in octets.
	MaxLine = hexlog.MaxLine
	// MaxPacket is the size limit of a packet or block of a capture file, in octets.
	MaxPacket = capture.MaxPacket
	// headSize is how much of a file is surveyed before it is read.
	headSize = 256 << 10
)

// LineError is a line of a hex log that could not be read. Reading goes on after it.
type LineError = hexlog.LineError

// Chunk is the octets of one log line or packet. Data is valid until the next chunk.
type Chunk struct {
	Time      time.Time
	Direction Direction
	Data      []byte

	// In a capture of IEC 104, octets belong to a connection, and a chunk may hold a Notice in their place.
	Connection ConnectionID
	IsNotice   bool

	// IsCut says that the file lacks the rest of the frame that is open. Such a chunk may have no octets.
	IsCut bool
	// AfterGap says that frames may have passed before it which the file lacks.
	AfterGap bool
}

// Dated reports whether the chunk came with a date.
func (c Chunk) Dated() bool { return IsDated(c.Time) }

// Source is a hex log, a capture or a file of raw octets, told apart by content and read in constant memory.
type Source struct {
	in   *bufio.Reader
	head []byte
	// Of these, a raw file has neither.
	log        *hexlog.Log
	capture    *capture.Reader
	protocol   Protocol
	isCutShort bool
}

// Protocol is that which the content shows, unless the options named one.
func (s *Source) Protocol() Protocol { return s.protocol }

// Read reads a Source with no options.
func Read(r io.Reader) iter.Seq2[Chunk, error] {
	return func(yield func(Chunk, error) bool) {
		s, err := Open(r, Options{})
		if err != nil {
			yield(Chunk{}, err)
			return
		}
		s.Chunks()(yield)
	}
}

// Open looks at the head of a file. Of a pipe, it looks at what has come so far.
func Open(r io.Reader, o Options) (*Source, error) {
	again := rereader(r)
	s := &Source{in: bufio.NewReaderSize(r, headSize)}
	err := s.readHead(again != nil)
	if err != nil {
		return nil, err
	}
	if bytes.HasPrefix(s.head, []byte(gzipMagic)) {
		again = s.unpack(again)
	}
	if capture.Is(s.head) {
		s.openCapture(o)
		s.tellSerialProtocols(o)
		return s, nil
	}

	log, err := hexlog.New(s.head, hexlog.Options{
		Encoding: o.Encoding,
		Order:    o.DateOrder.order(),
		Day:      o.Day,
		Line:     o.Endpoint,
		Again:    again,
	})
	switch {
	case err != nil:
		return nil, err
	case otherFormat(s.head) != "" && (!log.HasFrames() || isBinary(s.head)):
		return nil, message.Errorf("this is %s", otherFormat(s.head))
	case log.HasFrames():
		s.log = log
	case isRaw(s.head, log.IsWide()):
	case isBinary(s.head) && !log.IsWide():
		return nil, message.Errorf("this is neither text nor a capture, and its octets hold no frame of IEC 101, 103 or 104: if it is a raw recording, its rate or parity was wrong")
	default:
		s.log = log
	}
	s.protocol = cmp.Or(o.Protocol, s.protocolOfHead())
	s.tellSerialProtocols(o)
	return s, nil
}

func (s *Source) tellSerialProtocols(o Options) {
	if o.Protocol == "" && !s.protocol.Descriptor().Network {
		s.protocol = protocolOfFrames(s.head, o)
	}
}

// unpack goes on with the content of a gzip file. It returns the way to read that once more.
func (s *Source) unpack(again func() io.Reader) func() io.Reader {
	s.in = bufio.NewReaderSize(&unpacked{packed: s.in}, headSize)
	head, _ := s.in.Peek(headSize) // an error comes again behind what could be read
	s.head = bytes.Clone(head)
	if again == nil {
		return nil
	}
	return func() io.Reader { return &unpacked{packed: again()} }
}

func (s *Source) protocolOfHead() Protocol {
	isAPCI := coverage(apci.Sound(s.head)) > coverage(ft12.Sound(s.head))
	if s.log != nil {
		isAPCI = s.log.IsAPCI()
	}
	return firstOn(isAPCI)
}

// coverage counts the octets of some frames.
func coverage(frames iter.Seq2[int, []byte]) int {
	covered := 0
	for _, frame := range frames {
		covered += len(frame)
	}
	return covered
}

// rereader returns a way to read a file once more, or nil for a pipe.
func rereader(r io.Reader) func() io.Reader {
	file, canSeek := r.(interface {
		io.ReaderAt
		io.Seeker
	})
	if !canSeek {
		return nil
	}
	start, err := file.Seek(0, io.SeekCurrent)
	if err != nil {
		return nil
	}
	return func() io.Reader { return io.NewSectionReader(file, start, math.MaxInt64-start) }
}

func (s *Source) readHead(isFile bool) error {
	const magic, pcapngMagic = 4, 12
	head, err := s.in.Peek(magic)
	switch {
	case err != nil:
	case isFile:
		_, err = s.in.Peek(headSize)
	case head[0] == '\n':
		_, err = s.in.Peek(pcapngMagic)
	}
	if err != nil && !errors.Is(err, io.EOF) {
		return err
	}

	head, _ = s.in.Peek(s.in.Buffered())
	s.head = bytes.Clone(head)
	return nil
}

// isRaw asks for more frames than chance would give.
func isRaw(head []byte, wide bool) bool {
	if 2*coverage(apci.Sound(head)) > len(head) { // it has no checksum, so more is asked
		return true
	}
	covered := coverage(ft12.Sound(head))
	if wide {
		return 2*covered > len(head)
	}
	return 100*covered > len(head)
}

// isBinary reports more control characters than a text has.
func isBinary(head []byte) bool {
	controls := 0
	for _, b := range bytes.TrimRight(head, "\x00") {
		if b < '\t' || b > '\r' && b < 0x1A {
			controls++
		}
	}
	return 20*controls > len(head)
}

// Chunks reads the source, once. A *LineError is followed by more chunks; any other error is the end.
func (s *Source) Chunks() iter.Seq2[Chunk, error] {
	switch {
	case s.log != nil:
		return s.logChunks
	case s.capture != nil:
		return s.captureChunks
	}
	return s.rawChunks
}

func (s *Source) logChunks(yield func(Chunk, error) bool) {
	for r, err := range s.log.Records(s.in) {
		if !yield(Chunk{Time: r.Time, Direction: Direction(r.Direction), Data: r.Octets, IsCut: r.IsCut}, err) {
			return
		}
	}
}

func (s *Source) rawChunks(yield func(Chunk, error) bool) {
	block := make([]byte, 4<<10)
	for {
		n, err := s.in.Read(block)
		if n > 0 && !yield(Chunk{Data: block[:n]}, nil) {
			return
		}
		if errors.Is(err, io.EOF) {
			return
		}
		if err != nil {
			yield(Chunk{}, err)
			return
		}
	}
}
