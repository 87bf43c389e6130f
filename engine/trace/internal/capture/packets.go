// Package capture reads and writes pcap and pcapng files: captures of a serial
// line itself, and of a serial server's traffic on a network.
package capture

import (
	"bytes"
	"errors"
	"io"
	"time"

	"github.com/gopacket/gopacket"
	"github.com/gopacket/gopacket/layers"
	"github.com/gopacket/gopacket/pcapgo"

	"probe101/engine/message"
)

const (
	// MaxPacket is the size limit of a packet or block, in octets.
	MaxPacket = 1 << 20
	// MaxInterfaces is the limit of interfaces in a pcapng file.
	MaxInterfaces = 4096
	// readAhead is what the library's buffer may take beyond a packet.
	readAhead = 8 << 10
)

var (
	// ErrCutShort is the end of a capture that was copied or killed while it was being written.
	ErrCutShort = message.Errorf("the capture ends in the middle of a packet; all before it was read")
	errTooLarge = message.Errorf("the capture is damaged: a packet claims more than the limit of %d octets", MaxPacket)
)

// Is reports whether a file begins as a pcap or a pcapng does.
func Is(head []byte) bool { return isPcap(head) || isPcapng(head) }

func isPcap(head []byte) bool {
	return beginsWith(head, "\xA1\xB2\xC3\xD4", "\xD4\xC3\xB2\xA1", "\xA1\xB2\x3C\x4D", "\x4D\x3C\xB2\xA1")
}

// isPcapng looks past the block type, which is also two empty lines of text.
func isPcapng(head []byte) bool {
	const byteOrderAt = 8
	if !beginsWith(head, "\n\r\r\n") || len(head) < byteOrderAt {
		return false
	}
	return beginsWith(head[byteOrderAt:], "\x1A\x2B\x3C\x4D", "\x4D\x3C\x2B\x1A")
}

func beginsWith(head []byte, magic ...string) bool {
	for _, m := range magic {
		if bytes.HasPrefix(head, []byte(m)) {
			return true
		}
	}
	return false
}

// packet is valid until the next is read.
type packet struct {
	time  time.Time
	link  layers.LinkType
	data  []byte
	isCut bool // the capture kept only its start
}

// rationed keeps a false length from making the library read a whole file into memory.
type rationed struct {
	in   io.Reader
	left int
	err  error // of the file itself
}

func (r *rationed) Read(p []byte) (int, error) {
	if r.left <= 0 {
		r.err = errTooLarge
		return 0, r.err
	}
	n, err := r.in.Read(p[:min(len(p), r.left)])
	r.left -= n
	if err != nil && !errors.Is(err, io.EOF) {
		r.err = err
	}
	return n, err
}

// packetFile is an open pcap or pcapng.
type packetFile struct {
	in     *rationed
	pcap   *pcapgo.Reader
	pcapng *pcapgo.NgReader
}

func openPackets(head []byte, r io.Reader) (*packetFile, error) {
	f := &packetFile{in: &rationed{in: r, left: MaxPacket + readAhead}}
	var err error
	if isPcap(head) {
		f.pcap, err = pcapgo.NewReader(f.in)
	} else {
		f.pcapng, err = pcapgo.NewNgReader(f.in, pcapgo.NgReaderOptions{WantMixedLinkType: true})
	}
	if err != nil {
		return nil, f.explain(err)
	}
	if f.pcap != nil {
		f.pcap.SetSnaplen(MaxPacket) // some writers state less than they write
	}
	return f, nil
}

// next returns io.EOF behind the last packet.
func (f *packetFile) next() (packet, error) {
	f.in.left = MaxPacket + readAhead
	data, info, link, err := f.read()
	switch {
	case errors.Is(err, io.EOF) && info.CaptureLength == 0:
		return packet{}, io.EOF
	case info.CaptureLength > MaxPacket:
		return packet{}, errTooLarge
	case err != nil:
		return packet{}, f.explain(err)
	case f.pcapng != nil && f.pcapng.NInterfaces() > MaxInterfaces:
		return packet{}, message.Errorf("the capture has more than %d interfaces: save only that of the line", MaxInterfaces)
	}

	p := packet{link: link, data: data, isCut: info.CaptureLength < info.Length}
	if !info.Timestamp.IsZero() {
		p.time = info.Timestamp.Local()
	}
	return p, nil
}

func (f *packetFile) read() ([]byte, gopacket.CaptureInfo, layers.LinkType, error) {
	if f.pcap != nil {
		data, info, err := f.pcap.ZeroCopyReadPacketData()
		return data, info, f.pcap.LinkType(), err
	}
	data, info, err := f.pcapng.ZeroCopyReadPacketData()
	if err != nil {
		return nil, info, 0, err
	}
	link, _ := info.AncillaryData[0].(layers.LinkType) // as WantMixedLinkType promises
	return data, info, link, nil
}

func (f *packetFile) explain(err error) error {
	switch {
	case f.in.err != nil:
		return f.in.err
	case errors.Is(err, io.EOF), errors.Is(err, io.ErrUnexpectedEOF):
		return ErrCutShort
	}
	return damaged(err)
}

func damaged(cause error) error {
	return message.Errorf("the capture is damaged (%w): copy it again, or save its sound part with Wireshark", cause)
}
