package link

import (
	"probe101/engine/internal/iec104/apci"
	"probe101/engine/internal/iec104/link104"
)

// The link procedures of IEC 104.
type (
	// Parameters are k, w and the timers.
	Parameters = link104.Parameters
	// Client is the controlling station's end.
	Client = link104.Client
	// ClientConfig sets one up.
	ClientConfig = link104.ClientConfig
	// Server is the controlled station's end.
	Server = link104.Server
	// ServerConfig sets one up.
	ServerConfig = link104.ServerConfig
	// ServerFaults are what it does wrong on demand.
	ServerFaults = link104.Faults
	// NetworkEndpoint is either end, as its line drives it.
	NetworkEndpoint = link104.Endpoint
)

// Limits of IEC 104.
const (
	MaxNetworkASDU = apci.MaxASDU
	MaxGroups      = link104.MaxGroups
)

// The states in which a connection rests.
const (
	Stopped = link104.Stopped
	Started = link104.Started
)

// DefaultParameters returns the standard's values.
func DefaultParameters() Parameters { return link104.Defaults() }

// NewClient returns a client that dials at its first Tick.
func NewClient(cfg ClientConfig, n link104.Network, user User) *Client {
	return link104.NewClient(cfg, n, user)
}

// NewServer returns a server without connections.
func NewServer(cfg ServerConfig, n link104.Network, user User) *Server {
	return link104.NewServer(cfg, n, user)
}
