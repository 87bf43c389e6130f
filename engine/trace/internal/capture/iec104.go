package capture

import (
	"slices"

	"probe101/engine/internal/iec104/apci"
)

// decide104 reports whether the connection carries IEC 104. It settles the kind once it is known which end is the client.
func (c *connection) decide104(octets int, final bool) bool {
	var frames, covered int
	var votes [2]int // for each end as the client
	for from, sent := range c.sent {
		for _, frame := range apci.Sound(sent) {
			frames++
			covered += len(frame)
			switch apci.Parse(frame).Sender() {
			case apci.Client:
				votes[from]++
			case apci.Server:
				votes[end(from).other()]++
			}
		}
	}
	// A start in mid-stream, or a vendor's types, leave fewer octets in sound frames.
	isExcused := final && (frames > 1 || c.hasUsualPort())
	if frames == 0 || 2*covered < octets && !isExcused {
		return false
	}

	client, sure := c.client(votes)
	if sure || final || frames >= enoughFrames {
		c.kind = Network
		c.master = client
	}
	return true
}

func isUsualPort(port uint16) bool { return port == apci.Port || port == apci.SecurePort }

func (c *connection) hasUsualPort() bool {
	return isUsualPort(c.ends[0].Port()) || isUsualPort(c.ends[1].Port())
}

// client goes by the SYN, then by the usual port, then by what each end sends, and at last by the higher port.
func (c *connection) client(votes [2]int) (client end, sure bool) {
	first := c.ends[0].Port()
	second := c.ends[1].Port()
	switch {
	case c.hasOpening:
		return c.opener, true
	case second == c.network.serverPort && first != second:
		return 0, true
	case first == c.network.serverPort && first != second:
		return 1, true
	case isUsualPort(second) && first != second:
		return 0, true
	case isUsualPort(first) && first != second:
		return 1, true
	case votes[0] > votes[1]:
		return 0, true
	case votes[1] > votes[0]:
		return 1, true
	case first > second:
		return 0, false
	}
	return 1, false
}

// admit104 takes every connection, unless an endpoint was named.
func (r *Reader) admit104(c *connection) bool {
	server := c.ends[c.master.other()].String()
	if !r.matches(c) {
		r.summary.Others = withName(r.summary.Others, server)
		return false
	}

	r.summary.Servers = withName(r.summary.Servers, server)
	r.numbered++
	c.number = r.numbered

	first := c.segment(c.waiting[0])
	first.Direction = Sent
	first.Event = Joined
	if c.hasOpening {
		first.Event = Opened
	}
	r.ready = append(r.ready, first)
	return true
}

func withName(names []string, name string) []string {
	if len(names) >= mostNamed || slices.Contains(names, name) {
		return names
	}
	return append(names, name)
}

func (r *Reader) pass104(p payload) {
	c := p.connection
	s := c.segment(p)
	if p.gap == Gap || p.gap == Cut {
		s.Event = p.gap
		r.ready = append(r.ready, s)
	}
	if p.gap == Cut {
		s.Event = Rest
		r.ready = append(r.ready, s)
	}

	s.Event = Data
	s.Octets = p.octets
	r.put(s)

	if p.closes && !c.closed {
		c.closed = true
		s.Event = Closed
		s.Octets = nil
		r.ready = append(r.ready, s)
	}
}
