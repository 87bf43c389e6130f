package line

import (
	"net/netip"

	"probe101/engine/internal/iec104/line104"
)

// A line of IEC 104 is a set of TCP connections.
type (
	// Network is such a line.
	Network = line104.Line
	// NetworkConfig describes one.
	NetworkConfig = line104.Config
	// NetworkStatus is its state.
	NetworkStatus = line104.Status
	// Connection is one of those that are open.
	Connection = line104.Connection
	// Credentials are the paths of its files for TLS.
	Credentials = line104.Credentials
	// VirtualNetwork stands in place of the computer's, and opens no port.
	VirtualNetwork = line104.Virtual
)

// ErrPassword is a key for TLS whose password is missing or wrong.
var ErrPassword = line104.ErrPassword

// OpenNetwork reads the credentials and, for a server, begins to listen. The caller must then call Run or Close.
func OpenNetwork(cfg NetworkConfig) (*Network, error) { return line104.Open(cfg) }

// ParseAddress reads host[:port] behind a scheme, and fills in IEC 104's usual port.
func ParseAddress(text, scheme string, secure bool) (host, port string, err error) {
	return line104.ParseAddress(text, scheme, secure)
}

// IsLoopback reports a host that only this computer can reach.
func IsLoopback(host string) bool { return line104.IsLoopback(host) }

// ParseClients reads addresses and prefixes with commas between them, or the word any.
func ParseClients(text string) ([]netip.Prefix, error) { return line104.ParseClients(text) }
