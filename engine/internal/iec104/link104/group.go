package link104

import (
	"net/netip"
	"slices"
	"time"

	"probe101/engine/internal/protocol"
)

// MaxGroups is the limit of redundancy groups, each of which has an event buffer of its own.
const MaxGroups = 16

// group is the clients that share one event queue, of which one at a time is started (104, clause 10).
type group struct {
	link    protocol.LinkID
	members []netip.Prefix
	named   bool // in the settings, so that it is never given to another client
	active  *caller
	used    time.Time
}

func (g *group) has(client netip.Addr) bool {
	return slices.ContainsFunc(g.members, func(p netip.Prefix) bool { return p.Contains(client) })
}

func (s *Server) addGroup(members []netip.Prefix) *group {
	g := &group{link: s.cfg.Link + protocol.LinkID(len(s.groups)), members: members}
	s.groups = append(s.groups, g)
	s.user.Demand(g.link) // from now on the user keeps events for it
	return g
}

// groupOf gives a client that no group names one of its own. It returns nil if there is none left.
func (s *Server) groupOf(client netip.Addr) *group {
	i := slices.IndexFunc(s.groups, func(g *group) bool { return g.has(client) })
	if i >= 0 {
		return s.groups[i]
	}

	alone := []netip.Prefix{netip.PrefixFrom(client, client.BitLen())}
	if len(s.groups) < MaxGroups {
		return s.addGroup(alone)
	}
	g := s.longestUnused()
	if g != nil {
		g.members = alone
	}
	return g
}

func (s *Server) longestUnused() *group {
	var found *group
	for _, g := range s.groups {
		if g.named || g.active != nil {
			continue
		}
		if found == nil || g.used.Before(found.used) {
			found = g
		}
	}
	return found
}
