package trace

import (
	"fmt"
	"net/netip"
	"strings"

	"probe101/engine/ft12"
	"probe101/engine/internal/iec104/apci"
)

// ConnectionID tells the TCP connections of a session apart. They are numbered from 1.
type ConnectionID uint32

// Ends are those of a TCP connection.
type Ends struct {
	Client, Server netip.AddrPort
	ClientSide     Direction // of the frames that the client sends
}

func (n Ends) String() string { return fmt.Sprintf("%s to %s", n.Client, n.Server) }

// Change is what a Notice tells of its connection. The words are part of the project file's format.
type Change string

// The changes. The direction of the first two is the client's, and that of Closed is of the end that closed.
const (
	Opened Change = "opened"
	Joined Change = "joined" // a capture begins in the middle of it
	Gap    Change = "gap"    // a capture missed octets in this direction
	Closed Change = "closed"
)

// SetNotice makes the entry a notice. detail is the ends of a new connection, or why we closed one.
func (e *Entry) SetNotice(c Change, detail string) {
	e.Marks |= Notice
	e.Frame = ft12.Frame{Raw: noticeOctets(c, detail)}
}

func noticeOctets(c Change, detail string) []byte {
	return []byte(strings.TrimSpace(string(c) + " " + detail))
}

// Octets are those that passed on the line, of which a notice has none.
func (e *Entry) Octets() []byte {
	if e.Has(Notice) {
		return nil
	}
	return e.Frame.Raw
}

// Change reads a notice. It is empty for any other entry.
func (e *Entry) Change() (c Change, detail string) {
	if !e.Has(Notice) {
		return "", ""
	}
	word, detail, _ := strings.Cut(string(e.Frame.Raw), " ")
	return Change(word), detail
}

// NamedEnds returns the ends that a notice of a new connection names, or nil.
func (e *Entry) NamedEnds() *Ends {
	change, detail := e.Change()
	if change != Opened && change != Joined {
		return nil
	}
	clientText, serverText, _ := strings.Cut(detail, " to ")
	client, clientErr := netip.ParseAddrPort(clientText)
	server, serverErr := netip.ParseAddrPort(serverText)
	if clientErr != nil || serverErr != nil {
		return nil
	}
	return &Ends{Client: client, Server: server, ClientSide: e.Direction}
}

// SetAPDU makes the entry a frame of IEC 104, or a run of its noise.
func (e *Entry) SetAPDU(f apci.Frame) {
	e.APCI = f.Control
	e.Frame = ft12.Frame{ASDU: f.ASDU, Raw: f.Raw}
}

// IsAPDU reports a frame of IEC 104.
func (e *Entry) IsAPDU() bool { return e.APCI.Format != apci.Noise }

// FromServer reports an entry that is known to be the server's.
func (e *Entry) FromServer() bool {
	if e.Ends == nil {
		return false
	}
	return e.Direction == e.Ends.ClientSide.Opposite()
}
