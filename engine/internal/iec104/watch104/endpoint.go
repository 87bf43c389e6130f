package watch104

import (
	"net/netip"
	"strconv"
	"strings"

	"probe101/engine/internal/iec104/apci"
	"probe101/engine/message"
)

// Endpoint is the station's end of the connections that are watched. Without an address, any station with its port is.
type Endpoint struct {
	Address netip.Addr
	Port    uint16
}

// ParseEndpoint reads an address, a port, both, or nothing. The usual port is filled in.
func ParseEndpoint(text string) (Endpoint, error) {
	text = strings.TrimSpace(text)
	both, bothErr := netip.ParseAddrPort(text)
	address, addressErr := netip.ParseAddr(strings.Trim(text, "[]"))
	port, portErr := strconv.ParseUint(strings.TrimPrefix(text, ":"), 10, 16)

	var e Endpoint
	switch {
	case text == "":
		e.Port = apci.Port
	case bothErr == nil:
		e = Endpoint{Address: both.Addr(), Port: both.Port()}
	case addressErr == nil:
		e = Endpoint{Address: address, Port: apci.Port}
	case portErr == nil:
		e.Port = uint16(port)
	}
	if e.Port == 0 {
		return e, message.Errorf("%q is no endpoint: write the station's IP address, its port or both, as in 10.0.0.5:2404", text)
	}

	e.Address = e.Address.Unmap().WithZone("")
	if e.Address.IsUnspecified() {
		e.Address = netip.Addr{}
	}
	return e, nil
}

// Message implements message.Source.
func (e Endpoint) Message() message.Text {
	if !e.Address.IsValid() {
		return message.New("TCP port %d", e.Port)
	}
	return message.Literal(netip.AddrPortFrom(e.Address, e.Port).String())
}
