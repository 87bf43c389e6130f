package trace

import (
	"bufio"
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"io"
	"math"
	"time"
)

const (
	// MaxPacket is the size limit of a packet or block of a capture file, in octets.
	MaxPacket = 1 << 20

	linkRTAC     = 250 // the serial link type that Wireshark decodes
	rtacHeader   = 12
	rtacSent     = 1
	rtacReceived = 2

	pcapMicro      = 0xA1B2C3D4
	pcapNano       = 0xA1B23C4D
	sectionBlock   = 0x0A0D0D0A
	byteOrderMagic = 0x1A2B3C4D
	interfaceBlock = 1
	simpleBlock    = 3
	packetBlock    = 6
)

var errCutShort = errors.New("the capture ends in the middle of a packet; all before it was read")

// captureReader reads pcap and pcapng files.
type captureReader struct {
	in     *bufio.Reader
	order  binary.ByteOrder
	buffer []byte
	yield  func(Chunk, error) bool
}

// orderOf returns the byte order in which head holds one of the magic numbers, or nil.
func orderOf(head []byte, magic ...uint32) binary.ByteOrder {
	for _, order := range []binary.ByteOrder{binary.LittleEndian, binary.BigEndian} {
		for _, m := range magic {
			if len(head) >= 4 && order.Uint32(head) == m {
				return order
			}
		}
	}
	return nil
}

func (c *captureReader) read(n uint32) ([]byte, error) {
	if n > MaxPacket {
		return nil, fmt.Errorf("the capture is damaged: a packet claims %d octets, and the limit is %d", n, MaxPacket)
	}
	if int(n) > cap(c.buffer) {
		c.buffer = make([]byte, n)
	}
	_, err := io.ReadFull(c.in, c.buffer[:n])
	if errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF) {
		err = errCutShort
	}
	return c.buffer[:n], err
}

func (c *captureReader) more() bool {
	_, err := c.in.Peek(1)
	return !errors.Is(err, io.EOF)
}

func wrongLinkType(n uint32) error {
	return fmt.Errorf("the capture has link type %d: only serial captures of link type %d (RTAC serial) can be read", n, linkRTAC)
}

func (c *captureReader) packet(at time.Time, b []byte) bool {
	if len(b) <= rtacHeader {
		return true // a change of the control lines
	}
	if at.Unix() == 0 {
		at = time.Unix(int64(binary.BigEndian.Uint32(b)), 1e3*int64(binary.BigEndian.Uint32(b[4:])))
	}
	chunk := Chunk{Time: at, Data: b[rtacHeader:]}
	switch b[8] {
	case rtacSent:
		chunk.Direction = TX
	case rtacReceived:
		chunk.Direction = RX
	}
	return c.yield(chunk, nil)
}

func (c *captureReader) pcap() error {
	b, err := c.read(24)
	if err != nil {
		return err
	}
	unit := int64(1e3)
	if c.order.Uint32(b) == pcapNano {
		unit = 1
	}
	if link := c.order.Uint32(b[20:]) & 0xFFFF; link != linkRTAC {
		return wrongLinkType(link)
	}
	for c.more() {
		if b, err = c.read(16); err != nil {
			return err
		}
		at := time.Unix(int64(c.order.Uint32(b)), unit*int64(c.order.Uint32(b[4:])))
		if b, err = c.read(c.order.Uint32(b[8:])); err != nil || !c.packet(at, b) {
			return err
		}
	}
	return nil
}

func (c *captureReader) pcapng() error {
	damaged := errors.New("the pcapng file is damaged; all before the damage was read")
	var ticks []uint64 // per second, by interface
	for c.more() {
		head, _ := c.in.Peek(12)
		if len(head) < 12 {
			return errCutShort
		}
		if orderOf(head, sectionBlock) != nil {
			c.order, ticks = orderOf(head[8:], byteOrderMagic), nil
		}
		if c.order == nil || c.order.Uint32(head[4:]) < 12 {
			return damaged
		}
		b, err := c.read(c.order.Uint32(head[4:]))
		if err != nil {
			return err
		}
		switch kind, body := c.order.Uint32(b), b[8:len(b)-4]; {
		case kind == interfaceBlock && len(body) >= 8:
			if link := c.order.Uint16(body); link != linkRTAC {
				return wrongLinkType(uint32(link))
			}
			ticks = append(ticks, c.resolution(body[8:]))
		case kind == simpleBlock && len(body) >= 4:
			if !c.packet(time.Unix(0, 0), body[4:min(uint64(len(body)), 4+uint64(c.order.Uint32(body)))]) {
				return nil
			}
		case kind == packetBlock:
			if len(body) < 20 || c.order.Uint32(body) >= uint32(len(ticks)) || c.order.Uint32(body[12:]) > uint32(len(body)-20) {
				return damaged
			}
			perSecond, stamp := ticks[c.order.Uint32(body)], uint64(c.order.Uint32(body[4:]))<<32|uint64(c.order.Uint32(body[8:]))
			at := time.Unix(int64(stamp/perSecond), int64(math.Round(float64(stamp%perSecond)*1e9/float64(perSecond))))
			if !c.packet(at, body[20:20+c.order.Uint32(body[12:])]) {
				return nil
			}
		}
	}
	return nil
}

// resolution finds if_tsresol among an interface's options.
func (c *captureReader) resolution(options []byte) uint64 {
	const tsresol = 9
	for len(options) >= 8 {
		if v := options[4]; c.order.Uint16(options) == tsresol && v&0x80 != 0 {
			return 1 << min(v&0x7F, 62)
		} else if c.order.Uint16(options) == tsresol {
			return uint64(math.Pow10(int(min(v, 18))))
		}
		options = options[min(len(options), 4+(int(c.order.Uint16(options[2:]))+3)&^3):]
	}
	return 1e6
}

func appendBlock(b []byte, kind uint32, words []uint32, data ...[]byte) []byte {
	le, body := binary.LittleEndian, bytes.Join(data, nil)
	size := uint32(12+4*len(words)+len(body)+3) &^ 3
	b = le.AppendUint32(le.AppendUint32(b, kind), size)
	for _, w := range words {
		b = le.AppendUint32(b, w)
	}
	b = append(append(b, body...), make([]byte, -len(body)&3)...)
	return le.AppendUint32(b, size)
}

// AppendCaptureHeader appends the start of a pcapng file.
func AppendCaptureHeader(b []byte) []byte {
	const version, unknownLength = 1, math.MaxUint32
	b = appendBlock(b, sectionBlock, []uint32{byteOrderMagic, version, unknownLength, unknownLength})
	return appendBlock(b, interfaceBlock, []uint32{linkRTAC, 0})
}

// AppendPacket appends the entry as a packet of a pcapng file.
func (e *Entry) AppendPacket(b []byte) []byte {
	header := make([]byte, rtacHeader)
	binary.BigEndian.PutUint32(header, uint32(e.Time.Unix()))
	binary.BigEndian.PutUint32(header[4:], uint32(e.Time.Nanosecond()/1e3))
	if header[8] = rtacReceived; e.Direction == TX {
		header[8] = rtacSent
	}
	stamp, size := uint64(e.Time.UnixMicro()), uint32(rtacHeader+len(e.Frame.Raw))
	return appendBlock(b, packetBlock, []uint32{0, uint32(stamp >> 32), uint32(stamp), size, size}, header, e.Frame.Raw)
}
