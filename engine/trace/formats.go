package trace

import (
	"bytes"
	"compress/gzip"
	"encoding/binary"
	"errors"
	"io"

	"probe101/engine/message"
)

const gzipMagic = "\x1F\x8B\x08"

// otherFormat names a file that is mailed in place of a log, and says what to do.
func otherFormat(head []byte) message.Text {
	const convert = "open it in Wireshark, and save it as pcapng"
	formats := []struct {
		magic string
		text  message.Text
	}{
		{"PK\x03\x04", "a zip archive or an office document: unpack it, or save the log as text"},
		{gzipMagic, "a gzip archive within another: unpack it first"},
		{"7z\xBC\xAF", "a 7-Zip archive: unpack it first"},
		{"Rar!\x1A", "a RAR archive: unpack it first"},
		{"\xFD7zXZ", "an xz archive: unpack it first"},
		{"\x28\xB5\x2F\xFD", "a Zstandard archive: unpack it first"},
		{"%PDF-", "a PDF document: copy the log into a text file"},
		{"\xD0\xCF\x11\xE0", "an office document: save the log as text"},
		{"SQLite format 3", "a project or another database: open it as a project"},
		{"GMBU", "a capture of Microsoft Network Monitor (NetMon): " + convert},
		{"RTSS", "a capture of Microsoft Network Monitor (NetMon): " + convert},
		{"snoop\x00\x00\x00", "a capture of snoop: " + convert},
	}
	for _, f := range formats {
		if bytes.HasPrefix(head, []byte(f.magic)) {
			return f.text
		}
	}
	if isEventTrace(head) {
		return "a Windows event trace (ETL): convert it with pktmon etl2pcap, or with etl2pcapng if netsh made it"
	}
	return ""
}

// isEventTrace has no magic number to go by. Its first buffer's size comes first, and a system event behind that buffer's header.
func isEventTrace(head []byte) bool {
	const eventAt = 0x48
	if len(head) < eventAt+4 {
		return false
	}
	size := binary.LittleEndian.Uint32(head)
	event := head[eventAt:]
	return size > 0 && size%1024 == 0 && size <= 1<<26 && event[0] == 2 && event[1] == 0 && event[3] == 0xC0
}

// unpacked reads a gzip file as it goes, so its size needs no limit.
type unpacked struct {
	packed io.Reader
	plain  *gzip.Reader
	err    error
}

func (u *unpacked) Read(p []byte) (n int, err error) {
	if u.plain == nil && u.err == nil {
		u.plain, u.err = gzip.NewReader(u.packed)
	}
	if u.err == nil {
		n, u.err = u.plain.Read(p)
	}
	switch {
	case u.err == nil || n > 0:
		return n, nil
	case errors.Is(u.err, io.EOF):
		return 0, io.EOF
	}
	return 0, message.Errorf("the gzip archive is damaged or cut short (%s): copy it again, or unpack its sound part with another program", u.err)
}
