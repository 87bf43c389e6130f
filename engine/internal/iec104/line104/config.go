// Package line104 carries IEC 104's frames over TCP, with or without TLS. One goroutine owns all the connections of a line.
package line104

import (
	"context"
	"errors"
	"net"
	"net/netip"
	"slices"
	"strconv"
	"strings"
	"time"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
	"probe101/engine/trace"
)

// Config describes a line. A client has Servers, and a server has Listen.
type Config struct {
	Servers []string // as host:port
	Listen  string
	// Allow names the clients that are let in. With none, those are the computer's own.
	Allow   []netip.Prefix
	TLS     Credentials
	Timeout time.Duration // t0: for a connection to open, with its handshake

	// Virtual, if set, stands in place of the computer's network.
	Virtual *Virtual
	// OnNews, if set, is told of connections that come, go or are turned away, on the line's goroutine.
	OnNews func(text string)
}

// Tap sees every octet of a line. All calls come from the line's goroutine.
type Tap interface {
	Record(e trace.Entry)
	// Commit is called before frames leave. It returns once every ASDU
	// recorded so far is safe. While it fails, nothing is sent.
	Commit() error
	// PortChanged tells why a client has no connection, or with nil that it has one again.
	PortChanged(err error)
}

// ParseAddress reads host[:port] behind a scheme, and fills in the usual port.
func ParseAddress(text, scheme string, secure bool) (host, port string, err error) {
	usual := strconv.Itoa(apci.Port)
	if secure {
		usual = strconv.Itoa(apci.SecurePort)
	}
	address, hasScheme := strings.CutPrefix(text, scheme+"://")
	host, port, err = net.SplitHostPort(address)
	if err != nil {
		host = strings.Trim(address, "[]")
		port = usual
	}

	_, portErr := strconv.ParseUint(port, 10, 16)
	_, notIP := netip.ParseAddr(host)
	if !hasScheme || portErr != nil || notIP != nil && strings.ContainsAny(host, ":/ []") {
		return "", "", message.Errorf("%q is no address for IEC 104 in this role: write %s://host:%s", text, scheme, usual)
	}
	return host, port, nil
}

// IsLoopback reports a host that only this computer can reach.
func IsLoopback(host string) bool {
	address, _ := netip.ParseAddr(host) // a name is no address
	return address.IsLoopback() || strings.EqualFold(host, "localhost")
}

// ParseClients reads addresses and prefixes with commas between them, or the word any.
func ParseClients(text string) ([]netip.Prefix, error) {
	var all []netip.Prefix
	for word := range strings.FieldsFuncSeq(text, func(r rune) bool { return r == ',' || r == ' ' }) {
		address, addressErr := netip.ParseAddr(word)
		prefix, prefixErr := netip.ParsePrefix(word)
		switch {
		case strings.EqualFold(word, "any"):
			all = append(all, netip.PrefixFrom(netip.IPv4Unspecified(), 0), netip.PrefixFrom(netip.IPv6Unspecified(), 0))
		case addressErr == nil:
			all = append(all, netip.PrefixFrom(address.Unmap(), address.Unmap().BitLen()))
		case prefixErr == nil:
			all = append(all, prefix.Masked())
		default:
			return nil, message.Errorf("%q is no client: write an address such as 10.0.0.5, a prefix such as 10.0.0.0/24, or any", word)
		}
	}
	return all, nil
}

func (c Config) allows(client netip.Addr) bool {
	if len(c.Allow) == 0 {
		return client.IsLoopback()
	}
	return slices.ContainsFunc(c.Allow, func(p netip.Prefix) bool { return p.Contains(client) })
}

func (c Config) dial(ctx context.Context, address string) (net.Conn, error) {
	if c.Virtual != nil {
		return c.Virtual.dial(ctx)
	}
	return new(net.Dialer).DialContext(ctx, "tcp", address)
}

func (c Config) listen() (net.Listener, error) {
	if c.Virtual != nil {
		return c.Virtual.listen(), nil
	}
	return net.Listen("tcp", c.Listen)
}

// endOf gives an end without its zone, and IPv4 as itself.
func endOf(a net.Addr) netip.AddrPort {
	end, _ := netip.ParseAddrPort(a.String()) // those of TCP always parse
	return netip.AddrPortFrom(end.Addr().Unmap().WithZone(""), end.Port())
}

// explainDial says why a connection did not open, and what to try.
func explainDial(err error) message.Text {
	var timeout net.Error
	switch {
	case errors.As(err, new(*net.DNSError)):
		return "is no known host name: check it, or give the address"
	case errors.As(err, &timeout) && timeout.Timeout():
		return "does not answer within t0: check the address, the cable, this computer's own address and any firewall"
	}
	return message.New("cannot be reached (%v): check the address and the port, and that the station lets this computer in", rootOf(err))
}

// rootOf leaves out the addresses, which the message has already.
func rootOf(err error) error {
	if op, is := errors.AsType[*net.OpError](err); is && sender(op.Op) != byPeer {
		return op.Err
	}
	return err
}
