// Package network puts the roles onto IEC 60870-5-104: it opens the line, and builds the link under a master or a slave.
package network

import (
	"probe101/engine/line"
	"probe101/engine/link"
	"probe101/project/internal/settings"
)

// Open opens the line of a plan's role. password is that of the key for TLS, if one was typed. onNews may be nil.
func Open(plan settings.Plan, password string, onNews func(string)) (*line.Network, error) {
	cfg, err := plan.NetworkConfig()
	if err != nil {
		return nil, err
	}
	cfg.TLS = plan.Unlocked(password)
	cfg.OnNews = onNews
	return line.OpenNetwork(cfg)
}

// OpenVirtual is Open on a network inside the program, which needs no address and no TLS.
func OpenVirtual(plan settings.Plan, virtual *line.VirtualNetwork, onNews func(string)) (*line.Network, error) {
	cfg := line.NetworkConfig{Virtual: virtual, Timeout: plan.Parameters().T0, OnNews: onNews}
	if plan.Role != settings.Slave {
		cfg.Servers = []string{settings.DemoPort}
	}
	return line.OpenNetwork(cfg)
}

// Client returns the master's end of the link.
func Client(plan settings.Plan, l *line.Network, user link.User) *link.Client {
	cfg := link.ClientConfig{
		Parameters: plan.Parameters(),
		Link:       plan.First().Link,
		Standby:    plan.Port2 != "" && !plan.Simulated(),
		NoStart:    plan.NoStart,
	}
	return link.NewClient(cfg, l, user)
}

// Server returns the slave's end of the link.
func Server(plan settings.Plan, l *line.Network, user link.User) *link.Server {
	cfg := link.ServerConfig{
		Parameters: plan.Parameters(),
		Link:       plan.First().Link,
		Groups:     plan.RedundancyGroups(),
	}
	return link.NewServer(cfg, l, user)
}
